"""The disease-free state in which every population is present."""

import numpy as np

from malariafit.arrays import Floats
from malariafit.dynamics.equations import derivatives, flow_rates, jacobian, stoichiometry
from malariafit.model.structure import Model
from malariafit.model.values import Values, batch_shape, initial_state

BALANCE = 1e-13  # the net flow that counts as none, as a share of the flows through a compartment
MAX_ITERATIONS = 300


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
                state[..., own] *= start[..., own].sum(-1, keepdims=True) / state[..., own].sum(-1, keepdims=True)
        return np.where(settled[..., None], state, np.nan)


def open_populations(model: Model, values: Values) -> list[str]:
    """Those whose net growth, without disease, is in proportion to their own size, so that no size is special."""
    state = _all_susceptible(model, values)
    names = []
    for name, members in model.populations.items():
        own = model.indices(members)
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
        return np.linalg.solve(matrices, right)
    except np.linalg.LinAlgError:
        singular = (np.linalg.slogdet(matrices)[0] == 0)[..., None, None]
        return np.where(
            singular, np.nan, np.linalg.solve(np.where(singular, np.eye(matrices.shape[-1]), matrices), right)
        )


def _all_susceptible(model: Model, values: Values) -> Floats:
    """Each population at its starting size, in the compartments that infection draws from, split as at the start."""
    shape = batch_shape(values)
    start = (
        np.zeros((*shape, len(model.compartments))) if model.initial is None else initial_state(model, values, shape)
    )
    sources = {flow.source for flow in model.flows if flow.infects}
    state = np.zeros_like(start)
    for name, members in model.populations.items():
        healthy = [member for member in members if member not in model.infected]
        holders = model.indices([member for member in healthy if member in sources] or healthy)
        size = start[..., model.indices(members)].sum(-1)
        size = np.where(size > 0, size, values.get(name, values["population"]))
        weights = start[..., holders]
        weights = np.where(weights.sum(-1, keepdims=True) > 0, weights, np.arange(len(holders)) == 0)
        state[..., holders] = size[..., None] * weights / weights.sum(-1, keepdims=True)
    return state


def _imbalance(
    model: Model, values: Values, state: Floats, groups: list[list[int]], free: list[int]
) -> tuple[Floats, Floats, Floats]:
    """The derivatives less each open population's common growth; that growth; and where the rest is nothing."""
    drift = derivatives(model, values, state)
    growth = np.zeros_like(state)
    for own in groups:
        growth[..., own] = drift[..., own].sum(-1, keepdims=True) / state[..., own].sum(-1, keepdims=True)
    growth = np.nan_to_num(growth)
    drift -= growth * state
    through = np.abs(flow_rates(model, values, state)) @ np.abs(stoichiometry(model))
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
