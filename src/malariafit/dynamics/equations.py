"""A model's right-hand side and its Jacobian, in NumPy. States are (..., compartments) and broadcast with values."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np
import sympy

from malariafit.arrays import Floats
from malariafit.model.code import numeric
from malariafit.model.formula import names_in, symbol
from malariafit.model.structure import Flow, Model
from malariafit.model.values import Values, batch_shape, stack


def at_state(model: Model, values: Values, state: Floats) -> Values:
    """`values`, with each compartment and each population's size."""
    named = values | {name: state[..., i] for i, name in enumerate(model.compartments)}
    return named | {name: sum(named[member] for member in members) for name, members in model.populations.items()}


@lru_cache(maxsize=64)
def stoichiometry(model: Model) -> Floats:
    """(flows, compartments): -1 at a flow's source and +1 at its target."""
    return np.array(
        [[(flow.target == name) - (flow.source == name) for name in model.compartments] for flow in model.flows], float
    )


def flow_rates(model: Model, values: Values, state: Floats) -> Floats:
    """Individuals a day, as (..., flows)."""
    named = at_state(model, values, state)
    return stack([numeric(flow.rate)(named) for flow in model.flows], batch_shape(named))


def derivatives(model: Model, values: Values, state: Floats) -> Floats:
    return flow_rates(model, values, state) @ stoichiometry(model)


@lru_cache(maxsize=4096)
def _partial(rate: sympy.Expr, name: str) -> sympy.Expr:
    return rate.diff(symbol(name))


def rate_slopes(model: Model, flow: Flow) -> list[tuple[tuple[str, ...], sympy.Expr]]:
    """The terms of a rate's derivatives, each with the compartments that it is the derivative by.

    A population's size stays one symbol, so the work does not grow with the number of its compartments.
    """
    members = {name: (name,) for name in model.compartments} | model.populations
    return [(members[name], _partial(flow.rate, name)) for name in sorted(names_in(flow.rate) & members.keys())]


def jacobian(
    model: Model, values: Values, state: Floats, among: tuple[str, ...] | None = None, *, infections: bool = False
) -> Floats:
    """The Jacobian's block for the compartments `among` (all by default), as (..., rows, columns).

    With `infections`, only the arrivals by infecting flows count: that is the next-generation method's F.
    """
    position = {name: i for i, name in enumerate(model.compartments if among is None else among)}
    named = at_state(model, values, state)
    block = np.zeros((len(position), len(position), *batch_shape(named)))
    for flow in model.flows:
        ends = [(flow.target, 1.0 * flow.infects)] if infections else [(flow.target, 1.0), (flow.source, -1.0)]
        rows = [(position[end], sign) for end, sign in ends if end in position and sign]
        for members, slope in rate_slopes(model, flow) if rows else []:
            columns = [position[name] for name in members if name in position]
            value = numeric(slope)(named) if columns else 0.0
            for row, sign in rows:
                for column in columns:
                    block[row, column] += sign * value
    return np.moveaxis(block, (0, 1), (-2, -1))


def rate_jacobian(model: Model, values: Values, state: Floats) -> Floats:
    """Each flow's rate differentiated by each compartment, as (..., flows, compartments)."""
    named = at_state(model, values, state)
    slopes = np.zeros((*batch_shape(named), len(model.flows), len(model.compartments)))
    for row, columns, slope in _compiled_slopes(model):
        slopes[..., row, columns] += np.asarray(slope(named))[..., None]
    return slopes


@lru_cache(maxsize=64)
def _compiled_slopes(model: Model) -> list[tuple[int, slice, Callable[[Values], Any]]]:
    # A population's compartments are adjacent, so a slice covers them.
    return [
        (row, slice(first := model.compartments.index(members[0]), first + len(members)), numeric(slope))
        for row, flow in enumerate(model.flows)
        for members, slope in rate_slopes(model, flow)
    ]


@lru_cache(maxsize=64)
def membership(model: Model) -> Floats:
    """(populations, compartments): 1 where the compartment belongs to the population."""
    return np.array([[name in members for name in model.compartments] for members in model.populations.values()], float)


def size_scales(model: Model, state: Floats) -> Floats:
    """Each population's size, (..., populations). An empty one, such as a reservoir of germs, takes the largest."""
    sizes = state @ membership(model).T
    largest = sizes.max(-1, keepdims=True)
    return np.where(sizes == 0, np.where(largest == 0, 1, largest), sizes)
