"""What stands in for a column's value where it has none: in its gaps, before it starts and after it ends."""

import numpy as np
from numpy.typing import NDArray

from malariafit.arrays import Dates, Floats

SEASONAL_SHARE = 0.5  # of a column's variance: if the calendar month explains this much, it is the better guide
_YEAR = 360  # days: the middles of one year's periods are closer together than this


def calendar_month(days: Dates) -> NDArray[np.intp]:
    """From 0 to 11."""
    return days.astype("datetime64[M]").astype(np.intp) % 12


class StandIns:
    """From `values` on `days`, of which at least one is not NaN."""

    def __init__(self, days: Dates, values: Floats) -> None:
        known = ~np.isnan(values)
        self.days, self.values, months = days[known].astype(float), values[known], calendar_month(days[known])
        self.usual: Floats | None = None  # by month, if it is seasonal
        if len(np.unique(months)) >= 4 and np.ptp(self.days) > 2 * _YEAR - 92 and np.ptp(self.values) > 0:
            seen, counts = np.unique(months), np.bincount(months)
            usual = np.interp(np.arange(12), seen, np.bincount(months, self.values)[seen] / counts[seen], period=12)
            free = len(months) - len(seen)
            unexplained = np.square(self.values - usual[months]).sum() / max(free, 1)
            if free >= len(seen) / 2 and unexplained < (1 - SEASONAL_SHARE) * self.values.var(ddof=1):
                self.usual = usual

    def at(self, days: Dates) -> Floats:
        if self.usual is not None:
            return self.usual[calendar_month(days)]
        first, last = (self.values[np.abs(self.days - self.days[end]) < _YEAR].mean() for end in (0, -1))
        return np.interp(days.astype(float), self.days, self.values, first, last)

    def filling(self, days: Dates, values: Floats) -> Floats:
        return np.where(np.isnan(values), self.at(days), values)

    def __str__(self) -> str:
        if self.usual is not None:
            return "its mean for that calendar month"
        return "a value interpolated between its neighbours or, past either end, the mean of the nearest year"
