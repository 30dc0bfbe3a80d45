"""`malariafit data`: print a file's counts as the fit would see them, and say how the file was read."""

import argparse
import csv
import math
import sys
from pathlib import Path
from typing import Any

from malariafit.errors import InputError
from malariafit.text import spreadsheet_safe

# Config key: the flag's placeholder and its help.
_CHOICES = {
    "location": ("NAME", "the country, district or facility to read; repeat it, or say `all`, for one series each"),
    "column": ("NAME", "the column or measure that holds the counts; repeat it to sum several"),
    "population": ("FILE_OR_NUMBER", "the population, if the cases file has no such column"),
    "from": ("DATE", "the first year, month (2012-03) or day to keep"),
    "to": ("DATE", "the last year, month or day to keep"),
    "sum_locations": ("NAME", "a location to add into one series; repeat it, or say `all`"),
    "where": ("COLUMN=VALUE", "keep only these rows; several values of one column, or `all`, are summed"),
}
_OVERRIDES = {
    "sheet": ("NAME", "the sheet of a workbook, or the file in a zip archive"),
    "encoding": ("NAME", "the text encoding, such as cp1252"),
    "separator": ("CHARACTER", "what separates cells: a character, `tab` or `space`"),
    "header_row": ("N", "the row where the column names start; 0 if there are none"),
    "period_column": ("NAME", "the column of periods; repeat it for separate year and month columns"),
    "location_column": ("NAME", "the column of locations"),
    "duplicates": ("RULE", "what to do with rows that disagree on one period: first, last or sum"),
    "frequency": ("NAME", "what a row covers: yearly, quarterly, monthly, weekly or daily"),
    "date_order": ("ORDER", "how dates are written: dmy, mdy or ymd"),
    "weeks": ("KIND", "numbered weeks are iso or cdc; dated weeks are starting or ending on their date"),
    "decimal": ("MARK", "the decimal mark: . or ,"),
    "population_column": ("NAME", "the column or measure that holds the population"),
    "population_location": ("NAME", "the location's name in the population file"),
    "population_unit": ("N", "people per unit of the population figures, such as 1000"),
    "population_layout": ("KEY=VALUE", "an override for the population file, such as sheet=Data or where=Sex=Total"),
}
_REPEATABLE = ("location", "column", "sum_locations", "where", "period_column", "population_layout")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("cases", metavar="FILE", nargs="+", help="a CSV, TSV or Excel file; several are summed")
    add_reading_options(parser)


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    """A flag for every data setting but the cases file."""
    for title, options in (("what to read", _CHOICES), ("overrides of the reader's guesses", _OVERRIDES)):
        group = parser.add_argument_group(title)
        for key, (placeholder, purpose) in options.items():
            action = "append" if key in _REPEATABLE else "store"
            group.add_argument(f"--{key.replace('_', '-')}", metavar=placeholder, help=purpose, action=action)


def reading_settings(arguments: argparse.Namespace) -> dict[str, Any]:
    """The flags of `add_reading_options` that were given, under their config keys."""
    given = {key: value for key in (*_CHOICES, *_OVERRIDES) if (value := getattr(arguments, key)) is not None}
    if "where" in given:
        given["where"] = _pairs(given["where"], "--where")
    if "population_layout" in given:
        layout = given["population_layout"] = _pairs(given["population_layout"], "--population-layout")
        if "where" in layout:
            filters = layout["where"]
            layout["where"] = _pairs([filters] if isinstance(filters, str) else filters, "--population-layout where")
    return _unwrapped(given)


def _pairs(words: list[str], flag: str) -> dict[str, Any]:
    values: dict[str, list[str]] = {}
    for word in words:
        key, equals, value = word.partition("=")
        if not equals:
            raise InputError(f'{flag} takes NAME=VALUE, but "{word}" has no "=".')
        values.setdefault(key.strip(), []).append(value)
    return _unwrapped(values)


def _unwrapped(given: dict[str, Any]) -> dict[str, Any]:
    return {key: value[0] if isinstance(value, list) and len(value) == 1 else value for key, value in given.items()}


def run(arguments: argparse.Namespace) -> None:
    from malariafit.data.reader import read_series
    from malariafit.data.settings import DataSettings
    from malariafit.schema import check

    settings = check(DataSettings, {"cases": arguments.cases, **reading_settings(arguments)}, "the command line")
    readings = read_series(settings, Path())
    found = [reading.series for reading in readings if reading.series is not None]
    if not found:
        raise InputError(readings[0].problem)

    shared = set.intersection(*(set(series.notes) for series in found))
    said = [note for note in found[0].notes if note in shared]
    for reading in readings:
        prefix = f"{reading.location}: " if len(readings) > 1 else ""
        if reading.series is None:
            said.append(f"warning: {prefix}left out. {reading.problem}")
        else:
            said += [f"{prefix}{note}" for note in reading.series.notes if note not in shared]
            said += [f"warning: {prefix}{warning}" for warning in reading.series.warnings]
    print("\n".join(said), file=sys.stderr)

    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(["location", "start", "end", "cases", "population"])
    for series in found:
        dates = (series.start.astype(str).tolist(), series.end.astype(str).tolist())
        numbers = (map(_plain, series.cases.tolist()), map(_plain, series.population.tolist()))
        writer.writerows(zip([spreadsheet_safe(series.location)] * len(series), *dates, *numbers, strict=True))


def _plain(number: float) -> str:
    if math.isnan(number):
        return ""
    return str(int(number)) if number.is_integer() else repr(number)
