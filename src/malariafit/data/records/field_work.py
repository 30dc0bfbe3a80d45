"""When each survey was in the field, or each round given: from columns of years, months or dates."""

import datetime
import re

from malariafit.data.calendar import ORDINAL_OF_DAY_0, day_of
from malariafit.data.cells import vocabulary as words
from malariafit.data.cells.numbers import is_missing
from malariafit.data.cells.period_labels import Label, Role, compose, label, piece
from malariafit.data.cells.vocabulary import says
from malariafit.data.layout.columns import Column, named_column
from malariafit.data.layout.spacing import ORDER_NAMES, day_in_order, valid_orders
from malariafit.data.layout.table import Table
from malariafit.data.remarks import Origin, Remarks, plural, quoted
from malariafit.data.settings import listed

Span = tuple[int, int]  # first and last day

_MOST = 0.6  # share of a column's cells that must be times
_MONTHS_IN = {"year": 12, "split_year": 24, "quarter": 3, "month": 1, "pair": 1}


def field_work(table: Table, remarks: Remarks, noun: str = "survey") -> tuple[list[Span | None], list[Column]]:
    """Each row's days, or None if they can't be read; and the columns that give them."""
    starts, ends = _time_columns(table, noun)
    rows = range(len(table.frame.body))
    first = [_text(starts, row) for row in rows]
    last = [_text(ends, row) for row in rows] if ends else first
    last = [start if is_missing(end) else end for start, end in zip(first, last, strict=True)]
    labels = {text: found for text in (*first, *last) if (found := label(text, True))}
    # `2011-12` is December, unless it is under "year" or among the likes of `2016-17`.
    two_years = [
        text
        for text, (kind, numbers, _) in labels.items()
        if kind in ("pair", "split_year") and numbers[1:] in ((), ((numbers[0] + 1) % 100,))
    ]
    if "year" in starts or any(labels[text].kind != "pair" or labels[text].numbers[1] > 12 for text in two_years):
        labels |= {text: Label("split_year", labels[text].numbers[:1]) for text in two_years}
    order = _date_order(labels, table.origin, remarks, noun)
    spans = {text: _span(found, order) for text, found in labels.items()}
    pairs = ((spans.get(start), spans.get(end)) for start, end in zip(first, last, strict=True))
    used = [*starts.values(), *ends.values()]
    remarks.notes.append(f"The {noun}s' times are from {plural('column', len(used))} {quoted(c.name for c in used)}.")
    return [(start[0], end[1]) if start and end else None for start, end in pairs], used


def _time_columns(table: Table, noun: str) -> tuple[dict[Role, Column], dict[Role, Column]]:
    """The columns that give the start, and those that give the end, if any do."""
    origin = table.origin
    names = listed(origin.layout.period_column)
    named = [named_column(name, table.columns, origin, "period_column") for name in names]
    sides: tuple[dict[Role, Column], dict[Role, Column]] = {}, {}
    for column in named or sorted(table.columns, key=lambda column: not says(words.START, column.name)):
        role = _role(column, insist=bool(named))
        if noun == "round" and _holds_days(column):  # field work lasts for months, but a round has its day
            role = "day"
        if role is not None:
            is_end = says(words.END, column.name) or (bool(named) and role in sides[0])
            sides[is_end].setdefault(role, column)
    for side in sides:
        for role in side.keys() - {"period"} if "period" in side else ():
            del side[role]
    starts, ends = sides
    if "month" in ends and "year" in starts:
        ends.setdefault("year", starts["year"])
    if not starts:
        starts, ends = ends, {}
    if not starts.keys() & {"period", "year"}:
        wanted = "`start` and `end`" if noun == "survey" else "`date`"
        raise origin.fault(
            f"none of its columns ({quoted((column.name for column in table.columns), 12)}) says when each {noun} was."
            f" Add {wanted}, as 2016, 2016-10 or 2016-10-09, or set {origin.setting('period_column')}."
        )
    return starts, ends


def _holds_days(column: Column) -> bool:
    named = words.DAY.fullmatch(words.fold(column.name).split(" ")[-1])
    return bool(named) and column.share(lambda cell: piece(cell, "day"), is_missing) >= _MOST


def _role(column: Column, insist: bool) -> Role | None:
    timely = (words.START, words.END, words.PERIOD, words.YEAR, words.MONTH, words.FIELD_WORK)
    if not insist and (says(words.REMARK, column.name) or not any(says(word, column.name) for word in timely)):
        return None
    if says(words.MONTH, column.name) and column.share(lambda cell: piece(cell, "month"), is_missing) >= _MOST:
        return "month"
    if column.share(lambda cell: label(cell, True), is_missing) < _MOST:
        return None
    years = column.share(lambda cell: re.fullmatch(r"\d{4}(\.0+)?", cell), is_missing) == 1
    return "year" if years or (says(words.YEAR, column.name) and not says(words.MONTH, column.name)) else "period"


def _text(columns: dict[Role, Column], row: int) -> str:
    cells = {role: column.texts[column.cells[row]] for role, column in columns.items()}
    filled = {role: cell for role, cell in cells.items() if not is_missing(cell)}
    return compose(filled) if len(filled) > 1 else "".join(filled.values())


def _date_order(labels: dict[str, Label], origin: Origin, remarks: Remarks, noun: str) -> str:
    orders = valid_orders([found for found in labels.values() if found.kind in ("date", "either")])
    if not orders:
        return "dmy"
    if len(orders) > 1 and not origin.layout.date_order:
        raise origin.fault(
            f"its dates could be {' or '.join(ORDER_NAMES[order] for order in orders)}. Set"
            f" {origin.setting('date_order')} to {' or '.join(orders)}."
        )
    order = origin.layout.date_order or orders[0]
    remarks.notes.append(f"The {noun}s' dates are read {ORDER_NAMES[order]}.")
    return order


def _span(found: Label, order: str) -> Span | None:
    kind, numbers, _ = found
    if kind in ("date", "either"):
        day = day_in_order(found, order)
        return None if day is None else (day, day)
    if kind == "span":
        return numbers[0] - ORDINAL_OF_DAY_0, numbers[1] - ORDINAL_OF_DAY_0
    if kind not in _MONTHS_IN:
        return None
    length = _MONTHS_IN[kind]
    before = length * (numbers[1] - 1) if len(numbers) > 1 else 0
    if before >= 12:
        return None
    first, after = (
        datetime.date(numbers[0] + months // 12, months % 12 + 1, 1) for months in (before, before + length)
    )
    return day_of(first), day_of(after) - 1
