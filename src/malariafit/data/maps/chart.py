"""From a file of boundaries and a list of locations to all that drawing them needs."""

from collections.abc import Mapping, Sequence
from typing import TypedDict

from malariafit.data.maps.features import Boundaries
from malariafit.data.maps.matching import match, name_of
from malariafit.data.maps.nearest import Names
from malariafit.data.maps.outlines import Outline, on_a_page
from malariafit.data.remarks import plural, quoted


class Shape(Outline):
    name: str  # in the map
    location: str | None


class Stray(TypedDict):
    name: str
    nearest: str | None  # on the other side


class Chart(TypedDict):
    file: str
    width: int
    height: int
    shapes: list[Shape]  # the largest first, so that none hides another
    stray_locations: list[Stray]
    stray_features: list[Stray]
    without_area: int


def chart_of(boundaries: Boundaries, locations: Mapping[str, Sequence[str]]) -> Chart:
    """`locations` gives each one's other names and codes."""
    matching = match(boundaries, locations)
    location_of = {feature: location for location, feature in matching.features.items()}
    names = {feature: name_of(feature, matching.by) for feature in boundaries.features}
    page = on_a_page(boundaries, location_of)
    shapes = [
        Shape(**outline, name=names[feature], location=location_of.get(feature))
        for feature, outline in zip(boundaries.features, page["outlines"], strict=True)
    ]
    spare_locations = [location for location in locations if location not in matching.features]
    spare_features = [name for feature, name in names.items() if feature not in location_of]
    return Chart(
        file=boundaries.name,
        width=page["width"],
        height=page["height"],
        shapes=sorted(shapes, key=lambda shape: -shape["area"]),
        stray_locations=_strays(spare_locations, Names(spare_features), Names(names.values())),
        stray_features=_strays(spare_features, Names(spare_locations), Names(locations)),
        without_area=boundaries.without_area,
    )


def _strays(names: list[str], spare: Names, every: Names) -> list[Stray]:
    """A name that is still free is the likelier to be meant."""
    return [Stray(name=name, nearest=spare.nearest(name) or every.nearest(name)) for name in names]


def doubts_about(chart: Chart) -> list[str]:
    """For the terminal. Features without a location are only listed in the index: a map often covers more."""
    strays = chart["stray_locations"]
    if not strays:
        return []
    first = strays[0]
    hint = f' Is "{first["name"]}" its "{first["nearest"]}"?' if first["nearest"] else ""
    return [
        f"{chart['file']} has no outline for {len(strays):,} {plural('location', len(strays))}: "
        f"{quoted((stray['name'] for stray in strays), 5)}.{hint} To draw them, spell their names in the map as in "
        "the cases file. That redoes no fit."
    ]
