"""The disease-free state that the starting state leads to. A population that starts and stays empty is absent."""

from functools import lru_cache
from typing import Any

import numpy as np
from scipy.sparse.csgraph import shortest_path

from malariafit.arrays import Floats
from malariafit.dynamics.equations import flow_rates, jacobian, membership, stoichiometry
from malariafit.dynamics.losses import with_losses_apart
from malariafit.model.structure import Model
from malariafit.model.values import Values, batch_shape, initial_state

BALANCE = 1e-13  # the net flow that counts as none, as a share of the flows through a compartment
MAX_ITERATIONS = 300
EXTINCT = 1e-25  # as a share of everyone: the search leaves a population that dies out at about 1e-30


def disease_free_state(model: Model, values: Values) -> Floats:
    """As (..., compartments); NaN where there is none.

    A population whose size the equations leave open keeps its starting size, and its shares are in balance.
    """
    with np.errstate(all="ignore"):
        state = _all_susceptible(model, values)
        groups = [model.indices(model.populations[name]) for name in open_populations(model, values)]
        healthy = tuple(name for name in model.compartments if name not in model.infected)
        free = model.indices(healthy)
        start = state.copy()
        days = np.ones(state.shape[:-1])
        for _ in range(MAX_ITERATIONS):
            drift, growth, settled = _imbalance(model, values, state, groups, free)
            if np.all(settled | np.isnan(state).any(-1)):
                break
            # Implicit steps of growing length follow the dynamics, so they end at a state that attracts, and
            # leave alone any split that the equations conserve.
            slopes = _slopes_in_shares(jacobian(model, values, state), state, growth, groups)[..., free, :][..., free]
            step = solve_each(np.eye(len(free)) / days[..., None, None] - slopes, drift[..., free, None])[..., 0]
            moved = state[..., free] + step
            fine = (moved >= -1e-9 * state.sum(-1, keepdims=True)).all(-1)
            state[..., free] = np.where((fine & ~settled)[..., None], np.maximum(moved, 0), state[..., free])
            days = np.where(fine, np.minimum(2 * days, 1e10), days / 4)
            for own in groups:
                size = state[..., own].sum(-1, keepdims=True)
                state[..., own] *= start[..., own].sum(-1, keepdims=True) / np.where(size == 0, 1, size)
        return np.where(settled[..., None], state, np.nan)


def without_remnants(free: Floats) -> Floats:
    return np.where(free < EXTINCT * free.sum(-1, keepdims=True), 0, free)


def open_populations(model: Model, values: Values) -> list[str]:
    """Those whose net growth, without disease, is in proportion to their own size, so that no size is special."""
    # Every uninfected compartment gets a share, since crowding in an empty one would not show.
    member, healthy = membership(model), ~np.isin(model.compartments, model.infected)
    state = _all_susceptible(model, values) @ (member.T @ member * healthy / (member.T @ member @ healthy).clip(1))
    names = []
    for name, members in model.populations.items():
        own = model.indices(members)
        if not healthy[own].any():
            continue
        gains = stoichiometry(model)[:, own].sum(1)
        doubled = state.copy()
        doubled[..., own] *= 2
        once, twice = flow_rates(model, values, state), flow_rates(model, values, doubled)
        if not np.any(np.abs((twice - 2 * once) @ gains) > 1e-12 * (np.abs(twice) @ np.abs(gains))):
            names.append(name)
    return names


def solve_each(matrices: Floats, right: Floats) -> Floats:
    """`np.linalg.solve`, but a singular matrix gives NaN and does not end the batch."""
    try:
        return np.asarray(np.linalg.solve(matrices, right), float)
    except np.linalg.LinAlgError:
        singular = (np.linalg.slogdet(matrices)[0] == 0)[..., None, None]
        return np.where(
            singular, np.nan, np.linalg.solve(np.where(singular, np.eye(matrices.shape[-1]), matrices), right)
        )


