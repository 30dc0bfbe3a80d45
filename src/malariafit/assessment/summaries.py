"""Draws, reduced to the few numbers that results show. A table is a mapping from column names to equal lists."""

import warnings
from typing import Any

import numpy as np

from malariafit.arrays import Floats
from malariafit.data.series import Series

Table = dict[str, Any]

INTERVAL = {"median": 0.5, "q025": 0.025, "q975": 0.975}
QUARTILES = {"q25": 0.25, "q75": 0.75}


def _quantiles(draws: Floats, levels: dict[str, float]) -> Table:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)  # where no draw has a value, nor has the quantile
        quantile = np.nanquantile if np.isnan(draws).any() else np.quantile
        return dict(zip(levels, quantile(draws, list(levels.values()), axis=0).tolist(), strict=True))


def quantiles(draws: Floats) -> Table:
    """The median and 95% interval over the first axis. Draws that could not be solved are left out."""
    return _quantiles(draws, INTERVAL)


def band(draws: Floats) -> Table:
    """With the 50% interval too."""
    return _quantiles(draws, INTERVAL | QUARTILES)


def periods(series: Series) -> Table:
    return {"start": series.start.astype(str).tolist(), "end": series.end.astype(str).tolist(), "cases": series.cases}


def densities(
    samples: dict[str, Floats], low: float, high: float, *, logarithmic: bool = False, bins: int = 60
) -> Table:
    """Histograms on common bins. Each is a density (of the logarithm, if so asked) of all its draws."""
    scale = np.log if logarithmic else np.asarray
    edges = np.linspace(scale(low), scale(high), bins + 1)
    unscaled = np.exp(edges) if logarithmic else edges
    shares = {name: np.histogram(draws, unscaled)[0] / len(draws) for name, draws in samples.items()}
    return {"from": unscaled[:-1], "to": unscaled[1:]} | {
        name: share / np.diff(edges) for name, share in shares.items()
    }
