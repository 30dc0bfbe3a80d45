import numpy as np
import pytest
from model_files import SIR, bundled, from_text
from pytest import approx

from malariafit.dynamics.checks import with_settings
from malariafit.dynamics.reproduction import reproduction_numbers
from malariafit.errors import InputError
from malariafit.model.settings import apply_settings
from malariafit.model.source import bundled_models
from malariafit.model.values import evaluate, initial_state


def test_fewer_bites_do_not_bring_more_mosquitoes():
    model, values = apply_settings(bundled("ndamuzi2021", None), {"bites": 0.15})
    assert values["mosquitoes"] == evaluate(bundled("ndamuzi2021", None))["mosquitoes"]
    assert approx(1) == reproduction_numbers(model, values).R0


@pytest.mark.parametrize("name", ["ndamuzi2021", "aifuwa2020", "kamgang_tchoumi"])
def test_the_size_of_the_host_is_the_population(name):
    model, values = apply_settings(bundled(name, None), {"N_h": 5000})
    assert (values["population"], initial_state(model, values)[:4].sum()) == approx((5000, 5000))
    assert reproduction_numbers(model, values).R0_human == approx(4)


def test_the_population_is_the_size_of_a_host_that_starts_from_numbers():
    assert initial_state(*apply_settings(from_text(SIR, "example"), {"population": 7630})).tolist() == [7620, 10, 0]


@pytest.mark.parametrize("name", bundled_models())
def test_every_draw_has_the_r0_human_that_it_was_calibrated_to(name):
    model, random = bundled(name, None), np.random.default_rng(0)
    draws = {key: prior.from_normal(random.normal(size=500)) for key, prior in model.priors.items()}
    values = evaluate(model, draws | {"population": np.float64(3e7), "population_growth": np.float64(8e-5)})
    assert reproduction_numbers(model, values).R0_human == approx(draws["R0_human_start"], rel=1e-10)
    assert initial_state(model, values).min() >= 0


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"bta": 1}, 'Did you mean "beta"'),
        ({"I": 1}, "is a compartment"),
        ({"beta": float("inf")}, "finite number"),
        ({"beta": "fast"}, "finite number"),
        ({"N": 0}, "above 0"),
        ({"N": 5, "population": 6}, "Set only one"),
        ({"infectious_days": 0}, 'parameter "gamma": with these values it comes to inf'),
        ({"population": 0.5}, '"initial", "S": with these values it comes to -0.5'),
    ],
)
def test_a_faulty_setting_is_explained(settings, message):
    with pytest.raises(InputError, match=message):
        with_settings(from_text(SIR), settings)
