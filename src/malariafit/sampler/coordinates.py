"""Learned coordinates in which the posterior is close to a standard normal.

The posterior is a curved ridge that narrows into a funnel. Given the parameters before it, though, each one is
nearly normal. So a small network learns each one's mean and scale from those before it (a masked autoregressive
flow; Papamakarios, Pavlakou & Murray 2017), and the walkers move in the standardised remainders. The change of
variables is exact whatever the network has learned: poor learning costs time, and never biases the draws.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import solve_triangular

from malariafit.arrays import Floats

UNITS = 96
BATCH = 256
LEARNING_RATE = 0.02
WEIGHT_DECAY = 0.02
DEGREES = 50  # of the Student-t loss, so that a few stray draws do not bend the fit


def _reach(dimensions: int) -> np.ndarray:
    """How many leading coordinates each hidden unit sees, in rising order."""
    return 1 + np.arange(UNITS) * max(dimensions - 1, 1) // UNITS


@dataclass(frozen=True, eq=False)
class Coordinates:
    """z = mean + root u, and u_i = shift_i(u_<i) + exp(log_scale_i(u_<i)) w_i. Points are (draws, dimensions)."""

    mean: Floats
    root: Floats
    inner: Floats  # (units, dimensions + 1): weights of u, then a bias
    outer: Floats  # (2 dimensions, units + dimensions + 1): shifts, then log scales, from the units, u and a bias

    def to_walkers(self, z: Floats) -> tuple[Floats, Floats]:
        """w, and the log of |dz/dw| up to a constant."""
        u = solve_triangular(self.root, (z - self.mean).T, lower=True, check_finite=False)
        shift, log_scale = np.split(self.outer @ _features(self.inner, u), 2)
        return ((u - shift) * np.exp(-log_scale)).T, log_scale.sum(0)

    @cached_property
    def _stages(self) -> list[tuple[slice, Floats, Floats]]:
        dimensions = len(self.mean)
        ends = np.searchsorted(_reach(dimensions), np.arange(dimensions + 1), side="right")
        return [
            (slice(ends[i], ends[i + 1]), self.inner[ends[i] : ends[i + 1]], self.outer[[i, dimensions + i]])
            for i in range(dimensions)
        ]

    def to_parameters(self, w: Floats) -> tuple[Floats, Floats]:
        """z, and the same log of |dz/dw|."""
        features = np.zeros((self.outer.shape[1], len(w)))
        features[-1] = 1
        inputs = features[UNITS:]
        log_scales = np.empty(w.shape[::-1])
        for i, (units, inner, outer) in enumerate(self._stages):
            shift, log_scales[i] = outer @ features
            inputs[i] = shift + np.exp(log_scales[i]) * w[:, i]
            np.tanh(inner @ inputs, out=features[units])
        return self.mean + (self.root @ inputs[:-1]).T, log_scales.sum(0)


def _features(inner: Floats, u: Floats) -> Floats:
    inputs = np.vstack([u, np.ones_like(u[:1])])
    return np.vstack([np.tanh(inner @ inputs), inputs])


def _whitening(z: Floats) -> tuple[Floats, Floats]:
    covariance = np.atleast_2d(np.cov(z.T)) + 1e-10 * np.eye(z.shape[1])
    return z.mean(0), np.linalg.cholesky(covariance).astype(float)


def whitened_coordinates(z: Floats, random: np.random.Generator) -> Coordinates:
    """An untrained network: it only takes out the mean and covariance of `z`."""
    reach, dimensions = _reach(z.shape[1])[:, None], z.shape[1]
    slopes = (np.arange(dimensions) < reach) * random.standard_normal((UNITS, dimensions)) * 0.6 / np.sqrt(reach)
    inner = np.hstack([slopes, random.standard_normal((UNITS, 1))])
    return Coordinates(*_whitening(z), inner, np.zeros((2 * dimensions, UNITS + dimensions + 1)))


def _rewhitened(old: Coordinates, z: Floats) -> Coordinates:
    """The same map, written on the mean and covariance of `z`, which keeps the training well conditioned."""
    mean, root = _whitening(z)
    dimensions = len(mean)
    to_old = np.eye(dimensions + 1)  # the old u and bias, from the new
    to_old[:-1] = solve_triangular(old.root, np.column_stack([root, mean - old.mean]), lower=True)
    stretch = np.diag(to_old)[:-1, None]
    outer = np.hstack([old.outer[:, :UNITS], old.outer[:, UNITS:] @ to_old])
    outer[:dimensions, UNITS:] -= (to_old - np.diag(np.diag(to_old)))[:-1]
    outer[:dimensions] /= stretch
    outer[dimensions:, -1:] -= np.log(stretch)
    return Coordinates(mean, root, old.inner @ to_old, outer)


def learn_coordinates(start: Coordinates, z: Floats, updates: int, random: np.random.Generator) -> Coordinates:
    """`start`, trained further on the draws `z`: maximum likelihood by Adam, in single precision."""
    count, dimensions = z.shape
    start = _rewhitened(start, z)
    mean, root = start.mean, start.root
    u = solve_triangular(root, (z - mean).T, lower=True).T.astype(np.float32)

    reach, position = _reach(dimensions), np.arange(dimensions)
    inner_mask = np.hstack([position < reach[:, None], np.ones((UNITS, 1))])
    # A scale comes from the bounded units alone, so that it cannot overflow far from the draws.
    sees_units, earlier, bias = reach <= position[:, None], position < position[:, None], np.ones((dimensions, 1))
    outer_mask = np.block([[sees_units, earlier, bias], [sees_units, 0 * earlier, bias]])
    mask = np.append(inner_mask, outer_mask).astype(np.float32)
    weights, gradient, first, second = np.zeros((4, len(mask)), np.float32)

    def layers(flat: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return flat[: inner_mask.size].reshape(inner_mask.shape), flat[inner_mask.size :].reshape(outer_mask.shape)

    (inner, outer), (inner_gradient, outer_gradient) = layers(weights), layers(gradient)
    inner[:], outer[:] = start.inner * inner_mask, start.outer * outer_mask
    for update, batch in enumerate(random.integers(count, size=(updates, BATCH)), 1):
        points = u[batch].T
        features = _features(inner, points)
        outputs = outer @ features
        narrowing = np.exp(-outputs[dimensions:])
        w = (points - outputs[:dimensions]) * narrowing
        pull = (DEGREES + 1) * w / (DEGREES + w * w)
        by_output = np.vstack([-pull * narrowing, 1 - pull * w])
        np.matmul(by_output, features.T, out=outer_gradient)
        by_unit = (outer[:, :UNITS].T @ by_output) * (1 - features[:UNITS] ** 2)
        np.matmul(by_unit, features[UNITS:].T, out=inner_gradient)
        first += 0.1 * (gradient - first)
        second += 0.01 * (gradient * gradient - second)
        rate = LEARNING_RATE * min(update / 50, 1 - update / (updates + 1))
        weights -= rate * mask * (first / (np.sqrt(second / (1 - 0.99**update)) + 1e-6) + WEIGHT_DECAY * weights)
    return Coordinates(mean, root, inner.astype(float), outer.astype(float))
