"""Cases under one system beside those under another, for all that is said to avert them."""

from dataclasses import replace

import numpy as np

from malariafit.arrays import Floats
from malariafit.inference.observations.counts import Counts
from malariafit.inference.part import Draws
from malariafit.inference.system import System
from malariafit.model.structure import Model
from malariafit.model.tallies import counting_infections


def counted_in(model: Model) -> str:
    return "reported cases" if model.observe and model.observe.incidence else "infections"


def cases_from(day: np.datetime64, without: System, changed: System, counts: Counts, draws: Draws) -> list[Floats]:
    """Under each, (draws,), from `day` on: cases at unchanged reporting or, where prevalence is counted, infections."""
    reported = counted_in(changed.model) == "reported cases"
    model, timeline = changed.model if reported else counting_infections(changed.model), changed.timeline
    with np.errstate(all="ignore"):
        courses = [replace(system, model=model, timeline=timeline).solve(draws) for system in (without, changed)]
    people = (counts.covered if reported else counts.series.population)[timeline.period] * (timeline.edges[:-1] >= day)
    reporting = courses[0].value("reporting") if reported else 1
    return [(course.incidence * reporting) @ people for course in courses]
