"""A model with some values set by hand, as `--set` gives them."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np
import sympy

from malariafit.errors import InputError, suggest
from malariafit.model.formula import names_in, symbol
from malariafit.model.parameters import needed_by
from malariafit.model.structure import FROM_DATA, Model, Parameter
from malariafit.model.values import Values, change, evaluate, initial_state


def names_behind(model: Model, formulas: Iterable[sympy.Expr]) -> set[str]:
    """Every name that the formulas use, directly or through parameters."""
    return needed_by((name for formula in formulas for name in names_in(formula)), model.parameters)


def names_in_dynamics(model: Model) -> set[str]:
    """Those behind the flows and the starting state."""
    return names_behind(model, [*(flow.rate for flow in model.flows), *(model.initial or {}).values()])


def apply_settings(model: Model, settings: Mapping[str, float] | None = None) -> tuple[Model, Values]:
    """The model and its values, with `settings` in place of the file's values and prior medians.

    A setting names a parameter, `population` or a population. In the model returned each parameter set is a plain
    number, so that no later `change` works it out afresh. The values are not yet checked.
    """
    to = _checked(model, settings or {})
    with np.errstate(all="ignore"):
        before = evaluate(model)
        values = change(model, before, to=_with_host_size(model, before, to))
        if to:
            model = _pinned(model, before, values, to)
    return model, values


def _checked(model: Model, settings: Mapping[str, float]) -> dict[str, float]:
    used = names_in_dynamics(model) | names_behind(model, model.quantities.values())
    known = [*(name for name in (*model.parameters, *FROM_DATA) if name in used), *model.populations, "population"]
    to = {}
    for name, given in settings.items():
        place = f'{model.name}: cannot set "{name}"'
        if name in model.compartments:
            raise InputError(f'{place}, which is a compartment. Change "initial" in a copy of the model file.')
        if name not in known:
            raise InputError(f"{place}: the equations use no parameter of that name. {suggest(name, known)}")
        try:
            to[name] = float(given)
        except (TypeError, ValueError):
            to[name] = math.nan
        if not math.isfinite(to[name]):
            raise InputError(f'{place} to "{given}". Give a finite number.')
        if name in (*model.populations, "population") and to[name] <= 0:
            raise InputError(f"{place} to {given}. Give a size above 0.")
    return to


def _with_host_size(model: Model, values: Values, to: dict[str, float]) -> dict[str, float]:
    """`population` and the host's size are one setting, whichever of them the file is written with."""
    if model.host not in to and "population" not in to:
        return to
    size = to.get(model.host) or to["population"]
    if to.get("population", size) != size:
        raise InputError(f'{model.name}: "population" is the size of {model.host}. Set only one of them.')
    if "population" not in names_in_dynamics(model):
        return to | {model.host: size}
    if model.initial is None:
        return to | {"population": size}
    start = initial_state(model, change(model, values, to={"population": size}))
    if math.isclose(start[model.indices(model.populations[model.host])].sum(), size):
        return {name: value for name, value in to.items() if name != model.host} | {"population": size}
    return to


def _pinned(model: Model, before: Values, after: Values, to: dict[str, float]) -> Model:
    def pin(parameter: Parameter) -> Parameter:
        if parameter.name in to:
            return replace(parameter, formula=sympy.Float(to[parameter.name]), prior=None, calibrates=None)
        if parameter.calibrates and parameter.formula is not None:
            ignored = parameter.uses - {parameter.calibrates, "population"}
            held = {symbol(name): sympy.Float(before[name]) for name in ignored if after[name] != before[name]}
            return replace(parameter, formula=parameter.formula.xreplace(held))
        return parameter

    return replace(model, parameters={name: pin(parameter) for name, parameter in model.parameters.items()})
