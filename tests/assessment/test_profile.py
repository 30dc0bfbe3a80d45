import numpy as np

from benchmarks.problems import problem_in
from malariafit.assessment.profile import profile_r0
from malariafit.inference.least_squares import residuals_of


def test_it_matches_a_search_along_each_line_of_constant_r0():
    """R0 is beta / gamma here, so such a line is easy to write down."""
    lognormal = {"prior": "lognormal", "median": 1, "sigma": 1}
    problem = problem_in("examples/own-model", parameters={"beta": lognormal, "gamma": lognormal, "phi_inv": 0.1})
    profile = profile_r0(problem, np.array([0.5, -0.6]), 0.3, 2.5, 4.5)
    residuals, log_gamma = residuals_of(problem, np.zeros(2), noise=0.3), np.linspace(-1.5, 0.5, 2001)
    least = np.array(
        [
            np.square(residuals(np.column_stack([log_gamma + np.log(r0), log_gamma]))).sum(1).min()
            for r0 in profile["R0"]
        ]
    )
    assert np.ptp(least) > 10
    np.testing.assert_allclose(profile["total"], least - least.min(), atol=0.02)
