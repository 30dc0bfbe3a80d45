from dataclasses import replace

import numpy as np
from scipy.stats import norm

from benchmarks.problems import problem_in
from malariafit.assessment.baselines import naive_forecast
from malariafit.assessment.scoring import crps, score


def test_crps_matches_the_closed_form_for_a_normal():
    y = np.array([-1.0, 0.0, 2.5])
    truth = y * (2 * norm.cdf(y) - 1) + 2 * norm.pdf(y) - 1 / np.sqrt(np.pi)
    draws = norm.ppf((np.arange(20_000) + 0.5) / 20_000)
    np.testing.assert_allclose(crps(np.tile(draws[:, None], 3), y), truth, atol=1e-4)


def test_a_right_forecast_covers_and_beats_an_overconfident_one():
    random = np.random.default_rng(1)
    counts, draws = random.standard_normal(400), random.standard_normal((1000, 400))
    right, narrow = score(draws, counts), score(draws / 4, counts)
    assert 370 <= right["inside_95"] <= 392 and 175 <= right["inside_50"] <= 225
    assert narrow["inside_95"] < 200 and narrow["crps"] > right["crps"]


def test_the_naive_forecast_repeats_the_last_year():
    series = replace(problem_in("examples/malawi").series, cases=np.tile(np.arange(1.0, 13), 7))
    assert naive_forecast(series, 14, 1, np.random.default_rng(1)).tolist() == [[*range(1, 13), 1, 2]]
