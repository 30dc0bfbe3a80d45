"""The effective reproduction number: R0's twin at a state in which not everyone is susceptible."""

import numpy as np

from malariafit.arrays import Floats
from malariafit.dynamics.disease_free import solve_each
from malariafit.dynamics.equations import at_state, flow_rates, rate_slopes
from malariafit.dynamics.onward import onward_model
from malariafit.dynamics.reproduction import radii
from malariafit.model.code import numeric
from malariafit.model.formula import names_in
from malariafit.model.structure import Flow, Model
from malariafit.model.values import Values

TRACE = 1e-100  # stands in for 0, where a rate per head is a limit


def effective_reproduction(model: Model, values: Values, state: Floats) -> Floats:
    """With each rate per infected head held as at `state`. Without imports it is 1 at an endemic equilibrium."""
    onward = onward_model(model)
    state = np.maximum(state[..., model.indices(onward.compartments)], TRACE)
    infected, position = (
        state[..., onward.indices(onward.infected)],
        {name: i for i, name in enumerate(onward.infected)},
    )
    new, movement = np.zeros((2, *infected.shape, len(position)))
    with np.errstate(all="ignore"):
        named, rates = at_state(onward, values, state), np.moveaxis(flow_rates(onward, values, state), -1, 0)
        for flow, rate in zip(onward.flows, rates, strict=True):
            if flow.source in position:
                column = position[flow.source]
                movement[..., column, column] += rate / infected[..., column]
                if flow.target in position:
                    movement[..., position[flow.target], column] -= rate / infected[..., column]
            elif flow.target in position:
                weights = _infectiousness(onward, flow, named, infected.shape)
                per_head = np.nan_to_num(weights * (rate / (weights * infected).sum(-1))[..., None], posinf=0)
                new[..., position[flow.target], :] += per_head * flow.infects
                movement[..., position[flow.target], :] -= per_head * (not flow.infects)
        return radii(onward, solve_each(movement.mT, new.mT).mT).R0


def _infectiousness(model: Model, flow: Flow, named: Values, shape: tuple[int, ...]) -> Floats:
    """(..., infected): in proportion to the part that one in each compartment plays in the flow."""
    weights, names_the_infected = np.zeros(shape), not names_in(flow.rate).isdisjoint(model.infected)
    for members, slope in rate_slopes(model, flow):
        if len(members) == 1 or not names_the_infected:
            for name in set(members) & set(model.infected):
                weights[..., model.infected.index(name)] += np.maximum(numeric(slope)(named), 0)
    return weights
