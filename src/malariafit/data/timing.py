"""Where a table gives its periods: down its rows, across its header, or partly in each."""

import re
from collections import Counter
from dataclasses import dataclass

import numpy as np

from malariafit.data import vocabulary as words
from malariafit.data.columns import Column, kind_of_parts, named_column
from malariafit.data.labels import Role, label, part, split_label
from malariafit.data.numbers import is_missing, is_number
from malariafit.data.origin import Origin
from malariafit.data.settings import listed
from malariafit.data.vocabulary import quoted, says

_MOST = 0.6  # share of a column's cells that gives it its role; the rest may be totals, notes and slips
_ROLE_WORDS: dict[Role, re.Pattern[str]] = {
    "week": words.WEEK,
    "month": words.MONTH,
    "quarter": words.QUARTER,
    "day": words.DAY,
    "year": words.YEAR,
}
_ROLE_SETS: tuple[tuple[Role, ...], ...] = (("month", "day"), ("month",), ("quarter",), ("week",))

Pieces = dict[Role, str]


@dataclass(frozen=True, eq=False)
class Timing:
    down: dict[Role, Column]  # the columns that give each row's period, or pieces of it
    across: dict[int, tuple[Pieces, tuple[str, ...]]]  # by column index: the pieces in its name, and the rest of it
    fixed: Pieces  # a year that only the title gives
    about_time: frozenset[int]  # every column that holds periods, used or not

    def note(self, name: str) -> str:
        places = (
            [f"column{'s' * (len(self.down) > 1)} {quoted(c.name for c in self.down.values())}"] if self.down else []
        )
        places += ["the column names"] if self.across else []
        places += [f"the title, for the year {self.fixed['year']}"] if self.fixed else []
        return f"The periods of {name} are from {' and '.join(places)}."


def find_timing(columns: list[Column], title: str, origin: Origin) -> Timing:
    """Both `down` and `across` are empty if the table has no periods."""
    named = [named_column(name, columns, origin, "period_column") for name in listed(origin.layout.period_column)]
    roles = {column: role for column in named or columns if (role := _role(column, insist=bool(named)))}
    for column in named:
        if column not in roles:
            raise origin.fault(
                f'{origin.setting("period_column")} names "{column.name}", but {quoted(column.distinct, 3) or "blanks"}'
                " are not periods. Write them as 2015, 2015-03, 2015W10 or 2015-03-08."
            )
    about_time = frozenset(column.index for column in roles)
    usable = {
        c.filled_down(): role
        for c, role in roles.items()
        if named or not says(words.REMARK, c.parts[-1] if c.parts else "")
    }
    first: dict[Role, Column] = {}
    for column, role in sorted(usable.items(), key=lambda item: says(words.END, item[0].name)):
        first.setdefault(role, column)
    pieces = next(({role: first[role] for role in wanted} for wanted in _ROLE_SETS if set(wanted) <= set(first)), {})
    complete = _finest(usable, first)

    across = _across([column for column in columns if column.index not in about_time])
    given = {role for found, _ in across.values() for role in found}
    in_title = set(re.findall(r"(?<!\d)(?:19|20)\d\d(?!\d)", title))
    fixed: Pieces = {"year": in_title.pop()} if len(in_title) == 1 else {}
    if given == {"year"} and pieces and "year" not in first:
        return Timing(pieces, across, {}, about_time)
    if given & {"year", "period"}:
        if not complete or (not named and any(label(cell) for at in across for cell in _parts_of(columns, at))):
            return Timing({}, across, {}, about_time)
    elif given == {"day"}:
        if {"year", "month"} <= set(first):
            return Timing({"year": first["year"], "month": first["month"]}, across, {}, about_time)
    elif given and "year" in first and list(complete) == ["year"]:
        return Timing(complete, across, {}, about_time)
    elif given and fixed and not complete:
        return Timing({}, across, fixed, about_time)
    if not complete and pieces and fixed:
        return Timing(pieces, {}, fixed, about_time)
    return Timing(complete, {}, {}, about_time)


def _parts_of(columns: list[Column], index: int) -> tuple[str, ...]:
    return next(column.parts for column in columns if column.index == index)


def _role(column: Column, insist: bool) -> Role | None:
    """What a column says about time, by its cells and its name together."""
    if not insist and any(map(label, column.parts)):
        return None  # "2015 [YR2015]" heads that year's counts
    hint = next(
        (role for name in reversed(column.parts) for role, pattern in _ROLE_WORDS.items() if says(pattern, name)), None
    )
    timely = hint is not None or any(says(pattern, column.name) for pattern in (words.PERIOD, words.START, words.END))
    # "Cases per week" and "Data" hold counts, whatever their numbers look like.
    counts = bool(column.parts) and kind_of_parts(column.parts[-1:]) not in (None, "other", "value")
    timely = insist or (timely and not counts)

    def aside(cell: str) -> bool:
        return is_missing(cell) or says(words.TOTAL, cell)

    if not timely and column.share(is_number, aside) >= _MOST:
        return None if counts else _unnamed_role(column)
    serials = insist or (timely and hint != "year" and not says(words.MEASURE, column.name))
    if column.share(lambda cell: label(cell, serials), aside) >= _MOST:
        years = column.share(lambda cell: (found := label(cell)) and found.kind == "year", aside) >= _MOST
        fractions = any((found := label(cell)) and found.kind == "decimal" for cell in column.sample)
        if column.share(part, aside) < _MOST:
            return "year" if years and not fractions else "period"
    pieces = Counter(piece[0] for cell in column.sample if (piece := part(cell, hint if timely else None)))
    if pieces and pieces.total() >= _MOST * sum(not aside(cell) for cell in column.sample):
        role = pieces.most_common(1)[0][0]
        # Under a name that says nothing of time, "M1", "S1" and "T2" may as well be sites or codes.
        spelled_out = column.share(lambda cell: re.search(r"(?i)[^\W\d]{3}|^q", cell), aside) >= _MOST
        if timely or (spelled_out and len({part(cell) for cell in column.sample} - {None}) > 1):
            return role
    return None


