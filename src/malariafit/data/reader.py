"""From settings to one series for each location asked for."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from malariafit.data.calendar import Days, covering, day_of, in_step, last_days, middle_days, period_name
from malariafit.data.denominators import population_of
from malariafit.data.doubts import doubts_about_names, remark_on_counts
from malariafit.data.files import Files, OpenFiles, open_files
from malariafit.data.remarks import Remarks
from malariafit.data.selection import Request, locate, requests
from malariafit.data.series import Series
from malariafit.data.settings import DataSettings, first_and_last_day, setting
from malariafit.data.source import Source
from malariafit.data.sums import add_up
from malariafit.data.tally import Part, read_parts
from malariafit.errors import InputError

_FAR = 10**6  # days; beyond every period, for a range with no end


@dataclass(frozen=True)
class Reading:
    location: str
    series: Series | None  # the periods from `from` to `to`
    holdout: Series | None  # the periods after `to`
    problem: str | None  # why there is no series


def read_series(settings: DataSettings, folder: Path, opened: OpenFiles | None = None) -> list[Reading]:
    """Paths are relative to `folder`. With a list of locations or `all`, one location's fault is its `problem`."""
    files = (opened or open_files)(settings, folder)
    readings = []
    for request in requests(settings, files.cases):
        try:
            readings.append(_reading(request, files, settings))
        except InputError as fault:
            if not settings.several():
                raise
            readings.append(Reading(request.place.name, None, None, str(fault)))
    return readings


def _reading(request: Request, files: Files, settings: DataSettings) -> Reading:
    window = (
        day_of(first_and_last_day(settings.from_)[0]) if settings.from_ else -_FAR,
        day_of(first_and_last_day(settings.to)[1]) if settings.to else _FAR,
    )
    frequency = files.cases[0].periods.frequency
    remarks = Remarks()
    counts = _counts(request, files.cases, window, remarks)
    middles = middle_days(counts.starts, frequency)
    inside = counts.starts[(middles >= window[0]) & (middles <= window[1])]
    if not len(inside):
        raise _no_counts(request, files.cases[0], counts, settings)
    first, last = window[0] if settings.from_ else inside[0], window[1] if settings.to else inside[-1]
    starts = covering(first, max(last, counts.starts[-1]), inside[0], frequency)
    middles = middle_days(starts, frequency)
    population = population_of(request, files, settings, window, remarks)

    def series(periods: Days, said: Remarks) -> Series:
        cases = np.full(len(periods), np.nan)
        cases[np.isin(periods, counts.starts)] = counts.values[np.isin(counts.starts, periods)]
        dates = periods.astype("datetime64[D]"), last_days(periods, frequency).astype("datetime64[D]")
        built = Series(request.place.name, frequency, *dates, cases, population(periods, frequency, said))
        span = f"{period_name(periods[0], frequency)} to {period_name(periods[-1], frequency)}"
        said.notes.append(f"The series has {len(periods)} {frequency} period{'s' * (len(periods) > 1)}, {span}.")
        remark_on_counts(built, said)
        return replace(built, notes=tuple(dict.fromkeys(said.notes)), warnings=tuple(dict.fromkeys(said.warnings)))

    fitted = series(starts[(middles >= window[0]) & (middles <= window[1])], remarks)
    later = starts[(middles > window[1]) & (starts <= counts.starts[-1])]
    holdout = series(later, Remarks(warnings=remarks.later)) if len(later) else None
    return Reading(request.place.name, fitted, holdout, None)


def _counts(request: Request, sources: list[Source], window: tuple[int, int], remarks: Remarks) -> Part:
    frequency = sources[0].periods.frequency
    totals = []
    for source, members in zip(sources, request.members, strict=True):
        source.explain_layout(remarks)
        source.explain_measure(remarks)
        remarks.warnings += doubts_about_names(source)
        parts = []
        for place in members or [request.place]:
            for part in read_parts(source, locate(source, place) if members else 0, window, remarks):
                parts.append(replace(part, name=f"{place.name} {part.name}".strip()) if len(members) > 1 else part)
        totals.append(replace(add_up(parts, frequency, window, remarks), name=source.table.origin.name))
    remarks.notes += request.notes
    if len(totals) == 1:
        return totals[0]
    starts = np.concatenate([total.starts for total in totals])
    if not in_step(starts, frequency):
        raise InputError(
            f"The {frequency} periods of the files in `cases` start on different days, so they can't be summed."
        )
    spans = sorted((total.starts[0], total.starts[-1]) for total in totals if len(total.starts))
    if len(spans) == len(totals) and np.all(np.diff(np.ravel(spans))[1::2] > 0):
        remarks.warnings.append(
            "The files share no period, so they are joined end to end, not summed. Check that each covers the whole"
            " location."
        )
        order = np.argsort(starts)
        return Part("", starts[order], np.concatenate([total.values for total in totals])[order])
    remarks.notes.append("The files' counts are summed.")
    return add_up(totals, frequency, window, remarks)


def _no_counts(request: Request, source: Source, counts: Part, settings: DataSettings) -> InputError:
    cause = f'there are no counts for "{request.place.name}"'
    if not len(counts.starts):
        return source.table.origin.fault(f"{cause}. Check the file, and {setting('column')}.")
    asked = f"{f' from {settings.from_}' * bool(settings.from_)}{f' up to {settings.to}' * bool(settings.to)}"
    first, last = (period_name(start, source.periods.frequency) for start in counts.starts[[0, -1]])
    return source.table.origin.fault(
        f"{cause}{asked}; they run from {first} to {last}. Change {setting('from')} or {setting('to')}."
    )
