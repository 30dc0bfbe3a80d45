"""Figures for short periods, gathered into longer ones."""

import numpy as np

from malariafit.data.assembly.parts import Part
from malariafit.data.calendar import (
    Days,
    Window,
    calendar_start,
    covering,
    holding,
    is_finer,
    last_days,
    middle_days,
    period_names,
)
from malariafit.data.remarks import Origin, Remarks, zeros_remedy
from malariafit.data.series import Frequency


def added_up(part: Part, origin: Origin, window: Window, remarks: Remarks) -> Part:
    """In the calendar periods that `add_up_to` asks for."""
    frequency = origin.layout.add_up_to
    if frequency is None or frequency == part.frequency:
        return part
    if is_finer(frequency, part.frequency) and len(part.starts):
        raise origin.fault(
            f"its periods are {part.frequency}, and can't be split into {frequency} ones. Remove"
            f" {origin.setting('add_up_to')}, or set it to {part.frequency}."
        )
    added, incomplete = gathered(part, frequency, calendar_start(frequency, origin.layout.weeks))
    if not origin.layout.count_by:
        remarks.notes.append(f"The {part.frequency} counts are added up to {frequency} ones.")
    if frequency == "weekly":
        weekday = "Sunday" if origin.layout.weeks == "cdc" else "Monday"
        remarks.notes.append(f"Weeks start on {weekday}; {origin.setting('weeks')} changes that.")
    if part.frequency == "weekly":
        said = f"Each week goes to the {frequency.removesuffix('ly')} that holds most of it"
        if frequency == "monthly":
            remarks.warnings.append(f"{said}, so that some have four weeks and some five. Fit the weeks if you can.")
        else:
            remarks.notes.append(f"{said}.")
    incomplete = incomplete[window.side(incomplete, frequency) == 0]
    if len(incomplete) and not origin.layout.count_by:
        remarks.warnings.append(
            f"Incomplete periods stay missing: {period_names(incomplete, frequency)}.{zeros_remedy(remarks, origin)}"
        )
    return added


def gathered(part: Part, frequency: Frequency, start: int, mean: bool = False) -> tuple[Part, Days]:
    """The sums or means in periods that are in step with one from `start`, and the periods left out as incomplete.

    A short period goes to the long one that holds its middle day.
    """
    if not len(part.starts):
        return Part(part.name, frequency, part.starts, part.values), part.starts
    starts, period = np.unique(holding(middle_days(part.starts, part.frequency), start, frequency), return_inverse=True)
    every = covering(starts[0], last_days(starts, frequency)[-1], part.starts[0], part.frequency)
    homes = holding(middle_days(every, part.frequency), start, frequency)
    needed = np.searchsorted(homes, starts, "right") - np.searchsorted(homes, starts, "left")
    whole = np.bincount(period) == needed
    values = np.bincount(period, part.values) / (needed if mean else 1)
    return Part(part.name, frequency, starts[whole], values[whole]), starts[~whole]
