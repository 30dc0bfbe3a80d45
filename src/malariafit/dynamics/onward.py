"""The model that R0 is taken from: onward transmission alone, without imported infections or tallies."""

from dataclasses import replace
from functools import lru_cache

import numpy as np
import sympy

from malariafit.arrays import Floats
from malariafit.dynamics.disease_free import disease_free_state
from malariafit.dynamics.equations import at_state, derivatives
from malariafit.dynamics.support import infected_mask, occupied
from malariafit.model.code import numeric
from malariafit.model.formula import names_in, symbol
from malariafit.model.structure import Flow, Model
from malariafit.model.tallies import without_tallies
from malariafit.model.values import Values, evaluate

ROUNDING = 1e-9  # of rates worked out from values near 1


@lru_cache(maxsize=64)
def onward_model(model: Model) -> Model:
    """In it, only a flow that adds to the number infected `infects`: a relapse moves an infection that is there."""
    model = without_tallies(model)
    imports = dict.fromkeys(_import_rates(model), sympy.S.Zero)
    # One that also sets a plain flow, as a birth rate does, stays in the flows of those already infected.
    plain = [flow.rate for flow in model.flows if not (_enters(model, flow) or _is_exposed(model, flow))]
    only_imports = {rate: zero for rate, zero in imports.items() if not any(other.has(rate) for other in plain)}
    flows = tuple(
        replace(flow, rate=flow.rate.xreplace(imports))
        if _enters(model, flow)
        else replace(flow, rate=flow.rate.xreplace(only_imports), infects=False)
        for flow in model.flows
    )
    return model if flows == model.flows else replace(model, flows=flows)


def is_imported(model: Model, values: Values) -> bool:
    """Whether, in any draw, infections arrive at the disease-free state."""
    model = without_tallies(model)
    with np.errstate(all="ignore"):
        free = disease_free_state(model, values)
        arriving = derivatives(model, values, free)[..., infected_mask(model)]
    return bool(np.any(arriving > 1e-18 * free.sum(-1, keepdims=True)))


def _enters(model: Model, flow: Flow) -> bool:
    return flow.target in model.infected and flow.source not in model.infected


def _is_exposed(model: Model, flow: Flow) -> bool:
    """Whether a force of infection may drive it."""
    return flow.infects or bool(names_in(flow.rate) & set(model.infected) - {flow.source})


def _import_rates(model: Model) -> list[sympy.Expr]:
    """The parameters and numbers that, if 0, would cut the imports and leave transmission whole."""
    arrivals = [flow.rate for flow in model.flows if _enters(model, flow)]
    slopes = [_slope(model, rate, name) for rate in arrivals for name in model.infected]
    with np.errstate(all="ignore"):
        point = _typical_point(model)

        def without(atom: sympy.Expr | None, formulas: list[sympy.Expr]) -> Floats:
            return np.array([numeric(formula.xreplace({atom: sympy.S.Zero}))(point) for formula in formulas], float)

        imports, transmission = without(None, arrivals), without(None, slopes)
        importing = [rate for rate, size in zip(arrivals, imports, strict=True) if size > 0]
        return [
            atom
            for atom in sorted({atom for rate in importing for atom in _coefficients(model, rate)}, key=str)
            if without(atom, arrivals).sum() < (1 - ROUNDING) * imports.sum()
            and np.all(without(atom, slopes) >= transmission - ROUNDING * np.abs(transmission))
        ]


def _slope(model: Model, rate: sympy.Expr, infected: str) -> sympy.Expr:
    """By one infected compartment, and by its population where a difference such as N - S may stand for it."""
    in_sums = {name for terms in rate.atoms(sympy.Add) for name in names_in(terms)}
    sizes = [name for name, members in model.populations.items() if infected in members and name in in_sums]
    return sympy.Add(*(rate.diff(symbol(name)) for name in (infected, *sizes) if name in names_in(rate)))


def _coefficients(model: Model, rate: sympy.Expr) -> set[sympy.Expr]:
    exponents = {power.exp for power in rate.atoms(sympy.Pow)}
    numbers = {number for number in rate.atoms(sympy.Number) if not number.is_Integer} - exponents
    return numbers | {symbol(name) for name in names_in(rate) if name in model.rate_parameters}


def _typical_point(model: Model) -> Values:
    """No infection, and no parameter at a special value. Compartments that only infection fills are empty."""
    random = np.random.default_rng(0)
    values = evaluate(model)
    free = disease_free_state(model, values)
    held = occupied(model, free) if np.isfinite(free).all() else ~infected_mask(model)
    # Binary fractions add up exactly, so that N - S is 0 and is not taken for an import.
    state = np.where(held, random.integers(32, 64, len(free)) / 64, 0.0)
    return at_state(model, {name: np.float64(random.uniform(0.2, 0.4)) for name in model.rate_parameters}, state)
