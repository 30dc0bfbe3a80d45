"""Reading parameter entries, and putting them in an order in which they can be worked out."""

import graphlib
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from typing import Any

import sympy

from malariafit.errors import InputError, suggest
from malariafit.model.formula import NAME, names_in, parse_formula
from malariafit.model.layout import ParameterEntry
from malariafit.model.priors import read_prior
from malariafit.model.structure import Parameter
from malariafit.schema import check


def read_parameter(name: str, given: Any, place: str, replaces: Parameter | None = None) -> Parameter:
    """An entry that `replaces` another keeps its unit and description, but not its source."""
    if not isinstance(given, dict):
        given = {"value": given}
    has_prior = any(key.lower() == "prior" for key in given)
    target = next((str(value) for key, value in given.items() if key.lower() == "calibrates"), "")
    if to_solve := bool(NAME.fullmatch(target)) and not any(key.lower() in ("prior", "value") for key in given):
        given = given | {"value": target}  # until it is solved
    own = {key: value for key, value in given.items() if key.lower() in ParameterEntry.model_fields or not has_prior}
    if not has_prior and not any(key.lower() == "value" for key in given):
        raise InputError(f'{place}: it has neither "value" nor "prior". Add one, as in `prior: lognormal`.')
    entry = check(ParameterEntry, own, place)
    parameter = Parameter(
        name,
        calibrates=entry.calibrates,
        to_solve=to_solve,
        unit=entry.unit or (replaces.unit if replaces else ""),
        description=entry.description or (replaces.description if replaces else ""),
        source=entry.source,
    )
    if not has_prior:
        parameter = replace(parameter, formula=parse_formula(entry.value, place))
    elif entry.value is None:
        arguments = {key: value for key, value in given.items() if key not in own}
        parameter = replace(parameter, prior=read_prior(entry.prior, arguments, place))
    else:
        raise InputError(f'{place}: it has both "value" and "prior". Keep the value to fix it, or the prior to fit it.')
    if entry.calibrates and entry.calibrates not in parameter.uses:
        raise InputError(f'{place}: it calibrates "{entry.calibrates}", which is not in its formula. Name one that is.')
    return parameter


def check_names(expression: sympy.Expr, known: Collection[str], place: str) -> None:
    for name in sorted(names_in(expression)):
        if name not in known:
            raise InputError(f'{place}: unknown name "{name}". {_remedy(name, known)}')


def _remedy(unknown: str, known: Collection[str]) -> str:
    define = f'Define it under "parameters", as in `{unknown}: 0.1`'
    if unknown.lower() == "e":
        return f"For the exponential, write exp(...). Otherwise {define[0].lower()}{define[1:]}."
    # One letter off is no sign of a misspelling in a name of one or two.
    if len(unknown) <= 2 and unknown.lower() not in map(str.lower, known):
        return f"{define}, or check its spelling."
    return suggest(unknown, known)


def in_order(parameters: Mapping[str, Parameter], places: Mapping[str, str]) -> dict[str, Parameter]:
    """Each parameter after those that it uses, and otherwise as declared."""
    graph = {name: sorted(parameter.uses & parameters.keys()) for name, parameter in parameters.items()}
    try:
        order = list(graphlib.TopologicalSorter(graph).static_order())
    except graphlib.CycleError as error:
        circle = error.args[1][::-1]
        raise InputError(
            f"{places[circle[0]]}: the formulas go in a circle ({' needs '.join(circle)}). "
            "Give one of them a number or a prior."
        ) from None
    depth: dict[str, int] = {}
    for name in order:
        depth[name] = 1 + max((depth[used] for used in graph[name]), default=0)
    return {name: parameters[name] for name in sorted(parameters, key=depth.__getitem__)}


def needed_by(names: Iterable[str], parameters: Mapping[str, Parameter]) -> set[str]:
    """`names`, and all that their formulas use, directly or not. `parameters` must be in order."""
    needed = set(names)
    for name in reversed(list(parameters)):
        if name in needed:
            needed |= parameters[name].uses
    return needed