def _all_susceptible(model: Model, values: Values) -> Floats:
    """The starting state, with everyone whom an infection has touched put back where infection draws from."""
    shape = batch_shape(values)
    state = np.zeros((*shape, len(model.compartments)))
    if model.initial is None:
        for name, founders in _founders(model).items():
            state[..., founders] = np.asarray(values.get(name, values["population"]))[..., None] / max(len(founders), 1)
        return state
    start = initial_state(model, values, shape)
    for members, homes in _homes(model):
        weights = start[..., homes]
        weights = np.where(weights.sum(-1, keepdims=True) > 0, weights, np.arange(len(homes)) == 0)
        state[..., homes] += start[..., members].sum(-1, keepdims=True) * weights / weights.sum(-1, keepdims=True)
    return state


@lru_cache(maxsize=64)
def _steps(model: Model) -> Floats:
    """(compartments, compartments): the fewest flows from one to the other, or infinity."""
    moves = stoichiometry(model)
    return shortest_path((moves < 0).T @ (moves > 0), unweighted=True)


def _susceptible(model: Model, population: str) -> list[int]:
    healthy = [name for name in model.populations[population] if name not in model.infected]
    sources = {flow.source for flow in model.flows if flow.infects}
    return model.indices([name for name in healthy if name in sources] or healthy)


@lru_cache(maxsize=64)
def _homes(model: Model) -> list[tuple[list[int], list[int]]]:
    """Groups of compartments, each with the compartments that its members would be in had there been no disease."""
    steps, infected = _steps(model), model.indices(model.infected)
    groups: dict[tuple[int, ...], list[int]] = {}
    for name, members in model.populations.items():
        susceptible = _susceptible(model, name)
        for i in model.indices(members):
            if i in susceptible or np.isinf(steps[infected, i]).all():
                homes = [i]
            else:
                homes = [j for j in susceptible if np.isfinite(steps[j, i])] or susceptible
            groups.setdefault(tuple(homes), []).append(i)
    return [(members, list(homes)) for homes, members in groups.items() if homes]


@lru_cache(maxsize=64)
def _founders(model: Model) -> dict[str, list[int]]:
    """Where each population goes if there is no starting state: one susceptible compartment in each group."""
    founders: dict[str, list[int]] = {name: [] for name in model.populations}
    for name, chosen in founders.items():
        for i in _susceptible(model, name):
            if np.isinf(_steps(model)[chosen, i]).all():
                chosen.append(i)
    return founders


def _imbalance(
    model: Model, values: Values, state: Floats, groups: list[list[int]], free: list[int]
) -> tuple[Floats, Floats, Any]:
    """The derivatives less each open population's common growth; that growth; and where the rest is nothing."""
    model = with_losses_apart(model)
    # Imported cases are no part of a disease-free state.
    rates = flow_rates(model, values, state) * [flow.target not in model.infected for flow in model.flows]
    drift = rates @ stoichiometry(model)
    growth = np.zeros_like(state)
    for own in groups:
        growth[..., own] = drift[..., own].sum(-1, keepdims=True) / state[..., own].sum(-1, keepdims=True)
    growth = np.nan_to_num(growth)
    drift -= growth * state
    through = np.abs(rates) @ np.abs(stoichiometry(model))
    # A compartment that only empties never balances, so it counts as settled once it holds nobody.
    emptied = (drift <= 0) & (state <= 1e-30 * state.sum(-1, keepdims=True))
    settled = (np.abs(drift) <= BALANCE * (through + np.abs(growth) * state)) | emptied
    return drift, growth, settled[..., free].all(-1)


def _slopes_in_shares(slopes: Floats, state: Floats, growth: Floats, groups: list[list[int]]) -> Floats:
    """The Jacobian of `_imbalance`'s drift."""
    slopes = slopes - growth[..., None] * np.eye(state.shape[-1])
    for own in groups:
        shares = np.nan_to_num(state[..., own] / state[..., own].sum(-1, keepdims=True))
        slopes[..., own, :] -= shares[..., None] * slopes[..., own, :].sum(-2, keepdims=True)
    return slopes
