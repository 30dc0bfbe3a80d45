"""Scoring a forecast on counts that the fit never saw, beside the baselines."""

import numpy as np

from malariafit.arrays import Floats
from malariafit.assessment.baselines import baselines, blend
from malariafit.assessment.results import LAST_YEAR, Holdout, Score
from malariafit.assessment.summaries import band
from malariafit.data.series import Series


def crps(draws: Floats, counts: Floats) -> Floats:
    """The continuous ranked probability score of each column, in cases: E|X - y| - E|X - X'| / 2. Lower is better."""
    size = len(draws)
    spread = (2 * np.arange(1, size + 1) - size - 1) @ np.sort(draws, axis=0) / size**2
    return np.abs(draws - counts).mean(0) - spread


def score(draws: Floats, counts: Floats) -> Score:
    seen = ~np.isnan(counts)
    draws, counts = draws[~np.isnan(draws).any(1)][:, seen], counts[seen]
    bounds = band(draws)
    return {
        "crps": float(crps(draws, counts).mean()),
        "inside_50": int(((bounds["q25"] <= counts) & (counts <= bounds["q75"])).sum()),
        "inside_95": int(((bounds["q025"] <= counts) & (counts <= bounds["q975"])).sum()),
    }


def scored(fitted: Series, later: Series, forecast: Floats, random: np.random.Generator) -> Holdout:
    """`forecast` is the model's, for the periods of `later`."""
    forecast = forecast[~np.isnan(forecast).any(1)]
    others = baselines(fitted, later, len(forecast), random)
    scores = {name: score(draws, later.cases) for name, draws in others.items()}
    return {
        "counts": int((~np.isnan(later.cases)).sum()),
        "model": score(forecast, later.cases),
        "naive": scores[LAST_YEAR],
        "baselines": scores,
        "blend": score(blend(forecast, others), later.cases),
    }
