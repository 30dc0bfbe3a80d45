"""A hand-written Numba solver that takes one parameter set at a time: Dormand and Prince's (1980) 5(4) pair."""

import numba
import numpy as np

from . import problem
from .problem import State

# Row i weighs the earlier slopes into stage i + 1. The last row is the fifth-order solution.
TABLEAU = np.array(
    [
        [1 / 5, 0, 0, 0, 0, 0],
        [3 / 40, 9 / 40, 0, 0, 0, 0],
        [44 / 45, -56 / 15, 32 / 9, 0, 0, 0],
        [19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729, 0, 0],
        [9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656, 0],
        [35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84],
    ]
)
ERROR_WEIGHTS = np.array([71 / 57600, 0, -71 / 16695, 71 / 1920, -17253 / 339200, 22 / 525, -1 / 40])

# Every fast-math flag but those that assume no NaN or infinity.
_compiled = numba.njit(error_model="numpy", fastmath={"contract", "reassoc", "arcp", "nsz"})
_initial_state = _compiled(problem.initial_state)
_derivatives = _compiled(problem.derivatives)


@_compiled
def _add(y: State, weight: float, k: State) -> State:
    """Return y + weight k. States are tuples, which stay in registers."""
    return (
        y[0] + weight * k[0],
        y[1] + weight * k[1],
        y[2] + weight * k[2],
        y[3] + weight * k[3],
        y[4] + weight * k[4],
        y[5] + weight * k[5],
        y[6] + weight * k[6],
    )


@_compiled
def _combine(state: State, step: float, weights: np.ndarray, slopes: tuple[State, ...]) -> State:
    for index, slope in enumerate(slopes):
        state = _add(state, step * weights[index], slope)
    return state


@_compiled
def _advance(state: State, days: float, rates: tuple[float, float, float]) -> tuple[State, bool]:
    """Return the state `days` later, and whether the solver got there."""
    step = problem.FIRST_STEP_DAYS
    k1 = _derivatives(state, *rates)
    for _ in range(problem.MAX_STEPS):
        step = min(step, days)
        k2 = _derivatives(_combine(state, step, TABLEAU[0], (k1,)), *rates)
        k3 = _derivatives(_combine(state, step, TABLEAU[1], (k1, k2)), *rates)
        k4 = _derivatives(_combine(state, step, TABLEAU[2], (k1, k2, k3)), *rates)
        k5 = _derivatives(_combine(state, step, TABLEAU[3], (k1, k2, k3, k4)), *rates)
        k6 = _derivatives(_combine(state, step, TABLEAU[4], (k1, k2, k3, k4, k5)), *rates)
        trial = _combine(state, step, TABLEAU[5], (k1, k2, k3, k4, k5, k6))
        k7 = _derivatives(trial, *rates)
        errors = _combine((0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0), step, ERROR_WEIGHTS, (k1, k2, k3, k4, k5, k6, k7))
        mean_square = 0.0
        for index in range(problem.STATES):
            tolerance = problem.ATOL + problem.RTOL * max(abs(state[index]), abs(trial[index]))
            mean_square += (errors[index] / tolerance) ** 2 / problem.STATES
        if mean_square <= 1:
            state, k1 = trial, k7
            days -= step
            if days <= 0:
                return state, True
        # The controller of Hairer, Norsett and Wanner, Solving Ordinary Differential Equations I, section II.4.
        step *= min(5.0, max(0.2, 0.9 * mean_square**-0.1))
    return state, False


@_compiled
def _solve_all(all_values: np.ndarray) -> np.ndarray:
    expected = np.full((len(all_values), problem.YEARS), np.nan)
    for row, values in enumerate(all_values):
        state = _initial_state(values)
        recovery, waning = 1 / values[problem.INFECTIOUS_DAYS], 1 / values[problem.IMMUNE_DAYS]
        reporting = values[problem.REPORTING] / (1 + values[problem.REPORTING])
        transmission = problem.SIGMA * problem.B
        for year in range(problem.YEARS):
            if year:
                transmission *= values[problem.FIRST_STEP + year - 1]
            state, solved = _advance(state, problem.YEAR_DAYS[year], (transmission, recovery, waning))
            if not solved:
                break
            expected[row, year] = reporting * problem.POPULATION[year] * state[6]
            state = (state[0], state[1], state[2], state[3], state[4], state[5], 0.0)
    return expected


def expected_counts(points: np.ndarray) -> np.ndarray:
    """Return the expected yearly counts (n, 7) at `points` (n, 12); NaN where the solver fails."""
    return _solve_all(problem.to_values(points))
