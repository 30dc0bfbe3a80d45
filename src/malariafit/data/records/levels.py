"""Measured figures, such as rainfall or temperature, which may be fractions and may be negative."""

import re
from dataclasses import replace

import numpy as np

from malariafit.data.cells.numbers import Numbers, number, read_numbers, without_percent
from malariafit.data.remarks import Origin, Remarks, quoted
from malariafit.data.settings import ColumnSettings

_NO_VALUE = re.compile(r"[-−]9{2,}([.,][09]*)?|9{4,}([.,][09]*)?")  # as weather files write it


def read_levels(cells: list[str], name: str, origin: Origin, remarks: Remarks) -> Numbers:
    """`cells` are the distinct ones of the column called `name`."""
    assert isinstance(origin.layout, ColumnSettings)
    bare = [without_percent(cell) for cell in cells]
    numbers = read_numbers(bare, origin.layout.decimal or _decimal_mark(bare), fractional=True)
    values = numbers.values
    coded = np.array([_NO_VALUE.fullmatch(cell) is not None for cell in bare], bool)
    others = np.append(values[~coded & ~np.isnan(values)], 0)
    coded &= (values < 2 * others.min()) | (values > 2 * others.max())
    if coded.any():
        codes = quoted(np.array(cells)[coded].tolist())
        remarks.warnings.append(f'In "{name}", {codes} is taken as a code for a missing value. Check that it is one.')
    signed = np.array([cell.endswith("%") for cell in cells], bool)
    unsigned = ~signed & ~coded & (np.abs(values) > 0)
    if signed.any() and unsigned.any() and not origin.layout.unit:
        raise origin.fault(
            f'some figures of "{name}" have a % sign, but {cells[unsigned.argmax()]} has none. Write them alike.'
        )
    in_percent = signed | (origin.layout.unit == "percent")
    if in_percent.any():
        remarks.notes.append(f'The percentages in "{name}" are divided by 100.')
    return replace(numbers, values=np.where(coded, np.nan, np.where(in_percent, values / 100, values)))


def _decimal_mark(cells: list[str]) -> str | None:
    """Where no cell proves it: whichever reading of `1,234` is nearer in size to the whole numbers beside it."""
    found = [number(cell) for cell in cells]
    doubtful = [each for each in found if each.mark]
    whole = [abs(each.value) for each in found if not each.mark and abs(each.value) > 0]
    if any(each.decimal for each in found) or not (doubtful and whole):
        return None
    grouped = np.median([abs(each.value) for each in doubtful]) / np.median(whole) < np.sqrt(1000)
    return {".": ",", ",": "."}[doubtful[0].mark] if grouped else doubtful[0].mark
