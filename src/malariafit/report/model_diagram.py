"""A model's flow diagram: a row of boxes for each population. Call it inside `style.styled()`. Lengths are inches."""

import textwrap
from collections import defaultdict
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import FancyArrowPatch, FancyBboxPatch

from malariafit.arrays import Floats
from malariafit.model.formula import names_in, symbol
from malariafit.model.printing import formula_text
from malariafit.model.structure import Flow, Model
from malariafit.report.style import GREY, INK, RED

PER_ROW = 6
COLUMN, ROW = 1.75, 2.0
BOX_HEIGHT = 0.4
LONGEST_LABEL = 16  # characters; a longer rate is shown by its flow's name
MAX_LINKS = 12  # more dotted lines than this hide the flows
FILL = {True: "#fbe3d3", False: "#dcecf7"}  # by whether the compartment is infected


def flow_diagram(model: Model) -> Figure:
    """Arrows carry rates per head. Dotted lines join each infecting flow to the compartments that drive it."""
    centres = _centres(model)
    (left, bottom), (right, top) = np.min(list(centres.values()), 0), np.max(list(centres.values()), 0)
    left, right, bottom, top = left - 1.15, max(right + 0.8, left + 3.2), bottom - 1.3, top + 1.15
    figure = Figure(figsize=(right - left, top - bottom))
    axes = figure.add_axes((0, 0, 1, 1), xlim=(left, right), ylim=(bottom, top))
    axes.axis("off")
    boxes: dict[str | None, FancyBboxPatch] = {
        name: _box(axes, name, centre, name in model.infected) for name, centre in centres.items()
    }

    by_ends: dict[tuple[str | None, str | None], list[Flow]] = defaultdict(list)
    for flow in model.flows:
        if flow.source or flow.target:
            by_ends[flow.source, flow.target].append(flow)
    links = []
    for (source, target), flows in by_ends.items():
        start, end, bend = _route(centres, source, target, two_way=(target, source) in by_ends)
        colour = INK if source and target else GREY
        if any(flow.infects for flow in flows):
            colour = RED
        axes.add_patch(_arrow(start, end, bend, color=colour, patchA=boxes.get(source), patchB=boxes.get(target)))
        middle = (start + end) / 2 + bend / 2 * np.array([end[1] - start[1], start[0] - end[0]])
        drivers = {name for flow in flows if flow.infects for name in names_in(flow.rate)} & set(model.infected)
        # A label keeps to the side that no dotted line comes from.
        below = target is None or any(centres[name][1] > middle[1] + ROW / 4 for name in drivers)
        loose_end = end if source else start
        at = middle if source and target else loose_end
        _label(axes, "\n".join(_rate_label(model, flow) for flow in flows), at, below=below)
        links += [(name, middle) for name in sorted(drivers)]
    for name, middle in links if len(links) <= MAX_LINKS else []:
        bend = 0.3 if abs(centres[name][1] - middle[1]) < ROW / 4 else 0
        bend *= -1 if centres[name][0] > middle[0] else 1
        axes.add_patch(_arrow(centres[name], middle, bend, color=RED, patchA=boxes[name], linestyle=":", zorder=0))
    key = "Orange: the infected, and new infections."
    if len(links) <= MAX_LINKS:
        key += " Dotted: who infects."
    axes.text(left + 0.1, bottom + 0.1, key, fontsize=8, color=GREY)
    return figure


def _centres(model: Model) -> dict[str, Floats]:
    centres, row = {}, 0
    for members in model.populations.values():
        for i, name in enumerate(members):
            line, column = divmod(i, PER_ROW)
            # A long chain snakes back and forth, so that neighbours stay neighbours.
            column = PER_ROW - 1 - column if line % 2 else column
            centres[name] = np.array([column * COLUMN, -(row + line) * ROW])
        row += line + 1
    return centres


def _box(axes: Axes, name: str, centre: Floats, infected: bool) -> FancyBboxPatch:
    width = min(max(0.5, 0.09 * len(name)), 0.95)
    corner = (centre[0] - width / 2, centre[1] - BOX_HEIGHT / 2)
    box = FancyBboxPatch(corner, width, BOX_HEIGHT, boxstyle="round,pad=0.03", fc=FILL[infected], ec=INK, zorder=2)
    axes.add_patch(box)
    axes.text(centre[0], centre[1], name, ha="center", va="center", fontsize=min(11, 115 / len(name)), zorder=3)
    return box


def _route(
    centres: dict[str, Floats], source: str | None, target: str | None, two_way: bool
) -> tuple[Floats, Floats, float]:
    """Where an arrow starts and ends, and its bend: positive bulges to the right of its direction."""
    if source is None:
        return centres[target or ""] + (-0.65, 0.45), centres[target or ""], 0
    if target is None:
        return centres[source], centres[source] + (0, -0.6), 0
    start, end = centres[source], centres[target]
    columns, rows = np.round(np.abs(end - start) / (COLUMN, ROW))
    if rows == 0 and columns > 1:
        # Arcs pass above the row, clear of the deaths. Forward ones stay lower than those that return.
        height = (0.38 if end[0] > start[0] else 0.3 + 0.2 * min(columns, 3)) * np.sign(start[0] - end[0])
        return start, end, 2 * height / (columns * COLUMN)
    return start, end, -0.3 if two_way or rows else 0


def _arrow(start: Floats, end: Floats, bend: float, **look: Any) -> FancyArrowPatch:
    return FancyArrowPatch(
        tuple(start), tuple(end), arrowstyle="-|>", mutation_scale=10, connectionstyle=f"arc3,rad={bend}", **look
    )


def _label(axes: Axes, text: str, at: Floats, below: bool) -> None:
    backing = {"facecolor": "white", "edgecolor": "none", "pad": 0.6, "alpha": 0.85}
    height = at[1] + (-0.05 if below else 0.05)
    axes.text(at[0], height, text, ha="center", va="top" if below else "bottom", fontsize=8, bbox=backing, zorder=4)


def _rate_label(model: Model, flow: Flow) -> str:
    rate = flow.rate / symbol(flow.source) if flow.source else flow.rate
    text = formula_text(model, rate).replace(" * ", "·").replace(" / ", "/")
    simple = len(text) <= LONGEST_LABEL and flow.source not in names_in(rate)
    return text if simple else textwrap.fill(flow.name.replace("_", " "), LONGEST_LABEL)
