"""The least-squares profile of R0: how much worse the best fit gets when R0 is held at each value."""

import numpy as np

from malariafit.arrays import Floats
from malariafit.assessment.results import Profile
from malariafit.inference.least_squares import Fit, minimise, residuals_of
from malariafit.inference.problem import Problem

POINTS = 21
GRIP = 0.003  # how closely each fit is held to its log R0


def profile_r0(problem: Problem, start: Floats, noise: float, low: float, high: float) -> Profile:
    """Each column is a sum of squares less its value at the best fit: in all, and the data's part alone."""
    residuals = residuals_of(problem, np.zeros(len(start)), noise=noise)
    best = minimise(residuals, start).z
    at_best = float(problem.reproduction(best[None]).R0[0])
    grid = np.geomspace(min(low, at_best), max(high, at_best), POINTS)

    def held_at(r0: float, start: Floats) -> Fit:
        return minimise(
            lambda z: np.column_stack([residuals(z), np.log(problem.reproduction(z).R0 / r0) / GRIP]), start
        )

    fits: dict[float, Fit] = {}
    for side in (grid[grid > at_best], grid[grid < at_best][::-1]):
        z = best
        for r0 in [*side, *side[-2::-1]]:  # out and back, as one sweep can stay in a poor valley
            fit = held_at(r0, z)
            fits[r0] = min(fit, fits.get(r0, fit), key=lambda each: each.cost)
            z = fits[r0].z
    found = np.array([best, *(fit.z for fit in fits.values())])
    squares = np.square(residuals(found))
    squares -= squares[squares.sum(1).argmin()]
    r0s = problem.reproduction(found).R0
    order = np.argsort(r0s)
    total, of_data = squares[order].sum(1), squares[order, : len(problem.starts)].sum(1)
    return {"R0": r0s[order].tolist(), "total": total.tolist(), "counts": of_data.tolist()}
