"""Figures of counts in time."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.ticker import FuncFormatter, MaxNLocator

from malariafit.assessment.summaries import Table
from malariafit.report.plot import Plot, draw_band, floats, legend_above, log_axis, short
from malariafit.report.style import BLUE, GREEN, GREY, INK, RED, new_figure

PERIOD = {"yearly": "year", "quarterly": "quarter", "monthly": "month", "weekly": "week", "daily": "day"}


def _in_time(table: Table, frequency: str, height: float = 3.2) -> tuple[Axes, np.ndarray, float]:
    """Axes, each period's place on them, and a marker size that suits their number."""
    axes = new_figure(height).subplots()
    start, end = (np.array(table[key], "datetime64[D]") for key in ("start", "end"))
    middle = start + (end - start) // 2
    if frequency == "yearly":
        axes.xaxis.set_major_locator(MaxNLocator(8, integer=True))
        middle = middle.astype("datetime64[Y]").astype(int) + 1970
    else:
        locator = AutoDateLocator(minticks=3, maxticks=8)
        axes.xaxis.set(major_locator=locator, major_formatter=ConciseDateFormatter(locator))
    axes.yaxis.set_major_formatter(FuncFormatter(short))
    axes.set_ylabel(f"reported cases a {PERIOD[frequency]}")
    return axes, middle, 5 if len(start) < 30 else 3 if len(start) < 200 else 1.5


def _finished(axes: Axes, caption: str, table: Table) -> Plot:
    return Plot(axes.get_figure(root=True), caption, table)  # type: ignore[arg-type]


def fit(table: Table, frequency: str) -> Plot:
    axes, x, size = _in_time(table, frequency)
    draw_band(axes, x, table, BLUE)
    axes.plot(x, floats(table["cases"]), "o", color=INK, markersize=size, label="data")
    axes.set_ylim(bottom=0)
    legend_above(axes)
    return _finished(axes, "The counts, and the range of counts that the fitted model would give.", table)


def prior_fit(table: Table, frequency: str) -> Plot:
    axes, x, size = _in_time(table, frequency)
    counts = floats(table["cases"])
    floor = max(0.5, np.nanmin(counts) / 1000)
    draw_band(axes, x, {key: np.maximum(floats(table[key]), floor) for key in table if key[0] in "qm"}, GREY)
    axes.plot(x, np.maximum(counts, floor), "o", color=INK, markersize=size, label="data")
    log_axis(axes, "y")
    axes.set_ylim(bottom=floor)
    legend_above(axes)
    caption = "The counts that the priors allowed before fitting, on a log scale. Smaller ones lie on the floor."
    return _finished(axes, caption, table)


def residuals(table: Table, frequency: str) -> Plot:
    axes, x, size = _in_time(table, frequency)
    axes.axhspan(-2, 2, color=GREY, alpha=0.15, lw=0)
    axes.axhline(0, color=GREY, linewidth=0.8)
    axes.plot(x, floats(table["residual"]), "o", color=INK, markersize=size)
    axes.set_ylabel("residual (standard deviations)")
    caption = "Each count less its expected value. About 95% should lie in the band, with no pattern."
    return _finished(axes, caption, {key: table[key] for key in ("start", "end", "residual")})


def projection(table: Table, frequency: str) -> Plot:
    axes, x, size = _in_time(table, frequency)
    fitted, counts = np.array(table["fitted"]), floats(table["cases"])
    draw_band(axes, x, table, BLUE)
    axes.plot(x[fitted], counts[fitted], "o", color=INK, markersize=size, label="data")
    if not np.isnan(counts[~fitted]).all():
        axes.plot(x[~fitted], counts[~fitted], "D", color=RED, markersize=size, label="held out")
    axes.axvline(x[fitted][-1], color=GREY, linewidth=0.8, linestyle=":")
    # An explosive upper limit would flatten all else.
    tallest = np.nanmax([*counts, *floats(table["median"])])
    axes.set_ylim(0, min(axes.get_ylim()[1], 4 * tallest))
    legend_above(axes, 5)
    return _finished(axes, "The fit, and past the dotted line its projection.", table)


def scenario(table: Table, frequency: str, name: str) -> Plot:
    axes, x, _ = _in_time(table, frequency)
    draw_band(axes, x, table, GREEN, "with the change")
    axes.plot(x, floats(table["without"]), color=INK, linestyle="--", label="without")
    axes.set_ylim(0, min(axes.get_ylim()[1], 4 * np.nanmax(floats([table["without"], table["median"]]))))
    legend_above(axes)
    return _finished(axes, f"Expected cases under “{name}”.", table)
