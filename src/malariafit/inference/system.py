"""A model under its drivers: the one road from draws of the parameters to the solver, and to R0."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from malariafit.arrays import Floats
from malariafit.dynamics.disease_free import open_populations
from malariafit.dynamics.reproduction import Reproduction, reproduction_numbers
from malariafit.inference.drivers.driver import Driver, Factors
from malariafit.inference.part import Draws
from malariafit.inference.timeline import Timeline
from malariafit.model.limits import within_limits
from malariafit.model.structure import Model
from malariafit.model.values import Values, change, evaluate, initial_state
from malariafit.solver.kernel import RTOL, Kernel, kernel_of


class Course(NamedTuple):
    """A solved system. It is NaN from where a draw could not be solved."""

    draws: Draws
    timeline: Timeline
    values: Values  # under the drivers: each a number, (draws,) or (segments, draws)
    incidence: Floats  # (draws, segments): the observed flows over each segment, per head
    states: Floats | None  # (draws, segments + 1, compartments), at the timeline's edges, if they were asked for

    def value(self, name: str) -> Floats:
        """(draws or 1, segments or 1)."""
        return np.array(self.values[name], copy=None, ndmin=2).T

    def share(self, model: Model, compartments: Iterable[str]) -> Floats:
        """(draws, segments + 1): of the host population, at the edges."""
        assert self.states is not None
        counted = self.states[..., model.indices(list(compartments))].sum(-1)
        return counted / self.states[..., model.indices(model.populations[model.host])].sum(-1)

    def mean_share(self, model: Model, compartments: Iterable[str]) -> Floats:
        """(draws, segments), by the trapezoidal rule."""
        shares = self.share(model, compartments)
        return (shares[:, :-1] + shares[:, 1:]) / 2


def means(values: Values, weights: Floats) -> Values:
    """Of those that change by segment, one for each row of `weights`."""
    return {name: weights @ value if np.ndim(value) == 2 else value for name, value in values.items()}


@dataclass(frozen=True, eq=False)
class System:
    model: Model
    drivers: tuple[Driver, ...]
    timeline: Timeline
    run_in: Timeline | None = None  # solved first, to let the starting state settle
    rtol: float = RTOL

    @cached_property
    def kernel(self) -> Kernel:
        return kernel_of(self.model)

    def under(self, driver: Driver) -> "System":
        drivers = (*map(driver.amended, self.drivers), driver)
        return replace(self, drivers=drivers, timeline=self.timeline.cut_at(*(each.cuts for each in drivers)))

    def as_set(self, draws: Draws, timeline: Timeline) -> Draws:
        """With the values that drivers set in each segment."""
        to = {name: value for driver in self.drivers for name, value in driver.settings(draws, timeline).items()}
        return draws._replace(values=change(self.model, draws.values, to=to)) if to else draws

    def values_over(self, draws: Draws, timeline: Timeline, factors: Iterable[Factors] | None = None) -> Values:
        """`factors` take the place of the drivers' own."""
        if factors is None:
            factors = [driver.factors(draws, timeline) for driver in self.drivers]
        draws = self.as_set(draws, timeline)
        values = self.driven(draws, factors)
        for driver in self.drivers:
            values = driver.applied(values, draws, timeline)
        return values

    def driven(self, draws: Draws, factors: Iterable[Factors]) -> Values:
        times: Factors = {}
        for each in factors:
            times |= {name: times[name] * factor if name in times else factor for name, factor in each.items()}
        if "reporting" in times:  # the share reported never passes 1
            times |= within_limits(self.model, draws.values, {"reporting": times["reporting"]})
        return change(self.model, draws.values, times=times) if times else draws.values

    def solve(self, draws: Draws, *, states: bool = False) -> Course:
        values = self.values_over(draws, self.timeline)
        state = self._first_state(draws)
        incidence, kept = [], [state[:, None]]
        for stretch, jolts in self._stretches:
            for driver, day in jolts:
                state = driver.jolt(draws, day, state)
            days, schedule = self.timeline.days[stretch], self._schedule(values, stretch)
            solution = self.kernel.solve(state, draws.values, days, schedule, every_state=states, rtol=self.rtol)
            state = solution.states[:, -1]
            incidence.append(solution.incidence)
            kept.append(solution.states)
        joined = incidence[0] if len(incidence) == 1 else np.hstack(incidence)
        return Course(draws, self.timeline, values, joined, np.hstack(kept) if states else None)

    def _schedule(self, values: Values, stretch: slice) -> dict[str, Floats]:
        rates = self.model.rate_parameters  # np.ndim on each would cost 3% of a likelihood
        return {name: values[name][stretch].T for name in rates if getattr(values[name], "ndim", 0) == 2}

    def _first_state(self, draws: Draws) -> Floats:
        start = initial_state(self.model, draws.values, (draws.size,))
        start[(start < 0).any(1)] = np.nan
        if self.run_in is None:
            return start
        values = self.values_over(draws, self.run_in)
        schedule = self._schedule(values, slice(None))
        state = self.kernel.solve(start, draws.values, self.run_in.days, schedule, rtol=self.rtol).states[:, -1]
        for own in self._open_populations:  # the starting sizes are those at the first count
            size = state[:, own].sum(1, keepdims=True)
            state[:, own] *= start[:, own].sum(1, keepdims=True) / np.where(size == 0, 1, size)
        return state

    @cached_property
    def _open_populations(self) -> list[list[int]]:
        model = self.model
        return [model.indices(model.populations[name]) for name in open_populations(model, evaluate(model))]

    @cached_property
    def _stretches(self) -> list[tuple[slice, list[tuple[Driver, np.datetime64]]]]:
        """The segments between jolts, each with the jolts at its start."""
        starts = self.timeline.edges[:-1]
        jolts = [(int(np.searchsorted(starts, day)), driver, day) for driver in self.drivers for day in driver.jolts]
        bounds = sorted({0, len(starts), *(segment for segment, _, _ in jolts)})
        return [
            (slice(first, stop), [(driver, day) for segment, driver, day in jolts if segment == first])
            for first, stop in pairwise(bounds)
        ]

    def yearly_values(self, draws: Draws) -> Values:
        """At each year's mean rates: each a number, (draws,) or (years, draws)."""
        timeline, drivers = self.timeline, tuple(driver for driver in self.drivers if driver.in_r0)
        if not any(driver.within_years for driver in drivers):
            return self.driven(draws, (driver.yearly_factors(draws, timeline) for driver in drivers))
        # Drivers that move together through the year, as rain and the season do, have no mean apart.
        factors = [self._over_whole_years(driver, draws) for driver in drivers]
        return means(replace(self, drivers=drivers).values_over(draws, timeline, factors), timeline.year_weights)

    def _over_whole_years(self, driver: Driver, draws: Draws) -> Factors:
        """Its factors, scaled so that a part of a year has the whole year's mean."""
        timeline, factors = self.timeline, driver.factors(draws, self.timeline)
        if driver.within_years:
            return factors
        yearly, year = driver.yearly_factors(draws, timeline), timeline.year - timeline.years[0]
        return {name: f * (yearly.get(name, 1) / (timeline.year_weights @ f))[year] for name, f in factors.items()}

    def values_in(self, year: int, draws: Draws) -> Values:
        """As `yearly_values`, for the year of this index alone."""
        values = self.yearly_values(draws)
        return values | {
            name: np.full(draws.size, value[year]) for name, value in values.items() if np.ndim(value) == 2
        }

    def yearly_reproduction(self, draws: Draws) -> Reproduction:
        """Each (draws, years)."""
        numbers = reproduction_numbers(self.model, self.yearly_values(draws))
        return Reproduction(*(np.broadcast_to(r, (len(self.timeline.years), draws.size)).T for r in numbers))
