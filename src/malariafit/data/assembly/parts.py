"""One location's records as checked figures by period."""

from dataclasses import dataclass

import numpy as np

from malariafit.arrays import Floats
from malariafit.data.assembly.dating import dated_records
from malariafit.data.assembly.duplicates import one_per_period
from malariafit.data.assembly.totals import compare_with_totals
from malariafit.data.assembly.zeros import with_absent_periods, with_zeros
from malariafit.data.calendar import Days, Window, period_names
from malariafit.data.cells.numbers import is_dash, number
from malariafit.data.records.locations import identity
from malariafit.data.records.periods import ALWAYS
from malariafit.data.records.source import Indices, Source
from malariafit.data.remarks import Remarks, quoted
from malariafit.data.series import Frequency
from malariafit.errors import InputError

_LARGEST = 1e15  # whole numbers are exact below it, and no count comes near
_CALLED = {"population": "population", "share": "share from 0 to 1, or 0 to 100%", "level": "number"}


@dataclass(frozen=True, eq=False)
class Part:
    """Figures that are one term of a sum, or the whole series."""

    name: str
    frequency: Frequency
    starts: Days  # increasing
    values: Floats  # never NaN

    def at(self, starts: Days) -> Floats:
        """NaN for a period that has no figure."""
        if not len(self.starts):
            return np.full(len(starts), np.nan)
        nearest = np.minimum(np.searchsorted(self.starts, starts), len(self.starts) - 1)
        return np.where(self.starts[nearest] == starts, self.values[nearest], np.nan)


def read_parts(source: Source, location: int, window: Window, remarks: Remarks) -> list[Part]:
    """A location's figures: one part for each column or row value that is summed. A fault inside `window` is raised."""
    dated = dated_records(source, location, remarks)
    frequency, records, starts = dated.frequency, dated.records, dated.starts
    side = np.where(starts == ALWAYS, 0, window.side(starts, frequency))
    values = _checked_values(source, records, side, remarks)
    counting = source.target in ("cases", "count")
    if counting:
        values = with_zeros(source, records, values, side == 0, remarks)
        compare_with_totals(source, dated, values, side == 0, remarks)
    counted = starts[~np.isnan(values)]
    if source.target == "cases" and len(counted):
        blank_ends = starts[(side == 0) & ((starts < counted.min()) | (starts > counted.max()))]
        if len(blank_ends):
            names = period_names(np.unique(blank_ends), frequency)
            remarks.notes.append(f"The counts start or end with blanks ({names}), which are not fitted.")
    parts = []
    for name, members in _terms(source, records):
        own = members[np.argsort(starts[members], kind="stable")]
        periods, figures = one_per_period(source, frequency, records[own], starts[own], values[own], side[own], remarks)
        if counting and len(starts):
            periods, figures = with_absent_periods(source, frequency, starts[0], periods, figures, window, remarks)
        known = ~np.isnan(figures)
        parts.append(Part(name, frequency, periods[known], figures[known]))
    return parts


def _fault(source: Source, record: int, cause: str) -> InputError:
    name = source.figures[source.column[record]].column.name
    return source.table.origin.fault(cause, f'row {source.row_number(record)}, column "{name}"')


