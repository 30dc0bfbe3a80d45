"""Figures of the parameters and of their sampling."""

import numpy as np

from malariafit.assessment.results import Marginal, ParameterRow
from malariafit.report.plot import INTERVAL, Plot, columns, draw_intervals, floats, log_axis, wrapped
from malariafit.report.r0_plots import draw_densities
from malariafit.report.style import BLUE, INK, ORANGE, WIDTH, new_figure

MOST_PANELS = 12


def _panels(count: int, height: float) -> list:
    rows = -(-count // 2)
    figure = new_figure(0.4 + height * rows, WIDTH)
    figure.set_layout_engine("constrained", wspace=0.08)
    return [figure.add_subplot(rows, 2, i + 1) for i in range(count)]


def _label(row: ParameterRow) -> str:
    return wrapped(f"{row['name']} ({row['unit']})" if 0 < len(row["unit"]) <= 14 else row["name"], 28)


def marginals(tables: dict[str, Marginal], rows: dict[str, ParameterRow]) -> Plot:
    names = list(tables)[:MOST_PANELS]
    panels = _panels(len(names), 1.35)
    for axes, name in zip(panels, names, strict=True):
        draw_densities(axes, tables[name]["table"])
        if tables[name]["logarithmic"]:
            log_axis(axes, "x", 4)
        axes.set_xlabel(_label(rows[name]))
    figure = panels[0].figure
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper left", ncols=2)
    numbers = {"parameter": [name for name in names for _ in tables[name]["table"]["from"]]}
    stacked = columns([tables[name]["table"] for name in names], "from", "to", "prior", "posterior")
    numbers |= {key: [x for column in parts for x in column] for key, parts in stacked.items()}
    return Plot(
        figure, "Each parameter before and after seeing the counts. Where they match, the data taught nothing.", numbers
    )


def methods(rows: list[ParameterRow]) -> Plot:
    rows = rows[:MOST_PANELS]
    panels = _panels(len(rows), 0.95)
    for axes, row in zip(panels, rows, strict=True):
        draw_intervals(axes, [1], [row["refits"]], ORANGE, "s", label="noisy refits")
        axes.plot(floats([row["best"]]), [1], "|", color=INK, markersize=11, label="best fit")
        draw_intervals(axes, [0], [row["posterior"]], BLUE, label="MCMC")
        axes.set(ylim=(-0.7, 1.7), yticks=[], xlabel=_label(row))
        axes.spines["left"].set_visible(False)
    figure = panels[0].figure
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper left", ncols=3)
    numbers = columns(rows, "name", "best")
    for method, estimates in columns(rows, "refits", "posterior").items():
        numbers |= {f"{method}_{key}": column for key, column in columns(estimates, *INTERVAL).items()}
    return Plot(figure, "Least squares beside MCMC: medians and 95% intervals.", numbers)


def traces(chains: dict[str, list[list[float]]]) -> Plot:
    figure = new_figure(0.6 + 1.15 * len(chains))
    panels = figure.subplots(len(chains), sharex=True)
    for axes, (name, walkers) in zip(panels, chains.items(), strict=True):
        axes.plot(floats(walkers).T, linewidth=0.6, alpha=0.8)
        axes.set_title(wrapped(name, 60), loc="left")
    panels[-1].set_xlabel("kept draw")
    lines = {f"{name}, walker {i}": walker for name, walkers in chains.items() for i, walker in enumerate(walkers, 1)}
    numbers = {"draw": np.arange(len(next(iter(lines.values())))), **lines}
    caption = (
        "Four walkers, for R0 and the parameter that mixed worst. They should overlap, with no drift or flat runs."
    )
    return Plot(figure, caption, numbers)
