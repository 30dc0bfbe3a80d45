import numpy as np
import pytest
from model_files import SIR, awkward, bundled, from_text
from pytest import approx

from malariafit import analyze
from malariafit.dynamics.effective import effective_reproduction
from malariafit.model.values import evaluate


def test_in_an_epidemic_it_is_r0_times_the_share_susceptible():
    model, states = from_text(SIR, "example"), np.array([[763.0, 0, 0], [400, 200, 163], [100, 0, 663]])
    assert effective_reproduction(model, evaluate(model), states) == approx(3.4 * states[:, 0] / 763)


@pytest.mark.parametrize("name", ["falciparum", "vivax", "aifuwa2020", "margiotta", "vertical", "two_vectors"])
def test_it_is_r0_without_infection_and_one_where_infection_is_steady(name):
    analysis = analyze(awkward(name) if name in ("vertical", "two_vectors") else bundled(name, None))
    states = np.array([list(found.state.values()) for found in analysis.equilibria])
    assert effective_reproduction(analysis.model, analysis.values, states) == approx([analysis.R0, 1])
