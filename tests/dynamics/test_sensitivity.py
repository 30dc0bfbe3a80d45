import numpy as np
from model_files import SIR, bundled, from_text
from pytest import approx

from malariafit.dynamics.analysis import analyze
from malariafit.dynamics.sensitivity import sensitivity_indices
from malariafit.model.values import evaluate


def test_indices_of_many_draws_at_once():
    model, days = bundled("margiotta", None), np.array([[20.0, 80, 300]] * 2)
    values = evaluate(model, {"infectious_days": days})
    index = sensitivity_indices(model, values, ["infectious_days"])["infectious_days"]
    assert index == approx(0.5 / (1 + days * values["lambda_h"]), abs=1e-9)


def test_mosquito_density_counts_though_only_the_starting_state_uses_it():
    indices = analyze(bundled("ndamuzi2021", None)).sensitivity
    assert (indices["mosquitoes"], indices["bites"], indices["immune_days"]) == (0.5, 1, 0)
    assert not {"touched", "episode_days", "reporting"} & indices.keys()


def test_a_parameter_that_is_set_no_longer_follows_its_formula():
    assert analyze(from_text(SIR), {"gamma": 0.3}).sensitivity == {"beta": 1, "gamma": -1}


def test_an_index_predicts_what_setting_the_parameter_does():
    model, settings = bundled("kamgang_tchoumi", None), {"bites": 0.1, "infectious_days": 30}
    before = analyze(model, settings)
    for name in ("immune_days", "R0_human_start", "infectious_days"):
        after = analyze(model, settings | {name: before.values[name] * 1.00001})
        assert np.log(after.R0 / before.R0) / np.log(1.00001) == approx(before.sensitivity[name], abs=1e-5)
