"""The locations in a table, and finding one by any of its names."""

import re
import unicodedata
from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from malariafit.data.cells import vocabulary as words
from malariafit.data.cells.countries import country_code, country_name, is_group, without_footnote
from malariafit.data.cells.vocabulary import fold, kind_of, says, squash
from malariafit.data.layout.columns import Column, partial_matches
from malariafit.data.layout.table import Table, location_level
from malariafit.text import unaccented

BLANK = "(blank)"
_SAME_GRAIN = 0.8  # a column with this share of the finest one's distinct values describes the same locations
_TOTAL = re.compile(
    r"((grand|sub|sous) ?)?tota(l|ls|ux|le|les|is)\b.*|.*"
    r" total|all|ensemble|national|nacional|overall|todos|mean|average"
)


@dataclass(frozen=True)
class Location:
    name: str
    aliases: tuple[str, ...] = ()  # other spellings, and codes
    country: str | None = None  # ISO alpha-3
    aggregate: bool = False
    subnational: bool = False  # so that Nigeria's Niger State is never given Niger's population


@dataclass(eq=False)
class Locations:
    every: list[Location]
    notes: list[str] = field(default_factory=list)

    def find(self, wanted: Location) -> list[int]:
        """The locations that are `wanted`: by the closest spelling that fits any, or else by country."""
        if wanted.subnational and self._of_countries:
            return []
        names = (wanted.name, *wanted.aliases)
        code = wanted.country or (None if wanted.subnational else country_code(wanted.name, two_letters=True))
        keys = [("exact", wanted.name), *(("same", identity(name)) for name in names), ("country", code or "")]
        keys += [("loose", squash(wanted.name))]
        if wanted.country:  # two files may spell one country differently, but never code it differently
            keys.insert(0, ("country", wanted.country))
        return next((self._index[key] for key in keys if key in self._index), [])

    @cached_property
    def _of_countries(self) -> bool:
        return sum(location.country is not None for location in self.every) > len(self.every) / 2

    @cached_property
    def _index(self) -> dict[tuple[str, str], list[int]]:
        index: dict[tuple[str, str], list[int]] = {}
        for at, location in enumerate(self.every):
            keys = {("exact", location.name), ("loose", squash(location.name))}
            keys |= {("same", identity(name)) for name in (location.name, *location.aliases)}
            keys.add(("loose", squash(re.sub(r"^\d+ ", "", location.name))))  # Brazil's exports put a code first
            if code := location.country or (
                None if location.subnational else country_code(location.name, two_letters=True)
            ):
                keys.add(("country", code))
            for key in keys:
                index.setdefault(key, []).append(at)
        return index


def identity(name: str) -> str:
    """Equal for spellings that differ only in case, accents, apostrophes, dashes or a final full stop."""
    plain = unaccented(unicodedata.normalize("NFKC", name)).casefold()
    return re.sub("[–—‐]", "-", re.sub("[’‘`ʼ]", "'", plain)).rstrip(". ") or name


def is_total(name: str) -> bool:
    return name == BLANK or is_group(name) or _TOTAL.fullmatch(fold(name)) is not None


def location_column(table: Table, rows: NDArray[np.bool_], wanted: list[str], taken: list[Column]) -> Column | None:
    """The finest column of locations, unless only a coarser one has the wanted names. `taken` ones are being summed."""
    columns = [column for column in table.locations if column not in taken]
    values = {
        column: [column.texts[code] for code in np.unique(column.cells[rows]).tolist() if code] for column in columns
    }
    sizes = {column: 0 if all(map(is_total, values[column])) else len(values[column]) for column in columns}
    finest = max(sizes.values(), default=0)

    def preference(column: Column) -> tuple[bool, bool, int, int]:
        level = max(location_level(column), column.share(country_code) >= 0.6)
        return sizes[column] >= _SAME_GRAIN * finest, not says(words.CODE, column.name), sizes[column], level

    ranked = sorted(columns, key=preference, reverse=True)
    for column in ranked if wanted else []:
        known = {squash(name) for value in values[column] for name in (value, without_footnote(value))}
        codes = {country_code(value) for value in values[column]} - {None}
        if any(squash(name) in known or country_code(name, two_letters=True) in codes for name in wanted):
            return ranked[0] if says(words.CODE, column.name) and _describes(column, ranked[0], rows) else column
    return ranked[0] if ranked else None


