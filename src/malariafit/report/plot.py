"""A figure with its caption and its numbers, and the marks that several figures share."""

import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator

from malariafit.assessment.results import Band
from malariafit.formatting import Quantity
from malariafit.report.style import INK

INTERVAL = ("median", "q025", "q975")
LABEL_WIDTH = 36  # characters: half of a figure
LINE_HEIGHT = 0.13  # inches


@dataclass(frozen=True)
class Plot:
    figure: Figure
    caption: str
    numbers: Mapping[str, Any]  # columns of equal length


def floats(column: Any) -> np.ndarray:
    """JSON's nulls become NaN, which leaves a gap."""
    return np.array(column, float)


def columns(rows: Sequence[Mapping[str, Any]], *keys: str) -> dict[str, list[Any]]:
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
        subs = next((each for each in ((1, 2, 5), (1, 3)) if len(each) * decades <= ticks + 1), (1,))
        axis.set_major_locator(LogLocator(subs=subs, numticks=ticks if len(subs) == 1 else 99))
    axis.set_minor_locator(NullLocator())
    axis.set_major_formatter(FuncFormatter(short))


def threshold(axes: Axes, which: str) -> None:
    (axes.axvline if which == "x" else axes.axhline)(1, color=INK, linewidth=0.8, linestyle="--", zorder=1)


def draw_band(axes: Axes, x: Any, table: Band, colour: str, label: str = "median", floor: float = -np.inf) -> None:
    levels = floats([table["q025"], table["q25"], table["median"], table["q75"], table["q975"]]).clip(floor)
    axes.fill_between(x, levels[0], levels[4], color=colour, alpha=0.18, lw=0, label="95%")
    axes.fill_between(x, levels[1], levels[3], color=colour, alpha=0.3, lw=0, label="50%")
    axes.plot(x, levels[2], color=colour, label=label)


def draw_intervals(
    axes: Axes, positions: Any, rows: Sequence[Quantity], colour: str, marker: str = "o", **more: Any
) -> None:
    """Horizontal 95% intervals, with a mark at each median."""
    table = columns(rows, *INTERVAL)
    axes.hlines(positions, floats(table["q025"]), floats(table["q975"]), color=colour, linewidth=1.6)
    axes.plot(floats(table["median"]), positions, marker, color=colour, markersize=5, **more)


def wrapped(label: str, width: int = LABEL_WIDTH) -> str:
    return textwrap.fill(label, width) if len(label) > width else label


def name_rows(axes: Axes, names: list[str]) -> None:
    """The first name at the top. Long names are wrapped, and the figure grows to hold them."""
    labels = [wrapped(name) for name in names]
    axes.set_yticks(range(len(names)), labels, fontsize=9, linespacing=1)
    axes.set_ylim(len(names) - 0.4, -0.6)
    axes.tick_params(axis="y", length=0)
    figure = axes.get_figure(root=True)
    assert figure is not None
    more_lines = max((label.count("\n") for label in labels), default=0)
    figure.set_figheight(figure.get_figheight() + LINE_HEIGHT * more_lines * len(names))


def legend_above(axes: Axes, across: int = 4) -> None:
    axes.legend(
        loc="lower left", bbox_to_anchor=(0, 1), ncols=across, borderaxespad=0.1, columnspacing=1, handlelength=1.4
    )
