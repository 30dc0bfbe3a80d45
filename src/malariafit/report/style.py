"""The look of every figure, and saving one."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler

from malariafit.pictures import CREATOR

# Okabe & Ito's palette, which stays distinct in every common kind of colour blindness.
BLUE, ORANGE, GREEN, RED, PURPLE, SKY = "#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#56B4E9"
INK, GREY = "#1c2430", "#8a929c"
COLOURS = (BLUE, ORANGE, GREEN, RED, PURPLE, SKY, INK, GREY)

WIDTH = 5.2  # inches: a journal's column and a half, and still legible at a phone's width

_STYLE: dict[Any, Any] = {
    "font.size": 10,
    "axes.titlesize": 10,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": GREY,
    "axes.prop_cycle": cycler(color=COLOURS),
    "legend.frameon": False,
    "legend.fontsize": 9,
    "text.parse_math": False,  # a user's name with $ in it is text
    "svg.fonttype": "none",
    "svg.hashsalt": "malariafit",  # the same figure gives the same file
    "pdf.fonttype": 42,
    "savefig.dpi": 200,
}


@contextmanager
def styled() -> Iterator[None]:
    """Draw and save figures inside this."""
    with matplotlib.rc_context(_STYLE):
        yield


def new_figure(height: float = 3.2, width: float = WIDTH) -> Figure:
    return Figure(figsize=(width, height), layout="constrained")


def render(figure: Figure, kind: str = "svg") -> bytes:
    """`kind` is svg, pdf or png. No date is stamped in, so that results repeat."""
    undated: dict[str, dict[str, str | None]] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}, "png": {}}
    buffer = io.BytesIO()
    figure.savefig(buffer, format=kind, metadata=undated[kind] | {"Creator": CREATOR})
    return buffer.getvalue()
