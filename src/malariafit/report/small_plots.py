"""A location's counts and fit in small. These are bare SVG paths, as Matplotlib would take minutes over a thousand."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from malariafit.arrays import Floats
from malariafit.report.plot import short

WIDTH, HEIGHT = 400, 150  # units, of about half a pixel
MOST_PERIODS = 160  # of a longer series, evenly spaced ones are drawn
FEW_PERIODS = 30
HEADROOM = 1.25  # the band is cut off at this many times the highest count or median


@dataclass(frozen=True)
class SmallPlot:
    band: str
    median: str
    counts: str
    dot: int  # a count's diameter
    top: str  # the count at the top edge
    first: str  # years
    last: str
    thinned: bool


def small_plot(fit: Mapping[str, list[str]]) -> SmallPlot:
    """`fit` has the columns of a report's figures/fit.csv."""
    stride = math.ceil(len(fit["start"]) / MOST_PERIODS)
    cases, median, low, high = (
        np.array([cell or "nan" for cell in fit[key][::stride]], float) for key in ("cases", "median", "q025", "q975")
    )
    highest = np.nanmax([1, *cases, *median])
    top = _round_above(min(np.nanmax([highest, *high]), HEADROOM * highest))
    x = (np.arange(len(cases)) + 0.5) * WIDTH / len(cases)

    def points(across: Floats, values: Floats) -> list[str]:
        known = ~np.isnan(values)
        heights = HEIGHT * (1 - values[known].clip(0, top) / top)
        return [f"{a:.0f} {b:.0f}" for a, b in zip(across[known].tolist(), heights.tolist(), strict=True)]

    return SmallPlot(
        band=_line([*points(x, high), *points(x[::-1], low[::-1])]),
        median=_line(points(x, median)),
        counts="".join(f"M{point}h0" for point in points(x, cases)),
        dot=9 if len(cases) < FEW_PERIODS else 5,
        top=short(top),
        first=fit["start"][0][:4],
        last=fit["end"][-1][:4],
        thinned=stride > 1,
    )


def _line(points: list[str]) -> str:
    return f"M{' '.join(points)}" if points else ""


def _round_above(value: float) -> float:
    power = 10 ** math.floor(math.log10(value))
    return next(step * power for step in (1, 1.5, 2, 3, 4, 5, 6, 8, 10, 20) if step * power >= value)
