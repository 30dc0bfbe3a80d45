"""From settings to one series for each location asked for."""

import csv
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from malariafit.data.series import Series
from malariafit.data.settings import DataSettings, first_and_last_day, is_all, listed
from malariafit.text import read_text


@dataclass(frozen=True)
class Reading:
    location: str
    series: Series | None
    holdout: Series | None
    problem: str | None


def read_series(settings: DataSettings, folder: Path) -> list[Reading]:
    path = folder / listed(settings.cases)[0]
    rows = list(csv.DictReader(read_text(path)[0].splitlines()))
    names = list(dict.fromkeys(row.get("location", path.stem) for row in rows))
    if settings.location and not is_all(settings.location):
        names = listed(settings.location)
    readings = []
    for name in names:
        own = [row for row in rows if row.get("location", name) == name]
        periods = np.array([np.datetime64(row.get("year") or row.get("month") or row["date"]) for row in own])
        column = next(key for key in own[0] if key not in ("location", "year", "month", "date", "population"))
        given = settings.population if isinstance(settings.population, float) else None
        whole = Series(
            name,
            {"Y": "yearly", "M": "monthly", "D": "daily"}[np.datetime_data(periods.dtype)[0]],  # type: ignore[arg-type]
            periods.astype("datetime64[D]"),
            (periods + 1).astype("datetime64[D]") - 1,
            np.array([float(row[column] or "nan") for row in own]),
            np.array([given or float(row.get("population") or "nan") for row in own]),
        )
        before = whole.start < np.datetime64(first_and_last_day(settings.from_ or "1000")[0])
        after = whole.start > np.datetime64(first_and_last_day(settings.to or "2999")[1])
        readings.append(
            Reading(name, whole.select(~before & ~after), whole.select(after) if after.any() else None, None)
        )
    return readings
