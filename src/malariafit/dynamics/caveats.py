"""Sentences on what an analysis assumed, and on what it could not derive."""

import math
from collections.abc import Collection
from itertools import compress

import numpy as np

from malariafit.arrays import Floats
from malariafit.dynamics.bifurcation import Bifurcation
from malariafit.dynamics.disease_free import disease_free_state
from malariafit.dynamics.equations import derivatives, flow_rates, membership, size_scales, stoichiometry
from malariafit.dynamics.equilibria import NO_GROWTH, Equilibrium
from malariafit.dynamics.invariants import sample_states
from malariafit.dynamics.support import MAX_SUPPORTS, infected_mask
from malariafit.errors import InputError
from malariafit.model.formula import names_in
from malariafit.model.settings import names_behind, names_in_dynamics
from malariafit.model.structure import FROM_DATA, Model
from malariafit.model.values import Values


def check_signs(model: Model, values: Values, free: Floats) -> None:
    """A negative rate would give an R0 that looks like any other. A difference of compartments may be negative."""
    states = sample_states(model, np.where(np.isfinite(free).all(), free, 1.0), 16)
    for flow, rates in zip(model.flows, flow_rates(model, values, states).T, strict=True):
        parameters = {name: values[name] for name in names_in(flow.rate) if name in model.parameters}
        if (flow.infects or flow.source in model.infected) and (rates < 0).all():
            listed = ", ".join(f"{name} = {value:g}" for name, value in sorted(parameters.items()))
            raise InputError(f'{model.name}, flow "{flow.name}": its rate is negative. Check {listed or "its sign"}.')


def about_population(model: Model, settings: Collection[str]) -> list[str]:
    if "population" not in names_in_dynamics(model) or {"population", model.host} & set(settings):
        return []
    return [f"`population` is taken as {FROM_DATA['population']:,.0f}. Set it to use another size."]


def about_sizes(model: Model, values: Values, free: Floats) -> list[str]:
    """Of populations that neither the equations, the starting state nor a setting give a size."""
    if "population" in names_behind(model, (model.initial or {}).values()) or not np.isfinite(free).all():
        return []
    larger = disease_free_state(model, values | {"population": 2 * values["population"]})
    assumed = ~np.isclose(membership(model) @ larger, membership(model) @ free, rtol=1e-6)
    return [
        f"Nothing gives the size of {name}, so it is taken as {values['population']:,.0f}. Set {name} to use another."
        for name in compress(model.populations, assumed)
    ]


def about_reproduction(model: Model, values: Values, free: Floats, r0: float, r0_human: float) -> list[str]:
    if not np.isfinite(free).all():
        return [
            "Without disease the model settles at no state with every population present, so it has no R0 and no "
            "equilibria were sought. Check that births are balanced by deaths."
        ]
    if not math.isfinite(r0):
        return [
            "R0 is not defined: the infected never leave some infected compartment, or an infecting rate has no "
            "slope at the disease-free state."
        ]
    notes = [
        f"{name} dies out even without disease."
        for name, members in model.populations.items()
        if not free[model.indices(members)].any() and not set(members) <= set(model.infected)
    ]
    if np.any(derivatives(model, values, free)[infected_mask(model)] > 0):
        notes.append(
            "Infections arrive even when there are none, so the disease-free state is not an equilibrium. "
            "R0 counts onward transmission only, and is not a threshold."
        )
    if math.isinf(r0_human):
        notes.append(f"R0_human is infinite: the infection sustains itself outside {model.host}.")
    elif not set(model.populations[model.host]) & set(model.infected):
        notes.append(f"R0_human is 0, because nobody in {model.host} is infected. List the host population first.")
    if r0 == 0:
        notes.append("R0 is 0, so it has no sensitivity indices.")
    return notes


def about_equilibria(
    model: Model, values: Values, free: Floats, found: list[Equilibrium], drifting: list[Equilibrium], cut_short: bool
) -> list[str]:
    notes = []
    growth = membership(model) @ derivatives(model, values, free) / size_scales(model, free)
    if all(state.endemic for state in found) and np.abs(growth).max() > NO_GROWTH:
        rates = _growth_in_words(dict(zip(model.populations, growth, strict=True)))
        notes.append(
            f"There is no {'disease-free ' if found else ''}equilibrium, in counts or in shares. Without disease "
            f"{rates}. Transmission depends on sizes that keep changing, so R0 holds only at the sizes shown."
        )
    elif drifting:
        notes.append(
            "There is no exact endemic equilibrium. With the infection established "
            f"{_growth_in_words(drifting[-1].growth)}, and transmission depends on those sizes. While they change "
            "slowly, the shares stay near the state shown for held sizes."
        )
    moves = stoichiometry(model)
    filling = [
        name for name, column in zip(model.compartments, moves.T, strict=True) if column.max() > 0 <= column.min()
    ]
    if filling and not drifting and not any(state.endemic for state in found):
        notes.append(f"Nothing leaves {', '.join(filling)}, so no state is at rest while infections go on filling it.")
    if not all(state.isolated for state in found if state.endemic):
        notes.append("Some endemic equilibria form a continuous line. One point of each such line is listed.")
    if cut_short:
        notes.append(f"Only {MAX_SUPPORTS} combinations of strains or patches were searched for equilibria.")
    return notes


def about_shares(growing: tuple[str, ...], branching: Bifurcation) -> list[str]:
    notes = []
    if growing:
        notes.append(f"The size of {' and '.join(growing)} keeps changing, so equilibria are given as shares of it.")
    if growing and branching.branch is not None and abs(branching.branch.R0[0] - 1) > 1e-3:
        notes.append(
            f"Infections multiply above R0 = 1, but keep their share of the population from R0 = "
            f"{branching.branch.R0[0]:.4g}."
        )
    return notes


def _growth_in_words(growth: dict[str, float]) -> str:
    return " and ".join(
        f"{name} {'grows' if rate > 0 else 'shrinks'} by {100 * abs(rate):.3g}% a day"
        if abs(rate) > NO_GROWTH
        else f"{name} is constant"
        for name, rate in growth.items()
    )
