"""Populations that only count, such as the dead or the cases so far. They never come to rest, and affect nothing."""

from dataclasses import replace

from malariafit.model.formula import names_in
from malariafit.model.structure import Model


def without_tallies(model: Model) -> Model:
    used = {*model.infected, *(name for flow in model.flows for name in names_in(flow.rate))}
    kept = {
        name: members
        for name, members in model.populations.items()
        if name == model.host or not used.isdisjoint((name, *members))
    }
    if kept == model.populations:
        return model
    left = {name for members in kept.values() for name in members}
    flows = [flow if flow.target in left else replace(flow, target=None) for flow in model.flows]
    return replace(
        model,
        populations=kept,
        flows=tuple(flow for flow in flows if flow.source or flow.target),
        initial=model.initial and {name: formula for name, formula in model.initial.items() if name in left},
    )
