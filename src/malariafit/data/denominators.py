"""Whose population goes with a series: a number, a column beside the counts, or places in another file."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from malariafit.arrays import Floats
from malariafit.data.calendar import Days
from malariafit.data.files import Files
from malariafit.data.places import Place
from malariafit.data.population import at_periods, shared_or_summed, stated_unit
from malariafit.data.remarks import Remarks
from malariafit.data.selection import Request, locate
from malariafit.data.series import Frequency
from malariafit.data.settings import DataSettings, setting
from malariafit.data.source import Source
from malariafit.data.tally import Part, read_parts
from malariafit.data.vocabulary import quoted

Population = Callable[[Days, Frequency, Remarks], Floats]


def population_of(
    request: Request, files: Files, settings: DataSettings, window: tuple[int, int], remarks: Remarks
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
        sources = [(files.population, _population_places(request, files.population, settings, remarks))]
    else:
        sources = [(own, places) for own, places in zip(files.columns, request.members, strict=True) if own]
        for source, _ in sources:
            source.explain_measure(remarks)
        if 0 < len(sources) < len(files.cases):
            remarks.warnings.append(
                "Only some of the summed files give a population. Check that it is that of the whole sum."
            )

    figures = []
    for source, places in sources:
        unit = settings.population_unit or stated_unit(source, remarks)
        indices = [locate(source, place) for place in places] if source.places and places else [0]
        by_place = [
            [replace(part, values=part.values * unit) for part in read_parts(source, at, window, remarks)]
            for at in indices
        ]
        if lacking := [
            at for at, parts in zip(indices, by_place, strict=True) if not all(len(part.starts) for part in parts)
        ]:
            name = source.places.every[lacking[0]].name if source.places else request.place.name
            if files.population or len(lacking) < len(indices):
                raise source.table.origin.fault(
                    f'it has no population figure for "{name}". Add one, or set {setting("population")}.'
                )
        else:
            if any(column in source.table.places for column in source.choice.summed):
                by_place = [[part] for parts in by_place for part in parts]
            figures.append((source.periods.frequency, by_place))
    if not figures:
        remarks.notes.append(f"No population is given; {setting('population')} takes a number or a file.")
    return partial(_sizes, figures)


def _sizes(
    figures: list[tuple[Frequency, list[list[Part]]]], starts: Days, frequency: Frequency, said: Remarks
) -> Floats:
    """`figures` holds, for each file, the parts of each place. Different places' populations are always added."""
    by_file = [
        np.sum(
            [
                shared_or_summed([at_periods(part, own, starts, frequency, said) for part in parts], said)
                for parts in places
            ],
            axis=0,
        )
        for own, places in figures
    ]
    return shared_or_summed(by_file, said) if by_file else np.full(len(starts), np.nan)


def _population_places(request: Request, source: Source, settings: DataSettings, remarks: Remarks) -> list[Place]:
    """The places of a population file whose figures add up to the request's."""
    origin = source.table.origin
    if source.places is None:
        if settings.several() and any(request.members):
            remarks.warnings.append(
                f"{origin.name} names no location, so each is given the same population. Check that this is right."
            )
        return []
    wanted = list(dict.fromkeys(place for members in request.members for place in members)) or [request.place]
    if settings.population_location:
        wanted = [Place(settings.population_location)]
    elif settings.sum_locations and settings.location and not all(map(source.places.find, wanted)):
        wanted = [request.place]
    elif not request.named and len(source.places.every) == 1:
        wanted = source.places.every
    elif not request.named and not source.places.find(request.place):
        raise origin.fault(
            f"it has several locations, and the cases file names none. Say which with {setting('location')}."
        )
    found = list(dict.fromkeys(source.places.every[locate(source, place)] for place in wanted))
    remarks.notes.append(f"The population is that of {quoted((place.name for place in found), 12)} in {origin.name}.")
    return found
