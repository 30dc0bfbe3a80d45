"""Which feature is which location.

Every publisher has its own name for the property that holds names, so the one that matches most locations is used.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from malariafit.data.cells.vocabulary import fold, squash
from malariafit.data.maps.features import ID, Boundaries, Feature
from malariafit.data.remarks import quoted
from malariafit.errors import InputError

DISTINCT = 0.8  # a property with fewer different values, as a share of its own, names something larger than a feature
# As in GADM's NAME_2, geoBoundaries' shapeName, OCHA's ADM2_EN and DHIS2's name.
_NAMING = re.compile(r"name|\b(nom|nome|nombre|district|adm ?\d (en|fr|pt|es))\b")
_CODING = re.compile(r"\b(u?id|gid|p?code|iso|hasc)\b")
_OF_A_PARENT = re.compile(r"parent")
# Not "city" or "rural": Zomba City is another place than Zomba.
_KIND_OF_PLACE = re.compile(
    r"\b(health district|district sanitaire|zone de sante|district|distrito|dho|ds|province|provincia|region|county"
    r"|state|lga|department|departement|departamento|canton)\b( d[eou]?\b)?"
)
_SERIAL_NUMBER = re.compile(r"\d+")

Hits = dict[str, list[Feature]]  # by location


@dataclass(frozen=True)
class Matching:
    features: dict[str, Feature]  # by location
    by: str  # the label to call features by: that with most of the locations' names, or which seems to hold names


def match(boundaries: Boundaries, locations: Mapping[str, Sequence[str]]) -> Matching:
    """`locations` gives each one's other names and codes. A doubt between features is refused."""
    hits, values = _hits(boundaries.features, locations), _values(boundaries.features)
    names = set(map(squash, locations))
    named = {key: len(names.intersection(map(squash, values[key]))) for key in hits}
    by = max(values, key=lambda key: (named.get(key, 0), _names(key), len(set(values[key]))), default=ID)
    if not hits:
        return Matching({}, by)

    def merit(key: str) -> tuple[int, int]:
        return len(hits[key]), len(set(values[key]))

    best, *others = sorted(hits, key=lambda key: (merit(key), _names(key)), reverse=True)
    for rival in others:
        if merit(rival) == merit(best):
            _refuse_disagreement(boundaries.name, (best, hits[best]), (rival, hits[rival]))
    found = _one_each(boundaries.name, best, hits[best])
    for key in others:
        if (_names(key) or _CODING.search(fold(key))) and len(set(values[key])) >= DISTINCT * len(values[key]):
            taken = set(found.values())
            left = {name: own for name, own in hits[key].items() if name not in found and taken.isdisjoint(own)}
            found |= _one_each(boundaries.name, key, left)
    return Matching(found, by)


def name_of(feature: Feature, by: str) -> str:
    return feature.labels.get(by) or feature.labels.get(ID) or f"feature {feature.number}"


def _names(key: str) -> bool:
    return _NAMING.search(fold(key)) is not None and not _OF_A_PARENT.search(fold(key))


def _values(features: list[Feature]) -> dict[str, list[str]]:
    values = defaultdict(list)
    for feature in features:
        for key, value in feature.labels.items():
            values[key].append(value)
    return values


def _spellings(name: str) -> Iterator[tuple[int, str]]:
    """From the closest to the loosest."""
    yield from enumerate((name, squash(name), _KIND_OF_PLACE.sub("", fold(name)).replace(" ", "") or name))


def _hits(features: list[Feature], locations: Mapping[str, Sequence[str]]) -> dict[str, Hits]:
    """By label, the features that each location matches most closely, unless another matches them more closely."""
    wanted = defaultdict(list)
    for location, aliases in locations.items():
        # Two files that each number their places seldom number them alike.
        for name in (location, *(alias for alias in aliases if not _SERIAL_NUMBER.fullmatch(alias))):
            for spelling in _spellings(name):
                wanted[spelling].append((location, name != location))
    found = defaultdict(list)
    for feature in features:
        for key, value in feature.labels.items():
            # GADM joins a place's other names with a bar.
            for spelling in (spelling for name in {value, *value.split("|")} for spelling in _spellings(name)):
                for location, is_alias in wanted.get(spelling, ()):
                    found[key].append(((is_alias, spelling[0]), location, feature))
    return {key: _closest(own) for key, own in found.items()}


def _closest(found: list[tuple[tuple[bool, int], str, Feature]]) -> Hits:
    hits: dict[str, dict[Feature, None]] = defaultdict(dict)
    settled: dict[str | Feature, tuple[bool, int]] = {}
    for distance, location, feature in sorted(found, key=lambda hit: hit[0]):
        if settled.get(location, distance) == settled.get(feature, distance) == distance:
            settled[location] = settled[feature] = distance
            hits[location][feature] = None
    return {location: list(own) for location, own in hits.items()}


def _shown(key: str) -> str:
    return key if key == ID else f'the property "{key}"'


def _one_each(file: str, key: str, hits: Hits) -> dict[str, Feature]:
    owners: dict[Feature, str] = {}
    for location, features in hits.items():
        if len(features) > 1:
            raise InputError(
                f'{file}, features {features[0].number} and {features[1].number}: both match the location "{location}",'
                f" by {_shown(key)}. If they are parts of it, merge them into one feature. If not, rename one."
            )
        if (other := owners.setdefault(features[0], location)) != location:
            raise InputError(
                f"{file}, feature {features[0].number}: it matches two locations, {quoted([other, location])}, by "
                f"{_shown(key)}. Spell its name exactly as the cases file spells the right one."
            )
    return {location: feature for feature, location in owners.items()}


def _refuse_disagreement(file: str, first: tuple[str, Hits], second: tuple[str, Hits]) -> None:
    for location, features in first[1].items():
        others = second[1].get(location, features)
        if set(features).isdisjoint(others):
            raise InputError(
                f'{file}: the location "{location}" is feature {features[0].number} by {_shown(first[0])}, but feature '
                f"{others[0].number} by {_shown(second[0])}. Remove the wrong one of those two from the map."
            )
