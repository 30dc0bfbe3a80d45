"""What a user may say about how files are read. Each config key is also a flag of `malariafit data`."""

import datetime
import re
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, field_validator, model_validator

from malariafit.schema import Checked

ALL = "all"


def _name(given: Any) -> Any:
    if isinstance(given, bool):
        raise ValueError("YAML reads a bare yes, no, on or off as true or false. Put the name in quotes.")
    if isinstance(given, str) and not given.strip():
        raise ValueError("it is empty. Give a name, or remove the key.")
    return given.strip() if isinstance(given, str) else given


def _lower(given: Any) -> Any:
    return given.strip().lower() if isinstance(given, str) else given


Name = Annotated[str, BeforeValidator(_name)]
Names = Name | Annotated[list[Name], Field(min_length=1)]
AnyCase = BeforeValidator(_lower)


def listed(names: str | list[str] | None) -> list[str]:
    return [] if names is None else [names] if isinstance(names, str) else names


def is_all(names: str | list[str] | None) -> bool:
    return isinstance(names, str) and names.lower() == ALL


class Layout(Checked):
    """Overrides of the guesses made about one file."""

    sheet: Name | None = None
    encoding: Name | None = None
    separator: str | None = None
    header_row: Annotated[int, Field(ge=0)] | None = None
    period_column: Names | None = None
    location_column: Name | None = None
    where: dict[Name, Names] = Field(default_factory=dict)
    duplicates: Annotated[Literal["first", "last", "sum"] | None, AnyCase] = None
    frequency: Annotated[Literal["yearly", "quarterly", "monthly", "weekly", "daily"] | None, AnyCase] = None
    date_order: Annotated[Literal["dmy", "mdy", "ymd"] | None, AnyCase] = None
    weeks: Annotated[Literal["iso", "cdc", "starting", "ending"] | None, AnyCase] = None
    decimal: Literal[".", ","] | None = None

    @field_validator("separator")
    @classmethod
    def _one_character(cls, given: str | None) -> str | None:
        if given is None:
            return None
        separator = {"tab": "\t", "\\t": "\t", "space": " "}.get(given.lower(), given)
        if len(separator) != 1 or not separator.isascii() or separator in '"\r\n':
            raise ValueError(f'"{given}" cannot separate cells. Give one character, such as ";", or `tab` or `space`.')
        return separator


class DataSettings(Layout):
    """Which counts to read, from which files, and with which population."""

    cases: Names
    location: Names | None = None
    sum_locations: Names | None = None
    column: Names | None = None
    from_: str | None = Field(None, alias="from")
    to: str | None = None
    population: float | str | None = None
    population_column: Name | None = None
    population_location: Name | None = None
    population_unit: Annotated[float, Field(gt=0)] | None = None
    population_layout: Layout = Layout()

    @field_validator("from_", "to", mode="before")
    @classmethod
    def _calendar_bound(cls, given: Any) -> str | None:
        if given is None:
            return None
        bound = str(given).strip().replace("/", "-")
        first_and_last_day(bound)
        return bound

    @field_validator("population", mode="before")
    @classmethod
    def _number_or_path(cls, given: Any) -> Any:
        if isinstance(given, bool):
            raise ValueError("give a number of people, or the path of a file.")
        if isinstance(given, str):
            given = _name(given)
            if re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", given):
                raise ValueError(f'"{given}" could be a fraction or thousands. Write it with digits only.')
            if re.fullmatch(r"[1-9]\d{0,2}([,._'’\s])\d{3}(\1\d{3})*", given):
                given = float(re.sub(r"\D", "", given))
            elif re.fullmatch(r"[+-]?\d+(\.\d*)?([eE][+-]?\d+)?", given):
                given = float(given)
        if isinstance(given, int | float) and not 1 <= given < 1e11:
            raise ValueError(f"{given} is not a number of people. Give the population in full, such as 11000000.")
        return given

    @model_validator(mode="after")
    def _consistent(self) -> "DataSettings":
        if self.from_ and self.to and first_and_last_day(self.from_)[0] > first_and_last_day(self.to)[1]:
            raise ValueError(f"`from` ({self.from_}) is after `to` ({self.to}). Swap them.")
        if self.sum_locations and self.several():
            raise ValueError("`sum_locations` makes one series, so `location` can only be one name for it.")
        if self.population_location and self.several():
            raise ValueError("`population_location` names one place, so `location` must be one name too.")
        for key in ("cases", "location", "sum_locations", "column"):
            names = listed(getattr(self, key))
            if len(set(names)) < len(names):
                twice = next(name for name in names if names.count(name) > 1)
                raise ValueError(f'`{key}` lists "{twice}" twice. Keep one of them.')
        return self

    def several(self) -> bool:
        """Whether `location` asks for one series each, not for one series."""
        return isinstance(self.location, list) or is_all(self.location)

    def files(self) -> list[str]:
        """Every path that these settings read, as written."""
        population = [self.population] if isinstance(self.population, str) else []
        return list(dict.fromkeys([*listed(self.cases), *population]))


def first_and_last_day(bound: str) -> tuple[datetime.date, datetime.date]:
    """The days that a `from` or `to` of `2012`, `2012-03` or `2012-03-15` covers."""
    match = re.fullmatch(r"([12]\d{3})(?:-(\d\d?)(?:-(\d\d?))?)?", bound)
    try:
        if match is None:
            raise ValueError
        year, month, day = (int(part) if part else None for part in match.groups())
        first = datetime.date(year or 1, 1 if month is None else month, 1 if day is None else day)
    except ValueError:
        raise ValueError(f'"{bound}" is not a year, month or date. Write 2012, 2012-03 or 2012-03-15.') from None
    if day:
        return first, first
    if month in (None, 12):
        return first, first.replace(month=12, day=31)
    return first, first.replace(month=first.month + 1) - datetime.timedelta(days=1)


def setting(key: str, of_population: bool = False) -> str:
    """A setting as messages name it: its config key and its flag."""
    if of_population and key in Layout.model_fields:
        return f"`{key}` under `population_layout` (--population-layout {key}=...)"
    if of_population and key in ("column", "location"):
        key = f"population_{key}"
    return f"`{key}` (--{key.replace('_', '-')})"
