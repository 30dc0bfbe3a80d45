import numpy as np
import pytest
from model_files import from_text
from scipy.integrate import solve_ivp

from malariafit.dynamics.equations import derivatives
from malariafit.dynamics.periodic import periodic_r0
from malariafit.dynamics.reproduction import reproduction_numbers
from malariafit.model.values import change, evaluate

DAYS = np.full(12, 365.25 / 12)
SEASON = 1 + 0.95 * np.cos(2 * np.pi * np.arange(12) / 12)[:, None]
SIS = """
populations: {N: [S, I]}
infected: [I]
parameters: {beta: 0.3, gamma: 0.1}
flows:
  infection: {from: S, to: I, rate: beta * S * I / N, infects: true}
  recovery: {from: I, to: S, rate: gamma * I}
"""
VECTOR = """
populations: {N: [S, I], M: [U, V]}
infected: [I, V]
parameters: {a: 0.1, b: 0.1, births: 1000, scale: 1}
flows:
  infection: {from: S, to: I, rate: scale * b * S * V / N, infects: true}
  recovery: {from: I, to: S, rate: 0.05 * I}
  birth: {to: U, rate: births}
  bite: {from: U, to: V, rate: scale * a * U * I / N, infects: true}
  death_U: {from: U, rate: 0.05 * U}
  death_V: {from: V, rate: 0.05 * V}
initial: {S: 10000, U: 20000}
"""


def test_with_one_infected_stage_it_is_the_mean_rates_r0():
    model = from_text(SIS)
    assert periodic_r0(model, change(model, evaluate(model), times={"beta": SEASON}), DAYS) == pytest.approx([3])


def yearly_growth(model, varied, r0):
    """Of a tiny outbreak in the full equations, once it has settled, with new infections divided by `r0`."""
    state, sizes = np.array([1e4, 1e-30, 2e4, 0]), []
    for _ in range(4):
        for days, factor in zip(DAYS, SEASON[:, 0], strict=True):
            values = change(model, evaluate(model), times={varied: factor, "scale": 1 / r0})
            path = solve_ivp(lambda _, y, v=values: derivatives(model, v, y), (0, days), state, rtol=1e-8, atol=1e-60)
            state = path.y[:, -1]
        sizes.append(state[1])
    return sizes[-1] / sizes[-2]


@pytest.mark.parametrize("varied", ["b", "births"])
def test_it_is_the_threshold_and_the_mean_rates_r0_is_not(varied):
    model = from_text(VECTOR)
    [threshold] = periodic_r0(model, change(model, evaluate(model), times={varied: SEASON}), DAYS)
    assert yearly_growth(model, varied, threshold) == pytest.approx(1, abs=0.01)
    assert yearly_growth(model, varied, reproduction_numbers(model, evaluate(model)).R0) < 0.5
