"""A model and a series together: the posterior that every method of fitting works on.

Its coordinates `z`, (draws, parameters), are the standard normals that the priors map to the free parameters.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from malariafit.arrays import Floats, keep_freed_memory
from malariafit.data.series import Series
from malariafit.dynamics.reproduction import Reproduction, reproduction_numbers
from malariafit.inference.likelihood import log_likelihood
from malariafit.inference.timeline import Timeline, timeline_of
from malariafit.inference.transmission import transmission_of
from malariafit.model.structure import Model
from malariafit.model.values import Values, change, evaluate, initial_state
from malariafit.solver.kernel import Kernel, Solution

# An infection that has died out still gives a finite likelihood: certain for a count of zero, and tiny for any other.
LEAST_EXPECTED = 1e-20
RESULT_NAMES = ("R0", "R0_human", "chain", "draw")  # in results, a free parameter must not take their place
R0_BATCH = 20_000  # draws times years, which bounds the memory of the next-generation matrices


class Draws(NamedTuple):
    values: Values  # the model's parameters at the start, each a number or (draws,)
    steps: Floats  # (yearly steps, draws)
    harmonics: Floats  # (seasonal terms, draws)

    @property
    def size(self) -> int:
        return self.steps.shape[1]

    def value(self, name: str) -> Floats:
        return np.full(self.size, self.values[name])


class Problem:
    def __init__(self, model: Model, series: Series) -> None:
        keep_freed_memory()
        self.model, self.series = model, series
        self.timeline = timeline_of(series)
        self.transmission = transmission_of(model, series)
        in_time = (*self.transmission.harmonics, *self.transmission.steps)
        self.free = (*(model.parameters[name] for name in model.priors), *in_time)
        self.names = [f"{free.name}_parameter" if free.name in RESULT_NAMES else free.name for free in self.free]
        self.priors = {name: free.prior for name, free in zip(self.names, self.free, strict=True) if free.prior}
        self.seen = ~np.isnan(series.cases)
        self.counts = series.cases[self.seen]
        self.rejected = 0  # parameter sets that could not be solved
        self._scales = np.array([self.priors[parameter.name].from_normal(np.ones(1)) for parameter in in_time])
        span = float((series.start[-1] - series.start[0]).astype(float)) or 1.0
        growth = np.log(series.population[-1] / series.population[0]) / span
        given = {"population": series.population[0], "population_growth": growth}
        with np.errstate(all="ignore"):
            probe = evaluate(
                model, given | {name: prior.from_normal(np.zeros(1)) for name, prior in model.priors.items()}
            )
        self._fixed = {name: value for name, value in probe.items() if np.ndim(value) == 0}  # worked out only once

    @cached_property
    def kernel(self) -> Kernel:
        return Kernel(self.model)

    def draws(self, z: Floats) -> Draws:
        rows = np.ascontiguousarray(z.T)
        free = {
            name: prior.from_normal(row) for (name, prior), row in zip(self.model.priors.items(), rows, strict=False)
        }
        in_time = rows[len(free) :] * self._scales.reshape(-1, 1)
        harmonics = len(self.transmission.harmonics)
        return Draws(evaluate(self.model, self._fixed | free), in_time[harmonics:], in_time[:harmonics])

    def parameters(self, z: Floats) -> dict[str, Floats]:
        """Each free parameter in its own units, and `noise` where it is a formula of them."""
        named = {name: prior.from_normal(row) for (name, prior), row in zip(self.priors.items(), z.T, strict=True)}
        return named if "noise" in self._fixed or "noise" in named else named | {"noise": self.draws(z).value("noise")}

    def varied(self, values: Values, factors: Floats) -> Values:
        """`values` with the varying parameter multiplied by `factors`, (..., draws)."""
        parameter = self.transmission.parameter
        return change(self.model, values, times={parameter: factors}) if parameter else values

    def solve(self, draws: Draws, timeline: Timeline, initial: Floats | None = None) -> Solution:
        if initial is None:
            initial = initial_state(self.model, draws.values, (draws.size,))
            initial[(initial < 0).any(1)] = np.nan
        varied = self.varied(draws.values, self.transmission.factors(draws.steps, draws.harmonics, timeline))
        schedule = {name: varied[name].T for name in self.model.rate_parameters if np.ndim(varied[name]) == 2}
        prevalence = bool(self.model.observe and self.model.observe.prevalence)
        return self.kernel.solve(initial, draws.values, timeline.days, schedule, every_state=prevalence)

    def per_head(self, solution: Solution) -> Floats:
        """(draws, segments): the observed flows over each segment, or the observed share at its end."""
        if not (self.model.observe and self.model.observe.prevalence):
            return solution.incidence
        counted = solution.states[..., self.model.indices(self.model.observe.prevalence)].sum(-1)
        return counted / solution.states[..., self.model.indices(self.model.populations[self.model.host])].sum(-1)

    def to_counts(self, per_head: Floats, timeline: Timeline, population: Floats) -> Floats:
        """(draws, periods) of expected counts, from each segment's reports per head; NaN where unsolved."""
        if len(population) < per_head.shape[1]:
            if self.model.observe and self.model.observe.prevalence:
                per_head = per_head[:, np.append(timeline.period_starts[1:], 0) - 1]
            else:
                per_head = np.add.reduceat(per_head, timeline.period_starts, axis=1)
        expected = per_head * population
        return np.where((expected > -1e-9) & (expected < np.inf), np.maximum(expected, LEAST_EXPECTED), np.nan)

    def predict(self, z: Floats) -> tuple[Floats, Floats]:
        """The expected counts, (draws, periods), and `noise`, (draws,)."""
        with np.errstate(all="ignore"):
            draws = self.draws(z)
            per_head = self.per_head(self.solve(draws, self.timeline)) * draws.value("reporting")[:, None]
            return self.to_counts(per_head, self.timeline, self.series.population), draws.value("noise")

    def pointwise_log_likelihood(self, z: Floats) -> Floats:
        """(draws, observed periods)."""
        expected, noise = self.predict(z)
        with np.errstate(all="ignore"):
            return log_likelihood(
                self.counts, expected if len(self.counts) == len(self.seen) else expected[:, self.seen], noise
            )

    def log_posterior(self, z: Floats) -> Floats:
        """Up to a constant. Never NaN: a parameter set that cannot be solved is rejected, and counted."""
        total = self.pointwise_log_likelihood(z).sum(1) - 0.5 * np.einsum("ij,ij->i", z, z)
        failed = ~np.isfinite(total)
        self.rejected += int(np.count_nonzero(failed))
        total[failed] = -np.inf
        return total

    def yearly_reproduction(self, z: Floats) -> Reproduction:
        """Each (draws, years), from each year's mean rates."""
        years = len(self.transmission.years)
        parts = []
        for batch in np.array_split(z, 1 + len(z) * years // R0_BATCH):
            with np.errstate(all="ignore"):
                draws = self.draws(batch)
                values = self.varied(draws.values, self.transmission.yearly(draws.steps))
            parts.append([np.broadcast_to(r, (years, len(batch))) for r in reproduction_numbers(self.model, values)])
        return Reproduction(*np.concatenate(parts, axis=-1).swapaxes(1, 2))

    def reproduction(self, z: Floats) -> Reproduction:
        """The headline figures, each (draws,): the geometric mean of the years."""
        with np.errstate(all="ignore"):
            return Reproduction(*(np.exp(np.log(yearly).mean(1)) for yearly in self.yearly_reproduction(z)))

    @cached_property
    def r0_is_free(self) -> bool:
        """False where only the observation is fitted, so that R0 has nothing to converge on."""
        r0 = self.reproduction(np.eye(len(self.names) + 1, len(self.names))).R0
        return not np.allclose(r0, r0[0], rtol=1e-9, atol=0)

    def watched(self, z: Floats) -> Floats:
        """(draws, quantities) that must converge besides the free parameters."""
        return self.reproduction(z).R0[:, None] if self.r0_is_free else z[:, :0]
