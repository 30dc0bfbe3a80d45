"""Working out one row of printed.yaml, and whether it agrees with the paper."""

import math
from decimal import Decimal
from functools import cache
from pathlib import Path

from malariafit.dynamics.analysis import Analysis, analyze
from malariafit.model.build import build_model
from malariafit.model.source import read_source

DIGITS = 12  # a printed figure with more is compared to this many


@cache
def analysed(model: str, preset: str = "paper", **settings: float) -> Analysis:
    return analyze(build_model(read_source(model, Path()), preset), settings)


def our_values(analysis: Analysis, quantity: str) -> list[float]:
    endemic = [found.state for found in analysis.equilibria if found.endemic]
    match quantity.split():
        case ["endemic", "count"]:
            return [len(endemic)]
        case ["endemic", compartment]:
            return [state[compartment] for state in endemic]
        case ["index", parameter]:
            return [2 * analysis.sensitivity[parameter]]
    return [({"R0": analysis.R0, "R0_human": analysis.R0_human} | analysis.quantities)[quantity]]


def agrees(printed: str, ours: float) -> bool:
    if printed[0] in "<>":
        return ours < float(printed[1:]) if printed[0] == "<" else ours > float(printed[1:])
    half_a_unit = 0.5 * 10.0 ** Decimal(printed).as_tuple().exponent
    return math.isclose(ours, float(printed), abs_tol=half_a_unit, rel_tol=10.0**-DIGITS)


def compared(model: str, row: dict) -> dict:
    ours = our_values(analysed(model, row.get("preset", "paper"), **row.get("set", {})), row["quantity"])
    printed = row.get("printed")
    digits = min(max(10, len(printed or "") - 1), DIGITS)
    return {
        "what": row["what"],
        "printed": printed or "–",
        "ours": " and ".join(f"{value:.{digits}g}" for value in ours) or "none",
        "agrees": printed and len(ours) == 1 and agrees(printed, ours[0]),
        "note": row.get("note", ""),
    }
