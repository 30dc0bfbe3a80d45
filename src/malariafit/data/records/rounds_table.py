"""A file of an intervention's rounds: a row for each, with its date and perhaps its location."""

from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from malariafit.data.cells.numbers import is_missing, is_number
from malariafit.data.cells.period_labels import label
from malariafit.data.layout.columns import Column
from malariafit.data.layout.grid import Grid
from malariafit.data.layout.header import Frame, find_frame
from malariafit.data.layout.table import Table, plain_table, read_table
from malariafit.data.records.field_work import Span, field_work
from malariafit.data.records.measures import rows_kept
from malariafit.data.remarks import Origin, Remarks, quoted
from malariafit.data.settings import RoundsFile
from malariafit.errors import InputError

_NO_TABLE = "no table of rounds was found. Give each round a row, with a date such as 2016-10-09."


@dataclass(frozen=True, eq=False)
class RoundsTable:
    """Each list and array has an entry for every row of the table."""

    table: Table
    kept: NDArray[np.bool_]  # by `where`
    spans: list[Span | None]
    time_columns: list[Column]
    remarks: Remarks


def open_rounds(key: str, own: RoundsFile, folder: Path) -> RoundsTable:
    own = own.model_copy(update={"period_column": own.period_column or own.column})
    table = read_table(folder / own.file, Origin(Path(own.file).name, own, key), partial(plain_table, find=_frame))
    remarks = Remarks([*table.notes], [*table.grid.warnings, *table.frame.warnings])
    remarks.notes += [f'Rounds are chosen by "{name}".' for name in own.where]
    try:
        spans, time_columns = field_work(table, remarks, "round")
    except InputError:
        dated = [column for column in table.columns if column.share(_is_date, is_missing) > 0.5]
        if own.period_column or len(dated) != 1:
            raise
        layout = own.model_copy(update={"period_column": f"column {dated[0].index + 1}"})
        table = replace(table, origin=replace(table.origin, layout=layout))
        spans, time_columns = field_work(table, remarks, "round")
    unread = [c.name for c in table.columns if c not in time_columns and c.share(_is_date, is_missing) > 0.5]
    if unread and not own.period_column:
        raise table.origin.fault(
            f"it has several columns of dates: {quoted([time_columns[0].name, *unread])}. Give each round a row, or"
            f" pick one column with {table.origin.setting('column')}."
        )
    return RoundsTable(table, rows_kept(table), spans, time_columns, remarks)


def _is_date(cell: str) -> bool:
    return not is_number(cell) and label(cell) is not None


def _frame(grid: Grid, origin: Origin) -> Frame:
    """A bare list of dates is a table here, though its lone cells would be titles elsewhere."""
    if np.count_nonzero(grid.cells.any(axis=0)) > 1:
        try:
            return find_frame(grid, origin, maybe_wide=False)
        except InputError:
            raise origin.fault(_NO_TABLE) from None
    rows = np.flatnonzero(grid.cells.any(axis=1))
    cells = ["".join(grid.row(row)) for row in rows.tolist()]
    first = next((at for at, cell in enumerate(cells) if cell[0].isdigit() or label(cell)), None)
    if first is None:
        raise origin.fault(_NO_TABLE)
    names: list[tuple[str, ...]] = [("date",) if cell else () for cell in grid.row(int(rows[0]))]
    return Frame("", names, int(rows[first - 1]) + 1 if first else 0, rows[first:], None)
