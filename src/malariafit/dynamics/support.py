"""Which compartments can hold anyone at an equilibrium. With two strains, for one, either may be absent."""

import numpy as np
from numpy.typing import NDArray
from scipy.sparse.csgraph import connected_components

from malariafit.arrays import Floats
from malariafit.dynamics.equations import flow_rates, membership, stoichiometry
from malariafit.dynamics.invariants import sample_states
from malariafit.model.structure import Model
from malariafit.model.values import Values

Support = NDArray[np.bool_]  # (compartments,)

MAX_SUPPORTS = 16  # every combination of four strains


def occupied(model: Model, state: Floats) -> Support:
    """Leaves out what an iteration has all but emptied."""
    return state > 1e-20 * (membership(model) @ state @ membership(model))


def infected_mask(model: Model) -> Support:
    return np.isin(model.compartments, model.infected)


def reachable(model: Model, values: Values, reference: Floats, seeded: Support) -> Support:
    """The compartments that fill when `seeded` are added to the reference state."""
    support = occupied(model, reference) | seeded
    while ((filled := (_running(model, values, reference, support) > 0).any(0)) & ~support).any():
        support = support | filled
    return support


def lasting_support(model: Model, values: Values, reference: Floats, seeded: Support) -> Support:
    """The reachable compartments, less those that then only drain."""
    support = reachable(model, values, reference, seeded)
    while (drained := _draining(_running(model, values, reference, support)) & support).any():
        support = support & ~drained
    return support


def _running(model: Model, values: Values, reference: Floats, support: Support) -> Floats:
    """(flows, compartments): the moves of the flows that run when only `support` holds anyone."""
    state = sample_states(model, reference, 1)[0] * support
    return np.sign(np.nan_to_num(flow_rates(model, values, state)))[:, None] * stoichiometry(model)


def _draining(moves: Floats) -> Support:
    """Members of a cycle of flows, or lone compartments, that something leaves and nothing enters."""
    count, cycle = connected_components((moves < 0).T @ (moves > 0), connection="strong")
    net = moves @ np.eye(count)[cycle]
    return ((net < 0).any(0) & ~(net > 0).any(0))[cycle]


def endemic_supports(model: Model, values: Values, reference: Floats) -> tuple[list[Support], bool]:
    """Each set of compartments that an infection can settle in, and whether the limit left any out."""
    infected = infected_mask(model)
    found: dict[bytes, Support] = {}
    waiting = [infected, *np.eye(len(infected), dtype=bool)[infected]]
    while waiting:
        support = lasting_support(model, values, reference, waiting.pop(0))
        if (support & infected).any() and support.tobytes() not in found:
            if len(found) == MAX_SUPPORTS:
                return list(found.values()), True
            waiting += [support | other for other in found.values()]
            found[support.tobytes()] = support
    return list(found.values()), False
