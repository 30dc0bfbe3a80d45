"""numbalsoda with a compiled right-hand side, called from compiled code.

Its `dop853` takes under half the time of its `lsoda` here, so that is the one timed.
"""

import numba
import numpy as np
from numbalsoda import dop853, lsoda_sig

from . import problem

_initial_state = numba.njit(problem.initial_state, error_model="numpy")
_derivatives = numba.njit(problem.derivatives, error_model="numpy", inline="always")


@numba.cfunc(lsoda_sig, error_model="numpy", fastmath={"contract"})
def _right_hand_side(_time: float, state: np.ndarray, change: np.ndarray, rates: np.ndarray) -> None:
    for index, value in enumerate(_derivatives(state, rates[0], rates[1], rates[2])):
        change[index] = value


@numba.njit(error_model="numpy")
def _solve_all(address: int, all_values: np.ndarray) -> np.ndarray:
    expected = np.full((len(all_values), problem.YEARS), np.nan)
    times = np.zeros(2)
    for row, values in enumerate(all_values):
        state = np.array(_initial_state(values))
        recovery, waning = 1 / values[problem.INFECTIOUS_DAYS], 1 / values[problem.IMMUNE_DAYS]
        rates = np.array((problem.SIGMA * problem.B, recovery, waning))
        reporting = values[problem.REPORTING] / (1 + values[problem.REPORTING])
        for year in range(problem.YEARS):
            if year:
                rates[0] *= values[problem.FIRST_STEP + year - 1]
            times[1] = problem.YEAR_DAYS[year]
            path, solved = dop853(address, state, times, rates, problem.RTOL, problem.ATOL, problem.MAX_STEPS)
            if not solved:
                break
            state = path[1]
            expected[row, year] = reporting * problem.POPULATION[year] * state[-1]
            state[-1] = 0.0
    return expected


def expected_counts(points: np.ndarray) -> np.ndarray:
    """Return the expected yearly counts (n, 7) at `points` (n, 12); NaN where the solver fails."""
    return _solve_all(_right_hand_side.address, problem.to_values(points))
