import numpy as np
import pytest
from pytest import approx
from scipy import stats

from malariafit.errors import InputError
from malariafit.model.priors import read_prior

Z = np.linspace(-4, 4, 17)


@pytest.mark.parametrize(
    ("family", "arguments", "truth"),
    [
        ("lognormal", {"median": 4, "sigma": 1.4}, stats.lognorm(1.4, scale=4)),
        ("Log-Normal", {"median": 0.1, "sigma": 0.7, "shift": 0.05}, stats.lognorm(0.7, 0.05, 0.1)),
        ("logitnormal", {"mu": -4, "sigma": 3}, stats.johnsonsb(4 / 3, 1 / 3)),
        ("normal", {"mean": 2, "sd": 3}, stats.norm(2, 3)),
        ("normal", {"mean": 0.4, "sd": 0.5, "min": 0}, stats.truncnorm(-0.8, np.inf, 0.4, 0.5)),
        ("normal", {"mean": 0, "sd": 1, "min": 9, "max": 10}, stats.truncnorm(9, 10)),
        ("uniform", {"min": 1, "max": 10}, stats.uniform(1, 9)),
        ("exponential", {"rate": 5}, stats.expon(scale=0.2)),
        ("beta", {"alpha": 2, "beta": 5}, stats.beta(2, 5)),
        ("gamma", {"shape": 3, "rate": 2}, stats.gamma(3, scale=0.5)),
    ],
)
def test_quantiles_are_scipys(family, arguments, truth):
    prior = read_prior(family, arguments, "here")
    assert prior.from_normal(Z) == approx(truth.ppf(stats.norm.cdf(Z)), rel=1e-8)
    assert prior.from_normal(1.01 * Z) != approx(truth.ppf(stats.norm.cdf(Z)), rel=1e-8)


@pytest.mark.parametrize(
    ("family", "arguments", "message"),
    [
        ("lognormel", {}, 'Did you mean "lognormal"'),
        ("lognormal", {"median": 1}, '"sigma" is missing'),
        ("lognormal", {"median": 1, "sigma": 0}, "greater than 0"),
        ("normal", {"mean": 1, "sigma": 1}, 'unknown key "sigma"'),
        ("uniform", {"min": 2, "max": 1}, "is not below max"),
    ],
)
def test_a_faulty_prior_is_explained(family, arguments, message):
    with pytest.raises(InputError, match=message):
        read_prior(family, arguments, "here")
