"""Yearly steps that return to a mean: a stationary AR(1) on the log scale, whose size and persistence are fitted."""

import numpy as np

from malariafit.arrays import Floats
from malariafit.inference.drivers.yearly_steps import YearlySteps
from malariafit.inference.timeline import Timeline
from malariafit.model.priors import LogNormal, Normal, Uniform
from malariafit.model.structure import Parameter


class RevertingSteps(YearlySteps):
    linear = slice(2, None)

    def __init__(self, parameter: str, size: float, years: list[int]) -> None:
        super().__init__(parameter, size, years)
        described = {
            "step_size": (LogNormal(median=size, sigma=0.7), "standard deviation of a yearly step in log transmission"),
            "persistence": (Uniform(min=0, max=0.95), "share of a year's departure from the mean that lasts a year"),
            **{f"shock_{year}": (Normal(mean=0, sd=1), f"step of {year}, in standard deviations") for year in years},
        }
        self.parameters = tuple(
            Parameter(f"{parameter}_{name}", prior=prior, description=description, source="Weakly informative.")
            for name, (prior, description) in described.items()
        )

    def levels(self, own: Floats) -> Floats:
        size, persistence, shocks = own[0], own[1], own[2:]
        departures = size * shocks
        departures[0] /= np.sqrt(1 - persistence**2)
        for year in range(1, len(departures)):
            departures[year] += persistence * departures[year - 1]
        return departures - departures[0]  # the model's own value is that of the first year

    def carried_on(self, own: Floats, timeline: Timeline, random: np.random.Generator) -> Floats:
        ahead = timeline.years[-1] - self.first_year + 1 - len(own[2:])
        return np.vstack([own, random.standard_normal((ahead, own.shape[1]))])
