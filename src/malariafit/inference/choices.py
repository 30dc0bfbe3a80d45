"""Which drivers and observations a model, a series and an analysis's options call for. A new kind joins a fit here."""

from dataclasses import dataclass, field, replace

from malariafit.data.series import Series
from malariafit.inference.drivers.clock import Clock
from malariafit.inference.drivers.covariate import Covariate
from malariafit.inference.drivers.driver import Driver
from malariafit.inference.drivers.imports import Imports
from malariafit.inference.drivers.intervention import Intervention
from malariafit.inference.drivers.reverting_steps import RevertingSteps
from malariafit.inference.drivers.season import Season
from malariafit.inference.drivers.testing import Testing
from malariafit.inference.drivers.yearly_steps import YearlySteps
from malariafit.inference.observations.counts import Counts, Incidence, Prevalence
from malariafit.inference.observations.imported import PartlyImported, known_imports
from malariafit.inference.observations.memory import Remembering
from malariafit.inference.observations.observation import Observation
from malariafit.inference.observations.surveys import Surveys
from malariafit.inference.timeline import timeline_of
from malariafit.model.structure import Model


@dataclass(frozen=True)
class Options:
    """The keys of an analysis that shape its posterior, and are in neither the model nor the series."""

    reporting_step: float = 0.0
    memory: bool = False
    run_in: float = 0.0  # years
    # Each by name, with the parameter that it acts on.
    interventions: dict[str, str] = field(default_factory=dict)
    multiplying: dict[str, str] = field(default_factory=dict)  # covariates
    setting: dict[str, str] = field(default_factory=dict)  # covariates


def drivers_of(model: Model, series: Series, options: Options) -> list[Driver]:
    drivers: list[Driver] = []
    varies, years = model.varies, timeline_of(series).years
    if varies and varies.seasonal and series.frequency != "yearly":
        drivers.append(Season(varies.parameter, varies.seasonal, series.frequency))
    if varies and varies.yearly_step:
        drivers.append((RevertingSteps if varies.reverts else YearlySteps)(varies.parameter, varies.yearly_step, years))
    if options.reporting_step:
        drivers.append(YearlySteps("reporting", options.reporting_step, years, "reporting steps", "reporting"))
    if "tests" in series.columns:
        drivers.append(Testing(series))
    drivers += [Covariate(name, parameter, series, sets=True) for name, parameter in options.setting.items()]
    drivers += [Covariate(name, parameter, series, sets=False) for name, parameter in options.multiplying.items()]
    long_periods = series.frequency == "yearly"  # quarters are cut into months already
    for name, parameter in options.interventions.items():
        drivers.append(Intervention(name, parameter, series.rounds[name], long_periods=long_periods))
    if model.timed & {*model.rate_parameters, "reporting"}:
        drivers.append(Clock(model, series))
    if "imported" in series.columns:
        drivers.append(Imports(model, series))
    return drivers


def counts_of(model: Model, series: Series, options: Options) -> Counts:
    imported = "imported" in series.columns
    local = replace(series, cases=series.cases - known_imports(series)) if imported else series
    counts: Counts = (Prevalence if model.observe and model.observe.prevalence else Incidence)(model, local)
    if options.memory:
        counts = Remembering(counts)
    return PartlyImported(counts, series) if imported else counts


def other_observations(model: Model, series: Series) -> list[Observation]:
    return [Surveys(model, series.surveys, (series.start[0], series.end[-1]))] if series.surveys else []
