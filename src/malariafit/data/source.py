"""One measure of one table, as a list of records that can be taken out location by location."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from malariafit.data.columns import Column, kind_of_parts
from malariafit.data.labels import compose
from malariafit.data.measures import Choice, Target, choose, several_measures
from malariafit.data.numbers import Numbers, read_numbers
from malariafit.data.periods import ALWAYS, UNREADABLE, Periods, read_periods
from malariafit.data.places import Places, place_column, places_in_header, places_in_rows
from malariafit.data.remarks import Remarks
from malariafit.data.table import Figures, Table
from malariafit.data.vocabulary import BREAKDOWN, MILLIONS, kind_of, quoted, says

Indices = NDArray[np.intp]


@dataclass(frozen=True, eq=False)
class Source:
    """A record is one cell of figures. The arrays `row`, `column`, `label` and `cell` have an entry for each."""

    table: Table
    target: Target
    choice: Choice
    figures: list[Figures]
    row: Indices  # in the table's body
    column: Indices  # into `figures`
    label: Indices  # into `labels` and `periods.starts`
    cell: Indices  # into `cells` and `numbers.values`
    labels: list[str]
    cells: list[str]
    periods: Periods
    numbers: Numbers
    overlong: NDArray[np.bool_]  # by row
    places: Places | None  # None if the table names no location
    place_column: Column | None  # None too if each location has its own column
    records: list[Indices]  # for each place, or one for the whole table

    def described(self) -> list[str]:
        """Everything that the table says about what these figures are."""
        headers = self.choice.headers[:1] if self.choice.undecided else self.choice.headers
        return [" ".join(header) for header in headers if header] + self.choice.described

    def explain_layout(self, remarks: Remarks) -> None:
        table = self.table
        remarks.notes += [*table.notes, *self.periods.notes, *(self.places.notes if self.places else [])]
        remarks.warnings += [*table.grid.warnings, *table.frame.warnings, *self.periods.warnings]

    def explain_measure(self, remarks: Remarks) -> None:
        subject = "Counts" if self.target == "cases" else "Populations"
        names = [] if self.choice.undecided else [" ".join(header) for header in self.choice.headers if header]
        if names:
            remarks.notes.append(f"{subject} are {'the sum of' if len(names) > 1 else 'from'} {quoted(names, 12)}.")
        if self.choice.described:
            remarks.notes.append(f"{subject} are in rows labelled {quoted(self.choice.described)}.")
        remarks.notes += self.choice.notes


def read_source(table: Table, target: Target, measures: list[str], locations: list[str] | None) -> Source:
    """`locations` are the names that will be asked for: none for `all`, and None if no location was set."""
    choice = choose(table, target, measures)
    if choice.undecided and locations is None:
        raise several_measures(table, target, choice.headers)
    if not measures:
        _refuse_other_measure(table, target, choice)
    header_index = {header: at for at, header in enumerate(choice.headers)}
    figures = [found for found in table.figures if found.measure in header_index]
    rows = np.flatnonzero(choice.rows)
    row, column = np.tile(rows, len(figures)), np.repeat(np.arange(len(figures)), len(rows))
    codes = np.concatenate([found.column.cells[rows] for found in figures])
    distinct, cell = np.unique(codes, return_inverse=True)
    cells = [table.grid.texts[code] for code in distinct.tolist()]
    fractional = any(
        says(MILLIONS, name) or kind_of(name) == "rate" for name in (*choice.headers[0], *choice.described)
    )
    numbers = read_numbers(cells, table.origin.layout.decimal, fractional)
    labels, label_of, periods = _periods(table, figures, rows, codes > 0)

    # Headings and notes have no period and no figure, and name no location.
    real = (periods.starts[label_of] != UNREADABLE) | ~np.isnan(numbers.values[cell])
    dated = np.zeros(len(choice.rows), bool)
    dated[row[periods.starts[label_of] != UNREADABLE]] = True
    places: Places | None = None
    names = None if choice.undecided else place_column(table, dated, locations or [], list(choice.summed))
    if names is None and not choice.undecided and not table.places:
        names = _unnamed_place_column(table, choice, dated, row[real], label_of[real], column[real], locations or [])
    if choice.undecided:
        places = places_in_header(choice.headers)
        place = np.array([header_index[found.measure] for found in figures])[column]
    elif names is not None:
        places, place_of_row = places_in_rows(table, names, dated)
        place = _with_undated_rows(names, place_of_row)[row]
    else:
        place = np.zeros(len(row), np.intp)
    kept = np.flatnonzero(real & (place >= 0))
    kept = kept[np.argsort(place[kept], kind="stable")]
    records = np.split(kept, np.searchsorted(place[kept], np.arange(1, len(places.every) if places else 1)))
    return Source(
        table, target, choice, figures, row, column, label_of, cell, labels, cells, periods, numbers,
        table.overlong(), places, names, records,
    )  # fmt: skip


def _refuse_other_measure(table: Table, target: Target, choice: Choice) -> None:
    """Stops at figures that say that they are something else, as when the two files are swapped."""
    kinds = {kind_of_parts(choice.headers[0]), *map(kind_of, choice.described)} - {None, "value"}
    wrong = {"population", "deaths", "other", "bound"} if target == "cases" else {"cases", "deaths", "rate", "other"}
    if kinds and kinds <= wrong:
        what = choice.described[:1] or [" ".join(choice.headers[0])]
        key = "column" if target == "cases" else "population_column"
        raise table.origin.fault(
            f"its figures are {quoted(what)}, which does not sound like {target}. Use another file, or if they are,"
            f" name them with {table.origin.setting(key)}."
        )


def _periods(
    table: Table, figures: list[Figures], rows: Indices, filled: NDArray[np.bool_]
) -> tuple[list[str], Indices, Periods]:
    """The distinct period labels, each record's index into them, and what they mean."""
    if all(found.period is None for found in figures):
        return [""], np.zeros(len(filled), np.intp), Periods("yearly", np.array([ALWAYS]))
    down = table.timing.down
    group = np.zeros(len(rows), np.int64)
    for column in down.values():
        group = np.unique(group * len(column.texts) + column.cells[rows], return_inverse=True)[1]
    examples = rows[np.unique(group, return_index=True)[1]]
    pieces = [{role: column.texts[column.cells[row]] for role, column in down.items()} for row in examples.tolist()]
    index: dict[str, int] = {}
    by_header: dict[tuple[str, ...], Indices] = {}
    for found in figures:
        across = found.period or {}
        if (key := tuple(across.values())) not in by_header:
            composed = (compose(table.timing.fixed | own | across) for own in pieces)
            by_header[key] = np.array([index.setdefault(text, len(index)) for text in composed], np.intp)[group]
    label_of = np.concatenate([by_header[tuple((found.period or {}).values())] for found in figures])
    labels = list(index)
    # A table of years by weeks has a cell for every week 53, so only the filled ones say which years have it.
    used = np.bincount(label_of[filled], minlength=len(labels)) > 0
    texts = ["" if not seen and text.endswith("week 53") else text for text, seen in zip(labels, used, strict=True)]
    heading = " ".join(column.name for role, column in down.items() if role != "end")
    return labels, label_of, read_periods(texts, heading, table.origin)


def _unnamed_place_column(
    table: Table,
    choice: Choice,
    dated: NDArray[np.bool_],
    row: Indices,
    label_of: Indices,
    column: Indices,
    wanted: list[str],
) -> Column | None:
    """Where no column says that it holds places: one that has a wanted name, or that tells a period's rows apart."""
    free = [
        c for c in table.labels if c not in table.measures and c not in choice.summed and not says(BREAKDOWN, c.name)
    ]
    asked = {name.casefold() for name in wanted}
    for candidate in free:
        if asked & {value.casefold() for value in candidate.distinct}:
            return candidate
    slots = label_of.astype(np.int64) * (column.max(initial=0) + 1) + column
    if choice.summed or len(np.unique(slots)) == len(slots):
        return None
    return next((candidate for candidate in free if len(np.unique(candidate.cells[dated])) > 1), None)


def _with_undated_rows(names: Column, place_of_row: Indices) -> Indices:
    """A row with an unreadable period still belongs to its place, whose fault it then is."""
    place_of_code = np.full(len(names.texts), -1, np.intp)
    known = place_of_row >= 0
    place_of_code[names.cells[known]] = place_of_row[known]
    return place_of_code[names.cells]
