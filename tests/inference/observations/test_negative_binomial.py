import numpy as np
import pytest
from scipy import stats

from malariafit.inference.observations.negative_binomial import draw_counts, log_likelihood, stabilise

COUNTS = np.array([0.0, 1, 7, 300, 8_793_176])
EXPECTED = np.array([[0.5, 3, 5, 280, 8e6]])


@pytest.mark.parametrize("noise", [0.01, 0.15, 0.35, 0.36, 2.0])
def test_it_is_scipys_negative_binomial(noise):
    size = noise**-2
    truth = stats.nbinom.logpmf(COUNTS, size, size / (size + EXPECTED))
    np.testing.assert_allclose(log_likelihood(COUNTS, EXPECTED, np.array([noise])), truth, atol=1e-6)


def test_without_noise_it_is_poisson():
    truth = stats.poisson.logpmf(COUNTS, EXPECTED)
    np.testing.assert_allclose(log_likelihood(COUNTS, EXPECTED, np.zeros(1)), truth, rtol=1e-8)


def test_drawn_counts_have_the_stated_variance():
    counts = draw_counts(np.full((200_000, 1), 40.0), np.full(200_000, 0.3), np.random.default_rng(1))
    assert counts.mean() == pytest.approx(40, rel=0.005)
    assert counts.var() == pytest.approx(40 + 12**2, rel=0.02)


@pytest.mark.parametrize("expected", [20, 1e3, 1e7])
def test_stabilised_counts_scatter_by_one(expected):
    counts = draw_counts(np.full((20_000, 1), expected), np.full(20_000, 0.2), np.random.default_rng(1))
    assert stabilise(counts, 0.2).std() == pytest.approx(1, abs=0.04)
