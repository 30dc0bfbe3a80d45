"""Coordinates for a long series, whose parameters are too many for the flow to learn from draws.

Given the few leading parameters, the many linear ones are nearly normal, and the residuals' slopes give that normal
without any draws. It is worked out at some hundreds of points and interpolated between them. The walkers move in the
leading parameters and the standardised remainders. As with the flow, the change of variables is exact however poor.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial.distance import cdist

from malariafit.arrays import Floats
from malariafit.sampler.exploration import far_apart
from malariafit.sampler.laplace import laplace, leading_columns
from malariafit.sampler.target import Target

KNOTS = 500  # half of them outlying, since a walker sticks where the interpolation is poor
REACH = 10.0  # of a knot, in standard deviations
SMOOTHINGS = 10.0 ** -np.arange(1, 7)
UNSETTLED_WEIGHT = 0.01
PATTERNS = 8  # principal components of the correlations


@dataclass(frozen=True, eq=False)
class ConditionalCoordinates:
    """linear = root (mean + lower scale (w + shift)), in which all after `root` depend on the leading parameters."""

    order: np.ndarray  # the columns of z: the leading ones, then the linear ones
    whitening: Floats  # (leading + 1, leading): from a 1 and the leading parameters
    knots: Floats  # (knots, leading), whitened
    weights: Floats  # (features, 2 linear + patterns): for the mean, the log scale and each pattern's share
    patterns: Floats  # (patterns + 1, linear, linear): `lower` is the first plus shares of the rest. Its diagonal is 1.
    root: Floats
    shift: Floats  # (leading + 1, linear): from the mode, which the slopes give, to the mean

    @property
    def leading(self) -> int:
        return self.knots.shape[1]

    def _given(self, leading: Floats) -> tuple[Floats, Floats, Floats, Floats]:
        """The mean, the log scale, the patterns' shares and the shift."""
        outputs = _features(leading, self.whitening, self.knots) @ self.weights
        mean, log_scale, shares = np.split(outputs, [len(self.root), 2 * len(self.root)], axis=1)
        return mean, log_scale.clip(-20, 20), _with_one(shares), _with_one(leading) @ self.shift

    def to_parameters(self, w: Floats) -> tuple[Floats, Floats]:
        """z, and the log of |dz/dw| up to a constant."""
        leading, rest = np.split(w, [self.leading], axis=1)
        mean, log_scale, shares, shift = self._given(leading)
        by_pattern = ((rest + shift) * np.exp(log_scale)) @ self.patterns.reshape(-1, len(self.root)).T
        linear = (mean + np.einsum("nk,nki->ni", shares, by_pattern.reshape(*shares.shape, -1))) @ self.root.T
        return np.hstack([leading, linear])[:, self.order.argsort()], log_scale.sum(1)

    def to_walkers(self, z: Floats) -> tuple[Floats, Floats]:
        """w, and the same log of |dz/dw|."""
        leading, linear = np.split(z[:, self.order], [self.leading], axis=1)
        mean, log_scale, shares, shift = self._given(leading)
        rest = np.linalg.solve(self.root, linear.T).T - mean
        for i in range(1, len(self.root)):
            rest[:, i] -= (shares * (rest[:, :i] @ self.patterns[:, i, :i].T)).sum(1)
        return np.hstack([leading, rest * np.exp(-log_scale) - shift]), log_scale.sum(1)


def _with_one(columns: Floats) -> Floats:
    return np.hstack([np.ones((len(columns), 1)), columns])


def _features(leading: Floats, whitening: Floats, knots: Floats) -> Floats:
    """A plane, and a multiquadric about each knot."""
    white = _with_one(leading) @ whitening
    return np.hstack([_with_one(white), np.sqrt(1 + cdist(white, knots, "sqeuclidean") / REACH**2)])


def learn_conditional(target: Target, z: Floats) -> ConditionalCoordinates:
    """For the region of the draws `z`, which are in random order."""
    columns = leading_columns(target, z.shape[1])
    leading, linear = z[:, columns], target.linear
    unmixing = np.linalg.inv(np.linalg.cholesky(np.cov(leading.T) + 1e-10 * np.eye(len(columns)))).T
    whitening = np.vstack([-leading.mean(0) @ unmixing, unmixing])
    white = _with_one(leading) @ whitening
    chosen = np.union1d(far_apart(white, KNOTS // 2), np.arange(min(len(z), KNOTS // 2)))
    modes, roots, settled = map(np.array, zip(*(laplace(target, row) for row in z[chosen]), strict=True))

    # In terms of the mean precision, every direction's error counts alike.
    to_white = np.linalg.cholesky(np.einsum("nij,nkj->ik", roots, roots, optimize=True) / len(roots)).T
    spreads = np.linalg.solve(roots, to_white.T[None])
    lower = np.linalg.cholesky(spreads.swapaxes(1, 2) @ spreads)
    scale = np.einsum("nii->ni", lower)
    patterns, shares = _principal(lower / scale[:, None, :])

    features = _features(leading[chosen], whitening, white[chosen])
    outputs = np.hstack([modes[:, linear] @ to_white.T, np.log(scale), shares])
    trust = np.where(settled, 1, UNSETTLED_WEIGHT)[:, None]
    weights = _ridge(trust * features, trust * outputs)
    order, no_shift = np.array(columns + linear), np.zeros((len(whitening), len(linear)))
    at_modes = ConditionalCoordinates(
        order, whitening, white[chosen], weights, patterns, np.linalg.inv(to_white), no_shift
    )
    rest = at_modes.to_walkers(z)[0][:, len(columns) :]
    return replace(at_modes, shift=np.linalg.lstsq(_with_one(leading), rest.clip(-5, 5))[0])


def _ridge(features: Floats, outputs: Floats) -> Floats:
    """Least-squares weights, with whichever smoothing best predicts each point from the others."""
    left, singular, right = np.linalg.svd(features, full_matrices=False)
    projected = left.T @ outputs

    def error(smoothing: float) -> float:
        kept = singular**2 / (singular**2 + smoothing**2)
        misses = np.linalg.norm(outputs - (left * kept) @ projected, axis=1)
        return np.log1p(misses / np.maximum(1 - left**2 @ kept, 1e-12)).mean()

    return right.T * (singular / (singular**2 + min(SMOOTHINGS, key=error) ** 2)) @ projected


def _principal(matrices: Floats) -> tuple[Floats, Floats]:
    """Their mean and the main patterns of their departures from it, and each one's share of those."""
    mean = matrices.mean(0)
    departures = (matrices - mean).reshape(len(matrices), -1)
    shares = np.linalg.eigh(departures @ departures.T)[1][:, -PATTERNS:]
    return np.concatenate([mean[None], (shares.T @ departures).reshape(-1, *mean.shape)]), shares
