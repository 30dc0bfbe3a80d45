"""Charts of a model's behaviour. Call each inside `style.styled()`."""

import math
from collections.abc import Mapping
from itertools import groupby

import pandas as pd
from matplotlib.figure import Figure

from malariafit.arrays import Floats
from malariafit.dynamics.bifurcation import Branch
from malariafit.model.structure import Model
from malariafit.report.plot import name_rows, wrapped
from malariafit.report.style import BLUE, COLOURS, GREY, INK, ORANGE, RED, new_figure

MAX_BARS = 20
LINE_STYLES = ("-", "--", ":", "-.")


def trajectory_figure(model: Model, trajectory: pd.DataFrame, time_label: str = "days") -> Figure:
    """A panel for each population, since their sizes can differ a thousandfold."""
    heights = [max(2.1, 0.2 * min(len(members), 16)) for members in model.populations.values()]
    figure = new_figure(sum(heights) + 0.5)
    panels = figure.subplots(len(heights), sharex=True, squeeze=False, height_ratios=heights)[:, 0]
    for axes, (name, members) in zip(panels, model.populations.items(), strict=True):
        lines = [
            axes.plot(trajectory["t"], trajectory[member], linestyle=LINE_STYLES[i // len(COLOURS) % 4])[0]
            for i, member in enumerate(members)
        ]
        labels = [wrapped(member, 20) for member in members]
        axes.legend(lines, labels, loc="center left", bbox_to_anchor=(1, 0.5), ncols=math.ceil(len(members) / 16))
        axes.set_ylabel(wrapped(f"number in {name}", 24))
        axes.set_ylim(bottom=0)
        axes.margins(x=0)
    panels[-1].set_xlabel(time_label)
    return figure


def sensitivity_figure(indices: Mapping[str, float]) -> Figure:
    moving = [name for name, index in indices.items() if abs(index) > 0]
    names = sorted(moving, key=lambda name: -abs(indices[name]))[:MAX_BARS]
    figure = new_figure(0.9 + 0.22 * max(len(names), 3))
    axes = figure.subplots()
    sizes = [indices[name] for name in names]
    bars = axes.barh(range(len(names)), sizes, color=[ORANGE if size > 0 else BLUE for size in sizes])
    axes.bar_label(bars, [f"{size:+.2g}" for size in sizes], padding=3, fontsize=8)
    axes.axvline(0, color=GREY, linewidth=0.8)
    axes.use_sticky_edges = False
    axes.margins(x=0.18)
    name_rows(axes, names)
    axes.set_xlabel("% change in R0 for a 1% rise")
    if len(moving) > MAX_BARS:
        axes.set_title(f"The largest {MAX_BARS} of {len(moving)}", loc="left")
    return figure


def r0_figure(name: str, settings: Floats, r0: Floats, now: tuple[float, float]) -> Figure:
    """`now` is the parameter's present value and its R0."""
    figure = new_figure()
    axes = figure.subplots()
    axes.plot(settings, r0, color=BLUE)
    axes.axhline(1, color=GREY, linestyle=":", label="R0 = 1")
    axes.plot(*now, "o", color=INK, label="present value")
    # R0 can run to infinity as a rate falls to 0.
    axes.set_ylim(0, min(axes.get_ylim()[1], 4 * max(now[1], 1)))
    axes.set(xlabel=wrapped(name, 60), ylabel="R0")
    axes.legend()
    return figure


def bifurcation_figure(model: Model, branch: Branch, r0: float) -> Figure:
    """Prevalence in the host against R0. A backward branch gets a second panel, close to its fold."""
    host = model.populations[model.host]
    infected = branch.states[:, model.indices([name for name in host if name in model.infected])].sum(1)
    prevalence = 100 * infected / branch.states[:, model.indices(host)].sum(1)
    threshold, fold = branch.R0[0], branch.R0.min()
    views = [(0, max(3 * threshold, min(1.2 * r0, branch.R0.max())))]
    if threshold - 0.3 < fold < threshold - 1e-4:
        views.append((fold - (threshold - fold), threshold + (threshold - fold)))
    figure = new_figure(0.5 + 2.5 * len(views))
    panels = figure.subplots(len(views), squeeze=False)[:, 0]
    for axes, (left, right) in zip(panels, views, strict=True):
        axes.plot([0, threshold], [0, 0], color=BLUE, label="stable")
        axes.plot([threshold, right], [0, 0], color=RED, linestyle="--", label="unstable")
        # The fold, with its zero eigenvalue, joins the parts on both sides.
        stretches = [first and second for first, second in zip(branch.stable, branch.stable[1:], strict=False)]
        for stable, run in groupby(range(len(stretches)), stretches.__getitem__):
            steps = list(run)
            part = slice(steps[0], steps[-1] + 2)
            axes.plot(branch.R0[part], prevalence[part], "-" if stable else "--", color=BLUE if stable else RED)
        if left < r0 < right:
            axes.axvline(r0, color=GREY, linestyle=":", label="present R0")
        top = prevalence[: (right >= branch.R0).nonzero()[0].max() + 2].max() or 1
        axes.set(
            xlim=(left, right),
            ylim=(-0.04 * top, 1.05 * top),
            xlabel="R0",
            ylabel=wrapped(f"infected, % of {model.host}", 28),
        )
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper center", ncols=3)
    return figure
