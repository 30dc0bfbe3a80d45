"""A location's population in each period, from figures for other times."""

import re

import numpy as np

from malariafit.arrays import Floats
from malariafit.data.assembly.duplicates import same_population
from malariafit.data.assembly.parts import Part
from malariafit.data.calendar import Days, last_days, period_names
from malariafit.data.cells import vocabulary as words
from malariafit.data.cells.vocabulary import fold
from malariafit.data.records.periods import ALWAYS
from malariafit.data.records.source import Source
from malariafit.data.remarks import Remarks
from malariafit.data.series import Frequency
from malariafit.data.settings import setting

_UNIT = re.compile(r"\b(k|mil|miles|100k|10{0,2}(?: ?000){1,2})(?: s| hab\w*| people| persons)?$")  # as in pop_per_1000
_YEAR = 365.25
_GROWTH_YEARS = 5  # the nearest stretch of figures, whose growth is carried on
_MOST_YEARS = 10  # of growth beyond the figures; further out, the population stays level
_FASTEST_GROWTH = 0.05  # a year; a steeper trend is a change of boundary or source, not to be carried on


def stated_unit(source: Source, remarks: Remarks) -> float:
    """People per unit, where the figures' name or a population file's title says thousands or millions."""
    title = source.table.frame.title if source.table.origin.of_population else ""
    text = fold(" ".join([*source.described(), title]))
    for pattern, unit, name in ((words.THOUSANDS, 1e3, "thousands"), (words.MILLIONS, 1e6, "millions")):
        if pattern.search(text):
            remarks.notes.append(f"Populations are read as {name}; {setting('population_unit')} changes that.")
            return unit
    if scaled := _UNIT.search(fold(" ".join(source.described()))):
        unit = {"k": 1e3, "mil": 1e3, "miles": 1e3, "100k": 1e5}.get(scaled[1]) or float(scaled[1].replace(" ", ""))
        remarks.warnings.append(
            f'"{" ".join(source.described())}" is read in units of {unit:,.0f} people. If that is wrong, set'
            f" {setting('population_unit')}."
        )
        return unit
    return 1


def at_periods(part: Part, starts: Days, frequency: Frequency, remarks: Remarks) -> Floats:
    """Each figure holds at the middle of its period, and the population is linear in between."""
    if part.starts[0] == ALWAYS:
        remarks.notes.append("The one population figure is used for every period.")
        return np.full(len(starts), part.values[0])
    own = part.frequency
    ends = last_days(part.starts, own)
    known, wanted = (part.starts + ends) / 2, (starts + last_days(starts, frequency)) / 2
    sizes = np.interp(wanted, known, part.values)
    if np.any((wanted > known[0]) & (wanted < known[-1]) & ~np.isin(wanted, known)):
        remarks.notes.append(f"Populations are interpolated between the middles of the {own} figures' periods.")
    for edge, beyond, uncovered in (
        (0, wanted < known[0], wanted < part.starts[0]),
        (-1, wanted > known[-1], wanted > ends[-1]),
    ):
        if not beyond.any():
            continue
        growth = _growth(known, part.values, edge)
        sizes[beyond] *= np.exp(growth * np.clip((wanted[beyond] - known[edge]) / _YEAR, -_MOST_YEARS, _MOST_YEARS))
        how = f"at {growth:+.1%} a year, for at most {_MOST_YEARS} years" if growth else "with no growth"
        said = (
            f"The population of {period_names(starts[beyond], frequency, 3)} is extrapolated from the figure for"
            f" {period_names(part.starts[[edge]], own)}, {how}."
        )
        if uncovered.any():
            remarks.warnings.append(f"{said} Give figures that cover these periods if you have them.")
        else:
            remarks.notes.append(said)
    return sizes


def _growth(known: Floats, sizes: Floats, edge: int) -> float:
    """Yearly growth rate at the first (0) or last (-1) figure."""
    years = (known - known[edge]) / _YEAR
    apart = np.flatnonzero(np.abs(years) > 0.9)
    if not len(apart):
        return 0.0
    other = apart[np.abs(np.abs(years[apart]) - _GROWTH_YEARS).argmin()]
    return float(np.clip(np.log(sizes[other] / sizes[edge]) / years[other], -_FASTEST_GROWTH, _FASTEST_GROWTH))


def shared_or_summed(sizes: list[Floats], remarks: Remarks, same_people: bool = False) -> Floats:
    """Parts of a sum with one and the same population share it, as two tests do; others each bring theirs."""
    distinct: list[Floats] = []
    for size in sizes:
        # A gap in one part's figures is interpolated, and need not match.
        if not any(np.mean(same_population(size, other)) > 0.5 for other in distinct):
            distinct.append(size)
    if len(distinct) < len(sizes):
        remarks.notes.append("Summed parts that have the same population count it once.")
    if len(distinct) == 1:
        return distinct[0]
    if same_people:
        remarks.warnings.append(
            "The summed species or tests are of the same people, but their populations differ. The largest is taken;"
            f" if that is wrong, set {setting('population')}."
        )
        return np.max(distinct, axis=0)
    remarks.notes.append("The summed parts have different populations, which are added.")
    return np.sum(distinct, axis=0)
