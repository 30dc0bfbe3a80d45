"""Writing net growth, such as r N (1 - N / K), as the gain and the loss whose difference it is."""

from dataclasses import replace
from functools import lru_cache

import sympy

from malariafit.model.formula import names_in
from malariafit.model.structure import Model


@lru_cache(maxsize=64)
def with_losses_apart(model: Model) -> Model:
    """The same equations. Each birth or death whose rate can change sign becomes two flows, one of them negative."""
    states = {*model.compartments, *model.populations}
    flows = []
    for flow in model.flows:
        gain, loss = (flow.rate, 0) if flow.source and flow.target else _split(flow.rate, states)
        flows += [replace(flow, rate=gain), replace(flow, rate=-loss)] if loss != 0 else [flow]
    return model if len(flows) == len(model.flows) else replace(model, flows=tuple(flows))


def _split(rate: sympy.Expr, states: set[str]) -> tuple[sympy.Expr, sympy.Expr]:
    if rate.is_Add and names_in(rate) & states:
        gains, losses = zip(*(_split(term, states) for term in rate.args), strict=True)
        return sympy.Add(*gains), sympy.Add(*losses)
    if rate.is_Mul:
        parts = [_split(factor, states) for factor in rate.args]
        signed = [i for i, (_, loss) in enumerate(parts) if loss != 0]
        if len(signed) == 1:
            rest = sympy.Mul(*(factor for i, factor in enumerate(rate.args) if i != signed[0]))
            return rest * parts[signed[0]][0], rest * parts[signed[0]][1]
    return (sympy.S.Zero, -rate) if rate.is_Number and rate < 0 else (rate, sympy.S.Zero)
