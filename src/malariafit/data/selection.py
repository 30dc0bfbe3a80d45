"""Which series the settings ask for, and which places of which files make up each."""

from dataclasses import dataclass
from pathlib import PurePath

from malariafit.data.countries import country_code, country_name
from malariafit.data.measures import several_measures
from malariafit.data.places import Place
from malariafit.data.settings import DataSettings, is_all, listed, setting
from malariafit.data.source import Source
from malariafit.data.vocabulary import quoted
from malariafit.errors import InputError, suggest

_MOST_LOCATIONS_SHOWN = 250  # every country


@dataclass(frozen=True, eq=False)
class Request:
    """One series: the sum over `members` of each file's figures."""

    place: Place
    members: list[list[Place]]  # for each file, the places to take from it; none if it names no location
    named: bool = True  # false if the name is only the file's
    notes: tuple[str, ...] = ()


def wanted_names(settings: DataSettings) -> list[str] | None:
    """The names to look for in the cases files: none for `all`, and None if the settings don't say."""
    names = settings.sum_locations or settings.location
    return None if names is None else [] if is_all(names) else listed(names)


def requests(settings: DataSettings, sources: list[Source]) -> list[Request]:
    if settings.sum_locations:
        return [_sum_request(settings, sources)]
    located = [source for source in sources if source.places]
    if settings.several() and located:
        if len(located) < len(sources):
            raise next(s for s in sources if not s.places).table.origin.fault(
                "it names no locations, but the other files do."
            )
        if is_all(settings.location):
            return _every_request(sources)
    names = [] if is_all(settings.location) else listed(settings.location)
    if len(names) > 1 and not located:
        raise _no_locations(sources[0], "location")
    found = [_named_request(name, sources) for name in names] or [_only_request(settings, sources)]
    _refuse_repeats([request.place for request in found], "location")
    return found


def locate(source: Source, wanted: Place) -> int:
    """The index of a place in a source that names places."""
    assert source.places is not None
    origin, every = source.table.origin, source.places.every
    found = source.places.find(wanted)
    if len(found) == 1:
        return found[0]
    key = setting("location", source.target == "population")
    if found:
        raise origin.fault(
            f'"{wanted.name}" fits several locations: {quoted(every[at].name for at in found)}. Pick one with {key}.'
        )
    if source.choice.undecided:
        raise several_measures(
            source.table, source.target, source.choice.headers, f'no column is for "{wanted.name}". It has'
        )
    # Across many locations the nearest name is seldom meant, and finding it for each would be slow.
    hint = suggest(wanted.name, (place.name for place in every)) if wanted.country is None and len(every) < 500 else ""
    if source.target == "population":
        raise origin.fault(
            f'it has no population for "{wanted.name}". Add it, or give its name there with {key}. {hint}'.strip()
        )
    raise origin.fault(
        f'it has no location "{wanted.name}". {hint or suggest(wanted.name, (p.name for p in every))} Set it with'
        f" {key}."
    )


def _no_locations(source: Source, key: str) -> InputError:
    origin = source.table.origin
    return origin.fault(
        f"{setting(key)} asks for several locations, but no column names any. Set {origin.setting('location_column')}."
    )


def _refuse_repeats(places: list[Place], key: str) -> None:
    if len(set(places)) < len(places):
        twice = next(place for place in places if places.count(place) > 1)
        raise InputError(f'{setting(key)} names "{twice.name}" twice. Keep one of the names.')


def _find(source: Source, name: str) -> Place:
    assert source.places is not None
    return source.places.every[locate(source, Place(name))]


def _single(source: Source) -> list[Place]:
    """The places that are not totals of others, or all of them if there are only totals."""
    every = source.places.every if source.places else []
    return [place for place in every if not place.aggregate] or every


def _named_request(name: str, sources: list[Source]) -> Request:
    members = [[_find(source, name)] if source.places else [] for source in sources]
    notes = tuple(
        f'{source.table.origin.name} names no location, so its counts are taken to be for "{name}".'
        for source in sources
        if not source.places
    )
    place = next((own[0] for own in members if own), Place(name))
    return Request(place, members, notes=notes)


def _only_request(settings: DataSettings, sources: list[Source]) -> Request:
    members = [_single(source) for source in sources]
    for source, places in zip(sources, members, strict=True):
        if len(places) > 1:
            raise source.table.origin.fault(
                f"it has {len(places)} locations:"
                f" {quoted(sorted(place.name for place in places), _MOST_LOCATIONS_SHOWN)}."
                f" Pick one, or `all`, with {setting('location')}, or add some up with {setting('sum_locations')}."
            )
    named = list({own[0].country or own[0].name: own[0] for own in members if own}.values())
    if named:
        return Request(named[0] if len(named) == 1 else Place(" + ".join(place.name for place in named)), members)
    stem = " + ".join(PurePath(path).stem for path in listed(settings.cases))
    code = country_code(stem) if len(stem) > 3 else None
    place = Place(country_name(code) if code else stem, country=code)
    return Request(
        place,
        members,
        False,
        (f"No location is named, so the series takes its file's name; {setting('location')} changes that.",),
    )


def _every_request(sources: list[Source]) -> list[Request]:
    places: list[Place] = []
    for at, source in enumerate(sources):
        earlier = [other.places for other in sources[:at] if other.places]
        places += [place for place in _single(source) if not any(known.find(place) for known in earlier)]
    left_out = any(source.places and len(_single(source)) < len(source.places.every) for source in sources)
    notes = ("Totals and groups of countries are not among `all` locations; name one to read it.",) * left_out
    return [
        Request(place, [[place]] * len(sources), notes=notes) for place in sorted(places, key=lambda place: place.name)
    ]


def _sum_request(settings: DataSettings, sources: list[Source]) -> Request:
    members = []
    for source in sources:
        if not source.places:
            raise _no_locations(source, "sum_locations")
        every = is_all(settings.sum_locations)
        members.append(_single(source) if every else [_find(source, name) for name in listed(settings.sum_locations)])
        _refuse_repeats(members[-1], "sum_locations")
    names = list(dict.fromkeys(place.name for own in members for place in own))
    name = listed(settings.location) or [" + ".join(names) if len(names) <= 3 else f"Sum of {len(names)} locations"]
    return Request(Place(name[0]), members, notes=(f"The series is the sum of the locations {quoted(names, 12)}.",))
