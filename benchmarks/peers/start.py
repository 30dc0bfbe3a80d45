"""Where every sampler starts: a normal approximation to the posterior."""

from collections.abc import Callable

import numpy as np
from scipy.optimize import least_squares

from . import problem, with_odeint
from .periods import BURUNDI, Periods

DIFFERENCE_STEP = 1e-3  # the square root of the solver's relative tolerance


def _by_odeint(z: np.ndarray) -> np.ndarray:
    return with_odeint.expected_counts(z[None])[0]


def normal_approximation(
    periods: Periods = BURUNDI, expected_counts: Callable[[np.ndarray], np.ndarray] = _by_odeint
) -> tuple[np.ndarray, np.ndarray]:
    """Return a centre and a covariance, from least squares on the log counts.

    The noise stays at its prior median: left free, it pulls the mode into a funnel that holds little mass.
    """
    noise = np.exp(problem.PRIOR_MU[problem.NOISE])

    def residuals(z: np.ndarray) -> np.ndarray:
        return np.concatenate([np.log(expected_counts(z) / periods.cases) / noise, z])

    def jacobian(z: np.ndarray) -> np.ndarray:
        shifted = np.array([residuals(z + step) for step in DIFFERENCE_STEP * np.eye(len(z))])
        return (shifted - residuals(z)).T / DIFFERENCE_STEP

    fit = least_squares(residuals, np.zeros(periods.parameters), jacobian, ftol=1e-4)
    return fit.x, np.linalg.inv(fit.jac.T @ fit.jac)
