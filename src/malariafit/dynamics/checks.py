"""The checks that a model's values get, whether they come from its file, `--set`, `parameters` or a scenario."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from malariafit.arrays import Floats
from malariafit.dynamics.equations import flow_rates, membership
from malariafit.dynamics.soundness import why_r0_is_wrong
from malariafit.errors import InputError
from malariafit.model.clock import at_time
from malariafit.model.formula import names_in
from malariafit.model.limits import check_limits
from malariafit.model.settings import apply_settings
from malariafit.model.structure import Model
from malariafit.model.values import Values, evaluate

SAMPLED_STATES = 64


def with_settings(model: Model, settings: Mapping[str, float] | None) -> tuple[Model, Values]:
    """As `apply_settings`, and checked."""
    with np.errstate(all="ignore"):
        before = evaluate(model)
    changed, values = apply_settings(model, settings)
    check_values(changed, values, model.name, before)
    return changed, values


def check_values(model: Model, values: Values, place: str, before: Values | None = None) -> None:
    """Enough to simulate. `values` are scalar; `before` are those that a change started from."""
    with np.errstate(all="ignore"):
        check_limits(model, values, place, before)
        _check_signs(model, values, place)


def check_in_time(model: Model, values: Values, days: Floats, place: str) -> None:
    """As `check_values`, on the `days` on which a parameter that follows `t` is lowest, highest or undefined."""
    with np.errstate(all="ignore"):
        course = at_time(model, values, days)
        moving = [course[name] for name in model.timed if np.ndim(course[name])]
        for day in days[sorted({pick(value) for value in moving for pick in (np.argmin, np.argmax)})]:
            # The starting state is past by then.
            check_values(replace(model, initial=None), at_time(model, values, day), f"{place}, at t = {day:g}", values)


def check_r0(model: Model, values: Values, place: str) -> None:
    if fault := why_r0_is_wrong(model, values):
        raise InputError(f"{place}, {fault}")


def _check_signs(model: Model, values: Values, place: str) -> None:
    """A difference of compartments may be negative, and so may net growth. Any other rate would run backwards."""
    random, member = np.random.default_rng(0), membership(model)
    sizes = 10 ** random.uniform(-3, 10, (SAMPLED_STATES, len(member))) @ member
    states = sizes * 10 ** random.uniform(-3, 0, sizes.shape)
    for flow, rates in zip(model.flows, flow_rates(model, values, states).T, strict=True):
        one_way = flow.infects or flow.source in model.infected or (flow.source and flow.target)
        if one_way and (rates < 0).any() and not (rates > 0).any():
            used = sorted(names_in(flow.rate) & model.parameters.keys())
            listed = ", ".join(f"{name} = {values[name]:g}" for name in used)
            raise InputError(f'{place}, flow "{flow.name}": its rate is negative. Check {listed or "its sign"}.')
