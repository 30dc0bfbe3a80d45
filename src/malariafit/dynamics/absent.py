"""Leaving out the populations that are empty and that nothing can fill, such as a species of vector not found here."""

from dataclasses import replace

import numpy as np
import sympy

from malariafit.arrays import Floats
from malariafit.dynamics.equations import membership
from malariafit.dynamics.support import infected_mask, reachable
from malariafit.model.formula import symbol
from malariafit.model.structure import Model
from malariafit.model.tallies import keeping_only
from malariafit.model.values import Values


def without_absent(model: Model, values: Values, free: Floats) -> Model:
    """For scalar `values`, at their disease-free state `free`."""
    member, infected = membership(model), infected_mask(model)
    empty = (member @ free == 0) & (member @ ~infected > 0)
    if not empty.any() or not np.isfinite(free).all():
        return model
    absent = empty & (member @ reachable(model, values, free, infected & (empty @ member == 0)) == 0)
    gone = {name: members for (name, members), lost in zip(model.populations.items(), absent, strict=True) if lost}
    if model.host in gone:
        return model
    zeros = {symbol(name): sympy.S.Zero for population, members in gone.items() for name in (population, *members)}
    emptied = replace(model, flows=tuple(replace(flow, rate=flow.rate.xreplace(zeros)) for flow in model.flows))
    return keeping_only(emptied, [name for name in model.populations if name not in gone])


def padded(states: Floats, present: Model, whole: Model) -> Floats:
    """States of the `present` populations as states of the `whole` model."""
    filled = np.zeros((*states.shape[:-1], len(whole.compartments)))
    filled[..., whole.indices(present.compartments)] = states
    return filled
