import numpy as np
import pytest

from malariafit.assessment.locations import exposure_of, people_in, yearly_incidence
from malariafit.data.series import Series


def fitted(above, converged=True, fits=True):
    return {"P_R0_above_1": above, "converged": converged, "fits": fits}


def test_people_count_by_their_probability_and_only_where_the_fit_passed():
    passed = [(100, fitted(1)), (200, fitted(0.5)), (100, fitted(0.04))]
    found = exposure_of([*passed, (300, fitted(1, fits=False)), (200, fitted(1, False)), (100, None), (None, None)])
    assert found.share == pytest.approx(204 / 400) and found.uncounted == 1
    shares = {standing: group.share for standing, group in found.groups.items()}
    assert shares == {"above": 0.1, "unsure": 0.2, "below": 0.1, "failed": 0.5, "unfitted": 0.1}


def test_there_is_no_share_without_a_fit_that_passed():
    assert exposure_of([(100, fitted(1, False)), (None, None)]).share is None


def test_incidence_leaves_out_the_time_without_counts():
    edges = np.array(["2017-01-01", "2018-01-01", "2019-01-01", "2020-01-01"], "datetime64[D]")
    ends = edges[1:] - np.timedelta64(1, "D")
    series = Series("A", "yearly", edges[:-1], ends, np.array([100, np.nan, 500]), np.array([1000.0, 1500, 2000]))
    assert yearly_incidence(series) == pytest.approx(200, rel=0.001) and people_in(series) == 2000
