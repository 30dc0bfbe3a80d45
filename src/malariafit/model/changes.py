"""What multiplying parameters in mid-run can act on. The starting state is past, so of it only sizes can follow."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import sympy

from malariafit.arrays import Floats
from malariafit.model.structure import Model
from malariafit.model.values import Values, initial_state


def resized(model: Model, state: Floats, before: Values, after: Values) -> Floats:
    """`state`, with each population changed as its starting size is. One that started empty gets the new start."""
    old, new = (initial_state(model, values, state.shape[:-1]) for values in (before, after))
    state = state.copy()
    for members in model.populations.values():
        own = model.indices(members)
        was, now = old[..., own].sum(-1, keepdims=True), new[..., own].sum(-1, keepdims=True)
        scaled = state[..., own] * (now / np.where(was == 0, 1, was))
        state[..., own] = np.where(was == 0, state[..., own] + new[..., own], scaled)
    return state


def started_at(model: Model, state: Floats) -> Model:
    """The model that starts at `state`, (compartments,), whatever its parameters say."""
    return replace(model, initial=dict(zip(model.compartments, map(sympy.Float, state), strict=True)))


def moved(before: Values, after: Values, names: Iterable[str]) -> bool:
    return not all(np.allclose(before[name], after[name], rtol=1e-12, atol=0) for name in names)
