"""What might be done from a day on: parameters multiplied or set, and more rounds. A lever is one too."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from malariafit.arrays import DAY, Dates, Floats
from malariafit.inference.drivers.driver import Driver, Factors
from malariafit.inference.drivers.intervention import Intervention
from malariafit.inference.part import Draws
from malariafit.inference.timeline import DAYS_A_YEAR, Timeline
from malariafit.model.changes import resized
from malariafit.model.limits import within_limits
from malariafit.model.structure import Model
from malariafit.model.values import Values, change


@dataclass(eq=False)
class Scenario(Driver):
    model: Model
    day: np.datetime64
    multiply: Mapping[str, float]
    to: Mapping[str, float] = field(default_factory=dict)  # values that it sets, whatever else drives them
    rounds: Mapping[str, Dates] = field(default_factory=dict)  # by intervention
    stop: np.datetime64 | None = None  # the day after its last
    instead: bool = False  # its rounds replace those that took place
    name = "scenario"

    def __post_init__(self) -> None:
        self.jolts = (self.day,) if self.stop is None else (self.day, self.stop)
        self.cuts, self.within_years = np.array(self.jolts), bool(self.to)

    def throughout(self, timeline: Timeline) -> "Scenario":
        """In force in every year, and with its first year's rounds in each: R0 under it is that of a fitted year."""
        rounds = {}
        for name, days in self.rounds.items():
            apart = (timeline.edges[[0, -1]] - days.min()).astype(float) // DAYS_A_YEAR
            shifts = DAY * np.round(DAYS_A_YEAR * np.arange(apart[0] - 1, apart[1] + 1)).astype(int)
            rounds[name] = np.add.outer(days[days < days.min() + 365 * DAY], shifts).ravel()
        return replace(self, day=timeline.edges[0], stop=None, rounds=rounds, instead=True)

    def amended(self, other: Driver) -> Driver:
        if not (isinstance(other, Intervention) and other.label in self.rounds):
            return other
        own = self.rounds[other.label]
        return other.on(own if self.instead else np.append(other.rounds, own))

    def applied(self, values: Values, draws: Draws, timeline: Timeline) -> Values:
        starts = timeline.edges[:-1, None]
        in_force = (starts >= self.day) & (True if self.stop is None else starts < self.stop)
        factors = self.yearly_factors(draws, timeline)
        if "reporting" in factors:
            factors |= within_limits(self.model, values, {"reporting": factors["reporting"]})
        to = {name: np.where(in_force, value, values[name]) for name, value in self.to.items()}
        return change(self.model, values, to=to, times={name: np.where(in_force, f, 1) for name, f in factors.items()})

    def yearly_factors(self, draws: Draws, timeline: Timeline) -> Factors:
        return within_limits(self.model, draws.values, self.multiply)

    def changed(self, values: Values) -> Values:
        return change(self.model, values, to=self.to, times=within_limits(self.model, values, self.multiply))

    def jolt(self, draws: Draws, day: np.datetime64, state: Floats) -> Floats:
        if self.day == self.stop:  # it ended before the data began
            return state
        before, after = draws.values, self.changed(draws.values)
        return resized(self.model, state, *((before, after) if day == self.day else (after, before)))
