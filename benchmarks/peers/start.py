"""Where every sampler starts: a normal approximation to the posterior."""

import numpy as np
from scipy.optimize import least_squares

from . import problem, with_odeint

DIFFERENCE_STEP = 1e-3  # the square root of the solver's relative tolerance


def normal_approximation() -> tuple[np.ndarray, np.ndarray]:
    """Return a centre (12,) and covariance (12, 12), from least squares on the log counts.

    The noise stays at its prior median: left free, it pulls the mode into a funnel that holds little mass.
    """
    noise = np.exp(problem.PRIOR_MU[problem.NOISE])

    def residuals(z: np.ndarray) -> np.ndarray:
        return np.concatenate([np.log(with_odeint.expected_counts(z[None])[0] / problem.CASES) / noise, z])

    def jacobian(z: np.ndarray) -> np.ndarray:
        shifted = np.array([residuals(z + step) for step in DIFFERENCE_STEP * np.eye(problem.PARAMETERS)])
        return (shifted - residuals(z)).T / DIFFERENCE_STEP

    fit = least_squares(residuals, np.zeros(problem.PARAMETERS), jacobian, ftol=1e-4)
    return fit.x, np.linalg.inv(fit.jac.T @ fit.jac)
