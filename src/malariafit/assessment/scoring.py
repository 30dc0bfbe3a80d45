"""Scoring a forecast on counts that the fit never saw, beside a naive one."""

import numpy as np

from malariafit.arrays import Floats
from malariafit.assessment.summaries import Table, band
from malariafit.data.series import Series

PERIODS_A_YEAR = {"yearly": 1, "quarterly": 4, "monthly": 12, "weekly": 52, "daily": 365}


def crps(draws: Floats, counts: Floats) -> Floats:
    """The continuous ranked probability score of each column, in cases: E|X - y| - E|X - X'| / 2. Lower is better."""
    size = len(draws)
    spread = (2 * np.arange(1, size + 1) - size - 1) @ np.sort(draws, axis=0) / size**2
    return np.abs(draws - counts).mean(0) - spread


def naive_forecast(series: Series, ahead: int, size: int, random: np.random.Generator) -> Floats:
    """(size, ahead): the latest count at the same time of year, wandering as much as it did from year to year."""
    lag = PERIODS_A_YEAR[series.frequency] if len(series) > PERIODS_A_YEAR[series.frequency] + 1 else 1
    logs = np.log1p(series.cases)
    seen = np.flatnonzero(~np.isnan(logs))
    changes = logs[lag:] - logs[:-lag]
    if np.isnan(changes).all():
        changes = np.diff(logs[seen])
    forecast = np.empty((size, ahead))
    for column, period in enumerate(range(len(series), len(series) + ahead)):
        alike = seen[(period - seen) % lag == 0]
        last = alike[-1] if len(alike) else seen[-1]
        spread = np.sqrt(np.nanmean(changes**2) * np.ceil((period - last) / lag))
        forecast[:, column] = np.maximum(np.expm1(random.normal(logs[last], spread, size)), 0).round()
    return forecast


def score(draws: Floats, counts: Floats) -> Table:
    seen = ~np.isnan(counts)
    draws, counts = draws[~np.isnan(draws).any(1)][:, seen], counts[seen]
    bounds = band(draws)
    return {
        "crps": float(crps(draws, counts).mean()),
        "inside_50": int(((bounds["q25"] <= counts) & (counts <= bounds["q75"])).sum()),
        "inside_95": int(((bounds["q025"] <= counts) & (counts <= bounds["q975"])).sum()),
    }
