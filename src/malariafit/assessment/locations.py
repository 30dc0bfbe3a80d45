"""What the fits of many locations say together."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np

from malariafit.assessment.results import Summary
from malariafit.data.series import Series
from malariafit.inference.timeline import DAYS_A_YEAR

SURE = 0.95  # the probability at which R0 counts as above 1, or as below it

Standing = Literal["above", "unsure", "below", "failed", "unfitted"]
TRUSTED: tuple[Standing, ...] = ("above", "unsure", "below")


def people_in(series: Series) -> float | None:
    """In its last period."""
    return None if np.isnan(series.population[-1]) else float(series.population[-1])


def yearly_incidence(series: Series) -> float | None:
    """Reported cases per 1,000 people a year, over the periods that have a count."""
    known = ~np.isnan(series.cases + series.population)
    years_lived = series.population[known] @ series.days[known] / DAYS_A_YEAR
    return float(1000 * series.cases[known].sum() / years_lived) if years_lived else None


def standing_of(summary: Summary | None) -> Standing:
    if summary is None:
        return "unfitted"
    if not (summary["converged"] and summary["fits"]):
        return "failed"
    if summary["P_R0_above_1"] >= SURE:
        return "above"
    return "below" if 1 - summary["P_R0_above_1"] >= SURE else "unsure"


@dataclass(frozen=True)
class Headcount:
    locations: int
    people: float
    share: float  # of all whose number is known


@dataclass(frozen=True)
class Exposure:
    """Who lives where R0 is above 1."""

    share: float | None  # expected, among the people of the trusted fits; None if there is none
    trusted: Headcount
    groups: dict[Standing, Headcount]
    uncounted: int  # locations with no known population


def exposure_of(locations: Sequence[tuple[float | None, Summary | None]]) -> Exposure:
    """From each location's people and its fit. It has no interval: the fits share priors, and so err together."""
    everyone = sum(people or 0 for people, _ in locations)

    def headcount(*standings: Standing) -> Headcount:
        own = [people or 0 for people, summary in locations if standing_of(summary) in standings]
        return Headcount(len(own), sum(own), sum(own) / everyone if everyone else 0)

    trusted = headcount(*TRUSTED)
    exposed = sum((people or 0) * s["P_R0_above_1"] for people, s in locations if s and standing_of(s) in TRUSTED)
    return Exposure(
        share=exposed / trusted.people if trusted.people else None,
        trusted=trusted,
        groups={standing: headcount(standing) for standing in get_args(Standing)},
        uncounted=sum(people is None for people, _ in locations),
    )


def priors_leaned_on(summaries: Sequence[Summary]) -> list[tuple[str, int]]:
    """Each with its number of fits, the commonest first."""
    priors = (row["prior"] for each in summaries for row in each["prior_sensitivity"] if row["leans"])
    return Counter(priors).most_common()
