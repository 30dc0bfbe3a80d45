"""Runs of consecutive periods. A day is a whole number: days since 1970-01-01, as in NumPy's dates."""

import datetime

import numpy as np
from numpy.typing import NDArray

from malariafit.data.series import Frequency

Days = NDArray[np.int64]

MONTHS_IN: dict[Frequency, int] = {"yearly": 12, "quarterly": 3, "monthly": 1}
DAYS_IN: dict[Frequency, int] = {"weekly": 7, "daily": 1}
ORDINAL_OF_DAY_0 = datetime.date(1970, 1, 1).toordinal()


def day_of(date: datetime.date) -> int:
    return date.toordinal() - ORDINAL_OF_DAY_0


def month_of(days: Days) -> Days:
    """Months since January 1970."""
    return days.astype("datetime64[D]").astype("datetime64[M]").astype(np.int64)


def first_day_of(months: Days) -> Days:
    return months.astype("datetime64[M]").astype("datetime64[D]").astype(np.int64)


def last_days(starts: Days, frequency: Frequency) -> Days:
    if frequency in DAYS_IN:
        return starts + DAYS_IN[frequency] - 1
    return first_day_of(month_of(starts) + MONTHS_IN[frequency]) - 1


def middle_days(starts: Days, frequency: Frequency) -> Days:
    """The day by which a period is inside or outside a range, so that a week goes with most of its days."""
    return (starts + last_days(starts, frequency)) // 2


def covering(first: int, last: int, start: int, frequency: Frequency) -> Days:
    """The starts of the periods that hold the days `first` to `last`, in step with a period that begins on `start`."""
    days = np.array([first, last, start], np.int64)
    step = DAYS_IN.get(frequency) or MONTHS_IN[frequency]
    low, high, anchor = days if frequency in DAYS_IN else month_of(days)
    steps = np.arange(low - (low - anchor) % step, high + 1, step)
    return steps if frequency in DAYS_IN else first_day_of(steps)


def in_step(starts: Days, frequency: Frequency) -> bool:
    """Whether periods with these starts can all belong to one run."""
    if frequency in DAYS_IN:
        return not np.any((starts - starts[:1]) % DAYS_IN[frequency])
    months = month_of(starts)
    return not np.any((months - months[:1]) % MONTHS_IN[frequency])


def period_name(start: int, frequency: Frequency) -> str:
    date = str(np.datetime64(int(start), "D"))
    if frequency in DAYS_IN:
        return date
    return date[:4] if frequency == "yearly" and date.endswith("01-01") else date[:7]


def period_names(starts: Days, frequency: Frequency, most: int = 6) -> str:
    shown = ", ".join(period_name(start, frequency) for start in starts[:most])
    return shown if len(starts) <= most else f"{shown} and {len(starts) - most} more"
