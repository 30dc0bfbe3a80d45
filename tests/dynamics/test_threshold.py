"""R0 is above 1 exactly when SciPy finds that a small infection grows, or else the model is refused with the cause."""

import numpy as np
import pytest
from generated_models import generated

from malariafit import InputError, analyze
from malariafit.dynamics.disease_free import disease_free_state
from malariafit.dynamics.reproduction import infection_matrices, spectral_radius
from malariafit.model.tallies import without_tallies
from malariafit.model.values import evaluate

SEEDS = range(60)


def grows(case, **changes):
    """Without imports, since R0 counts onward transmission alone."""
    changes |= {"abroad": 0}
    early = case.solve(case.first_state(touched=1e-30), 200, **changes)[0]
    early[1:3] *= 1e-20 / early[1]
    for name in {"W", "H"} & set(case.names):
        early[case.names.index(name)] = 0
    middle = case.solve(early, 200, **changes)[0]
    return case.solve(middle, 20, **changes)[0][1] > middle[1]


@pytest.mark.parametrize("seed", SEEDS)
def test_r0_is_a_threshold_or_the_model_is_refused(seed):
    case = generated(seed)
    if {"relapse", "unlisted"} <= case.parts:
        with pytest.raises(InputError, match='List R under "infected"'):
            analyze(case.model())
    elif "births" in case.parts and "marked" not in case.parts and grows(case, beta=0):
        with pytest.raises(InputError, match="Add `infects: true`"):
            analyze(case.model())
    else:
        analysis = analyze(case.model())
        assert (analysis.R0 > 1) == grows(case) == (analysis.R0_human > 1)
        assert analysis.imported == ("imports" in case.parts)
        if not case.parts & {"births", "relapse"}:  # then R0_human is in proportion to beta, which tests its size
            critical = case.parameters["beta"] / analysis.R0_human
            assert grows(case, beta=1.02 * critical) and not grows(case, beta=0.98 * critical)


def test_the_plain_next_generation_method_fails_on_these_models():
    def plain_r0(model):
        values = evaluate(model)
        new, movement = infection_matrices(model, values, disease_free_state(model, values))
        return spectral_radius(new @ np.linalg.inv(movement))

    cases = map(generated, SEEDS)
    with np.errstate(invalid="ignore"):
        assert any(plain_r0(without_tallies(case.model())) < 1 and grows(case) for case in cases)
