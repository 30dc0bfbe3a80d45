"""Signs that figures are not what a fit takes them for: new reported cases in each period."""

import numpy as np

from malariafit.data import vocabulary as words
from malariafit.data.calendar import period_name, period_names
from malariafit.data.remarks import Remarks
from malariafit.data.series import Series
from malariafit.data.settings import setting
from malariafit.data.source import Source
from malariafit.data.vocabulary import kind_of, says

_WORLD_CASES = 3e8  # WHO's World Malaria Report 2024 estimates 263 million cases for the world in 2023
_RISING_PERIODS = 7  # counts in random order would never fall over this many only once in 5,040 series
_SPIKE = 50  # times the next highest count; two digits typed too many give 100


def doubts_about_names(source: Source) -> list[str]:
    """What the column's name, the rows' labels and the title give away."""
    found = []
    for name in source.described():
        kind = kind_of(name)
        if kind == "rate":
            found.append(f'"{name}" sounds like a rate, not a count. Pick a count of cases with {setting("column")}.')
        elif kind == "cumulative":
            found.append(f'"{name}" sounds like a running total. Give the new cases of each period instead.')
        elif kind in ("deaths", "population"):
            found.append(f'"{name}" sounds like {kind}, not cases. Check {setting("column")}.')
        elif says(words.THOUSANDS, name) or says(words.MILLIONS, name):
            found.append(f'"{name}" seems to be in thousands or millions, and is not scaled. Give the counts in full.')
    if any(says(words.ESTIMATE, text) for text in (*source.described(), source.table.frame.title)):
        found.append(
            f"{source.table.origin.name} calls its figures estimates. Those come from a model and are smoother than"
            " reports, so the fit may look surer than it is. Use reported counts if you have them."
        )
    return found


def remark_on_counts(series: Series, remarks: Remarks) -> None:
    starts, known = series.start.astype(np.int64), ~np.isnan(series.cases)
    counts = series.cases[known]
    if not known.all():
        missing = period_names(starts[~known], series.frequency)
        gaps = f"{np.sum(~known)} of {len(series)} periods have no count ({missing})"
        if known.mean() < 0.5:
            remarks.warnings.append(f"{gaps}. They are left out, not read as zero. If they had no cases, write 0.")
        else:
            remarks.notes.append(f"{gaps}. They are left out, not read as zero.")
    if np.any(counts % 1):
        remarks.warnings.append(
            f"Some counts are not whole numbers, such as {counts[counts % 1 > 0][0]:g}, so they may be estimates or"
            " rates. Use reported counts if you have them."
        )
    years = (series.start + (series.end - series.start) // 2).astype("datetime64[Y]")
    if running := _running_total(counts, years[known]):
        remarks.warnings.append(
            f"The counts never fall{running}, as in a running total. If they are one, give the new cases of each"
            " period."
        )

    year = np.unique(years, return_inverse=True)[1]
    # Daily figures may be people ill on that day, who are not to be added up.
    yearly = series.cases if series.frequency == "daily" else np.bincount(year, np.nan_to_num(series.cases))[year]
    if np.any(above := yearly > series.population):
        at = above.argmax()
        remarks.warnings.append(
            f"There are more cases in {years[at]} ({yearly[at]:,.0f}) than people ({series.population[at]:,.0f}). Check"
            f" that both are for the same place, and set {setting('population_unit')} if the population is in"
            " thousands."
        )
    elif np.any(yearly > _WORLD_CASES):
        remarks.warnings.append(
            f"{np.nanmax(yearly):,.0f} cases in a year is more than the whole world has. Check the counts."
        )
    if len(counts) >= 5 and counts.max() > _SPIKE * max(np.sort(counts)[-2], 10):
        when = period_name(starts[np.nanargmax(series.cases)], series.frequency)
        remarks.warnings.append(
            f"The count for {when} ({counts.max():,.0f}) is over {_SPIKE} times any other. Check it."
        )


def _running_total(counts: np.ndarray, years: np.ndarray) -> str | None:
    """How the counts look cumulative, if they do: overall, or within each year."""
    steps, same_year = np.diff(counts), years[1:] == years[:-1]
    for scope, within in ((" from one period to the next", steps), (" within a year", steps[same_year])):
        if np.all(within >= 0) and np.sum(within > 0) >= _RISING_PERIODS - 1:
            return scope
    return None
