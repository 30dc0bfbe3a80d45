"""`t` in formulas. It is a parameter that is 0 until a simulation or a fit sets it, so all that uses it follows."""

from dataclasses import replace
from itertools import count

import numpy as np
import sympy

from malariafit.model.formula import names_in, symbol
from malariafit.model.structure import Flow, Model, Parameter
from malariafit.model.values import Values, change

TIME = "t"
CLOCK = {TIME: {"value": 0, "description": "days since the start"}}  # as an entry of a model file


def following_time(parameters: dict[str, Parameter]) -> frozenset[str]:
    """`t`, and the parameters that are worked out from it. A calibrated one stays as it was at the start."""
    timed = {TIME}
    for name, parameter in parameters.items():
        if timed & ({parameter.calibrates} if parameter.calibrates else parameter.uses):
            timed.add(name)
    return frozenset(timed)


def with_time_named(flows: list[Flow], states: set[str], taken: set[str]) -> tuple[list[Flow], dict[str, Parameter]]:
    """The flows, with a new parameter for each part that has `t` and no compartment: only then has it a yearly mean."""
    names: dict[sympy.Expr, str] = {}
    free = (name for number in count(1) if (name := f"in_time_{number}") not in taken)

    def named(part: sympy.Expr) -> sympy.Expr:
        if TIME not in names_in(part):
            return part
        if names_in(part).isdisjoint(states):
            if part not in names:
                names[part] = next(free)
            return symbol(names[part])
        timed = [term for term in part.args if TIME in names_in(term) and names_in(term).isdisjoint(states)]
        if (part.is_Mul or part.is_Add) and timed:
            return part.func(named(part.func(*timed)), *(named(term) for term in part.args if term not in timed))
        return part.func(*map(named, part.args))

    flows = [replace(flow, rate=named(flow.rate)) for flow in flows]
    description = "a part of a rate that changes with t"
    return flows, {name: Parameter(name, part, description=description) for part, name in names.items()}


def at_time(model: Model, values: Values, days: object) -> Values:
    """`values`, so many days later."""
    return change(model, values, to={TIME: values[TIME] + np.asarray(days)}) if model.timed else values
