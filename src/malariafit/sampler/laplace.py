"""Laplace's approximation to a target's linear parameters, with the leading ones held where they are."""

from typing import NamedTuple

import numpy as np
from scipy.linalg import cho_solve, solve_triangular

from malariafit.arrays import Floats
from malariafit.sampler.target import Target

LEAST_LINEAR = 25  # with fewer, the flow learns the whole posterior sooner
DIFFERENCE_STEP = 1e-3
ITERATIONS = 10
SETTLED = 0.5  # the squared length of a step, in standard deviations
STEP_SHARES = 0.6 ** np.arange(8)


class Laplace(NamedTuple):
    z: Floats  # at the mode of the linear parameters
    root: Floats  # the Cholesky factor of their precision
    settled: bool

    def draw(self, linear: list[int], random: np.random.Generator) -> Floats:
        z = self.z.copy()
        z[linear] += solve_triangular(self.root.T, random.standard_normal(len(linear)))
        return z

    def log_mass(self, target: Target) -> float:
        """The marginal posterior of the leading parameters, up to a constant."""
        return target.log_posterior(self.z[None])[0] - np.log(np.diag(self.root)).sum()


def is_long(target: Target) -> bool:
    return len(target.linear) >= LEAST_LINEAR


def leading_columns(target: Target, dimensions: int) -> list[int]:
    return [column for column in range(dimensions) if column not in target.linear]


def laplace(target: Target, start: Floats) -> Laplace:
    """By Gauss-Newton. It stops unsettled at a point that cannot be solved."""
    z, linear, root = start.copy(), target.linear, np.eye(len(target.linear))
    axes = np.eye(len(z))[linear]

    def residuals(offsets: Floats) -> Floats:
        return np.hstack([target.residuals(z + offsets), (z + offsets)[:, linear]])

    for _ in range(ITERATIONS):
        table = residuals(np.vstack([0 * z, DIFFERENCE_STEP * axes]))
        if not (np.abs(table) < 1e3).all():  # or rounding could swallow the prior's part of the precision
            break
        slopes = (table[1:] - table[0]) / DIFFERENCE_STEP
        root, gradient = np.linalg.cholesky(slopes @ slopes.T), slopes @ table[0]
        step = -cho_solve((root, True), gradient)
        if -step @ gradient < SETTLED:
            return Laplace(z + step @ axes, root, True)
        tries = np.outer(STEP_SHARES, step @ axes)
        z += tries[np.nan_to_num(np.square(residuals(tries)).sum(1), nan=np.inf).argmin()]
    return Laplace(z, root, False)
