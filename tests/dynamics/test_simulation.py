import numpy as np
import pytest
from model_files import LOGISTIC_VECTORS, SIR, bundled, deaths, from_text, model_text
from pytest import approx
from scipy.integrate import solve_ivp

from malariafit.dynamics.analysis import analyze
from malariafit.dynamics.simulation import simulate
from malariafit.errors import InputError

SIS = model_text("N: [S, I]", "I", "b: 0.3, g: 0.1", "S => I: b*S*I/N \n I -> S: g*I", "initial: {S: 899, I: 1}")


def logistic(t):
    return 600 / (1 + 599 * np.exp(-0.2 * t))


def test_the_adaptive_solver_follows_the_closed_form():
    table = simulate(from_text(SIS), 100)
    assert list(table.columns) == ["t", "S", "I"]
    assert table["I"].to_numpy() == approx(logistic(np.arange(101)), rel=1e-9)


def test_nsfd_converges_at_first_order():
    errors = [simulate(from_text(SIS), 30, step, "nsfd")["I"].iloc[-1] - logistic(30) for step in (0.1, 0.05)]
    assert errors[0] / errors[1] == approx(2, rel=0.05)


@pytest.mark.parametrize(
    ("until", "step", "times"), [(0.3, 0.1, [0, 0.1, 0.2, 0.3]), (5, 2, [0, 2, 4, 5]), (1, 7, [0, 1])]
)
def test_rows_end_at_the_last_day(until, step, times):
    assert simulate(from_text(SIS), until, step)["t"].tolist() == times


@pytest.mark.parametrize("settings", [{}, {"beta_h": 5000}])
def test_stiff_rates_reach_the_equilibrium(settings):
    model = bundled("aifuwa2020")
    expected = list(analyze(model, settings).equilibria[1].state.values())
    assert simulate(model, 2e5, 1e5, set=settings).iloc[-1, 1:].tolist() == approx(expected, rel=1e-8)


def test_an_infection_returns_on_time_from_a_very_deep_trough():
    flows = "-> S: mu \n S => I: b*S*I \n I -> R: g*I" + deaths("S I R")
    text = model_text("N: [S, I, R]", "I", "b: 2, g: 0.2, mu: 4e-5", flows, "initial: {S: 0.999, I: 0.001}")
    table = simulate(from_text(text), 6000, 500)

    def in_logs(_, y):
        return [4e-5 * (1 - y[0]) - 2 * y[0] * np.exp(y[1]), 2 * y[0] - 0.20004]

    truth = solve_ivp(
        in_logs, (0, 6000), [0.999, np.log(0.001)], "DOP853", table["t"], rtol=1e-12, atol=1e-14, max_step=5
    )
    assert table["I"].min() < 1e-100
    assert np.log(table["I"].to_numpy()) == approx(truth.y[1], abs=1e-5)


def test_nsfd_settles_at_a_carrying_capacity_with_long_steps():
    model = from_text(LOGISTIC_VECTORS)
    table = simulate(model, 30000, 100, "nsfd")
    assert table.iloc[-1, 1:].to_dict() == approx(analyze(model).equilibria[1].state)


def test_a_size_that_is_set_scales_the_start():
    assert simulate(from_text(SIR), 1, set={"N": 500}).iloc[0].tolist() == [0, 499, 1, 0]
    assert simulate(from_text(SIR, "example"), 1, set={"N": 1526}).iloc[0].tolist() == [0, 1524, 2, 0]


@pytest.mark.parametrize(
    ("text", "arguments", "message"),
    [
        (SIS, (-1,), '"until" is -1'),
        (SIS, (1, float("nan")), '"step" is nan'),
        (SIS, (1e9,), "limit is 1,000,000"),
        (SIS, (1, 1, "euler"), 'no method "euler"'),
        (SIS.replace("initial", "#"), (1,), "no starting state"),
        (SIS.replace("g*I", "g*N"), (100,), "I is negative by t = 1"),
        (SIS.replace("from: I, to: S", "to: S").replace("g*I", "g*S*S"), (5,), "cannot be solved past t = 0"),
    ],
)
def test_what_cannot_be_simulated_is_explained(text, arguments, message):
    with pytest.raises(InputError, match=message):
        simulate(from_text(text), *arguments)
