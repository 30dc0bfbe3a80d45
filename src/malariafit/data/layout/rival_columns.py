"""Where several columns could give the rows' periods: which to read, and what the others say of it."""

from dataclasses import dataclass

import numpy as np

from malariafit.arrays import Floats
from malariafit.data.calendar import FIRST_WEEKDAYS, week_start
from malariafit.data.cells import vocabulary as words
from malariafit.data.cells.period_labels import Label, Role, compose, full_year, label
from malariafit.data.cells.vocabulary import says
from malariafit.data.layout.columns import Column
from malariafit.data.layout.spacing import day_in_order, evenly_spaced, possible_orders, valid_orders
from malariafit.data.remarks import Origin, quoted

Way = dict[Role, Column]  # columns that together give each row a whole period

PIECE_SETS: tuple[tuple[Role, ...], ...] = (("month", "day"), ("month",), ("quarter",), ("week",))
_SAMPLE_ROWS = 200
_NEARLY_ALL = 0.8  # of the rows; the others are slips, or weeks that straddle two years


@dataclass(frozen=True, eq=False)
class Verdict:
    way: Way
    ending: bool = False  # week numbers show that the dates end their weeks
    date_order: str | None = None  # as week numbers show it
    warnings: tuple[str, ...] = ()


def weigh(usable: dict[Column, Role], first: Way, others: list[Column], origin: Origin) -> Verdict:
    """Of all the ways, the one that tells most rows apart. `others` are the table's columns that are not about time."""
    year = first.get("year")
    whole = sorted((c for c, role in usable.items() if role == "period"), key=lambda c: says(words.END, c.name))
    # Dates outside the rows' years only say when the rows were recorded.
    agreeing = [column for column in whole if year is None or _same_years({"period": column}, {"year": year})]
    ways: list[Way] = []
    if year is not None:
        ways.append({"year": year})
        ways += [ways[0] | {role: first[role] for role in roles} for roles in PIECE_SETS if set(roles) <= set(first)]
    ways += [{"period": column} for column in agreeing]
    if len(ways) < 2 and len(agreeing) == len(whole):
        return Verdict(ways[0] if ways else {})
    # Ties go to the earlier way, or to one with a month.
    best = max(ways, key=lambda way: (_distinct(way), len(way) > 1 and "week" not in way))
    dated = [column for column in agreeing if holds_dates(column)]
    if not origin.layout.period_column:
        _refuse_two_calendars(best, [column for column in whole if holds_dates(column)], origin)
    start = next((column for column in agreeing if says(words.START, column.name)), None)
    end = next((column for column in agreeing if says(words.END, column.name) and column is not start), None)
    if start and end and (best.get("period") in (start, end) or _distinct({"period": start}) == _distinct(best)):
        return Verdict({"period": start, "end": end})
    as_fine = (column for column in dated if _distinct({"period": column}) >= _NEARLY_ALL * _distinct(best))
    date = best["period"] if best.get("period") in dated else next(as_fine, None)
    numbered = [way for way in ways if way.get("period") not in dated and "day" not in way and list(way) != ["year"]]
    if date is None or not numbered or "day" in best:
        return Verdict(best)
    return _dates_or_numbers(date, max(numbered, key=_distinct), best, others, origin)


def _dates_or_numbers(date: Column, numbered: Way, best: Way, others: list[Column], origin: Origin) -> Verdict:
    """A date gives a week's days exactly, where its number leaves the system open. But it may be a date of report."""
    labels, dates = _sampled(numbered), _sampled({"period": date})
    orders = valid_orders([found for found in dates if found and found.kind in ("date", "either")]) or ["dmy"]
    inside, order = max((_days_into_week(labels, dates, order)[1], order) for order in orders)
    days = np.array([day for found in dates if (day := _day(found, order)) is not None], np.int64)
    named_weeks = "week" in numbered or says(words.WEEK, _name(numbered)) or any(f and f.kind == "week" for f in labels)
    weekly = named_weeks or (inside >= _NEARLY_ALL and len(np.unique(days)) > 1)
    if not weekly or np.bincount(days % 7, minlength=1).max() < 0.6 * len(days):
        kinds = (*words.LOCATION_LEVELS, words.BREAKDOWN, words.MEASURE)
        keys = [column for column in others if any(says(kind, column.name) for kind in kinds)]
        dates_add_nothing = _combinations([*numbered.values(), *keys]) == _combinations(
            [date, *numbered.values(), *keys]
        )
        # A code such as 201501 may be a month or a week, unless dates say which.
        unclear = not named_weeks and inside >= _NEARLY_ALL
        return Verdict(numbered if dates_add_nothing and not unclear else best)
    if inside < _NEARLY_ALL:
        if any(says(word, date.name) for word in (words.START, words.END, words.WEEK)):
            return Verdict({"period": date})
        conflict = (
            f'The dates in "{date.name}" of {origin.name} are not in the weeks that are numbered beside them. The dates'
            f" are read; to go by the numbers, set {origin.setting('period_column')} to {_names(numbered)}."
        )
        return Verdict({"period": date}, warnings=(conflict,))
    into = _days_into_week(labels, dates, order)[0]
    starting, ending = (max(np.mean(offsets == day) for offsets in into) for day in (0, 6))
    # A Sunday starts a CDC week and, in most years, ends the ISO week of the same number.
    ends = ending > starting or (ending == starting > 0 and "iso" in _name(numbered).lower())
    return Verdict(
        {"period": date}, bool(ends) and not says(words.START, date.name), order if len(orders) > 1 else None
    )


