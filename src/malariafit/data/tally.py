"""One location's records as checked figures by period."""

import re
from dataclasses import dataclass

import numpy as np

from malariafit.arrays import Floats
from malariafit.data import vocabulary as words
from malariafit.data.calendar import Days, middle_days, period_names
from malariafit.data.duplicates import one_per_period
from malariafit.data.labels import label
from malariafit.data.numbers import number
from malariafit.data.periods import ALWAYS, OTHER_FREQUENCY, UNREADABLE
from malariafit.data.places import identity
from malariafit.data.remarks import Remarks
from malariafit.data.source import Indices, Source
from malariafit.data.vocabulary import quoted, says
from malariafit.errors import InputError

_LARGEST = 1e15  # whole numbers are exact below it, and no count comes near


@dataclass(frozen=True, eq=False)
class Part:
    """Figures that are one term of a sum, or the whole series."""

    name: str
    starts: Days  # increasing
    values: Floats  # never NaN


def read_parts(source: Source, place: int, window: tuple[int, int], remarks: Remarks) -> list[Part]:
    """A place's figures: one part for each column or row value that is summed. A fault inside `window` is raised."""
    records = _dated(source, source.records[place], remarks)
    starts = source.periods.starts[source.label[records]]
    middles = middle_days(starts, source.periods.frequency)
    # -1 before the window, 0 inside it, 1 after it.
    side = np.where(starts == ALWAYS, 0, np.sign(middles - np.clip(middles, *window)))
    values = _checked_values(source, records, side, remarks)
    counted = starts[~np.isnan(values)]
    if source.target == "cases" and len(counted):
        blank_ends = np.unique(starts[(side == 0) & ((starts < counted.min()) | (starts > counted.max()))])
        if len(blank_ends):
            names = period_names(blank_ends, source.periods.frequency)
            remarks.notes.append(f"The counts start or end with blanks ({names}), which are not fitted.")
    parts = []
    for name, members in _terms(source, records):
        own = members[np.argsort(starts[members], kind="stable")]
        figures = one_per_period(source, records[own], starts[own], values[own], side[own], remarks)
        known = ~np.isnan(figures)
        parts.append(Part(name, np.unique(starts[own])[known], figures[known]))
    return parts


def _fault(source: Source, record: int, cause: str) -> InputError:
    row = source.table.frame.body[source.row[record]] + 1
    return source.table.origin.fault(cause, f'row {row}, column "{source.figures[source.column[record]].column.name}"')


def _dated(source: Source, records: Indices, remarks: Remarks) -> Indices:
    """The records with a period of the table's frequency. Totals are dropped, and any other row is a fault."""
    origin, starts = source.table.origin, source.periods.starts[source.label[records]]
    undated = records[starts == UNREADABLE]
    last_row = source.row[records[starts != UNREADABLE]].max(initial=-1)
    for record in undated[np.unique(source.label[undated], return_index=True)[1]]:
        text, row = source.labels[source.label[record]], source.table.frame.body[source.row[record]]
        if origin.of_population and re.fullmatch(r"-\d+|1?\d{1,3}", text):
            continue  # long-run population tables go back to antiquity
        first_cell = source.table.grid.row(row)[0]
        if says(words.TOTAL, f"{text} {first_cell}") or re.fullmatch(r"\d{4} ?[-–] ?\d{4}", text):
            remarks.notes.append("Rows of totals are left out.")
        elif not text or (source.row[record] > last_row and not any(map(str.isdigit, text))):
            remarks.warnings.append(
                f"The figure {source.cells[source.cell[record]]} in {origin.name} has no"
                f" period{f' ({text})' * bool(text)}"
                " and is left out. If it is not a total, give it one."
            )
        else:
            remedy = f"Correct it, or set {origin.setting('weeks')}." if "53" in text and label(text) else "Correct it."
            raise origin.fault(f'"{text}" is not a period like the others. {remedy}', f"row {row + 1}")
    others = records[(starts == OTHER_FREQUENCY) & ~np.isnan(source.numbers.values[source.cell[records]])]
    if len(others):
        remarks.warnings.append(
            f"Only the {source.periods.frequency} figures are read, not those such as"
            f' "{source.labels[source.label[others[0]]]}".'
            f" To read those instead, set {origin.setting('frequency')}."
        )
    return records[starts >= ALWAYS]


def _checked_values(source: Source, records: Indices, side: Indices, remarks: Remarks) -> Floats:
    inside = side == 0
    cells = source.cell[records]
    values = source.numbers.values[cells]
    special = {cell: number(source.cells[cell]) for cell in np.unique(cells[source.numbers.special[cells]]).tolist()}
    bad = np.isin(cells, [cell for cell, found in special.items() if found.spelling == "bad"])
    overlong = source.overlong[source.row[records]]
    wrong = bad | overlong | (values < 0) | (values > _LARGEST) | ((values == 0) & (source.target == "population"))
    for at in [*np.flatnonzero(wrong & inside)[:1], *np.flatnonzero(wrong & (side > 0))[:1]]:
        text = source.cells[cells[at]][:60]
        what = "count" if source.target == "cases" else "population"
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
    if "missing" in spelled:
        remarks.notes.append(f"Cells with {quoted(spelled['missing'], 5)} are read as missing, not as zero.")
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
