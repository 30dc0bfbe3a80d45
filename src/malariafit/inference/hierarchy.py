"""Locations whose parameters come from one distribution, worked out from their separate fits by reweighting.

All is on the scale on which a parameter's prior is a standard normal. There the locations' values are normal, with a
mean that has that same prior and a spread that is half-normal. A location's likelihood for a mean and a spread is the
average, over its own draws, of that normal's density over the density of the prior that it was fitted with.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy import special, stats

from malariafit.arrays import Floats

SPREAD_SCALE = 0.5  # of the half-normal, in the prior's standard deviations
DRAWS = 2500  # of the mean and the spread
ROUGH_DRAWS = 600  # of those for each parameter, and of each location: enough to shape the proposal
KEPT = 1000
MOST_ROUNDS = 40
BLOCK = 50_000  # density ratios at a time, which stay in the processor's cache


class Normals(NamedTuple):
    """Independent, one for each pooled parameter: each field is (parameters,) or (draws, parameters)."""

    mean: Floats
    spread: Floats

    def coefficients(self) -> Floats:
        """Of z, z² and 1, along the last axis, in the log density up to a constant."""
        precision = self.spread**-2.0
        constant = (0.5 * precision * self.mean**2 + np.log(self.spread)).sum(-1, keepdims=True)
        return np.concatenate([precision * self.mean, -0.5 * precision, -constant], -1)


class Sampled(NamedTuple):
    """One location's draws of the pooled parameters, (draws, parameters), and the prior that they were drawn under."""

    z: Floats
    prior: Normals

    def ratios(self, coefficients: Floats) -> Iterator[tuple[Floats, np.ndarray]]:
        """Of these normals' densities to the prior's, in blocks of (normals, draws). Nearly all of pooling's cost.

        Each row is divided by its largest, whose log comes first.
        """
        powers = np.vstack([self.z.T, self.z.T**2, np.ones(len(self.z))])
        over_prior, rows = coefficients - self.prior.coefficients(), max(1, BLOCK // len(self.z))
        for first in range(0, len(over_prior), rows):
            logs = over_prior[first : first + rows] @ powers
            top = logs.max(1)
            logs -= top[:, None]
            single = logs.astype(np.float32)
            yield top, np.exp(np.maximum(single, -80, out=single), out=single)


def common_distribution(locations: Sequence[Sampled], random: np.random.Generator) -> tuple[Normals, float]:
    """Draws from its posterior, and their effective number. The proposal closes in from the prior by tempering."""
    size = 2 * locations[0].z.shape[1]
    centre, shape = np.zeros(size), np.eye(size)
    rough = [each._replace(z=each.z[:: max(1, len(each.z) // ROUGH_DRAWS)]) for each in locations]
    for _ in range(MOST_ROUNDS):
        points, log_weights = _weighed(rough, centre, shape, ROUGH_DRAWS * size // 2, random)
        power = next(p for p in 0.7 ** np.arange(200) if effective_draws(p * log_weights) > len(points) / 8)
        weights = special.softmax(power * log_weights)
        centre, shape = weights @ points, np.cov(points.T, aweights=weights)
        if power == 1:
            break
    points, log_weights = _weighed(locations, centre, shape, DRAWS, random)
    return _normals(points[resampled(log_weights, KEPT)]), effective_draws(log_weights)


def pooled_log_weights(location: Sampled, common: Normals) -> Floats:
    """For each of its draws, what makes them draws under the `common` distribution."""
    weights = np.zeros(len(location.z))
    for _, ratios in location.ratios(common.coefficients()):
        weights += (1 / ratios.sum(1)) @ ratios
    return np.log(weights)


def effective_draws(log_weights: Floats) -> float:
    return float(1 / np.square(special.softmax(log_weights)).sum())


def resampled(log_weights: Floats, count: int) -> np.ndarray:
    """Indices at even steps of the weights' sum, which adds the least noise."""
    return np.searchsorted(np.cumsum(special.softmax(log_weights))[:-1], (np.arange(count) + 0.5) / count)


def _normals(points: Floats) -> Normals:
    """From coordinates in which the prior is a standard normal."""
    mean, spread = np.split(points, 2, axis=1)
    return Normals(mean, np.maximum(-SPREAD_SCALE * special.ndtri_exp(special.log_ndtr(-spread) - np.log(2)), 1e-4))


def _weighed(
    locations: Sequence[Sampled], centre: Floats, shape: Floats, count: int, random: np.random.Generator
) -> tuple[Floats, Floats]:
    proposal = stats.multivariate_t(centre, shape, df=5)
    points = proposal.rvs(count, random)
    log_weights, normals = -0.5 * np.square(points).sum(1) - proposal.logpdf(points), _normals(points).coefficients()
    for location in locations:
        log_weights += np.concatenate([top + np.log(ratios.sum(1)) for top, ratios in location.ratios(normals)])
    return points, log_weights
