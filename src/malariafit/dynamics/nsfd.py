"""A nonstandard finite difference scheme (Mickens 1994), built from the flows.

Each flow is its rate per head now, times what its source holds after the step: the modified Patankar-Euler scheme
(Burchard, Deleersnijder & Meister 2003). At any step size it stays non-negative, conserves what the flows conserve,
and has the equations' own equilibria. It is accurate to first order.
"""

from dataclasses import replace

import numpy as np
import sympy

from malariafit.arrays import Floats
from malariafit.dynamics.equations import flow_rates, stoichiometry
from malariafit.model.formula import names_in
from malariafit.model.structure import Model
from malariafit.model.values import Values

EMPTY = 1e-150  # stands in for 0, where a rate per head is a limit


def nsfd_trajectory(model: Model, values: Values, start: Floats, times: Floats) -> Floats:
    """One step from each time to the next, as (times, compartments). NaN from where it overflows."""
    model = _with_losses_apart(model)
    moves, identity = stoichiometry(model), np.eye(len(start))
    states = np.full((len(times), len(start)), np.nan)
    states[0] = start
    for i, days in enumerate(np.diff(times)):
        present = np.maximum(states[i], EMPTY)
        rates = flow_rates(model, values, present)
        # A negative rate is a flow the other way.
        directed = moves * np.sign(rates)[:, None]
        sources = directed < 0
        per_head = sources * np.abs(rates)[:, None] / present
        arriving = ~sources.any(1) * np.abs(flow_rates(model, values, states[i]) if (states[i] == 0).any() else rates)
        if not np.isfinite(per_head).all():
            break
        right = states[i] + days * np.nan_to_num(arriving, posinf=np.inf) @ directed
        states[i + 1] = np.linalg.solve(identity - days * directed.T @ per_head, right)
    return states


def _with_losses_apart(model: Model) -> Model:
    """Births such as r N (1 - N / K) become a gain and a loss, so that long steps cannot overshoot K."""
    states = {*model.compartments, *model.populations}

    def split(rate: sympy.Expr) -> tuple[sympy.Expr, sympy.Expr]:
        if rate.is_Add and names_in(rate) & states:
            gains, losses = zip(*map(split, rate.args), strict=True)
            return sympy.Add(*gains), sympy.Add(*losses)
        if rate.is_Mul:
            parts = [split(factor) for factor in rate.args]
            signed = [i for i, (_, loss) in enumerate(parts) if loss != 0]
            if len(signed) == 1:
                rest = sympy.Mul(*(factor for i, factor in enumerate(rate.args) if i != signed[0]))
                return rest * parts[signed[0]][0], rest * parts[signed[0]][1]
        return (sympy.S.Zero, -rate) if rate.is_Number and rate < 0 else (rate, sympy.S.Zero)

    flows = []
    for flow in model.flows:
        gain, loss = (flow.rate, 0) if flow.source else split(flow.rate)
        flows += [replace(flow, rate=gain), replace(flow, rate=-loss)] if loss != 0 else [flow]
    return replace(model, flows=tuple(flows))
