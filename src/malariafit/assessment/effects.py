"""What the interventions, covariates and imports are estimated to have done, and how far that can be told."""

from dataclasses import replace

import numpy as np

from malariafit.arrays import Floats
from malariafit.assessment.cases import cases_from, counted_in
from malariafit.assessment.results import CountBand, CovariateEffect, ImportedCases, InterventionEffect
from malariafit.assessment.summaries import band, intervals, periods, quantity
from malariafit.formatting import Quantity, listing
from malariafit.inference.drivers.covariate import Covariate
from malariafit.inference.drivers.intervention import Intervention
from malariafit.inference.problem import Problem
from malariafit.inference.system import System

ENTANGLED = 0.5  # the share of an effect's variance that the yearly steps, or the season, account for
CLEAR = 4  # standard deviations from zero: such an effect is told from them, however it trades off
LITTLE_LEARNED = 0.5  # the share of its prior's variance that is left


def interventions_of(problem: Problem) -> list[Intervention]:
    """Those with a round before the data end."""
    found = [driver for driver in problem.system.drivers if isinstance(driver, Intervention)]
    return [each for each in found if (each.rounds <= problem.series.end[-1]).any()]


def _without(problem: Problem, *left_out: Intervention) -> System:
    return replace(problem.system, drivers=tuple(each for each in problem.system.drivers if each not in left_out))


def intervention_effect(problem: Problem, z: Floats, intervention: Intervention) -> InterventionEffect:
    draws, rounds = problem.draws(z), intervention.rounds
    without, found = cases_from(rounds[0], _without(problem, intervention), problem.system, problem.counts, draws)
    return {
        "name": intervention.label,
        "cut": quantity(-np.expm1(-draws.value(intervention.effect))),
        "half_life_days": quantity(draws.value(intervention.half_life)),
        "cases_averted": quantity(without - found),
        "share_averted": quantity((without - found) / np.where(without == 0, 1, without)),
        "counted": counted_in(problem.model),
        "acts_on": intervention.acts_on,
        "rounds": rounds[rounds <= problem.series.end[-1]].astype(str).tolist(),
        "notes": _doubts(problem, z, intervention.effect),
    }


def without_interventions(problem: Problem, z: Floats) -> tuple[Quantity, CountBand]:
    """R0, and the expected counts beside the median of those without any."""
    system = _without(problem, *interventions_of(problem))
    with np.errstate(all="ignore"):
        (expected, *_), draws = problem.predict(z)
        r0 = np.exp(np.log(system.yearly_reproduction(draws).R0).mean(1))
        without = problem.counts.expected(system.solve(draws, states=problem.counts.needs_states))
    return quantity(r0), {**periods(problem.series), **band(without), "expected_median": intervals(expected)["median"]}


def covariate_effects(problem: Problem, z: Floats) -> list[CovariateEffect]:
    draws = problem.draws(z)
    return [
        {
            "name": each.label,
            "ratio": None if each.sets else quantity(np.exp(draws.value(each.effect) / each.sd)),
            "parameter": each.parameter,
            "sd": float(each.sd),
            "notes": [] if each.sets else _doubts(problem, z, each.effect),
        }
        for each in problem.system.drivers
        if isinstance(each, Covariate)
    ]


def imports_of(problem: Problem, r0_human: Floats) -> ImportedCases | None:
    """None unless some cases were imported."""
    cases, imported = problem.series.cases, problem.series.columns.get("imported")
    if imported is None or not np.any(imported > 0):
        return None
    both = ~np.isnan(cases + imported)
    with np.errstate(all="ignore"):
        chain = quantity(np.where(r0_human < 1, r0_human / (1 - r0_human), np.inf))
    return {
        "cases": float(np.nansum(imported)),
        "share": float(imported[both].sum() / max(cases[both].sum(), 1)),
        "local_cases_each": chain if np.isfinite(chain["q975"]) else None,
    }


def _doubts(problem: Problem, z: Floats, effect: str) -> list[str]:
    if effect not in problem.names:
        return [f"`{effect}` is assumed, and not fitted."]
    own, size = z[:, problem.names.index(effect)], problem.draws(z).value(effect)
    low, high = np.quantile(size, [0.025, 0.975])
    doubts = ["Its 95% interval does not rule out that it has no effect."] if low <= 0 <= high else []
    rivals = {f"the {name}": z[:, columns] for name, columns in problem.space.columns.items()}
    for driver in problem.system.drivers:
        if isinstance(driver, Covariate | Intervention) and driver.effect in set(problem.names) - {effect}:
            rivals[f"“{driver.label}”"] = z[:, problem.names.index(driver.effect)]
    entangled = [name for name, others in rivals.items() if _explained(own, others) > ENTANGLED]
    if entangled and (abs(size.mean()) < CLEAR * size.std() or own.var() > LITTLE_LEARNED):
        doubts.append(f"It can't be told well from {listing(entangled)}, which could explain the same changes.")
    if own.var() > LITTLE_LEARNED:
        doubts.append("The data say little about it: this is mostly the prior.")
    return doubts


def _explained(own: Floats, others: Floats) -> float:
    design = np.column_stack([np.ones(len(own)), others])
    return float(1 - (own - design @ np.linalg.lstsq(design, own)[0]).var() / own.var())
