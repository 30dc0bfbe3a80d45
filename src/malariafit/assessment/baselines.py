"""Forecasts that need no model, which the model's must beat to be worth having. Each is (draws, periods ahead)."""

import numpy as np

from malariafit.arrays import Floats
from malariafit.assessment.results import LAST_YEAR, USUAL, WITH_MEMORY
from malariafit.data.series import Series

PERIODS_A_YEAR = {"yearly": 1, "quarterly": 4, "monthly": 12, "weekly": 52, "daily": 365}
LONGEST_MEMORY = 0.98  # of the correlation between successive periods


def baselines(series: Series, later: Series, size: int, random: np.random.Generator) -> dict[str, Floats]:
    """For the periods of `later`, whose counts are not looked at."""
    return {
        LAST_YEAR: naive_forecast(series, len(later), size, random),
        USUAL: usual_level(series, later, size, random, memory=False),
        WITH_MEMORY: usual_level(series, later, size, random, memory=True),
    }


def blend(model: Floats, others: dict[str, Floats]) -> Floats:
    """Each quantile is midway, on the log scale, between the model's and that of the usual level with memory."""
    levels = (np.arange(len(model)) + 0.5) / len(model)
    logs = [np.quantile(np.log1p(draws), levels, axis=0) for draws in (model, others[WITH_MEMORY])]
    return np.expm1(np.mean(logs, axis=0)).round()


def naive_forecast(series: Series, ahead: int, size: int, random: np.random.Generator) -> Floats:
    """The latest count at the same time of year, wandering as much as it did from year to year."""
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


def usual_level(series: Series, later: Series, size: int, random: np.random.Generator, *, memory: bool) -> Floats:
    """Normal on log cases per head, about the mean of the same calendar month; with `memory`, an AR(1) about it."""
    logs = np.log1p(series.cases) - np.log(series.population)
    seen = ~np.isnan(logs)
    months = np.append(series.middle, later.middle).astype("datetime64[M]").astype(int) % 12
    alike = (months[:, None] == months[: len(series)]) & seen
    is_seasonal = series.frequency != "yearly" and alike.any(1).all() and alike.sum(1).mean() >= 1.5
    if not is_seasonal or series.days.sum() < 1.5 * 365:
        months[:], alike[:] = 0, seen
    usual = alike @ np.nan_to_num(logs) / alike.sum(1)
    residuals = logs - usual[: len(series)]
    variance = np.nansum(residuals**2) / max(seen.sum() - len(np.unique(months[: len(series)][seen])), 1)
    last = np.flatnonzero(seen)[-1]
    carried = (_correlation(residuals) if memory else 0.0) ** (len(series) - last + np.arange(len(later)))
    # The usual level is itself an estimate, from so many counts.
    spread = np.sqrt(variance * (1 - carried**2 + (1 - carried) ** 2 / alike[len(series) :].sum(1)))
    people = np.where(np.isnan(later.population), series.population[-1], later.population)
    centre = usual[len(series) :] + carried * residuals[last] + np.log(people)
    return np.maximum(np.expm1(random.normal(centre, spread, (size, len(later)))), 0).round()


def _correlation(residuals: Floats) -> float:
    products = residuals[1:] * residuals[:-1]
    earlier = np.square(residuals[:-1][~np.isnan(products)]).sum()
    return float(np.clip(np.nansum(products) / earlier, 0, LONGEST_MEMORY)) if earlier else 0.0
