import numpy as np
from scipy.stats import norm

from benchmarks.calibration import judge


def test_the_study_passes_right_posteriors_and_fails_wrong_ones():
    errors = np.random.default_rng(1).standard_normal(200)
    assert judge(norm.cdf(errors))["passes"]
    for wrong in (errors * 1.5, errors / 1.5, errors + 0.5):  # too narrow, too wide, and biased
        assert not judge(norm.cdf(wrong))["passes"]
