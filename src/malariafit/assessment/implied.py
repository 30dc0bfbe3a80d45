"""What a fit implies beyond the counts, for a malariologist to judge it by."""

from dataclasses import replace

import numpy as np

from malariafit.arrays import Floats
from malariafit.assessment.results import Implied, TimeBand, Yearly
from malariafit.assessment.summaries import band, intervals
from malariafit.dynamics.effective import effective_reproduction
from malariafit.inference.observations.counts import completeness_of
from malariafit.inference.problem import Problem
from malariafit.inference.system import Course
from malariafit.inference.timeline import even_cuts
from malariafit.model.tallies import counting_infections

DRAWS = 2000
EFFECTIVE_DRAWS = 400  # each needs an eigenvalue at every point
MOST_POINTS = 200  # in a figure


def fine_course(problem: Problem, z: Floats) -> Course:
    """Solved with its states, at short steps."""
    timeline = problem.system.timeline
    system = replace(problem.system, timeline=timeline.cut_at(even_cuts(timeline.edges[0], timeline.edges[-1])))
    with np.errstate(all="ignore"):
        return system.solve(problem.draws(z[:DRAWS]), states=True)


def prevalence_of(problem: Problem, course: Course) -> tuple[Yearly, TimeBand]:
    """The share that a survey would find: each year's mean, and through time."""
    assert problem.model.observe
    model, positive, shown = problem.model, problem.model.observe.positive, _shown(course)
    yearly = course.mean_share(model, positive) @ course.timeline.year_weights.T
    through_time = _in_time(course.timeline.edges[shown], course.share(model, positive)[:, shown])
    return {"year": problem.years, **intervals(yearly)}, through_time


def implied_by(problem: Problem, z: Floats, course: Course) -> Implied:
    assert course.states is not None and problem.model.observe
    model, series, timeline, shown = problem.model, problem.series, course.timeline, _shown(course)
    middles = series.middle

    def by_period(solved: Course) -> TimeBand:
        return _in_time(
            middles, np.add.reduceat(solved.incidence, solved.timeline.period_starts, 1) * series.population
        )

    with np.errstate(all="ignore"):
        infections = replace(problem.system, model=counting_infections(model)).solve(course.draws)
    reporting = np.broadcast_to(course.value("reporting"), course.incidence.shape)[:, timeline.period_starts]
    return {
        "infections": by_period(infections),
        "cases": by_period(course) if model.observe and model.observe.incidence else None,
        "share_reported": _in_time(middles, reporting * completeness_of(series)),
        "effective": _effective(problem, fine_course(problem, z[:EFFECTIVE_DRAWS])),
        "compartments": {
            name: _in_time(timeline.edges[shown], course.states[:, shown, i])
            for i, name in enumerate(model.compartments)
        },
    }


def _effective(problem: Problem, course: Course) -> TimeBand:
    """In the middle of segments, where the rates have one value."""
    assert course.states is not None
    segments = _shown(course)[:-1]
    values = {name: value[segments] if np.ndim(value) == 2 else value for name, value in course.values.items()}
    states = (course.states[:, segments] + course.states[:, segments + 1]).swapaxes(0, 1) / 2
    middles = course.timeline.middles[segments]
    return _in_time(middles, effective_reproduction(problem.model, values, states).T)


def _shown(course: Course) -> np.ndarray:
    edges = len(course.timeline.edges)
    return np.linspace(0, edges - 1, min(edges, MOST_POINTS)).round().astype(int)


def _in_time(dates: np.ndarray, draws: Floats) -> TimeBand:
    return {"date": dates.astype(str).tolist(), **band(draws)}