def _describes(other: Column, main: Column, rows: NDArray[np.bool_]) -> bool:
    """Whether `other` names the same locations as `main`, as a column of codes does."""
    named = rows & (other.cells > 0) & (main.cells > 0)
    pairs = len(np.unique(main.cells[named].astype(np.int64) * len(main.texts) + other.cells[named]))
    return pairs > 0 and len(np.unique(other.cells[named])) >= _SAME_GRAIN * pairs


def locations_in_rows(table: Table, column: Column, rows: NDArray[np.bool_]) -> tuple[Locations, NDArray[np.intp]]:
    """The locations that the `rows` name, and for every row the index of its location, or -1."""
    codes, first, counts = np.unique(column.cells[rows], return_index=True, return_counts=True)
    first = np.flatnonzero(rows)[first]
    names = [column.texts[code] or BLANK for code in codes.tolist()]
    # A lone district's country is not another name for it.
    others = [
        other
        for other in table.locations
        if other is not column and _describes(other, column, rows) and (len(names) > 1 or says(words.CODE, other.name))
    ]
    others = [other for other in others if not any(map(is_group, other.distinct)) or len(other.distinct) > 1]
    aliases = [[text for other in others if (text := other.texts[other.cells[row]])] for row in first]
    level = location_level(column)
    countries = [
        next(filter(None, (country_code(text, two_letters=level == 1) for text in (name, *own))), None)
        for name, own in zip(names, aliases, strict=True)
    ]
    share = sum(map(bool, countries)) / max(sum(not is_total(name) for name in names), 1)
    of_countries = share >= 0.5 and (level <= 1 or (share > 0.9 and len(names) > 2))

    spellings: dict[str, Counter[int]] = {}
    for at, name in enumerate(names):
        own = country_code(name, two_letters=level == 1) if of_countries else None
        spellings.setdefault(own or identity(name), Counter())[at] = counts[at]
    every: list[Location] = []
    location_of_code = np.full(len(column.texts), -1, np.intp)
    for spelled in spellings.values():
        usual = spelled.most_common(1)[0][0]
        name, country = names[usual], countries[usual] if of_countries else None
        if of_countries:
            name = country_name(country) if country and len(name) <= 3 else without_footnote(name)
        # Among countries, a code that ISO doesn't know is one of the World Bank's or WHO's groups.
        coded = any(re.fullmatch("[A-Z]{3}", text) for text in (name, *aliases[usual]))
        aggregate = country is None and (is_total(name) or (of_countries and coded))
        aggregate = aggregate and not table.origin.layout.count_by  # no patient is a total
        known_as = tuple(dict.fromkeys(text for at in spelled for text in (names[at], *aliases[at]) if text != name))
        location_of_code[codes[list(spelled)]] = len(every)
        every.append(Location(name, known_as, country, aggregate, subnational=level > 1 and not of_countries))
    return Locations(every, [f'The locations of {table.origin.name} are from column "{column.name}".']), np.where(
        rows, location_of_code[column.cells], -1
    )


@dataclass(eq=False)
class ColumnLocations(Locations):
    """Locations that each have a column."""

    def find(self, wanted: Location) -> list[int]:
        return super().find(wanted) or partial_matches(wanted.name, (location.aliases[:1] for location in self.every))


def locations_in_header(headers: list[tuple[str, ...]]) -> Locations:
    """One location for each column, named without the measure that all the names share."""
    full = [" ".join(header) for header in headers]
    split = [re.findall(r"[^\s_]+", name) for name in full]
    for end in (0, -1):
        shared = 0
        while (
            all(len(name) > shared + 1 for name in split)
            and len({name[-shared - 1 if end else shared] for name in split}) == 1
        ):
            shared += 1
        if shared and kind_of(" ".join(split[0][-shared:] if end else split[0][:shared])):
            split = [name[:-shared] if end else name[shared:] for name in split]
    every = []
    for whole, pieces in zip(full, split, strict=True):
        name = whole if len(pieces) == len(re.findall(r"[^\s_]+", whole)) else " ".join(pieces).strip(" -:,")
        every.append(Location(name, (whole,), country_code(name) if len(name) > 3 else None, is_total(name)))
    return ColumnLocations(every, ["Each location has its own column."])
