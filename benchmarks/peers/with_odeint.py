"""SciPy's `odeint` (LSODA) with a Python right-hand side."""

import numpy as np
from scipy.integrate import odeint

from . import problem

# At the other peers' 1e-8, LSODA's log-posterior is over 1e-3 out where few are infected at first. This costs it 5%.
ATOL = 1e-12


def _right_hand_side(
    state: np.ndarray, _time: float, transmission: float, recovery: float, waning: float
) -> problem.State:
    # Arithmetic on Python floats is several times faster than on NumPy scalars.
    return problem.derivatives(state.tolist(), transmission, recovery, waning)


def expected_counts(points: np.ndarray) -> np.ndarray:
    """Return the expected yearly counts (n, 7) at `points` (n, 12); NaN where the solver fails."""
    expected = np.full((len(points), problem.YEARS), np.nan)
    for row, values in enumerate(problem.to_values(points).tolist()):
        state = problem.initial_state(values)
        recovery, waning = 1 / values[problem.INFECTIOUS_DAYS], 1 / values[problem.IMMUNE_DAYS]
        reporting = values[problem.REPORTING] / (1 + values[problem.REPORTING])
        transmission = problem.SIGMA * problem.B
        for year, factor in enumerate([1.0, *values[problem.FIRST_STEP :]]):
            transmission *= factor
            path, report = odeint(
                _right_hand_side,
                state,
                (0.0, problem.YEAR_DAYS[year]),
                args=(transmission, recovery, waning),
                rtol=problem.RTOL,
                atol=ATOL,
                mxstep=problem.MAX_STEPS,
                full_output=True,
            )
            if report["message"] != "Integration successful.":
                break
            state = path[1]
            expected[row, year] = reporting * problem.POPULATION[year] * state[-1]
            state[-1] = 0.0
    return expected
