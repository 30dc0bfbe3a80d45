"""Whether R0 can be believed: its side of 1 must be that of a small infection's growth, for the right reasons.

The reasons are the conditions of van den Driessche & Watmough (2002). Where one fails, R0 is wrong in size even
when it happens to fall on the right side.
"""

import numpy as np

from malariafit.arrays import Floats
from malariafit.dynamics.disease_free import disease_free_state
from malariafit.dynamics.equations import jacobian, rate_jacobian
from malariafit.dynamics.onward import onward_model
from malariafit.dynamics.reproduction import infection_matrices, reproduction_numbers
from malariafit.dynamics.support import Support, infected_mask, occupied
from malariafit.model.structure import Model
from malariafit.model.values import Values

ROUNDING = 1e-10  # as a share of the fastest rate
UNDECIDED = 1e-6  # this near to 1, rounding may put R0 on either side


def why_r0_is_wrong(model: Model, values: Values) -> str | None:
    """For scalar `values`: the flow or compartment to blame, the cause and the remedy. None if there is no fault."""
    model = onward_model(model)
    with np.errstate(all="ignore"):
        free = disease_free_state(model, values)
        slopes = jacobian(model, values, free)
        if not np.isfinite(slopes).all():
            return None  # then there is no R0, and a note says why
        by_flow = rate_jacobian(model, values, free)
        reached = _reached_by_infection(model, free, slopes)
        by_flow[np.abs(by_flow) < ROUNDING * np.abs(by_flow[:, reached]).max()] = 0
        return (
            _unlisted_carrier(model, by_flow, reached)
            or _negative_infections(model, values, free, by_flow)
            or _uncounted_infections(model, values, free, by_flow)
            or _disagreement(model, values, slopes[reached][:, reached], by_flow)
        )


def _reached_by_infection(model: Model, free: Floats, slopes: Floats) -> Support:
    """The infected compartments, and the empty ones that a small infection fills."""
    reached = infected_mask(model)
    while (filled := (slopes[:, reached] > 0).any(1) & ~occupied(model, free) & ~reached).any():
        reached = reached | filled
    return reached


def _unlisted_carrier(model: Model, by_flow: Floats, reached: Support) -> str | None:
    unlisted = reached & ~infected_mask(model)
    for flow, slopes in zip(model.flows, by_flow, strict=True):
        if flow.target in model.infected and slopes[unlisted].any():
            name = model.compartments[np.flatnonzero(unlisted * slopes)[0]]
            remedy = " and take `infects: true` off this flow" if flow.source == name else ""
            return (
                f'flow "{flow.name}": it makes infections out of {name}, which only infection fills, with nobody else '
                f'infected. So {name} carries the infection, and R0 misses it. List {name} under "infected"{remedy}.'
            )
    return None


def _negative_infections(model: Model, values: Values, free: Floats, by_flow: Floats) -> str | None:
    new = infection_matrices(model, values, free)[0]
    for row, column in np.argwhere(new < -ROUNDING * np.abs(new).max()):
        target, cause = model.infected[row], model.infected[column]
        slopes = by_flow[:, model.compartments.index(cause)]
        for flow, slope in zip(model.flows, slopes, strict=True):
            if flow.infects and flow.target == target and slope < 0:
                return (
                    f'flow "{flow.name}": its rate falls as {cause} rises from 0, so infection runs backwards. '
                    "Check its signs, and that no share in it is over 1."
                )
    return None


def _uncounted_infections(model: Model, values: Values, free: Floats, by_flow: Floats) -> str | None:
    movement = infection_matrices(model, values, free)[1]
    if np.linalg.eigvals(movement).real.min() >= -ROUNDING * np.abs(movement).max():
        return None
    infected = infected_mask(model)
    for flow, slopes in zip(model.flows, by_flow[:, infected], strict=True):
        if flow.source is None and flow.target in model.infected and not flow.infects and (slopes > 0).any():
            return (
                f'flow "{flow.name}": it adds to {flow.target} faster than the infected leave, but R0 does not count '
                "it as new infections. Add `infects: true`."
            )
    return f"{_against_the_grain(model, by_flow)}: the infected multiply with no new infection. Check the signs."


def _disagreement(model: Model, values: Values, slopes: Floats, by_flow: Floats) -> str | None:
    r0, growth = float(reproduction_numbers(model, values).R0), np.linalg.eigvals(slopes).real.max()
    undecided = not abs(r0 - 1) > UNDECIDED or abs(growth) <= ROUNDING * np.abs(slopes).max()
    if undecided or (r0 > 1) == (growth > 0):
        return None
    return (
        f"{_against_the_grain(model, by_flow)}: R0 comes to {r0:.4g}, but a small infection changes by {growth:+.3g} "
        "a day. Each flow among the infected must rise with its own source, and with nothing else."
    )


def _against_the_grain(model: Model, by_flow: Floats) -> str:
    """The first flow of the infected that falls as they rise, or that takes from one in proportion to another."""
    infected = infected_mask(model)
    for flow, slopes in zip(model.flows, by_flow, strict=True):
        others = infected & (np.array(model.compartments) != flow.source)
        falls = (slopes[infected] < 0).any() and {flow.source, flow.target} & set(model.infected)
        if falls or (flow.source in model.infected and slopes[others].any()):
            return f'flow "{flow.name}"'
    return '"infected"'
