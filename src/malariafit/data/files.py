"""The files that the settings name, each parsed once."""

from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from malariafit.data.measures import offers_population, several_measures
from malariafit.data.origin import Origin
from malariafit.data.places import Place
from malariafit.data.selection import wanted_names
from malariafit.data.settings import ALL, DataSettings, listed
from malariafit.data.source import Source, read_source
from malariafit.data.table import read_table
from malariafit.errors import InputError


@dataclass(frozen=True, eq=False)
class Files:
    cases: list[Source]
    columns: list[Source | None]  # for each cases file, the populations in it
    population: Source | None  # from a file of its own


class OpenFiles:
    """Parses a file once for all the analyses that each take a named location from it."""

    def __init__(self) -> None:
        self._whole: dict[tuple[Path, str], Files | None] = {}

    def __call__(self, settings: DataSettings, folder: Path) -> Files:
        if not isinstance(settings.location, str) or settings.sum_locations or settings.population_location:
            return open_files(settings, folder)
        key = folder, settings.model_dump_json(include=DataSettings.model_fields.keys() - {"location", "from_", "to"})
        if key not in self._whole:  # the first of its kind may be the only one
            self._whole[key] = None
            return open_files(settings, folder)
        with suppress(InputError):
            files = self._whole[key] = self._whole[key] or open_files(
                settings.model_copy(update={"location": ALL}), folder
            )
            # A name can steer which column is taken to hold the places, but not if the first choice has it.
            sources = filter(None, [*files.cases, *files.columns, files.population])
            if all(s.table.places and s.places and s.places.find(Place(settings.location)) for s in sources):
                return files
        return open_files(settings, folder)


def open_files(settings: DataSettings, folder: Path) -> Files:
    paths = [folder / name for name in listed(settings.cases)]
    if len({path.resolve() for path in paths}) < len(paths):
        raise InputError("`cases` names one file twice, which would double its counts. Keep one of the names.")
    wanted, named = wanted_names(settings), listed(settings.population_column)
    cases, columns = [], []
    for path in paths:
        table = read_table(path, Origin(path.name, settings))
        source = read_source(table, "cases", listed(settings.column), wanted)
        cases.append(source)
        columns.append(_populations_beside(source, settings) if settings.population is None else None)
    for source in cases[1:]:
        if source.periods.frequency != cases[0].periods.frequency:
            raise source.table.origin.fault(
                f"it is {source.periods.frequency}, but {paths[0].name} is {cases[0].periods.frequency}. Files that are"
                " summed need the same periods."
            )
    population = None
    if isinstance(settings.population, str):
        path = folder / settings.population
        table = read_table(path, Origin(path.name, settings.population_layout, of_population=True))
        population = read_source(table, "population", named, listed(settings.population_location) or wanted or [])
    return Files(cases, columns, population)


def _populations_beside(cases: Source, settings: DataSettings) -> Source | None:
    named = listed(settings.population_column)
    if not named and not offers_population(cases.table):
        return None
    found = read_source(cases.table, "population", named, wanted_names(settings) if cases.places else None)
    if found.choice.undecided and not cases.choice.undecided:
        raise several_measures(cases.table, "population", found.choice.headers)
    # One population beside several locations' columns belongs to none of them.
    return None if cases.choice.undecided and not found.choice.undecided and not named else found
