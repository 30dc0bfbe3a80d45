"""Properties of seeded, generated models: one or two populations of constant size, with any mix of stages."""

from functools import cache

import numpy as np
import pytest
from model_files import from_text, model_text
from pytest import approx

from malariafit.dynamics.analysis import analyze
from malariafit.dynamics.equations import derivatives, jacobian, membership
from malariafit.dynamics.nsfd import nsfd_trajectory
from malariafit.dynamics.simulation import simulate
from malariafit.model.values import evaluate, initial_state

pytestmark = pytest.mark.parametrize("seed", range(16))

SEEDED = 1e-12  # the infected at the start


@cache
def generated(seed):
    random = np.random.default_rng(seed)

    def rate(low=0.03, high=1.0):
        return f"{np.exp(random.uniform(np.log(low), np.log(high))):.4g}"

    names = ["H", "V"][: random.integers(1, 3)]
    stages = {name: [f"I{name}{i}" for i in range(random.integers(1, 4))] for name in names}
    populations, flows, start = [], [], []
    for name, other in zip(names, names[::-1], strict=True):
        susceptible, recovered, size = f"S{name}", f"R{name}", random.integers(10, 10**6)
        members = [susceptible, *stages[name], recovered]
        force = " + ".join(f"{rate()} * {stage}" for stage in stages[other][random.integers(len(stages[other])) :])
        contact = f"beta * ({force}) / {other if random.random() < 0.5 else size}"
        flows += [
            f"{susceptible} => {entry}: {susceptible} * {contact}" for entry in stages[name][: random.integers(1, 3)]
        ]
        flows += [
            f"{before} -> {after}: {rate()} * {before}"
            for before, after in zip(members[1:], [*members[2:], susceptible], strict=True)
        ]
        if random.random() < 0.4:
            last, back = stages[name][-1], stages[name][0] if len(stages[name]) > 1 else susceptible
            flows.append(f"{last} -> {back}: {rate()} * {last}")
        if random.random() < 0.4:
            members.append(f"P{name}")
            flows += [
                f"{susceptible} -> P{name}: {rate()} * {susceptible}",
                f"P{name} -> {susceptible}: {rate()} * P{name}",
            ]
        if random.random() < 0.6:
            turnover = rate(1e-4, 0.1)
            flows.append(f"-> {susceptible}: {turnover} * {name if random.random() < 0.5 else size}")
            flows += [f"{member} -> : {turnover} * {member}" for member in members]
        populations.append(f"{name}: [{', '.join(members)}]")
        start.append(f"{susceptible}: {size} * (1 - touched), {stages[name][0]}: {size} * touched")
    infected = ", ".join(stage for name in names for stage in stages[name])
    parameters = "beta: 1, touched: 0.1"
    return from_text(
        model_text(", ".join(populations), infected, parameters, "\n".join(flows), f"initial: {{{', '.join(start)}}}")
    )


@cache
def analysed(seed, r0):
    return analyze(generated(seed), {"beta": r0 / unit_r0(seed)})


@cache
def unit_r0(seed):
    return analyze(generated(seed)).R0


def test_flows_conserve_people_and_states_stay_non_negative(seed):
    model = generated(seed)
    states = simulate(model, 200, set={"beta": 5 / unit_r0(seed)}).to_numpy()[:, 1:]
    sizes = states @ membership(model).T
    assert sizes / sizes[0] == approx(1, abs=1e-9)
    assert (states[1:] > 0).all()


def test_the_jacobian_is_the_slope_of_the_derivatives(seed):
    model = generated(seed)
    values = evaluate(model)
    state = initial_state(model, values) + 7
    slopes = derivatives(model, values, state + np.eye(len(state)) * 1e-3) - derivatives(
        model, values, state - np.eye(len(state)) * 1e-3
    )
    assert jacobian(model, values, state) == approx(slopes.T / 2e-3, rel=1e-5, abs=1e-5)


@pytest.mark.parametrize("r0", [0.97, 1.03])
def test_a_small_infection_dies_out_exactly_when_r0_is_below_one(seed, r0):
    analysis = analysed(seed, r0)
    table = simulate(analysis.model, 1200, 400, set={"touched": SEEDED})
    infected = table[list(analysis.model.infected)].sum(axis=1)
    assert (infected.iloc[-1] < infected.iloc[-2]) == (r0 < 1) == (analysis.R0_human < 1)
    assert [found.stable for found in analysis.equilibria] == ([True] if r0 < 1 else [False, True])


@pytest.mark.parametrize("step", [0.1, 1, 10, 100])
def test_nsfd_stays_positive_conserves_people_and_keeps_the_equilibria(seed, step):
    analysis = analysed(seed, 6.0)
    model, times = analysis.model, step * np.arange(40)
    states = nsfd_trajectory(model, analysis.values, initial_state(model, analysis.values), times)
    sizes = states @ membership(model).T
    assert (states[1:] > 0).all()
    assert sizes / sizes[0] == approx(1, abs=1e-9)
    assert len(analysis.equilibria) == 2
    for found in analysis.equilibria:
        state = np.array(list(found.state.values()))
        assert nsfd_trajectory(model, analysis.values, state, times[:5])[-1] == approx(state, rel=1e-9, abs=1e-100)


def test_euler_steps_of_that_size_do_go_negative(seed):
    analysis = analysed(seed, 6.0)
    state = initial_state(analysis.model, analysis.values)
    for _ in range(2):
        state = state + 100 * derivatives(analysis.model, analysis.values, state)
        if (state < 0).any():
            break
    assert (state < 0).any()
