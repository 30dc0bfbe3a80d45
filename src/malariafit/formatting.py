"""Numbers as a reader wants to see them."""

import math
from collections.abc import Mapping


def number(value: float | None, digits: int = 3) -> str:
    """To `digits` significant figures, but a whole number in full."""
    if value is None or math.isnan(value):
        return "–"
    if value == 0 or math.isinf(value) or not 1e-4 <= abs(value) < 1e12:
        return f"{value:.{digits}g}"
    rounded = float(f"{value:.{digits}g}")
    return f"{value:,.{max(0, digits - 1 - math.floor(math.log10(abs(rounded))))}f}"


def estimate(value: float | None) -> str:
    """To three significant figures, however large."""
    return number(value and float(f"{value:.3g}"))


def interval(quantity: Mapping[str, float | None]) -> str:
    return "{} ({} to {})".format(*(estimate(quantity[key]) for key in ("median", "q025", "q975")))


def percentages(quantity: Mapping[str, float | None]) -> str:
    shares = (quantity[key] for key in ("median", "q025", "q975"))
    return "{} ({} to {})".format(*("–" if share is None else f"{share:.0%}" for share in shares))


def percent(share: float) -> str:
    """Never rounded to a certainty that draws cannot give."""
    return "over 99%" if 0.99 < share <= 1 else "under 1%" if 0 <= share < 0.01 else f"{share:.0%}"


def listing(items: list[str]) -> str:
    return items[0] if len(items) == 1 else f"{', '.join(items[:-1])} and {items[-1]}"
