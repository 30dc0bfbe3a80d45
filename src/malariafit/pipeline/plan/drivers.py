"""What an analysis's keys add to a model: parameters of their own, and the options of its fit."""

from typing import Any

from malariafit.errors import InputError, suggest
from malariafit.inference.drivers.driver import parameter_name
from malariafit.model.clock import TIME
from malariafit.model.imports import IMPORTS
from malariafit.model.layout import ModelFile
from malariafit.model.settings import names_behind
from malariafit.model.source import ModelSource, vocabulary
from malariafit.model.structure import Model
from malariafit.pipeline.plan.config import Analysis

BROUGHT_BY = {"testing_power": "tests", "survey_noise": "surveys", "memory_power": "memory"}


def added_parameters(analysis: Analysis, place: str) -> dict[str, Any]:
    """As entries of a model file."""
    added = {name: entry for name, entry in vocabulary("evidence").items() if getattr(analysis, BROUGHT_BY[name])}
    if analysis.imported:
        if IMPORTS in analysis.parameters:
            raise InputError(f'{place}, parameter "{IMPORTS}": `imported` sets it in each period. Remove it here.')
        added |= vocabulary("drivers")["imported"]
    fitted = [("intervention", each.name) for each in analysis.interventions]
    fitted += [("covariate", each.name) for each in analysis.covariates if not each.sets]
    for kind, name in fitted:
        for suffix, entry in vocabulary("drivers")[kind].items():
            if (own := parameter_name(name, suffix)) in added:
                raise InputError(f'{place}, {kind} "{name}": its parameter "{own}" is another\'s too. Rename it.')
            added[own] = entry
    return added


def options_of(analysis: Analysis, source: ModelSource) -> dict[str, Any]:
    """Those fields of the fit's `Options` that are set."""
    options = analysis.model_dump(include={"reporting_step", "memory", "run_in"})
    varying = _varying(source) if analysis.interventions or analysis.covariates else None
    options["interventions"] = {each.name: each.acts_on or varying for each in analysis.interventions}
    options["multiplying"] = {each.name: each.acts_on or varying for each in analysis.covariates if not each.sets}
    options["setting"] = {each.name: each.sets for each in analysis.covariates if each.sets}
    return {key: value for key, value in options.items() if value}


def _varying(source: ModelSource) -> str | None:
    """It is the one to act on even where `varies` is false."""
    in_file = ModelFile.model_validate(
        {key: value for key, value in source.document.items() if value is not None}
    ).varies
    given = {key.lower(): value for key, value in source.varies.items()}
    return given.get("parameter") or (in_file.parameter if in_file else None)


def driven_parameters(analysis: Analysis, source: ModelSource, model: Model, place: str) -> dict[str, str]:
    """By the place of each intervention and covariate, the parameter that it acts on, which is checked."""
    options, driven = options_of(analysis, source), {}
    behind = {*names_behind(model, (flow.rate for flow in model.flows)), "reporting"} & model.parameters.keys()
    usable = sorted(behind - (model.timed & {TIME}) - ({IMPORTS} if analysis.imported else set()))
    for key, kind in (("interventions", "intervention"), ("multiplying", "covariate"), ("setting", "covariate")):
        for name, parameter in options.get(key, {}).items():
            own_place = f'{place}, {kind} "{name}"'
            if parameter is None:
                raise InputError(
                    f"{own_place}: {model.name} names no varying parameter. Give `acts_on`: {', '.join(usable)}."
                )
            if parameter not in behind and parameter in model.parameters:
                raise InputError(
                    f'{own_place}: no flow of {model.name} uses "{parameter}", so it cannot change in time. Choose '
                    f"from: {', '.join(usable)}."
                )
            if parameter not in usable:
                raise InputError(
                    f'{own_place}: no flow of {model.name} uses "{parameter}". {suggest(parameter, usable)}'
                )
            if key == "setting" and list(options[key].values()).count(parameter) > 1:
                raise InputError(f'{own_place}: another covariate sets "{parameter}" too. Keep one.')
            driven[own_place] = parameter
    return driven
