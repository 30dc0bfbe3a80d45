import numpy as np
import pytest
from model_files import bundled
from pytest import approx

from malariafit.dynamics.analysis import analyze
from malariafit.dynamics.bifurcation import bifurcation, bifurcation_direction
from malariafit.model.source import bundled_models
from malariafit.model.values import change, evaluate


@pytest.mark.parametrize(("nudge", "count"), [(1 - 1e-7, 1), (1 + 1e-7, 3)])
def test_the_endemic_states_appear_at_the_critical_r0(nudge, count):
    model = bundled("kamgang_tchoumi")
    biting = 0.4 * bifurcation(model, evaluate(model)).critical_R0 / 2.7357345244
    assert len(analyze(model, {"a": biting * nudge}).equilibria) == count


@pytest.mark.parametrize(("death_rate", "direction"), [(3.4e-4, "backward"), (0, "forward")])
def test_deaths_from_malaria_turn_the_branch(death_rate, direction):
    model = bundled("kamgang_tchoumi")
    assert bifurcation_direction(model, change(model, evaluate(model), to={"d": death_rate})) == direction


@pytest.mark.parametrize("name", bundled_models())
def test_draws_from_the_prior_get_a_direction(name):
    model, random = bundled(name, None), np.random.default_rng(1)
    for _ in range(15):
        draw = {key: prior.from_normal(random.normal(0, 1.5, ())) for key, prior in model.priors.items()}
        values = evaluate(model, draw | {"population": np.float64(1.1e7), "population_growth": np.float64(7e-5)})
        assert bifurcation_direction(model, values) == "forward"
    found = bifurcation(model, values)
    assert (found.critical_R0, found.branch.R0[0]) == (1, approx(1, abs=0.05))


def test_values_that_are_not_numbers_give_no_direction():
    model = bundled("osman2017")
    assert bifurcation(model, evaluate(model, {"beta_H": np.float64("nan")})).direction is None
