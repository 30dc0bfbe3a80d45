"""Running the fitted model on past the data, with fresh yearly steps, and with changes from a date."""

from dataclasses import replace

import numpy as np

from malariafit.arrays import DAY, MONTH, Floats
from malariafit.data.series import Series
from malariafit.inference.problem import Draws, Problem
from malariafit.inference.timeline import DAYS_A_YEAR, timeline_of
from malariafit.model.values import change, initial_state

MONTHS = {"yearly": 12, "quarterly": 3, "monthly": 1}
DAYS = {"weekly": 7, "daily": 1}


def continued(series: Series, holdout: Series | None, until: np.datetime64) -> Series:
    """`series`, its hold-out, and then empty periods up to `until`. Unknown populations go on growing as before."""
    known = [series] if holdout is None else [series, holdout]
    first = known[-1].end[-1] + DAY
    if series.frequency in DAYS:
        edges = first + DAY * DAYS[series.frequency] * np.arange(2 + max(0, (until - first).astype(int)))
    else:
        month = first.astype("datetime64[M]")
        months = month + MONTH * MONTHS[series.frequency] * np.arange(2 + max(0, (until - first).astype(int)) // 28)
        edges = months.astype("datetime64[D]") + (first - month)
    edges = edges[: 1 + np.searchsorted(edges, until)]
    blank = np.full(len(edges) - 1, np.nan)
    start = np.concatenate([*(part.start for part in known), edges[:-1]])
    population = np.concatenate([*(part.population for part in known), blank])
    day, counted = (start - start[0]).astype(float), ~np.isnan(population)
    logs = np.log(population[counted])
    growth = (logs[-1] - logs[0]) / (day[counted][-1] or 1)
    filled = np.exp(np.interp(day, day[counted], logs) + growth * np.maximum(day - day[counted][-1], 0))
    return replace(
        series,
        start=start,
        end=np.concatenate([*(part.end for part in known), edges[1:] - DAY]),
        cases=np.concatenate([*(part.cases for part in known), blank]),
        population=np.where(counted, population, filled),
    )


def horizon(series: Series, years: int, changes: list[np.datetime64]) -> np.datetime64:
    """`years` past the data and past each change. Data of under a year go on for only as long again."""
    end = series.end[-1] + DAY
    span = int((end - series.start[0]).astype(int))
    return max([end, *changes]) + DAY * (span if span < 365 else int(years * DAYS_A_YEAR) - 2)


class Projection:
    """Every run uses the same draws and the same future steps, so two runs differ only by the change made."""

    def __init__(self, problem: Problem, z: Floats, series: Series, random: np.random.Generator) -> None:
        self.problem, self.series, self.timeline = problem, series, timeline_of(series)
        fitted, varies = problem.draws(z), problem.model.varies
        ahead = self.timeline.year[-1] - problem.transmission.years[-1] if varies and varies.yearly_step else 0
        steps = random.normal(0, varies.yearly_step if varies else 0, (ahead, len(z)))
        self.draws = fitted._replace(steps=np.vstack([fitted.steps, steps]))

    def expected(self, day: np.datetime64 | None = None, multiply: dict[str, float] | None = None) -> Floats:
        """(draws, periods), with parameters multiplied from `day` on."""
        problem, draws = self.problem, self.draws
        timeline = self.timeline if day is None else self.timeline.cut_at(day)
        cut = len(timeline.days) if day is None else int(np.searchsorted(timeline.edges, day))
        with np.errstate(all="ignore"):
            state = initial_state(problem.model, draws.values, (draws.size,))
            parts = []
            if cut > 0:
                before = problem.solve(draws, timeline.part(0, cut))
                state = before.states[:, -1]
                parts.append(problem.per_head(before) * draws.value("reporting")[:, None])
            if cut < len(timeline.days):
                changed = draws._replace(values=change(problem.model, draws.values, times=multiply))
                after = problem.solve(changed, timeline.part(cut, len(timeline.days)), state * self._resizing(changed))
                parts.append(problem.per_head(after) * changed.value("reporting")[:, None])
            return problem.to_counts(np.hstack(parts), timeline, self.series.population)

    def _resizing(self, changed: Draws) -> Floats:
        """A change to a population's starting size, such as mosquito density, resizes it on the day."""
        model = self.problem.model
        before, after = (initial_state(model, draws.values, (draws.size,)) for draws in (self.draws, changed))
        factors = np.ones_like(before)
        for members in model.populations.values():
            own = model.indices(members)
            factors[:, own] = (after[:, own].sum(1) / before[:, own].sum(1))[:, None]
        return factors
