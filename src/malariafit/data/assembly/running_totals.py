"""Running totals: noticing them, and turning them into each period's new cases."""

import numpy as np
from numpy.typing import NDArray

from malariafit.arrays import Floats
from malariafit.data.assembly.parts import Part
from malariafit.data.calendar import Days, Window, covering, middle_days, month_of, period_name, period_names
from malariafit.data.remarks import Origin, Remarks
from malariafit.data.series import Frequency

_FEWEST_RISES = 6  # counts in random order would rise this often in a row only once in 5,040 series
_RISES_PER_FALL = 8  # seasonal counts fall far more often than totals are revised
_YEARS_DIFFER = 10  # times, at most, between the cases of two years
_RISES_PER_RESTART = 10
_LARGEST_REVISION = 0.2  # share of the total
_RESTART = 0.5  # a total that falls below this share of itself, and stays down, has started again


def years_of(starts: Days, frequency: Frequency) -> Days:
    return month_of(middle_days(starts, frequency)) // 12


def how_cumulative(counts: Floats, starts: Days, frequency: Frequency) -> str | None:
    """How the counts look like running totals, if they do."""
    steps = np.diff(counts)
    if np.count_nonzero(steps > 0) < max(_FEWEST_RISES, 2 * int(np.sum(steps < 0))):
        return None
    same_year = np.diff(years_of(starts, frequency)) == 0
    if frequency == "yearly":
        # Real counts often rise for years, as testing spreads, but by fits and starts. The steps of a running total
        # are years' cases, as its first figure is, and so are all of a size.
        years = np.append(counts[0], steps)
        alike = years.max() <= _YEARS_DIFFER * years.min() and counts[0] <= 3 * np.median(steps)
        return "never fall from one year to the next" if alike else None
    deep = steps < -_LARGEST_REVISION * counts[:-1]
    scopes = {"from one period to the next": np.ones(len(steps), bool), "within a year": same_year}
    # A year of totals may start in any month.
    restarts = counts[1:] < _RESTART * counts[:-1]
    if restarts.sum() <= min(np.sum(~same_year) + 1, np.sum(steps > 0) / _RISES_PER_RESTART):
        scopes["between their restarts"] = ~restarts
    for scope, within in scopes.items():
        rises, falls = int(np.sum(steps[within] > 0)), int(np.sum(steps[within] < 0))
        if rises >= max(_FEWEST_RISES, _RISES_PER_FALL * falls) and not np.any((deep & ~_recovers(counts))[within]):
            return f"{'hardly ever' if falls else 'never'} fall {scope}"
    return None


def _recovers(totals: Floats) -> NDArray[np.bool_]:
    """For each step, whether it is a fall next to one stray figure, without which there would be none."""
    before, after = np.append(np.inf, totals[:-2]), np.append(totals[2:], -np.inf)
    return np.asarray((after >= totals[:-1]) | ((before <= totals[1:]) & (before > 0)))[: len(totals) - 1]


def new_cases(part: Part, origin: Origin, window: Window, remarks: Remarks) -> Part:
    """Each period's total less the last one's. The new cases add up to the totals as they were last revised."""
    starts, totals, frequency = part.starts, part.values, part.frequency
    if len(totals) < 2:
        return part
    remarks.notes.append(
        "The counts are running totals, and each period's new cases are its total less the one before."
    )
    yearly = _restarts_yearly(totals, years_of(starts, frequency), frequency)
    new_year = np.diff(years_of(starts, frequency)) > 0
    plunges = (totals[1:] < _RESTART * totals[:-1]) & ~(yearly & new_year)
    dips = plunges & (np.append(totals[2:], -np.inf) >= totals[:-1])
    if dips.any():
        remarks.warnings.append(
            f"The running total plunges and recovers in {period_names(starts[1:][dips], frequency)}, which is read as"
            " missing. Correct it."
        )
        kept = np.append(True, ~dips)
        return new_cases(Part(part.name, frequency, starts[kept], totals[kept]), origin, window, remarks)
    spikes = plunges & (np.append(np.inf, totals[:-2]) <= totals[1:]) & (np.append(0, totals[:-2]) > 0)
    restarts = (plunges & ~spikes) | (yearly & new_year)
    falls = (np.diff(totals) < 0) & ~restarts
    if np.sum(falls | (plunges & ~spikes)) > max(2, len(falls) / 4):
        raise origin.fault(
            f"its counts fall in {np.sum(np.diff(totals) < 0)} of {len(falls)} steps, so they are not running totals."
            f" Remove {origin.setting('cumulative')}."
        )
    if yearly:
        remarks.notes.append("The running total starts again each year.")
    if np.any(plunges & ~spikes):
        remarks.warnings.append(
            f"The running total falls by over half in {period_names(starts[1:][plunges & ~spikes], frequency)}, and is"
            " taken to start again there. Check that it does."
        )
    for at in np.flatnonzero(falls & (window.side(starts[1:], frequency) == 0)):
        remarks.warnings.append(
            f"The running total falls from {totals[at]:,.10g} to {totals[at + 1]:,.10g} in"
            f" {period_name(starts[at + 1], frequency)}. That is taken as a revision: the period gets no cases, and"
            " the fall comes off the latest ones before it."
        )

    runs = np.split(totals, np.flatnonzero(restarts) + 1)
    new = np.concatenate([np.diff(np.minimum.accumulate(run[::-1])[::-1], prepend=0) for run in runs])
    every = covering(starts[0] - 1, starts[-1], starts[0], frequency)
    position = np.searchsorted(every, starts)
    known = np.append(False, np.diff(position) == 1)  # a total after a gap holds the cases of several periods
    opens_year = years_of(every[position - 1], frequency) < years_of(starts, frequency)
    if yearly:
        known |= opens_year
    else:
        known[0] = _counted_from_zero(new, opens_year[0] and not new_year.any())
        if known[0] and not opens_year[0]:
            remarks.warnings.append(
                f"The running total is taken to start in {period_name(starts[0], frequency)}. If it holds earlier"
                " cases, leave that period out with `from` (--from)."
            )
    known |= new == 0
    if np.any(lost := ~known & (window.side(starts, frequency) == 0)):
        remarks.notes.append(
            f"The new cases of {period_names(starts[lost], frequency)} are unknown, for want of the total before."
        )
    return Part(part.name, frequency, starts[known], new[known])


def _restarts_yearly(totals: Floats, years: Days, frequency: Frequency) -> bool:
    turns = np.flatnonzero((np.diff(years) > 0) & (totals[:-1] > 0))
    # With few cases a year, a restart need not be a deep fall; with many, a shallow one is a revision.
    fallen = totals[turns + 1] < (1 - _LARGEST_REVISION) * totals[turns]
    return frequency != "yearly" and len(turns) > 0 and bool(fallen.mean() >= 0.5)


def _counted_from_zero(new: Floats, opens_its_only_year: bool) -> bool:
    """Whether the first total could be one period's cases."""
    return opens_its_only_year or bool(new[0] <= 3 * new[1:13].max())
