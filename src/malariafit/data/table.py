"""A file as one table whose columns have roles: periods, places, measures, other labels, and figures."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from malariafit.data import vocabulary as words
from malariafit.data.columns import Column, exact_matches, kind_of_parts, named_column
from malariafit.data.countries import country_code
from malariafit.data.grid import Grid, Sheet, open_sheets
from malariafit.data.header import Frame, find_frame
from malariafit.data.numbers import is_missing, is_number
from malariafit.data.origin import Origin
from malariafit.data.timing import Pieces, Timing, find_timing
from malariafit.data.vocabulary import fold, kind_of, quoted, says
from malariafit.errors import InputError, suggest


@dataclass(frozen=True, eq=False)
class Figures:
    """A column of numbers."""

    column: Column
    measure: tuple[str, ...]  # its name without any period; the columns of one measure in a wide table share it
    period: Pieces | None  # what its name says of the period; None if its figures hold for all periods


@dataclass(frozen=True, eq=False)
class Table:
    origin: Origin
    grid: Grid
    frame: Frame
    timing: Timing
    columns: list[Column]  # all of them, with names filled down their blocks
    figures: list[Figures]
    places: list[Column]  # columns that name locations
    measures: list[Column]  # columns that say what each row counts
    labels: list[Column]  # every column that tells rows apart: places, measures, and breakdowns such as age
    notes: tuple[str, ...]

    def headings(self) -> NDArray[np.bool_]:
        """The rows that only name the block below them."""
        cells = self.grid.cells[self.frame.body]
        naming = [column.index for column in self.labels if np.any(column.cells != cells[:, column.index])]
        return np.asarray((np.count_nonzero(cells, axis=1) == 1) & cells[:, naming].any(axis=1))

    def overlong(self) -> NDArray[np.bool_]:
        """The rows with cells beyond the last column name, as when `1,234` is written without quotes."""
        if self.frame.width is None:
            return np.zeros(len(self.frame.body), bool)
        return np.asarray(self.grid.cells[self.frame.body, self.frame.width :].any(axis=1))


def read_table(path: Path, origin: Origin) -> Table:
    """The table in a file. Of several sheets, the only one that holds a table, or the one that the settings name."""
    sheets = open_sheets(path, origin)
    wanted = origin.layout.sheet
    if wanted and sheets[0].name:
        found = exact_matches(wanted, ([sheet.name] for sheet in sheets))
        if not found:
            raise origin.fault(
                f'{origin.setting("sheet")} names no sheet "{wanted}". {suggest(wanted, (s.name for s in sheets))}'
            )
        sheets = [sheets[found[0]]]
    sheets = [sheet for sheet in sheets if not sheet.hidden] or sheets
    tables, faults = {}, []
    for sheet in sheets:
        own = replace(origin, name=f'{origin.name}, sheet "{sheet.name}"') if len(sheets) > 1 else origin
        try:
            tables[sheet.name] = _table(sheet, own)
        except InputError as fault:
            faults.append(fault)
    if not tables:
        raise max(faults, key=lambda fault: "no table" not in str(fault), default=origin.fault("it has no sheets."))
    timed = {name: table for name, table in tables.items() if table.timing.down or table.timing.across} or tables
    if len(timed) > 1:
        raise origin.fault(f"several sheets hold tables: {quoted(timed)}. Pick one with {origin.setting('sheet')}.")
    return next(iter(timed.values()))


def _table(sheet: Sheet, origin: Origin) -> Table:
    grid = sheet.load()
    frame = find_frame(grid, origin)
    cells = np.asfortranarray(grid.cells[frame.body])
    columns = [
        Column(index, parts, cells[:, index], grid.texts)
        for index, parts in enumerate(frame.names[: frame.width])
        if parts or cells[:, index].any()
    ]
    timing = find_timing(columns, f"{frame.title} {sheet.name}", origin)
    timed = bool(timing.down or timing.across)
    if not timed and not origin.of_population:
        raise origin.fault(
            f"none of its columns ({quoted((column.name for column in columns), 12)}) holds periods with a year, such"
            " as"
            f" 2015, 2015-03, 2015W10 or 2015-03-08. Add one, or set {origin.setting('period_column')}"
            f" or {origin.setting('header_row')}."
        )
    wanted = origin.layout.location_column
    chosen = named_column(wanted, columns, origin, "location_column") if wanted else None

    figures, labels, filled = [], [], []
    for at, column in enumerate(columns):
        if column.index in timing.across:
            period, measure = timing.across[column.index]
            figures.append(Figures(column, measure, period))
        elif column.index in timing.about_time and column is not chosen:
            columns[at] = column.filled_down()
        elif column is not chosen and _holds_figures(column):
            twice = sum(other.parts == column.parts for other in columns) > 1 or not column.parts
            measure = (*column.parts, f"column {column.index + 1}") if twice else column.parts
            figures.append(Figures(column, measure, {} if timed and not timing.across else None))
        elif column is chosen or (column.sample and not says(words.REMARK, " ".join(column.parts[-1:]))):
            columns[at] = column.filled_down()
            labels.append(columns[at])
            filled += [column.name] * (columns[at] is not column)
    if not figures:
        raise origin.fault(
            f"none of its columns ({quoted((column.name for column in columns), 12)}) holds counts. Each row must"
            " give the number of cases in a period; a list with one row for each patient must be added up first."
        )
    places = [c for c in labels if c.index == chosen.index] if chosen else [c for c in labels if _names_places(c)]
    measures = [column for column in labels if column not in places and _names_measures(column)]

    names = f"column names in row {frame.header_row}" if frame.header_row else "no column names"
    member = f'"{sheet.name}" in a zip archive, ' if sheet.name and grid.separator else ""
    notes = [f"{origin.name} is read as {member}{grid.note}, with {names}."]
    notes += [timing.note(origin.name)] if timed else []
    notes += [f"Blanks in {quoted(filled)} take the name above them."] if filled else []
    return Table(origin, grid, frame, timing, columns, figures, places, measures, labels, tuple(notes))


def _holds_figures(column: Column) -> bool:
    # Districts and age groups may be numbered, but "North District" heads that district's counts.
    bare = words.CODE.sub("", fold(" ".join(column.parts[-1:]))).replace("name", "").replace("group", "").strip()
    if any(pattern.fullmatch(bare) for pattern in (*words.PLACE_LEVELS, words.BREAKDOWN)):
        return False
    share = column.share(is_number, is_missing)
    blank = all(map(is_missing, column.sample))
    return share >= 0.5 or blank or (share > 0 and kind_of_parts(column.parts) in ("cases", "population", "value"))


def _names_places(column: Column) -> bool:
    if says(words.NOT_A_PLACE, column.name):
        return False
    return place_level(column) >= 0 or column.share(country_code) >= 0.6


def place_level(column: Column) -> int:
    """From 0 for a location of any kind, through countries, to facilities; -1 if the name says nothing of places."""
    if says(words.COUNTRY, column.name) and not says(words.PLACE_LEVELS[-1], column.name):
        return 1  # also "WHO region / Country"
    return max((level for level, pattern in enumerate(words.PLACE_LEVELS) if says(pattern, column.name)), default=-1)


def _names_measures(column: Column) -> bool:
    if says(words.MEASURE, column.name):
        return True
    return (
        not says(words.BREAKDOWN, column.name)
        and column.share(lambda cell: kind_of(cell) not in (None, "value")) >= 0.5
    )
