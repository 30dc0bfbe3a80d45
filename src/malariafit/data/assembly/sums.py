"""Sums of locations, columns or files that are never silently too small, or too large."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from malariafit.data.assembly.parts import Part
from malariafit.data.assembly.subtotals import likely_subtotals
from malariafit.data.calendar import FINEST_FIRST, Window, in_step, period_names
from malariafit.data.remarks import Origin, Remarks, quoted, zeros_remedy
from malariafit.data.settings import setting
from malariafit.errors import InputError


def add_up(parts: list[Part], origin: Origin, window: Window, remarks: Remarks) -> Part:
    """The sum, for the periods in which every part is known."""
    if len(parts) == 1:
        return parts[0]
    parts = _alike(parts, origin)
    starts, period = np.unique(np.concatenate([part.starts for part in parts]), return_inverse=True)
    totals = np.bincount(period, np.concatenate([part.values for part in parts]), len(starts))
    whole = np.bincount(period, minlength=len(starts)) == len(parts)
    frequency = parts[0].frequency
    inside = window.side(starts, frequency) == 0
    subject = f"sum of `{origin.key}`" if origin.key else "sum"
    if len(lost := starts[~whole & inside]):
        lacking = quoted((part.name for part in parts if not np.isin(lost, part.starts).all()), 5)
        if not remarks.maybe_zeros and not origin.layout.zeros and not origin.layout.cumulative:
            remarks.maybe_zeros.add("absent")
        remedy = f"Fill them, or sum fewer parts.{zeros_remedy(remarks, origin)}"
        if not np.any(whole & inside):
            raise InputError(
                f"No period has a count for every part of the {subject}: there are gaps in {lacking}. {remedy}"
            )
        remarks.warnings.append(
            f"The {subject} is left missing for {period_names(lost, frequency)}, because of gaps in {lacking}. {remedy}"
        )
    if not origin.key and not origin.layout.count_by:
        values = np.array([part.at(starts[whole & inside]) for part in parts])
        if doubled := likely_subtotals(values):
            remarks.warnings.append(
                f"{quoted((parts[at].name for at in doubled), 8)} may be the total of other parts, which would count"
                f" their cases twice. If so, list only the parts in {setting('sum_locations')}, {setting('column')} or"
                f" {setting('where')}."
            )
    return Part("", frequency, starts[whole], totals[whole])


def add_files(parts: list[Part], origin: Origin, window: Window, remarks: Remarks) -> Part:
    """Each file's figures, summed, or joined if they share no period."""
    if len(parts) == 1:
        return parts[0]
    parts = _alike(parts, origin)
    starts = np.concatenate([part.starts for part in parts])
    spans = sorted((part.starts[0], part.starts[-1]) for part in parts if len(part.starts))
    if len(spans) == len(parts) and all(earlier[1] < later[0] for earlier, later in pairwise(spans)):
        remarks.warnings.append(
            "The files share no period, so they are joined end to end, not summed. Check that each covers the whole"
            " location."
        )
        order = np.argsort(starts)
        return Part("", parts[0].frequency, starts[order], np.concatenate([part.values for part in parts])[order])
    remarks.notes.append(f"The files' {origin.key or 'counts'} are summed.")
    return add_up(parts, origin, window, remarks)


def _alike(parts: list[Part], origin: Origin) -> list[Part]:
    """The parts, if they have the same periods. One without figures has no frequency of its own."""
    filled = [part for part in parts if len(part.starts)] or parts[:1]
    first, coarsest = filled[0], max((part.frequency for part in filled), key=FINEST_FIRST.index)
    for part in filled[1:]:
        if part.frequency != first.frequency:
            raise InputError(
                f'"{part.name}" is {part.frequency}, but "{first.name}" is {first.frequency}. What is summed needs the'
                f" same periods: set {origin.setting('add_up_to')} to {coarsest}."
            )
    if not in_step(np.concatenate([part.starts for part in filled]), first.frequency):
        other = next(part for part in filled if not in_step(np.append(part.starts, first.starts[0]), first.frequency))
        raise InputError(
            f'The {first.frequency} periods of "{first.name}" and "{other.name}" start on different days, so they'
            " can't be summed. Export them alike."
        )
    return [replace(part, frequency=first.frequency) for part in parts]