def _checked_values(source: Source, records: Indices, side: Indices, remarks: Remarks) -> Floats:
    inside = side == 0
    cells = source.cell[records]
    values = source.numbers.values[cells]
    special = np.unique(cells[source.numbers.special[cells]]).tolist()
    unread = [cell for cell in special if np.isnan(source.numbers.values[cell])]
    bad = np.isin(cells, [cell for cell in unread if number(source.cells[cell]).spelling == "bad"])
    largest = 1 if source.target == "share" else _LARGEST
    least = -_LARGEST if source.target == "level" else 0
    overlong = source.overlong[source.row[records]]
    wrong = bad | overlong | (values < least) | (values > largest) | ((values == 0) & (source.target == "population"))
    for at in [*np.flatnonzero(wrong & inside)[:1], *np.flatnonzero(wrong & (side > 0))[:1]]:
        text = "…" if source.table.of_patients else source.cells[cells[at]][:60]
        what = _CALLED.get(source.target, "count")
        if not inside[at]:
            remarks.later.append(f'"{text}" is not a {what}, and is read as missing. Correct it.')
        elif overlong[at]:
            raise _fault(
                source,
                records[at],
                "the row has more cells than there are column names. Put any number or name that holds the separator"
                " in quotes.",
            )
        else:
            raise _fault(
                source, records[at], f'"{text}" is not a {what}. Correct it, or empty the cell if it is unknown.'
            )

    used = set(cells[inside].tolist()) if special else set()
    _remark_on_spellings(source, [source.cells[cell] for cell in special if cell in used], remarks)
    return np.where(wrong, np.nan, values)


def _remark_on_spellings(source: Source, cells: list[str], remarks: Remarks) -> None:
    origin = source.table.origin
    spelled: dict[str, list[str]] = {}
    for cell in sorted(cells):
        spelled.setdefault(number(cell).spelling, []).append(cell)
    counting = source.target in ("cases", "count")
    if missing := [cell for cell in spelled.get("missing", []) if not (counting and is_dash(cell))]:
        remarks.notes.append(f"Cells with {quoted(missing, 5)} are read as missing, not as zero.")
    if "withheld" in spelled:
        remarks.warnings.append(
            f"Cells with {quoted(spelled['withheld'], 5)} are read as missing, which hides the lowest counts. Get the"
            " exact figures if you can."
        )
    if "footnote" in spelled:
        remarks.notes.append(
            f'Footnote marks, as in "{spelled["footnote"][0]}", are dropped: see the notes in {origin.name}.'
        )
    if "interval" in spelled and source.target == "cases":
        remarks.warnings.append(
            f'Figures such as "{spelled["interval"][0]}" have an interval, so they are estimates. Use reported counts'
            " if you have them."
        )
    if doubtful := next((cell for cell in sorted(cells) if number(cell).mark), None):
        mark = number(doubtful).mark
        meaning = "a decimal mark" if mark == source.numbers.decimal else "grouping thousands"
        reading = f'The mark in "{doubtful}" is read as {meaning}'
        customary = (source.table.grid.separator, mark) in ((",", ","), (";", "."))
        if source.numbers.decimal or customary:
            remarks.notes.append(f"{reading}; {origin.setting('decimal')} changes that.")
        else:
            remarks.warnings.append(
                f"{reading}, since people come in whole numbers. If that is wrong, set {origin.setting('decimal')}."
            )


def _terms(source: Source, records: Indices) -> list[tuple[str, Indices]]:
    """The terms of the sum, each with the positions of its records. A listed term that has none is there too."""
    choice = source.choice
    keys: list[tuple[list[str], Indices]] = []
    if len(choice.headers) > 1 and not choice.undecided:
        header_of = np.array([choice.headers.index(figures.measure) for figures in source.figures])
        keys.append(([" ".join(header) for header in choice.headers], header_of[source.column[records]]))
    absent = []
    for column, listed in choice.summed.items():
        codes, inverse = np.unique(column.cells[source.row[records]], return_inverse=True)
        found = [identity(column.texts[code]) for code in codes.tolist()]
        keys.append(
            (
                [column.texts[code] for code in codes.tolist()],
                np.array([found.index(name) for name in found], np.intp)[inverse],
            )
        )
        absent += [(name, records[:0]) for name in listed if identity(name) not in found]
    if not keys or not len(records):
        return [("", np.arange(len(records)))]
    combined = np.ravel_multi_index([index for _, index in keys], [len(names) for names, _ in keys])
    order = np.argsort(combined, kind="stable")
    groups = np.split(order, np.flatnonzero(np.diff(combined[order])) + 1)
    return [(", ".join(names[index[group[0]]] for names, index in keys), group) for group in groups] + absent
