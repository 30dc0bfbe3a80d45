"""A figure with its caption and its numbers, and the marks that several figures share."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator

from malariafit.assessment.summaries import Table
from malariafit.report.style import INK


@dataclass(frozen=True)
class Plot:
    figure: Figure
    caption: str
    numbers: Table


def floats(column: Any) -> np.ndarray:
    """JSON's nulls become NaN, which leaves a gap."""
    return np.array(column, float)


def columns(rows: list[Table], *keys: str) -> Table:
    return {key: [row[key] for row in rows] for key in keys}


def short(value: float, _position: Any = None) -> str:
    for size, suffix in ((1e9, "bn"), (1e6, "m"), (1e3, "k")):
        if size <= abs(value) < 1e12:
            return f"{value / size:g}{suffix}"
    return f"{value:g}"


def log_axis(axes: Axes, which: str, ticks: int = 6) -> None:
    """A log scale with a few round ticks, written as plain numbers. Call it after drawing."""
    axes.set(**{f"{which}scale": "log"})
    axis = axes.xaxis if which == "x" else axes.yaxis
    low, high = axis.get_view_interval()
    decades = np.log10(high / low)
    if decades < 0.9:
        axis.set_major_locator(MaxNLocator(ticks, steps=[1, 2, 5, 10]))
    else:
        subs = (1, 2, 5) if 3 * decades <= ticks + 1 else (1, 3) if 2 * decades <= ticks + 1 else (1,)
        axis.set_major_locator(LogLocator(subs=subs, numticks=ticks if len(subs) == 1 else 99))
    axis.set_minor_locator(NullLocator())
    axis.set_major_formatter(FuncFormatter(short))


def threshold(axes: Axes, which: str) -> None:
    (axes.axvline if which == "x" else axes.axhline)(1, color=INK, linewidth=0.8, linestyle="--", zorder=1)


def draw_band(axes: Axes, x: Any, table: Table, colour: str, label: str = "median") -> None:
    axes.fill_between(x, floats(table["q025"]), floats(table["q975"]), color=colour, alpha=0.18, lw=0, label="95%")
    axes.fill_between(x, floats(table["q25"]), floats(table["q75"]), color=colour, alpha=0.3, lw=0, label="50%")
    axes.plot(x, floats(table["median"]), color=colour, label=label)


def draw_intervals(axes: Axes, positions: Any, table: Table, colour: str, marker: str = "o", **more: Any) -> None:
    """Horizontal 95% intervals, with a mark at each median."""
    axes.hlines(positions, floats(table["q025"]), floats(table["q975"]), color=colour, linewidth=1.6)
    axes.plot(floats(table["median"]), positions, marker, color=colour, markersize=5, **more)


def name_rows(axes: Axes, names: list[str]) -> None:
    """The first name at the top. A long one is cut: the table beside the figure has it whole."""
    axes.set_yticks(range(len(names)), [name if len(name) <= 40 else f"{name[:39]}…" for name in names])
    axes.set_ylim(len(names) - 0.4, -0.6)
    axes.tick_params(axis="y", length=0)


def legend_above(axes: Axes, across: int = 4) -> None:
    axes.legend(
        loc="lower left", bbox_to_anchor=(0, 1), ncols=across, borderaxespad=0.1, columnspacing=1, handlelength=1.4
    )
