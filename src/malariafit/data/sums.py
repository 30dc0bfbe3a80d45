"""Sums of locations, columns or files that are never silently too small."""

import numpy as np

from malariafit.data.calendar import Days, middle_days, period_names
from malariafit.data.remarks import Remarks
from malariafit.data.series import Frequency
from malariafit.data.settings import setting
from malariafit.data.tally import Part
from malariafit.data.vocabulary import quoted
from malariafit.errors import InputError


def add_up(parts: list[Part], frequency: Frequency, window: tuple[int, int], remarks: Remarks) -> Part:
    """The sum, for the periods in which every part is known."""
    if len(parts) == 1:
        return parts[0]
    starts, period = np.unique(np.concatenate([part.starts for part in parts]), return_inverse=True)
    totals = np.bincount(period, np.concatenate([part.values for part in parts]), len(starts))
    whole = np.bincount(period, minlength=len(starts)) == len(parts)
    middles = middle_days(starts, frequency)
    inside = (middles >= window[0]) & (middles <= window[1])
    if len(lost := starts[~whole & inside]):
        lacking = quoted((part.name for part in parts if not np.isin(lost, part.starts).all()), 5)
        if not np.any(whole & inside):
            raise InputError(
                f"No period has a count for every part of the sum: there are gaps in {lacking}. Sum fewer parts."
            )
        remarks.warnings.append(
            f"The sum is left missing for {period_names(lost, frequency)}, because of gaps in {lacking}. Fill them,"
            " or sum fewer parts."
        )
    _warn_of_subtotals(parts, starts[whole & inside], remarks)
    return Part("", starts[whole], totals[whole])


def _warn_of_subtotals(parts: list[Part], starts: Days, remarks: Remarks) -> None:
    """Totals among their own parts show as a few large terms that make half of the sum in every period."""
    if len(parts) < 3 or len(starts) < 2:
        return
    values = np.array([part.values[np.searchsorted(part.starts, starts)] for part in parts])
    order = np.argsort(-values.sum(axis=1), kind="stable")
    running = np.cumsum(values[order], axis=0)
    halves = np.all(np.abs(2 * running - running[-1]) <= 0.002 * running[-1], axis=1)[: len(parts) // 3]
    if halves.any() and running[-1].any():
        names = quoted((parts[at].name for at in order[: halves.argmax() + 1]), 8)
        remarks.warnings.append(
            f"{names} may be the total of the other parts, which would count every case twice. If so, list only the"
            f" parts in {setting('sum_locations')} or {setting('column')}."
        )
