"""Whether a series and a model can be fitted, found out before any job starts."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from malariafit.data.series import Series
from malariafit.data.settings import setting
from malariafit.dynamics.reproduction import reproduction_numbers
from malariafit.errors import InputError, suggest
from malariafit.model.build import build_model
from malariafit.model.source import ModelSource, read_source
from malariafit.model.structure import Model
from malariafit.model.values import evaluate, initial_state
from malariafit.pipeline.config import Analysis

FEWEST_COUNTS = 3  # two give a level and a slope, and leave nothing to judge the fit by


def why_unfit(series: Series) -> str | None:
    counts = series.cases[~np.isnan(series.cases)]
    if np.isnan(series.population).any():
        return f"No population is known. Give a number or a file as {setting('population')}, or add a column of it."
    if len(counts) < FEWEST_COUNTS:
        return (
            f"Too few counts: {len(counts)}, and a fit needs {FEWEST_COUNTS}. Widen `from` and `to`, if there are more."
        )
    if not counts.any():
        return "No cases: every count is zero, which says nothing about transmission. Choose years with cases."
    return None


def models_of(analysis: Analysis, folder: Path, place: str) -> list[tuple[ModelSource, Model]]:
    """The analysis's models with its overrides, each of which at least one of them must use."""
    models = []
    for name in analysis.models:
        try:
            source = read_source(name, folder)
        except InputError as error:
            raise InputError(f"{place}: {error}") from None
        source = replace(source, overrides=analysis.parameters, varies=analysis.varies)
        models.append((source, build_model(source, overrides_place=place)))
    names = [source.name for source, _ in models]
    if len(set(names)) < len(names):
        raise InputError(f'{place}, "models": two are called "{max(names, key=names.count)}". Rename or remove one.')
    used = sorted({name for _, model in models for name in model.parameters})
    for name in analysis.parameters:
        if name not in used:
            raise InputError(
                f'{place}, parameter "{name}": nothing in {" or ".join(names)} uses it. {suggest(name, used)}'
            )
    for source, model in models:
        _check_fittable(model, source.label, place)
        _check_scenarios(analysis, model, place)
    return models


def _check_fittable(model: Model, label: str, place: str) -> None:
    if model.observe is None or model.initial is None:
        key = "observe" if model.observe is None else "initial"
        raise InputError(f'{label}: a model needs "{key}" to be fitted. Add it; `malariafit models` has examples.')
    if not model.priors:
        raise InputError(f"{place}: every parameter of {label} is fixed, so there is nothing to fit. Give one a prior.")


def check_at_medians(model: Model, series: Series, place: str) -> None:
    with np.errstate(all="ignore"):
        values = evaluate(model, {"population": series.population[0]})
        for name, value in values.items():
            if not np.isfinite(value):
                raise InputError(f'{place}: "{name}" is {value} at the priors\' medians. Check its formula for a zero.')
        for name, parameter in model.parameters.items():
            if not parameter.uses and values[name] > parameter.limits[1]:
                raise InputError(
                    f'{place}: "{name}" is a {parameter.unit}, but {"its median is" if parameter.prior else "it is"} '
                    f"{values[name]:g}. Write 60% as 0.6. If you do mean more than 1, give it `unit: ratio`."
                )
        if not values["reporting"] > 0 or values["noise"] < 0:
            raise InputError(f"{place}: reporting must be above 0, and noise cannot be negative. Check their entries.")
        for name, size in zip(model.compartments, initial_state(model, values), strict=True):
            if not 0 <= size < np.inf:
                raise InputError(f'{place}: {name} starts at {size:g} at the priors\' medians. Check "initial".')
        if not reproduction_numbers(model, values).R0 >= 0:
            raise InputError(
                f"{place}: the model has no R0 at the priors' medians. It needs a disease-free state, rates that are "
                "not negative, and a way out of each infected compartment."
            )


def _check_scenarios(analysis: Analysis, model: Model, place: str) -> None:
    for scenario in analysis.scenarios:
        for name in scenario.multiply:
            if name not in model.parameters:
                raise InputError(
                    f'{place}, scenario "{scenario.name}": {model.name} has no parameter "{name}". '
                    f"{suggest(name, model.parameters)}"
                )
