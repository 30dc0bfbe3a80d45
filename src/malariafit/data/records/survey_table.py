"""A file of prevalence surveys: which of its columns say what, and each row's figures."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from malariafit.arrays import Floats
from malariafit.data.cells import vocabulary as words
from malariafit.data.cells.numbers import is_figure, is_missing, read_numbers
from malariafit.data.cells.vocabulary import fold, kind_of, says
from malariafit.data.layout.columns import Column, named_column
from malariafit.data.layout.table import Table, plain_table, read_table
from malariafit.data.records.field_work import Span, field_work
from malariafit.data.records.measures import rows_kept
from malariafit.data.records.shares import read_shares
from malariafit.data.remarks import Origin, Remarks, quoted
from malariafit.data.settings import SurveySettings


@dataclass(frozen=True, eq=False)
class SurveyTable:
    """Each list and array has an entry for every row of the table."""

    table: Table
    kept: NDArray[np.bool_]  # by `where`
    spans: list[Span | None]
    time_columns: list[Column]
    figures: dict[str, tuple[Column, Floats]]  # those of "share", "positive" and "tested" that the file has
    remarks: Remarks


def open_surveys(own: SurveySettings, folder: Path) -> SurveyTable:
    table = read_table(folder / own.file, Origin(Path(own.file).name, own, "surveys"), plain_table)
    kept = rows_kept(table)
    remarks = Remarks([*table.notes], [*table.grid.warnings])
    remarks.notes += [f'Surveys are chosen by "{name}".' for name in own.where]
    spans, time_columns = field_work(table, remarks)
    figures = {}
    for role, column in _figure_columns(table, own, time_columns).items():
        cells = [column.texts[code] for code in column.cells.tolist()]
        if role == "share":
            # A title speaks for a column that is called no more than "Value".
            name = column.name if kind_of(column.name) != "value" else f"{table.frame.title} {column.name}".strip()
            numbers = read_shares(cells, name, table.origin, remarks, can_be_tiny=True)
        else:
            numbers = read_numbers(cells, own.decimal, fractional=False)
        figures[role] = column, numbers.values
        remarks.notes.append(f'The surveys\' `{role}` is from "{column.name}".')
    return SurveyTable(table, kept, spans, time_columns, figures, remarks)


def _figure_columns(table: Table, own: SurveySettings, time_columns: list[Column]) -> dict[str, Column]:
    origin = table.origin
    by_role: dict[str, list[Column]] = {"share": [], "positive": [], "tested": [], "value": [], "": []}
    for column in table.columns:
        if column not in time_columns and column.share(is_figure, is_missing) >= 0.5:
            by_role[_role(column.name)].append(column)
    results = by_role["share"] or by_role["positive"] or by_role["value"]
    if own.column:
        results = [named_column(own.column, table.columns, origin, "column")]
    if len(results) != 1:
        cause = "it has several results" if results else "no column is called `share`, `prevalence` or `positive`"
        raise origin.fault(
            f"{cause}: {quoted(column.name for column in results or table.columns)}. Pick the share, or the number"
            f" positive, with {origin.setting('column')}."
        )
    (result,) = results
    role = "positive" if _role(result.name) == "positive" and not own.unit else "share"
    found = {role: result}
    for other in ("positive", "tested"):
        # Of "RDT tested" and "Microscopy tested", the one that goes with the result.
        alike = [column for column in by_role[other] if _subject(column.name) & _subject(result.name)]
        candidates = [column for column in alike or by_role[other] if column is not result]
        if len(candidates) == 1 and (alike or len(by_role["share"]) < 2 or not _subject(candidates[0].name)):
            found.setdefault(other, candidates[0])
    if "share" not in found and "tested" not in found:
        raise origin.fault(
            f'"{result.name}" counts the positive, but no one column counts those tested. Add one called `tested`,'
            " or give `share`."
        )
    return found


def _role(name: str) -> str:
    if says(words.UNCERTAINTY, name):
        return ""
    if says(words.PREVALENCE, name) or kind_of(name) == "rate":
        return "share"
    if says(words.POSITIVE, name):
        return "positive"
    if says(words.TESTED, name) or says(words.SAMPLE, name):
        return "tested"
    return "value" if kind_of(name) == "value" else ""


def _subject(name: str) -> set[str]:
    """The words of a name that don't give its role."""
    return {word for word in fold(name).split() if not _role(word) and not re.fullmatch("of|de|by|no|total", word)}
