"""Several rows for one period: taken once if they agree, and otherwise never chosen between unasked."""

import numpy as np

from malariafit.arrays import Floats
from malariafit.data import vocabulary as words
from malariafit.data.calendar import Days, period_name
from malariafit.data.periods import ALWAYS, UNREADABLE
from malariafit.data.places import BLANK
from malariafit.data.remarks import Remarks
from malariafit.data.source import Indices, Source
from malariafit.data.vocabulary import quoted, says
from malariafit.errors import InputError


def one_per_period(
    source: Source, records: Indices, starts: Days, values: Floats, side: Indices, remarks: Remarks
) -> Floats:
    """The figure of each distinct start. The arguments are in order of `starts`, and of the file within each."""
    first = np.flatnonzero(np.diff(starts, prepend=UNREADABLE))
    if len(first) == len(starts):
        return values
    table, rule = source.table, source.table.origin.layout.duplicates
    rows = source.row[records]
    lowest, highest = np.fmin.reduceat(values, first), np.fmax.reduceat(values, first)
    if rule:
        remarks.notes.append(f"Where a period has several rows, the {rule} is taken.")
        if rule != "sum":
            return values[first if rule == "first" else np.append(first[1:], len(starts)) - 1]
        # A population repeated on every row is not to be added up.
        return np.where((lowest == highest) & (source.target == "population"), highest, np.add.reduceat(values, first))

    conflict = lowest < highest
    # Equal counts for men and for women are not one count given twice.
    telling = (
        [c for c in table.labels if c is not source.place_column and c not in source.choice.summed]
        if source.target == "cases"
        else []
    )
    for column in telling:
        cells = column.cells[rows]
        conflict |= (np.minimum.reduceat(cells, first) < np.maximum.reduceat(cells, first)) & ~np.isnan(highest)
    for start in starts[first[conflict & (side[first] == 0)]]:
        raise _conflict(source, records[starts == start], start)
    if np.any(conflict & (side[first] > 0)):
        remarks.later.append("Rows that disagree on a period are read as missing. Keep one of them.")
    if source.target == "cases":
        remarks.notes.append("Repeated rows with the same count are taken once.")
    return np.where(conflict, np.nan, highest)


def _conflict(source: Source, records: Indices, start: int) -> InputError:
    table, origin, rows = source.table, source.table.origin, source.row[records]
    when = "one location" if start == ALWAYS else period_name(start, source.periods.frequency)
    figures = quoted((source.cells[cell] for cell in source.cell[records]), 5)
    cause = f"there are {len(records)} figures for {when}: {figures}."
    place = f"rows {', '.join(str(row + 1) for row in table.frame.body[rows[:5]])}"
    numeric = {figures.column.index for figures in table.figures}
    others = [column for column in table.columns if column.index not in numeric]
    for column in sorted(others, key=lambda column: (column not in table.labels, says(words.CODE, column.name))):
        values = [column.texts[code] or BLANK for code in np.unique(column.cells[rows]).tolist()]
        if len(values) > 1 and column is not source.place_column:
            return origin.fault(
                f'{cause} They differ in column "{column.name}": {quoted(values)}. Pick one with'
                f" {origin.setting('where')},"
                f' as in "{column.name}={values[0]}", or sum them with "{column.name}=all".',
                place,
            )
    remedy = f"Correct the file, or set {origin.setting('duplicates')} to first, last or sum."
    if source.places is None:
        remedy += f" If they are different places, name their column with {origin.setting('location_column')}."
    return origin.fault(f"{cause} {remedy}", place)
