"""Telling contacts from the other infecting flows, such as infected births and relapses."""

from dataclasses import replace
from functools import lru_cache

import sympy

from malariafit.model.formula import is_finite, names_in, symbol
from malariafit.model.structure import Flow, Model


@lru_cache(maxsize=64)
def with_contacts_apart(model: Model) -> Model:
    """The same equations, in which `infects` marks just what more contact would scale."""
    flows = [part for flow in model.flows for part in _parts(model, flow)]
    # A contact may be written as two flows: one out of the susceptible, and one into the infected.
    arrivals = {flow.rate for flow in flows if flow.infects and flow.source is None}
    flows = [replace(flow, infects=True) if flow.target is None and flow.rate in arrivals else flow for flow in flows]
    return model if tuple(flows) == model.flows else replace(model, flows=tuple(flows))


def _parts(model: Model, flow: Flow) -> list[Flow]:
    if not flow.infects:
        return [flow]
    if flow.source is None and flow.target:
        return [replace(flow, infects=not _is_birth(model, flow))]
    if flow.source not in model.infected:
        return [flow]
    # What goes on with nobody else infected is a relapse, and the rest is reinfection.
    source = symbol(flow.source)
    relapse = source * (flow.rate / source).xreplace({symbol(name): sympy.S.Zero for name in model.infected})
    if relapse == 0 or not is_finite(relapse):
        return [flow]
    return [replace(flow, rate=relapse, infects=False), replace(flow, rate=flow.rate - relapse)]


def _is_birth(model: Model, flow: Flow) -> bool:
    """It adds to a population that has uninfected members, and its rate names none of them."""
    [members] = [members for members in model.populations.values() if flow.target in members]
    uninfected = set(members) - set(model.infected)
    return bool(uninfected) and not uninfected & names_in(flow.rate)
