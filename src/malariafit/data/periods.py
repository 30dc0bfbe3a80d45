"""A file's period labels, read together as periods of one frequency."""

import datetime
from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from malariafit.data import dates
from malariafit.data.calendar import ORDINAL_OF_DAY_0, Days, day_of, first_day_of, in_step, last_days, month_of
from malariafit.data.decimal_years import settle_decimals
from malariafit.data.labels import Label, label
from malariafit.data.origin import Origin
from malariafit.data.series import Frequency
from malariafit.data.vocabulary import END, EPIDEMIOLOGICAL, WEEK, quoted, says

# In place of a start: a label that can't be read, a period of another frequency, and a figure for all periods.
UNREADABLE, OTHER_FREQUENCY, ALWAYS = -(10**7), -(10**7) + 1, -(10**7) + 2

_FINEST_FIRST: tuple[Frequency, ...] = ("daily", "weekly", "monthly", "quarterly", "yearly")
_WEEKDAYS = {"iso": 0, "cdc": 6}
_WEEK_NAMES = {"iso": "ISO weeks, Monday to Sunday", "cdc": "epidemiological (CDC) weeks, Sunday to Saturday"}

Placed = dict[int, tuple[Frequency, int]]  # label's index: its frequency and first day


@dataclass(frozen=True, eq=False)
class Periods:
    frequency: Frequency
    starts: Days  # one for each label
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


def read_periods(texts: list[str], heading: str, origin: Origin) -> Periods:
    """`texts` are the distinct labels, and `heading` names the columns that they come from."""
    serials = sum(label(text, True) != label(text) for text in texts) > len(texts) / 2
    labels = {index: found for index, text in enumerate(texts) if (found := label(text, serials))}
    if not labels:
        raise origin.fault(
            f"no period can be read from {quoted(texts, 3)}. Write periods as 2015, 2015-03, 2015W10 or 2015-03-08,"
            f" or name their column with {origin.setting('period_column')}."
        )
    context = _Context(texts, heading, origin)
    labels = context.settle_pairs(settle_decimals(labels, context.notes))
    placed = context.place_named(labels) | context.place_weeks(labels) | context.place_dates(labels)
    if not placed:
        raise origin.fault(f"{quoted(texts, 3)} are not years, quarters, months, weeks or days. Export one of those.")
    if serials:
        context.notes.append("Five-digit periods are read as a spreadsheet's day numbers.")
    if any(found.short_year for found in labels.values()):
        context.notes.append("Two-digit years are read as 1950 to 2049.")

    present = Counter(frequency for frequency, _ in placed.values())
    frequency = origin.layout.frequency or max(
        (name for name in _FINEST_FIRST if name in present), key=present.__getitem__
    )
    if frequency not in present:
        raise origin.fault(
            f"{origin.setting('frequency')} says {frequency}, but the periods are {' and '.join(present)}."
            " It says what one row covers, and does not add rows up: remove it."
        )
    starts = np.full(len(texts), UNREADABLE, np.int64)
    for index, (own, start) in placed.items():
        starts[index] = start if own == frequency else OTHER_FREQUENCY
    if not in_step(starts[starts > ALWAYS], frequency):
        raise origin.fault(f"its {frequency} periods overlap. Make them all start on the same weekday or month.")
    return Periods(frequency, starts, tuple(context.notes), tuple(context.warnings))


