"""An alternative is its analysis with some keys replaced. It is there to show R0, so by default it is a light fit."""

from collections.abc import Iterator
from typing import Any

from malariafit.errors import InputError
from malariafit.pipeline.plan.config import Analysis, analysis_from

NOT_INHERITED = {"name", "alternatives", "scenarios", "caveats", "report", "map", "pool", "backtest"}
MOST_ENSEMBLES = 2  # the fewest that can show a missed mode


def alternatives_of(analysis: Analysis, place: str) -> Iterator[tuple[Analysis, set[str], str]]:
    """Each with the keys that it gives itself, and its place for messages."""
    inherited = analysis.model_dump(by_alias=True, exclude_unset=True, exclude=NOT_INHERITED)
    sampling = analysis.sampling.model_copy(update={"ensembles": min(analysis.sampling.ensembles, MOST_ENSEMBLES)})
    shared = analysis.model_copy(update={"sampling": sampling, "report": "light"})
    del inherited["sampling"], inherited["least_squares"]
    names = set()
    for number, given in enumerate(analysis.alternatives, 1):
        own: dict[str, Any] = {key.strip().lower().replace("from_", "from"): value for key, value in given.items()}
        own_place = f'{place}, alternative "{own["name"]}"' if own.get("name") else f"{place}, alternative {number}"
        alternative = analysis_from(inherited | own, shared, own_place)
        if alternative.name in names:
            raise InputError(f"{own_place}: two alternatives have this name. Rename one.")
        if fault := _fault(analysis, alternative, set(own)):
            raise InputError(f"{own_place}: {fault}")
        names.add(alternative.name)
        yield alternative, set(own), own_place


def _fault(analysis: Analysis, alternative: Analysis, own_keys: set[str]) -> str | None:
    if own_keys == {"name"}:
        return "it changes nothing. Give it a key to replace, such as `parameters` or `models`."
    if alternative.pool:
        return "an alternative is not pooled. Move `pool` to the analysis, or make this an analysis of its own."
    if alternative.map:
        return "`map` changes no fit, and an alternative has no map of its own. Move it to the analysis."
    if alternative.alternatives:
        return "it has alternatives of its own. List them all under the analysis."
    if "models" in own_keys and len(alternative.models) > 1:
        return "it names several models. Make an alternative of each."
    if alternative.several() != analysis.several():
        return "it must be for one location if its analysis is, and otherwise for the same ones. Check `location`."
    return None
