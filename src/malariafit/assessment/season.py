"""The fitted seasonal cycle, and the threshold of the periodic system."""

import calendar
from datetime import date, timedelta

import numpy as np

from malariafit.arrays import Floats
from malariafit.assessment.summaries import Table, band, quantiles
from malariafit.dynamics.periodic import periodic_r0
from malariafit.inference.problem import Problem
from malariafit.inference.timeline import DAYS_A_YEAR

THRESHOLD_PIECES = 12_000  # draws times pieces of the year: each needs several matrix exponentials


def season_of(problem: Problem, z: Floats, expected: Floats) -> Table:
    """`expected` is each period's median expected count. The threshold is for a year at the headline's level."""
    transmission, draws = problem.transmission, problem.draws(z)
    day = np.arange(0.5, 365, 2)
    cycle = band(transmission.seasonal(draws.harmonics, day / DAYS_A_YEAR).T)

    few = problem.draws(z[: THRESHOLD_PIECES // transmission.pieces])
    level = np.exp(np.log(transmission.yearly(few.steps)).mean(0))
    values = problem.varied(few.values, level * transmission.seasonal(few.harmonics, transmission.cycle_phases))
    threshold = periodic_r0(problem.model, values, np.full(transmission.pieces, DAYS_A_YEAR / transmission.pieces))

    series = problem.series
    month = (series.start + (series.end - series.start) // 2).astype("datetime64[M]").astype(int) % 12
    daily = expected / ((series.end - series.start).astype(float) + 1)
    by_month = np.bincount(month, daily) / np.maximum(np.bincount(month), 1)
    peak = date(2001, 1, 1) + timedelta(int(day[np.argmax(cycle["median"])]))
    return {
        "R0_periodic": quantiles(threshold),
        "transmission_peak": calendar.month_name[peak.month],
        "cases_peak": calendar.month_name[1 + int(by_month.argmax())],
        "cycle": {"day_of_year": day} | cycle,
    }
