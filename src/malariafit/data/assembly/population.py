"""Whose population goes with a series: a number, a column beside the counts, or locations in another file."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from malariafit.arrays import Floats
from malariafit.data.assembly.interpolation import at_periods, shared_or_summed, stated_unit
from malariafit.data.assembly.parts import Part, read_parts
from malariafit.data.assembly.selection import Request, locate, locations_elsewhere
from malariafit.data.calendar import Days, Window
from malariafit.data.cells import vocabulary as words
from malariafit.data.cells.vocabulary import says
from malariafit.data.records.files import Files
from malariafit.data.remarks import Remarks
from malariafit.data.series import Frequency
from malariafit.data.settings import DataSettings, setting

Population = Callable[[Days, Frequency, Remarks], Floats]


def population_of(
    request: Request, files: Files, settings: DataSettings, window: Window, remarks: Remarks
) -> Population:
    """A function that gives the request's population in any periods."""
    if isinstance(settings.population, float):
        size = settings.population * (settings.population_unit or 1)
        remarks.notes.append(f"The population is set to {size:,.0f} in every period.")
        if settings.several():
            remarks.warnings.append(
                f"One population is set for every location. If theirs differ, give a file as {setting('population')}."
            )
        return lambda starts, frequency, said: np.full(len(starts), size)
    if files.population:
        files.population.explain_layout(remarks)
        files.population.explain_measure(remarks)
        sources = [
            (
                files.population,
                locations_elsewhere(request, files.population, settings, settings.population_location, remarks),
            )
        ]
    else:
        sources = [
            (own, locations) for own, locations in zip(files.populations_beside, request.members, strict=True) if own
        ]
        for source, _ in sources:
            source.explain_measure(remarks)
        if 0 < len(sources) < len(files.cases):
            remarks.warnings.append(
                "Only some of the summed files give a population. Check that it is that of the whole sum."
            )

    figures = []
    for source, locations in sources:
        unit = settings.population_unit or stated_unit(source, remarks)
        indices = [locate(source, location) for location in locations] if source.locations and locations else [0]
        by_location = [
            [replace(part, values=part.values * unit) for part in read_parts(source, at, window, remarks)]
            for at in indices
        ]
        if lacking := [
            at for at, parts in zip(indices, by_location, strict=True) if not all(len(part.starts) for part in parts)
        ]:
            name = source.locations.every[lacking[0]].name if source.locations else request.location.name
            if files.population or len(lacking) < len(indices):
                raise source.table.origin.fault(
                    f'it has no population figure for "{name}". Add one, or set {setting("population")}.'
                )
        else:
            if any(column in source.table.locations for column in source.choice.summed):
                by_location = [[part] for parts in by_location for part in parts]
            figures.append(by_location)
    if not figures:
        remarks.notes.append(f"No population is given; {setting('population')} takes a number or a file.")
    summed = [column.name for source, _ in sources for column in source.choice.summed]
    same_people = bool(summed) and all(says(words.SPECIES, name) or says(words.TEST_KIND, name) for name in summed)
    return partial(_sizes, figures, same_people)


def _sizes(
    figures: list[list[list[Part]]], same_people: bool, starts: Days, frequency: Frequency, said: Remarks
) -> Floats:
    """`figures` holds, for each file, the parts of each location. Different locations' populations are always added."""
    by_file = [
        np.sum(
            [
                shared_or_summed([at_periods(part, starts, frequency, said) for part in parts], said, same_people)
                for parts in locations
            ],
            axis=0,
        )
        for locations in figures
    ]
    return shared_or_summed(by_file, said) if by_file else np.full(len(starts), np.nan)
