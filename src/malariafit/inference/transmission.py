"""The factor by which a model's varying parameter changes: a random step each year, and a seasonal cycle."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from malariafit.arrays import Floats
from malariafit.data.series import Series
from malariafit.inference.timeline import Timeline, timeline_of
from malariafit.model.priors import Normal
from malariafit.model.structure import Model, Parameter

HARMONICS = {"yearly": 0, "quarterly": 1}  # finer data get two: enough for a sharp peak, or two rainy seasons
PIECES_A_YEAR = {"yearly": 1, "quarterly": 12, "monthly": 12}  # finer data get 52


@dataclass(frozen=True, eq=False)
class Transmission:
    """Methods take the steps' and the harmonics' values as rows of (parameters, draws), and return (..., draws)."""

    parameter: str | None
    years: list[int]
    steps: tuple[Parameter, ...]  # one for each year after the first, or none
    harmonics: tuple[Parameter, ...]  # cosine and sine, for each harmonic
    pieces: int  # of the seasonal cycle, in a year

    @cached_property
    def cycle_phases(self) -> Floats:
        return (np.arange(self.pieces) + 0.5) / self.pieces

    def yearly(self, steps: Floats) -> Floats:
        """(len(steps) + 1, draws): each year's mean factor. The first is 1."""
        levels = np.zeros((len(steps) + 1, steps.shape[1]))
        np.cumsum(steps, axis=0, out=levels[1:])
        return np.exp(levels)

    def seasonal(self, harmonics: Floats, phases: Floats) -> Floats:
        """(phases, draws). Its mean over a year is 1, so the season moves transmission about and adds none."""
        angles = 2 * np.pi * np.append(phases, self.cycle_phases)[:, None] * np.arange(1, len(harmonics) // 2 + 1)
        cycle = np.exp(np.stack([np.cos(angles), np.sin(angles)], -1).reshape(len(angles), -1) @ harmonics)
        return cycle[: len(phases)] / cycle[len(phases) :].mean(0)

    def factors(self, steps: Floats, harmonics: Floats, timeline: Timeline) -> Floats:
        """(segments, draws). Past the last of `steps`, the level stays."""
        factors = self.yearly(steps)[np.minimum(timeline.year - self.years[0], len(steps))]
        return factors * self.seasonal(harmonics, timeline.phase) if len(harmonics) else factors


def transmission_of(model: Model, series: Series) -> Transmission:
    year = timeline_of(series).year
    years = list(range(year[0], year[-1] + 1))
    varies = model.varies
    if varies is None:
        return Transmission(None, years, (), (), 1)

    def free(name: str, sd: float, description: str) -> Parameter:
        prior, unit = Normal(mean=0, sd=sd), f"change in log {varies.parameter}"
        return Parameter(name, prior=prior, unit=unit, description=description, source="Weakly informative.")

    steps = [
        free(f"{varies.parameter}_step_{year}", varies.yearly_step, f"change of transmission in {year}")
        for year in years[1:]
        if varies.yearly_step
    ]
    harmonics = [
        free(f"{varies.parameter}_season_{wave}{order}", varies.seasonal / order, f"seasonal cycle, harmonic {order}")
        for order in range(1, 1 + HARMONICS.get(series.frequency, 2))
        for wave in ("cos", "sin")
        if varies.seasonal
    ]
    pieces = PIECES_A_YEAR.get(series.frequency, 52)
    return Transmission(varies.parameter if steps or harmonics else None, years, tuple(steps), tuple(harmonics), pieces)
