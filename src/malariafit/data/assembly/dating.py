"""One location's records, each with its period; those without one are totals, or faults."""

import re
from dataclasses import dataclass

import numpy as np

from malariafit.data.calendar import FIRST_WEEKDAYS, Days, week_start
from malariafit.data.cells import vocabulary as words
from malariafit.data.cells.period_labels import UNTIL, label
from malariafit.data.cells.vocabulary import says
from malariafit.data.records.frequency import OTHER_FREQUENCY, settle
from malariafit.data.records.periods import ALWAYS, UNREADABLE
from malariafit.data.records.source import Indices, Source
from malariafit.data.remarks import Remarks, plural
from malariafit.data.series import Frequency
from malariafit.errors import InputError


@dataclass(frozen=True, eq=False)
class Dated:
    frequency: Frequency
    records: Indices
    starts: Days  # one for each record
    totals: Indices  # other records, in rows that say that they are totals


def dated_records(source: Source, location: int, remarks: Remarks) -> Dated:
    origin, records = source.table.origin, source.records[location]
    settled = settle(source, records)
    remarks.notes += settled.remarks.notes
    remarks.warnings += settled.remarks.warnings
    labels = source.label[records]
    starts = settled.starts[labels]
    if settled.moved:
        moved = records[np.isin(labels, settled.moved)]
        shown = [f"row {source.row_number(at)} ({source.labels[source.label[at]]})" for at in moved[:3]]
        remarks.warnings.append(
            f"Some weekly dates in {origin.name} are on another weekday than the rest, and were moved to it, as in"
            f" {', '.join(shown)}. Check them."
        )
    others = records[(starts == OTHER_FREQUENCY) & ~np.isnan(source.numbers.values[source.cell[records]])]
    if len(others):
        remarks.warnings.append(
            f"Only the {settled.frequency} figures are read, not those such as"
            f' "{source.labels[source.label[others[0]]]}". To read those instead, set {origin.setting("frequency")}.'
        )
    undated, totals = records[starts == UNREADABLE], records[:0]
    if len(undated) and origin.layout.count_by:
        rows = ", ".join(str(source.row_number(record)) for record in undated[:5])
        remarks.warnings.append(
            f"For want of a date that can be read, {len(undated):,} of {len(records):,} patients are not counted, as in"
            f" {plural('row', len(undated))} {rows}. Give them one, or count by another column."
        )
    elif len(undated):
        totals = _totals_among(source, undated, source.row[records[starts != UNREADABLE]].max(initial=-1), remarks)
    return Dated(settled.frequency, records[starts >= ALWAYS], starts[starts >= ALWAYS], totals)


def _totals_among(source: Source, undated: Indices, last_dated_row: int, remarks: Remarks) -> Indices:
    origin, labels = source.table.origin, source.label[undated]
    sums = []
    for record in undated[np.unique(labels, return_index=True)[1]]:
        text = source.labels[source.label[record]]
        if origin.of_population and re.fullmatch(r"-\d+|1?\d{1,3}", text):
            continue  # long-run population tables go back to antiquity
        name = f"{text} {source.table.grid.row(source.row_number(record) - 1)[0]}"
        if says(words.TOTAL, name) or re.fullmatch(r"\d{4} ?[-–] ?\d{4}", text):
            remarks.notes.append("Rows of totals are left out.")
            if says(words.SUM, name) and not says(words.AVERAGE, name):
                sums.append(source.label[record])
        elif not text or (source.row[record] > last_dated_row and not any(map(str.isdigit, text))):
            instead = f" ({text})" if text else ""
            remarks.warnings.append(
                f"The figure {source.cells[source.cell[record]]} in {origin.name} has no period{instead} and is left"
                " out. If it is not a total, give it one."
            )
        else:
            raise _not_a_period(source, record)
    return undated[np.isin(labels, sums)]


def _not_a_period(source: Source, record: int) -> InputError:
    origin, text = source.table.origin, source.labels[source.label[record]]
    found, given = label(text), origin.layout.weeks
    cause, remedy = "is not a period like the others", "Correct it"
    if UNTIL in text:
        cause = "is not a year, quarter, month, week or day"
    elif found and found.kind in ("week", "s", "pair") and found.numbers[1] == 53:
        cause = "is a 53rd week in a year of 52"
        for system, weekday in FIRST_WEEKDAYS.items():
            if given in FIRST_WEEKDAYS and week_start(found.numbers[0], 53, weekday) is not None:
                remedy += f", or set {origin.setting('weeks')} to {system}"
    elif found and found.kind == "pair" and not origin.layout.frequency:
        remedy += f", or if these are weeks, set {origin.setting('frequency')} to weekly"
    shown = "its date" if source.table.of_patients else f'"{text}"'
    return origin.fault(f"{shown} {cause}. {remedy}.", f"row {source.row_number(record)}")
