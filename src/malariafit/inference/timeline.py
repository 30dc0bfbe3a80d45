"""Cutting a series' periods into the segments over which every parameter is constant."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from malariafit.arrays import DAY, MONTH, Dates, Floats
from malariafit.data.series import Series

DAYS_A_YEAR = 365.25


@dataclass(frozen=True, eq=False)
class Timeline:
    edges: Dates  # (segments + 1,): each segment's first day, then the day after the last
    period: NDArray[np.intp]  # (segments,): the period that holds each
    year: NDArray[np.intp]  # (segments,): the calendar year that holds the middle of that period
    phase: Floats  # (segments,): the share of the calendar year gone by, for the seasonal cycle

    @cached_property
    def days(self) -> Floats:
        return np.diff(self.edges).astype(float)

    @cached_property
    def period_starts(self) -> NDArray[np.intp]:
        """Each period's first segment."""
        return np.flatnonzero(np.diff(self.period, prepend=-1))

    def part(self, first: int, stop: int) -> "Timeline":
        kept = slice(first, stop)
        return Timeline(self.edges[first : stop + 1], self.period[kept], self.year[kept], self.phase[kept])

    def cut_at(self, day: np.datetime64) -> "Timeline":
        """With a segment that starts on `day`, if that lies inside. Both halves keep the same parameters."""
        edges = np.union1d(self.edges, np.clip(day, self.edges[0], self.edges[-1]))
        parent = np.searchsorted(self.edges, edges[:-1], side="right") - 1
        return Timeline(edges, self.period[parent], self.year[parent], self.phase[parent])


def timeline_of(series: Series) -> Timeline:
    edges = np.append(series.start, series.end[-1] + DAY)
    if series.frequency == "quarterly":  # four jumps a year would be too coarse a season
        months = np.arange(edges[0].astype("datetime64[M]") + MONTH, edges[-1].astype("datetime64[M]"), MONTH)
        edges = np.union1d(edges, months.astype("datetime64[D]"))
    period = np.searchsorted(series.start, edges[:-1], side="right") - 1
    middle = series.start + (series.end - series.start) // 2
    year = middle.astype("datetime64[Y]").astype(np.intp) + 1970
    into_year = (edges[:-1] - edges[:-1].astype("datetime64[Y]")).astype(float) + np.diff(edges).astype(float) / 2
    return Timeline(edges, period, year[period], into_year / DAYS_A_YEAR)