def _unnamed_role(column: Column) -> Role | None:
    """Numbers under a name that says nothing are periods only if they also run like periods."""
    if column.share(label) < 0.9:
        return None
    found = sorted({parsed for cell in column.distinct if (parsed := label(cell))})
    if any(parsed.kind in ("decimal", "date") for parsed in found):
        return "period"
    steps = np.diff([parsed.numbers[-1] for parsed in found])
    if len(steps) and np.median(steps) == 1:
        return "year" if found[0].kind == "year" else "period"
    return None


def _finest(usable: dict[Column, Role], first: dict[Role, Column]) -> dict[Role, Column]:
    """Of all the ways to give each row a whole period, the one that tells most rows apart."""
    year = first.get("year")
    dated = sorted((c for c, role in usable.items() if role == "period"), key=lambda c: says(words.END, c.name))
    ways: list[dict[Role, Column]] = []
    if year is not None:
        ways.append({"year": year})
        ways += [ways[0] | {role: first[role] for role in roles} for roles in _ROLE_SETS if set(roles) <= set(first)]
        dated = [column for column in dated if _agrees(column, year)]
    # Ties go to the earlier way. A date gives a week's days exactly, where its number leaves the system open.
    weeks = [way for way in ways if "week" in way]
    whole: list[dict[Role, Column]] = [{"period": column} for column in dated]
    ways = [way for way in ways if way not in weeks] + whole + weeks
    if not ways:
        return {}
    best = max(ways, key=lambda way: (_distinct(way), len(way) > 1 and "week" not in way))
    ends = [column for column in dated if says(words.END, column.name)]
    if ends and "period" in best and says(words.START, best["period"].name) and best["period"] is not ends[0]:
        return best | {"end": ends[0]}
    starts = [column for column in dated if says(words.START, column.name)]
    if ends and starts and list(best) == ["year"] and starts[0].share(lambda cell: "01-01" in cell) == 0:
        return {"period": starts[0], "end": ends[0]}
    return best


def _distinct(way: dict[Role, Column]) -> int:
    if "period" in way:
        return len({label(cell, True) for cell in way["period"].distinct} - {None})
    combined = np.zeros(len(way["year"].cells), np.int64)
    for column in way.values():
        combined = combined * len(column.texts) + column.cells
    return len(np.unique(combined))


def _agrees(dated: Column, year: Column) -> bool:
    """Whether dates fall in the rows' years. If not, they only say when the rows were recorded."""
    agree = []
    for row in np.linspace(0, len(year.cells) - 1, 100).astype(int):
        date, stated = label(dated.texts[dated.cells[row]], True), label(year.texts[year.cells[row]])
        if date and stated and date.kind != "span":
            own = date.numbers[2 if date.kind == "either" else 0]
            agree.append(own % 100 == stated.numbers[0] % 100)
    return not agree or bool(np.mean(agree) >= 0.8)


def _across(columns: list[Column]) -> dict[int, tuple[Pieces, tuple[str, ...]]]:
    """The columns whose names give periods, or pieces of them, of the commonest form."""
    bare = {cell for column in columns for cell in column.parts[-1:] if cell.isdecimal() and len(cell) <= 2}
    counted: dict[int, Role] = {12: "month", 31: "day", 52: "week", 53: "week"}
    found = {column.index: _header_pieces(column.parts, counted.get(len(bare))) for column in columns}
    forms = Counter(frozenset(pieces) for pieces, _ in found.values() if pieces)
    if not forms:
        return {}
    form = forms.most_common(1)[0][0]
    across = {index: entry for index, entry in found.items() if frozenset(entry[0]) == form}
    if "period" in form:  # yearly totals among months are set aside later, with a note
        across |= {
            at: ({"period": pieces["year"]}, rest) for at, (pieces, rest) in found.items() if list(pieces) == ["year"]
        }
    periods = {tuple(pieces.values()) for pieces, _ in across.values()}
    lone_year = len(across) == 1 and not next(iter(across.values()))[1] and form == {"year"}
    return across if len(periods) > 1 or lone_year else {}


def _header_pieces(parts: tuple[str, ...], bare: Role | None) -> tuple[Pieces, tuple[str, ...]]:
    pieces: Pieces = {}
    rest = []
    for name in parts:
        if piece := None if label(name) else part(name, bare):
            pieces[piece[0]] = name
            continue
        period, other = (name, "") if label(name) else split_label(name) or ("", name)
        if found := label(period):
            pieces["year" if found.kind == "year" else "period"] = period
        if other:
            rest.append(other)
    return {"period": pieces["period"]} if "period" in pieces else pieces, tuple(rest)
