"""The years ahead: the projection, its score on the hold-out, and the config's scenarios."""

from typing import Any

import numpy as np

from malariafit.arrays import Floats
from malariafit.assessment.control import last_year, r0_after
from malariafit.assessment.projection import Projection, continued, horizon
from malariafit.assessment.scoring import naive_forecast, score
from malariafit.assessment.summaries import Table, band, periods, quantiles
from malariafit.data.series import Series
from malariafit.inference.likelihood import draw_counts
from malariafit.inference.problem import Problem


def outlook_of(
    problem: Problem,
    z: Floats,
    holdout: Series | None,
    years: int,
    scenarios: list[dict[str, Any]],
    random: np.random.Generator,
) -> Table:
    days = [np.datetime64(scenario["from_"]) for scenario in scenarios]
    series = continued(problem.series, holdout, horizon(problem.series, years, days))
    projection = Projection(problem, z, series, random)
    counts = draw_counts(projection.expected(), projection.draws.value("noise"), random)
    fitted = len(problem.series)
    table = periods(series) | {"fitted": np.arange(len(series)) < fitted} | band(counts)
    scores = None
    if holdout is not None and not np.isnan(holdout.cases).all():
        naive = naive_forecast(problem.series, len(holdout), len(z), random)
        scores = {
            "counts": int((~np.isnan(holdout.cases)).sum()),
            "model": score(counts[:, fitted : fitted + len(holdout)], holdout.cases),
            "naive": score(naive, holdout.cases),
        }
    values = last_year(problem, z)
    outcomes = []
    for scenario, day in zip(scenarios, days, strict=True):
        r0 = r0_after(problem.model, values, scenario["multiply"])
        outcome = {"R0": quantiles(r0), "P_R0_below_1": float(np.mean(r0 < 1))}
        outcomes.append(_averted(projection, day, scenario["multiply"]) | outcome | {"name": scenario["name"]})
    unsolved = float(np.isnan(counts).any(1).mean())
    return {"projection": table, "unsolved": unsolved, "holdout": scores, "scenarios": outcomes}


def _averted(projection: Projection, day: np.datetime64, multiply: dict[str, float]) -> Table:
    """Expected reported cases, from the period that holds `day` to the projection's end."""
    baseline, changed = projection.expected(day, {}), projection.expected(day, multiply)
    affected = projection.series.end >= day
    averted = (baseline - changed)[:, affected].sum(1)
    table = periods(projection.series) | {"without": quantiles(baseline)["median"]} | band(changed)
    return {
        "from": str(day),
        "to": str(projection.series.end[-1]),
        "multiply": multiply,
        "cases_averted": quantiles(averted),
        "share_averted": quantiles(averted / baseline[:, affected].sum(1)),
        "table": table,
    }