def _days_into_week(weeks: list[Label | None], dates: list[Label | None], order: str) -> tuple[list[Floats], float]:
    """By system, how many days each date is after the start of its row's week; and the best share inside the week."""
    into = []
    for weekday in FIRST_WEEKDAYS.values():
        offsets = []
        for week, date in zip(weeks, dates, strict=True):
            numbered = week is not None and week.kind in ("week", "s", "pair")
            start = week_start(week.numbers[0], week.numbers[1], weekday) if week and numbered else None
            day = _day(date, order)
            if week and day is not None:
                offsets.append(np.nan if start is None else day - start)
        into.append(np.array(offsets or [np.nan], float))
    return into, max(float(np.mean((offsets >= 0) & (offsets <= 6))) for offsets in into)


def _refuse_two_calendars(best: Way, dated: list[Column], origin: Origin) -> None:
    if list(best) == ["year"]:
        return
    for column in dated:
        rival: Way = {"period": column}
        as_fine = _distinct(rival) >= _NEARLY_ALL * _distinct(best)
        if column not in best.values() and as_fine and _years_apart(rival, best) > 1 and is_even(column):
            raise origin.fault(
                f'{_names(best)} and "{column.name}" are years apart, as if in two calendars. Name the periods in the'
                f' Gregorian one with {origin.setting("period_column")}, as in "{column.name}".'
            )


def is_even(column: Column) -> bool:
    """Whether a column's dates could be a run of periods."""
    labels = [found for cell in column.distinct if (found := label(cell, True)) and found.kind in ("date", "either")]
    order = next(iter(possible_orders(labels)), "dmy")
    return evenly_spaced(np.array([day for found in labels if (day := _day(found, order)) is not None], np.int64))


def holds_dates(column: Column) -> bool:
    return column.share(lambda cell: (found := label(cell, True)) and found.kind in ("date", "either")) >= 0.6


def _day(found: Label | None, order: str) -> int | None:
    return day_in_order(found, order) if found and found.kind in ("date", "either") else None


def _sampled(way: Way) -> list[Label | None]:
    """The labels of rows from all along the table."""
    count = len(next(iter(way.values())).cells)
    rows = np.linspace(0, count - 1, min(count, _SAMPLE_ROWS)).astype(int)
    return [label(compose({role: c.texts[c.cells[row]] for role, c in way.items()}), True) for row in rows]


def _year_gaps(one: Way, other: Way) -> list[int]:
    def years(found: Label) -> list[int]:
        if found.kind != "either":
            return [found.numbers[0]]
        return [full_year(found.numbers[at]) for at in ((0, 2) if found.short_year else (2,))]

    pairs = [(a, b) for a, b in zip(_sampled(one), _sampled(other), strict=True) if a and b]
    return [min(abs(x - y) for x in years(a) for y in years(b)) for a, b in pairs if "span" not in (a.kind, b.kind)]


def _same_years(one: Way, other: Way) -> bool:
    gaps = _year_gaps(one, other)
    # A year that runs from July ends in the next, and a week can start in the one before.
    leeway = any(says(word, _name(one)) for word in (words.START, words.END, words.WEEK))
    return not gaps or bool(np.mean(np.array(gaps) <= leeway) >= _NEARLY_ALL)


def _years_apart(one: Way, other: Way) -> float:
    return float(np.median(_year_gaps(one, other) or [0]))


def _distinct(way: Way) -> int:
    if "period" in way:
        return len({label(cell, True) for cell in way["period"].distinct} - {None})
    return _combinations(list(way.values()))


def _combinations(columns: list[Column]) -> int:
    combined = np.zeros(len(columns[0].cells), np.int64)
    for column in columns:
        combined = np.unique(combined * len(column.texts) + column.cells, return_inverse=True)[1]
    return int(combined.max(initial=-1)) + 1


def _name(way: Way) -> str:
    return " ".join(column.name for column in way.values())


def _names(way: Way) -> str:
    return quoted(column.name for column in way.values())