@dataclass
class _Context:
    """Settles what single labels leave open, and records each choice."""

    texts: list[str]
    heading: str
    origin: Origin
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def settle_pairs(self, labels: dict[int, Label]) -> dict[int, Label]:
        """`2015-07` is a month unless its neighbours or its heading make it a week. `2015/16` is neither."""
        pairs = {index: found.numbers for index, found in labels.items() if found.kind == "pair"}
        split = [index for index, found in labels.items() if found.kind == "split_year"]
        if len(pairs) > 1 and all(count == (year + 1) % 100 for year, count in pairs.values()):
            split += pairs
        if len(split) > len(labels) / 2:
            raise self.origin.fault(
                f'"{self.texts[split[0]]}" is a year that starts in an unknown month. Give each row its first and last'
                " day instead, in columns `start` and `end`, as 2015-07-01 and 2016-06-30."
            )
        counts = {found.numbers[1] for found in labels.values() if found.kind == "s"}
        if counts and max(counts) <= 2 and not says(WEEK, self.heading):
            raise self.origin.fault("its periods are half-years. Export years, quarters, months, weeks or days.")
        # One 13 among months is a slip, to be reported; weeks go on to 14 and beyond.
        beyond = {count for _, count in pairs.values() if count > 12}
        given = self.origin.layout.frequency
        weekly = given == "weekly" or (given is None and (len(beyond) > 1 or says(WEEK, self.heading)))
        settled = {index: found for index, found in labels.items() if found.kind not in ("pair", "split_year")}
        for index, (year, count) in pairs.items():
            if weekly or count <= 12:
                settled[index] = Label("week", (year, count, -1)) if weekly else Label("month", (year, count))
        return settled

    def place_named(self, labels: dict[int, Label]) -> Placed:
        """Years, quarters, months, and periods given by their first and last day."""
        placed: Placed = {}
        for index, (kind, numbers, _) in labels.items():
            if kind == "year":
                placed[index] = "yearly", day_of(datetime.date(numbers[0], 1, 1))
            elif kind == "quarter":
                placed[index] = "quarterly", day_of(datetime.date(numbers[0], 3 * numbers[1] - 2, 1))
            elif kind == "span":
                first, last = np.array([numbers], np.int64).T - ORDINAL_OF_DAY_0
                for frequency in _FINEST_FIRST if first == first_day_of(month_of(first)) else _FINEST_FIRST[:2]:
                    if last_days(first, frequency) == last:
                        placed[index] = frequency, int(first[0])
                        break
        months = {index: found for index, found in labels.items() if found.kind == "month"}
        if {1, 30} <= {found.numbers[0] % 100 for found in months.values() if found.short_year}:
            raise self.origin.fault(f'dates such as "{self.texts[next(iter(months))]}" have no year. Add it to them.')
        starts = {
            index: day_of(datetime.date(found.numbers[0], found.numbers[1], 1)) for index, found in months.items()
        }
        steps = np.diff(np.unique(month_of(np.array(list(starts.values()), np.int64))))
        apart = np.gcd.reduce(steps) if len(steps) > 1 and not placed else 1
        frequency = "monthly"
        if apart in (3, 12) and not self.origin.of_population:
            wider: Frequency = "quarterly" if apart == 3 else "yearly"
            if self.origin.layout.frequency is None:
                raise self.origin.fault(
                    f"its months are {apart} apart. Set {self.origin.setting('frequency')} to {wider} if each row"
                    " covers"
                    f" the {apart} months from the one named, or to monthly if the months between are missing."
                )
            frequency = wider if self.origin.layout.frequency == wider else "monthly"
        return placed | {index: (frequency, start) for index, start in starts.items()}

    def place_weeks(self, labels: dict[int, Label]) -> Placed:
        weeks = {index: found.numbers for index, found in labels.items() if found.kind in ("week", "s")}
        readings = {
            system: {
                index: _week_start(year, week, usual if own < 0 else own) for index, (year, week, own) in weeks.items()
            }
            for system, usual in _WEEKDAYS.items()
        }
        system = self.origin.layout.weeks or ""
        if system not in _WEEKDAYS:
            hinted = says(EPIDEMIOLOGICAL, " ".join([self.heading, *(self.texts[index] for index in list(weeks)[:1])]))
            # The two systems have a 53rd week in different years, which outweighs the heading.
            system = min(
                ["cdc", "iso"] if hinted else ["iso", "cdc"], key=lambda name: [*readings[name].values()].count(None)
            )
        if any(own < 0 for *_, own in weeks.values()):
            self.notes.append(
                f"Week numbers are read as {_WEEK_NAMES[system]}; {self.origin.setting('weeks')} changes that."
            )
        return {index: ("weekly", start) for index, start in readings[system].items() if start is not None}

    def place_dates(self, labels: dict[int, Label]) -> Placed:
        dated = {index: found for index, found in labels.items() if found.kind in ("date", "either")}
        order = self._date_order(dated)
        known = {index: day for index, found in dated.items() if (day := dates.day_in_order(found, order)) is not None}
        if not known:
            return {}
        days = np.array(list(known.values()), np.int64)
        spacing = self._spacing(days)
        starts = spacing.starts
        if spacing.frequency == "weekly":
            weeks = self.origin.layout.weeks
            ending = weeks == "ending" or (weeks != "starting" and says(END, self.heading))
            starts = starts - 6 * ending
            self.notes.append(
                f"Each date is read as the {'last' if ending else 'first'} day of its week;"
                f" {self.origin.setting('weeks')} changes that."
            )
            if np.any(spacing.starts != days):
                self.warnings.append(
                    "The weekly dates fall on several weekdays, and were moved to the commonest. Check them."
                )
        elif spacing.frequency != "daily":
            self.notes.append(
                f"Each date stands for the calendar {spacing.frequency.removesuffix('ly')} that holds it."
            )
            inside = np.all((days != starts) & (days != last_days(starts, spacing.frequency)))
            if spacing.frequency == "yearly" and inside and not self.origin.of_population:
                self.warnings.append(
                    "The yearly dates are not 1 January or 31 December, but calendar years are assumed. If the years"
                    " start in another month, give columns `start` and `end`."
                )
        return {index: (spacing.frequency, start) for index, start in zip(known, starts.tolist(), strict=True)}

    def _date_order(self, dated: dict[int, Label]) -> str:
        unsure = [index for index, found in dated.items() if found.kind == "either"]
        given = self.origin.layout.date_order
        orders = [given] if given and unsure else dates.possible_orders(list(dated.values()))
        if len(orders) > 1:
            example = next((i for i in unsure if dated[i].numbers[0] != dated[i].numbers[1]), unsure[0])
            raise self.origin.fault(
                f'the date "{self.texts[example]}" could be'
                f" {' or '.join(dates.ORDER_NAMES[order] for order in orders)},"
                f" and the other dates don't settle it. Set {self.origin.setting('date_order')} to"
                f" {' or '.join(orders)}."
            )
        if orders:
            self.notes.append(
                f"Dates are read {dates.ORDER_NAMES[orders[0]]}; {self.origin.setting('date_order')} changes that."
            )
        return orders[0] if orders else "dmy"

    def _spacing(self, days: Days) -> dates.Spacing:
        given = self.origin.layout.frequency
        spacing = dates.with_frequency(days, given) if given else dates.spacing(days)
        if spacing is None and self.origin.of_population:
            return dates.with_frequency(days, "daily")  # such as census dates
        if spacing is None:
            raise self.origin.fault(
                f"the dates ({', '.join(np.unique(days)[:4].astype('datetime64[D]').astype(str))}) are not evenly a"
                " day,"
                f" week, month, quarter or year apart. Say what one row covers with {self.origin.setting('frequency')}."
            )
        if not spacing.distinct(days):
            raise self.origin.fault(
                f"{self.origin.setting('frequency')} says {given}, but several dates fall in one such period."
                " It says what one row covers, and does not add rows up: remove or change it."
            )
        return spacing


def _week_start(year: int, week: int, weekday: int) -> int | None:
    """In every system, week 1 is the one that holds 4 January. None if the year has no such week."""
    fourths = (datetime.date(year, 1, 4), datetime.date(year + 1, 1, 4))
    first, next_first = (day_of(fourth) - (fourth.weekday() - weekday) % 7 for fourth in fourths)
    start = first + 7 * (week - 1)
    return start if start < next_first else None
