from dataclasses import replace

import numpy as np
import pytest

from malariafit.assessment.baselines import baselines, blend, usual_level
from malariafit.assessment.results import WITH_MEMORY
from malariafit.data.series import Series


def monthly(cases, population=1e6):
    edges = (np.datetime64("2000-01") + np.arange(len(cases) + 1).astype("m8[M]")).astype("M8[D]")
    days = edges[:-1], edges[1:] - np.timedelta64(1, "D")
    return Series("here", "monthly", *days, np.array(cases, float), np.full(len(cases), population))


def ar1(random, months, correlation=0.7, sd=0.3):
    residuals = random.normal(0, sd, months)
    for month in range(1, months):
        residuals[month] = correlation * residuals[month - 1] + np.sqrt(1 - correlation**2) * residuals[month]
    return 8 + np.sin(2 * np.pi * np.arange(months) / 12), residuals


def test_with_many_years_the_forecast_is_that_of_the_true_process():
    random = np.random.default_rng(1)
    season, residuals = ar1(random, 2403)
    residuals[2399] = 0.6
    series = monthly(np.exp(season + residuals).round())
    before, later = series.part(0, 2400), series.part(2400, 2403)
    carried = 0.7 ** np.arange(1, 4)
    logs = np.log(usual_level(before, later, 20_000, random, memory=True))
    np.testing.assert_allclose(logs.mean(0), season[2400:] + 0.6 * carried, atol=0.06)
    np.testing.assert_allclose(logs.std(0), 0.3 * np.sqrt(1 - carried**2), rtol=0.07)
    forgetful = np.log(usual_level(before, later, 20_000, random, memory=False))
    np.testing.assert_allclose(forgetful.mean(0), season[2400:], atol=0.08)


def test_the_usual_level_is_per_head():
    series = monthly([999] * 37)
    later = replace(series.part(36, 37), population=np.array([2e6]))
    assert usual_level(series.part(0, 36), later, 1, np.random.default_rng(1), memory=False).tolist() == [[1999]]


@pytest.mark.parametrize("cases", [[3, 0, 1], [0] * 30 + [1], [5, np.nan, 7, np.nan] * 8, [4] * 13])
def test_short_sparse_or_flat_counts_give_finite_forecasts(cases):
    series = monthly([*cases, *[np.nan] * 14])
    found = baselines(series.part(0, len(cases)), series.part(len(cases), len(series)), 50, np.random.default_rng(1))
    assert all(draws.shape == (50, 14) and (draws >= 0).all() for draws in found.values())


def test_the_blend_of_two_lognormals_is_the_one_between_them():
    random = np.random.default_rng(1)
    model, usual = (random.lognormal(mean, sd, (20_000, 1)) for mean, sd in ((8, 0.2), (9, 0.6)))
    logs = np.log(blend(model, {WITH_MEMORY: usual}))
    assert (logs.mean(), logs.std()) == pytest.approx((8.5, 0.4), abs=0.01)
