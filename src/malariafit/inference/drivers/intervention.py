"""Rounds of an intervention, such as spraying. Each renews an effect that then wanes by halves."""

import numpy as np

from malariafit.arrays import DAY, Dates
from malariafit.inference.drivers.driver import Driver, Factors, parameter_name
from malariafit.inference.part import Draws
from malariafit.inference.timeline import Timeline

PIECE = 30  # days: where periods are longer, the waning is followed in steps of this length
YEARS_FOLLOWED = 200


class Intervention(Driver):
    within_years = True

    def __init__(self, label: str, acts_on: str, rounds: Dates, *, long_periods: bool) -> None:
        self.name, self.label, self.acts_on = f"intervention {label}", label, acts_on
        self.effect, self.half_life = parameter_name(label, "effect"), parameter_name(label, "half_life_days")
        self.rounds, self.long_periods = np.unique(rounds), long_periods
        self.cuts = self.rounds
        if long_periods and len(rounds):
            self.cuts = np.union1d(self.rounds, self.rounds[0] + DAY * np.arange(0, 365 * YEARS_FOLLOWED, PIECE))

    def on(self, rounds: Dates) -> "Intervention":
        return Intervention(self.label, self.acts_on, rounds, long_periods=self.long_periods)

    def factors(self, draws: Draws, timeline: Timeline) -> Factors:
        """Each at the middle of its segment."""
        if not len(self.rounds):
            return {}
        starts = timeline.edges[:-1]
        last = np.searchsorted(self.rounds, starts, side="right") - 1
        since = (starts - self.rounds[last]).astype(float) + timeline.days / 2
        first, factors = np.searchsorted(last, 0), np.ones((len(starts), draws.size))
        left = np.exp2(since[first:, None] * (-1 / draws.values[self.half_life]))
        np.exp(left * -draws.values[self.effect], out=factors[first:])
        return {self.acts_on: factors}
