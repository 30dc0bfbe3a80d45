"""`t` in formulas, for `simulate` and `analyze`."""

import numpy as np
import pytest
from model_files import from_text, model_text
from pytest import approx
from scipy.special import erf

from malariafit.commands.analysis_text import analysis_text
from malariafit.dynamics.analysis import analyze
from malariafit.dynamics.formulas import derive_formulas
from malariafit.dynamics.simulation import simulate
from malariafit.errors import InputError


def growing(rate, parameters="beta: 0.02", rest=""):
    """I grows by exactly `rate` less 0.01 a day."""
    flows = f"=> I: {rate} * I\nI -> : 0.01 * I"
    return from_text(model_text("N: [S, I]", "I", parameters, flows, f"initial: {{S: 100, I: 1}}\n{rest}"))


@pytest.mark.parametrize(("method", "step", "tolerance"), [("adaptive", 50, 1e-8), ("nsfd", 0.1, 1e-2)])
def test_a_cycle_matches_its_closed_form(method, step, tolerance):
    table = simulate(growing("beta * (1 + cos(2 * pi * t / 365))"), 200, step, method, flows=True)
    angle = 2 * np.pi * table.t.to_numpy() / 365
    infected = np.exp(0.01 * table.t + 0.02 * 365 / (2 * np.pi) * np.sin(angle)).to_numpy()
    assert table.I.to_numpy() == approx(infected, rel=tolerance)
    assert table["flow flow_0"].to_numpy() == approx(0.02 * (1 + np.cos(angle)) * infected, rel=tolerance)


def test_a_late_pulse_is_not_stepped_over():
    table = simulate(growing("beta", "beta: 0.01 + exp(-(t - 700)^2)"), 1000, 1000)
    assert table.I.iloc[-1] == approx(np.exp(np.sqrt(np.pi) * erf(300)), rel=1e-7)


def test_analyze_says_on_which_day_it_holds_the_rates():
    model = growing("beta * (1 + cos(2 * pi * t / 365))")
    now, later = analyze(model), analyze(model, {"t": 365 / 4})
    assert approx((4, 2)) == (now.R0, later.R0) and "t" not in later.sensitivity
    assert "held as at t = 91.25" in analysis_text(later, derive_formulas(later), "own")


def test_a_files_own_t_is_no_clock():
    model = growing("t", "t: 0.03")
    assert simulate(model, 100, 100).I.iloc[-1] == approx(np.exp(2))
    assert not any("t = " in n for n in analyze(model).notes)


def test_a_rate_that_turns_negative_later_is_refused():
    with pytest.raises(InputError, match=r"at t = 300, .* negative"):
        simulate(growing("beta * (1 - t / 200)"), 300)
    with pytest.raises(InputError, match="cannot use t"):
        growing("beta", "beta: 0.02, noise: t / 100", "observe: {incidence: flow_0}")
