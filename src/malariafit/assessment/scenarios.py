"""What a scenario averts, and what a reader must know before believing that."""

from dataclasses import replace

import numpy as np

from malariafit.arrays import DAY
from malariafit.assessment.cases import cases_from, counted_in
from malariafit.assessment.effects import interventions_of
from malariafit.assessment.levers import r0_under
from malariafit.assessment.projection import Projection
from malariafit.assessment.results import Outcome
from malariafit.assessment.summaries import MANY, quantity
from malariafit.formatting import percent
from malariafit.inference.drivers.scenario import Scenario
from malariafit.model.changes import moved, resized
from malariafit.model.values import Values, change, initial_state


def outcome_of(projection: Projection, name: str, scenario: Scenario) -> Outcome:
    model, values = scenario.model, projection.fitted.values
    r0 = r0_under(projection.problem, projection.fitted, scenario)
    # A scenario that changes nothing makes the solver stop on the same days.
    unchanged = replace(scenario, multiply={}, to={}, rounds={})
    systems = projection.system.under(unchanged), projection.system.under(scenario)
    without, changed = cases_from(scenario.day, *systems, projection.counts, projection.draws)
    averted = np.where(np.isnan(r0), np.nan, without - changed)
    notes = [note for parameter in (*scenario.multiply, *scenario.to) for note in _notes(scenario, values, parameter)]
    notes += [
        f"No round of {label} was fitted here, so its effect is only the prior."
        for label in scenario.rounds.keys() - {each.label for each in interventions_of(projection.problem)}
    ]
    if (unsolved := float(np.isnan(averted).mean())) > MANY:
        notes.append(
            f"In {percent(unsolved)} of the draws the change makes a rate negative, or too fast to solve. Those are "
            "left out. Make the change smaller, and give each share `unit: share`."
        )
    return {
        "name": name,
        "from": str(scenario.day),
        "to": str(projection.series.end[-1]),
        "multiply": dict(scenario.multiply),
        "set": dict(scenario.to),
        "rounds": {name: days.astype(str).tolist() for name, days in scenario.rounds.items()},
        "ends": None if scenario.stop is None else str(scenario.stop - DAY),
        "counted": counted_in(model),
        "cases_averted": quantity(averted),
        "share_averted": quantity(averted / np.where(without == 0, 1, without)),
        "R0": quantity(r0),
        "P_R0_below_1": float(np.mean(r0 < 1)),
        "notes": notes,
    }


def _notes(scenario: Scenario, values: Values, parameter: str) -> list[str]:
    model, factor = scenario.model, scenario.multiply.get(parameter, 0)
    if not moved(values, scenario.changed(values), [parameter]):
        return []
    probed = change(model, values, to={parameter: scenario.changed(values)[parameter]})
    start = initial_state(model, values)
    acts = moved(values, probed, model.rate_parameters) or not np.allclose(resized(model, start, values, probed), start)
    notes = []
    if moved(values, probed, ["reporting"]):
        notes.append(
            f"`{parameter}` changes the share of cases that is reported. That averts no infection, so the cases "
            "averted are counted at unchanged reporting."
        )
    elif not acts:
        notes.append(
            f"`{parameter}` sets only the starting state or the scatter, so it cannot act later and averts nothing. "
            "Change a parameter of the flows."
        )
    if factor > 1 and (stopped := float(np.mean(values[parameter] * factor > model.parameters[parameter].limits[1]))):
        notes.append(
            f"`{parameter}` is a share, so it stops at 1 in the {percent(stopped)} of draws that would pass it."
        )
    return notes
