"""Counts about their expected values: negative binomial, with variance mu + (noise mu)^2."""

import numpy as np
from scipy.special import gammaln

from malariafit.arrays import Floats

LEAST_NOISE = 1e-9  # Poisson, to every digit that matters
STIRLING_FROM = 8  # the series below is then good to 3e-10


def log_likelihood(counts: Floats, expected: Floats, noise: Floats) -> Floats:
    """Of each count, with all constants. `counts` is (periods,), `expected` (draws, periods), `noise` (draws,)."""
    size = np.maximum(np.abs(noise), LEAST_NOISE)[:, None] ** -2.0
    total = counts + size
    # log(Gamma(count + size) / (Gamma(size) size^count)). Stirling's form is quicker, and exact for a large size.
    rising = (total - 0.5) * np.log1p(counts / size) - counts + _stirling(total) - _stirling(size)
    small = size[:, 0] < STIRLING_FROM
    if small.any():
        rising[small] = gammaln(total[small]) - gammaln(size[small]) - counts * np.log(size[small])
    return rising - gammaln(counts + 1) + counts * np.log(expected) - total * np.log1p(expected / size)


def _stirling(x: Floats) -> Floats:
    inverse = 1 / x
    square = inverse * inverse
    return inverse * (1 / 12 - square * (1 / 360 - square / 1260))


def draw_counts(expected: Floats, noise: Floats, random: np.random.Generator) -> Floats:
    """A count for each of `expected` (draws, periods); NaN where that is NaN."""
    size = np.maximum(np.abs(noise), LEAST_NOISE)[:, None] ** -2.0
    known = np.isfinite(expected) & np.isfinite(size)
    rate = random.gamma(np.where(known, size, 1), np.where(known, expected / size, 0))
    return np.where(known, random.poisson(np.minimum(rate, 1e18)), np.nan)


def stabilise(counts: Floats, noise: Floats | float) -> Floats:
    """Counts on a scale where their scatter is about 1 at any size (Anscombe 1948)."""
    noise = np.maximum(np.abs(noise), LEAST_NOISE)
    return 2 * np.arcsinh(noise * np.sqrt(counts + 3 / 8)) / noise
