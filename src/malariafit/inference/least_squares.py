"""Least squares with noise: a best fit from many starts, then refits to perturbed data and prior centres.

Residuals are the standardised measurements, and one for each prior: without those the problem is underdetermined.
"""

from collections.abc import Callable
from typing import NamedTuple

import lmfit
import numpy as np

from malariafit.arrays import Floats
from malariafit.errors import InputError
from malariafit.inference.problem import Problem

STARTS = 16
SCREENED = 2048  # draws from the prior, of which the best and some others become the starts
DIFFERENCE_STEP = 1e-4  # in prior standard deviations: far above the solver's error, far below any curvature
UNSOLVED = 1e6  # the residual of a parameter set that cannot be solved, which sends the optimiser back
MAX_EVALUATIONS = 60

Residuals = Callable[[Floats], Floats]  # (points, parameters) -> (points, residuals)


class Fit(NamedTuple):
    z: Floats
    cost: float  # the sum of squared residuals; infinite if the fit failed


def residuals_of(
    problem: Problem, centre: Floats, jitter: Floats | float = 0.0, noise: float | None = None
) -> Residuals:
    """Least squares cannot estimate scatter, so it is held at the priors' `centre`, or for the counts at `noise`."""
    central = problem.draws(centre[None]).values
    held = {name: central[name] for observation in problem.observations for name in observation.scatter}
    if noise is not None:
        held["noise"] = noise

    def residuals(z: Floats) -> Floats:
        expected, draws = problem.predict(z)
        fitted, measured = problem.standardised(expected, draws._replace(values=draws.values | held))
        return np.hstack([fitted - (measured + jitter), z - centre])

    return residuals


def minimise(residuals: Residuals, start: Floats) -> Fit:
    """Levenberg-Marquardt. A point and its neighbours for the Jacobian are solved together, in one batch of lanes."""
    offsets = DIFFERENCE_STEP * np.eye(len(start) + 1, len(start), -1)
    last: dict[bytes, Floats] = {}
    # MINPACK sizes its first step by the start's length, and would hardly move from the priors' centre.
    origin = start - 1.0
    parameters = lmfit.Parameters()
    for i in range(len(start)):
        parameters.add(f"z{i}", 1.0)

    def around(current: lmfit.Parameters) -> Floats:
        z = origin + [parameter.value for parameter in current.values()]
        if z.tobytes() not in last:
            last.clear()
            last[z.tobytes()] = np.nan_to_num(residuals(z + offsets), nan=UNSOLVED, posinf=UNSOLVED, neginf=UNSOLVED)
        return last[z.tobytes()]

    best = Fit(start, np.inf)

    def at(current: lmfit.Parameters) -> Floats:
        nonlocal best
        here = around(current)[0]
        if here @ here < best.cost and UNSOLVED not in here:
            best = Fit(origin + [parameter.value for parameter in current.values()], float(here @ here))
        return here

    def slopes(current: lmfit.Parameters) -> Floats:
        table = around(current)
        return ((table[1:] - table[0]) / DIFFERENCE_STEP).T

    # lmfit reports the last point when it runs out of evaluations, so the best one is kept here.
    lmfit.minimize(at, parameters, Dfun=slopes, ftol=1e-4, xtol=1e-4, max_nfev=MAX_EVALUATIONS, factor=1.0)
    return best


def multistart(problem: Problem, random: np.random.Generator) -> list[Fit]:
    """The fits that succeeded, best first."""
    residuals = residuals_of(problem, np.zeros(len(problem.names)))
    candidates = random.standard_normal((SCREENED, len(problem.names))) * random.uniform(0, 1.2, (SCREENED, 1))
    costs = np.square(residuals(candidates)).sum(1)
    solved = np.flatnonzero(np.isfinite(costs))
    if not len(solved):
        raise InputError(
            f"{problem.model.name}: none of {SCREENED} parameter sets from the priors could be solved. Check that "
            "the starting state and the rates are not negative, and that rates are per day and below about 20."
        )
    chosen = np.union1d(solved[np.argsort(costs[solved])[: STARTS // 2]], solved[: STARTS // 2])
    return sorted((minimise(residuals, candidates[i]) for i in chosen), key=lambda fit: fit.cost)


def noisy_refits(problem: Problem, fits: list[Fit], count: int, random: np.random.Generator) -> Floats:
    """(refits, parameters). Each starts from whichever fit so far suits its perturbed problem best."""
    found = [fit.z for fit in fits]
    refits = []
    for _ in range(count):
        centre = random.standard_normal(len(problem.names))
        residuals = residuals_of(problem, centre, random.standard_normal(len(problem.starts)))
        starts = np.array(found)
        costs = np.nan_to_num(np.square(residuals(starts)).sum(1), nan=np.inf)
        refit = minimise(residuals, starts[costs.argmin()])
        if np.isfinite(refit.cost):
            refits.append(refit.z)
    return np.array(refits or found)
