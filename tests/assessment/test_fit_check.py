from dataclasses import replace

import numpy as np
import pytest

from benchmarks.problems import problem_in, with_counts_from
from malariafit.assessment.cautions import about_fit
from malariafit.assessment.fit_check import check_fit
from malariafit.assessment.verdicts import fit_verdict
from malariafit.inference.problem import Problem


def checked(spoil=lambda cases: cases, noise=0.15):
    """Monthly counts from known parameters, checked against those same parameters."""
    base, random = problem_in("examples/malawi"), np.random.default_rng(1)
    truth = np.zeros(len(base.names))
    series = with_counts_from(base, truth, random).series
    problem = Problem(base.model, replace(series, cases=spoil(series.cases).round()))
    return problem, check_fit(problem, np.tile(truth, (2000, 1)), noise, random)


def test_the_true_model_fits():
    problem, check = checked()
    assert check.fits and fit_verdict(check)["state"] == "good"
    assert about_fit(problem, check) == []
    assert np.std(check.table["residual"]) == pytest.approx(1, abs=0.2)


@pytest.mark.parametrize(
    ("failure", "factors"),
    [("spread", np.resize([0.7, 1.4], 84)), ("bias", 1.1), ("pattern", np.exp(0.4 * np.sin(np.arange(84) / 6)))],
)
def test_each_check_can_fail(failure, factors):
    _, check = checked(lambda cases: cases * factors)
    assert failure in check.failed
    assert not check.fits and fit_verdict(check)["state"] == "bad"


def test_a_model_that_needs_much_noise_does_not_fit():
    assert checked(noise=0.5)[1].fits
    assert "only as noise of 51%" in fit_verdict(checked(noise=0.51)[1])["text"]


def test_an_impossible_count_is_named():
    problem, check = checked(lambda cases: np.where(np.arange(84) == 40, 10 * cases, cases))
    assert "2018-05-01" in " ".join(about_fit(problem, check))
