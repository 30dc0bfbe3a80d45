"""Dates as periods: which of day and month comes first, and what span each date stands for."""

import datetime
from dataclasses import dataclass

import numpy as np

from malariafit.data.calendar import DAYS_IN, MONTHS_IN, Days, covering, day_of, first_day_of, month_of
from malariafit.data.labels import FIRST_YEAR, LAST_YEAR, Label, full_year
from malariafit.data.series import Frequency

ORDER_NAMES = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
_REGULAR_SHARE = 0.5  # of a run's periods that must be present for a reading of the dates to count as regular


@dataclass(frozen=True, eq=False)
class Spacing:
    frequency: Frequency
    starts: Days  # of each date's period

    def distinct(self, days: Days) -> bool:
        """Whether different dates fall in different periods."""
        return len(np.unique(self.starts)) == len(np.unique(days))

    def regular(self) -> bool:
        run = covering(int(self.starts.min()), int(self.starts.max()), self.starts[0], self.frequency)
        return len(np.unique(self.starts)) > _REGULAR_SHARE * len(run)


def day_in_order(found: Label, order: str) -> int | None:
    """The day that a `date` or `either` label means, or None if there is no such day."""
    numbers = found.numbers if found.kind == "date" else [found.numbers[order.index(letter)] for letter in "ymd"]
    year = full_year(numbers[0])
    try:
        return day_of(datetime.date(year, numbers[1], numbers[2])) if FIRST_YEAR <= year <= LAST_YEAR else None
    except ValueError:
        return None


def possible_orders(labels: list[Label]) -> list[str]:
    """The orders that the labels leave open: one if they settle it, none if they give the same days anyway."""
    unsure = [found for found in labels if found.kind == "either"]
    orders = ["dmy", "mdy"] + (["ymd"] if all(found.short_year and found.numbers[3] for found in unsure) else [])
    if all(found.numbers[0] == found.numbers[1] for found in unsure) and (not unsure or len(orders) == 2):
        return []
    readings = {order: [day_in_order(found, order) for found in labels] for order in orders}
    fewest = min(days.count(None) for days in readings.values())
    valid = [order for order, days in readings.items() if days.count(None) == fewest]
    regular = []
    for order in valid:
        found_spacing = spacing(np.array([day for day in readings[order] if day is not None], np.int64))
        if found_spacing is not None and found_spacing.regular():
            regular.append(order)
    return regular or valid


def spacing(days: Days) -> Spacing | None:
    """The periods that dates stand for, told from the usual distance between them; None if there is none."""
    steps = np.diff(np.unique(days)).astype(np.int64)
    if not len(steps):
        return None
    # The lower quartile is the length of one period even where most neighbours have a gap between them.
    usual = np.quantile(steps, 0.25, method="lower")
    ranges: dict[Frequency, tuple[int, int]] = {
        "daily": (1, 1),
        "weekly": (6, 8),
        "monthly": (27, 32),
        "quarterly": (88, 93),
        "yearly": (360, 370),
    }
    for frequency, (shortest, longest) in ranges.items():
        four_weekly = frequency == "monthly" and len(steps) > 1 and np.all(steps % 28 == 0)
        if shortest <= usual <= longest and not four_weekly:
            found = with_frequency(days, frequency)
            return found if found.distinct(days) else None
    return None


def with_frequency(days: Days, frequency: Frequency) -> Spacing:
    """The calendar period that holds each date. A week starts on its date, moved to the commonest weekday."""
    if frequency in DAYS_IN:
        step = DAYS_IN[frequency]
        weekday = np.bincount(days % step).argmax()
        return Spacing(frequency, days + (weekday - days + step // 2) % step - step // 2)
    months = month_of(days)
    return Spacing(frequency, first_day_of(months - months % MONTHS_IN[frequency]))
