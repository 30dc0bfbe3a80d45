"""Counts of which a known part was imported. That part has no scatter, so only the local cases are weighed."""

import numpy as np

from malariafit.arrays import Floats
from malariafit.data.series import Series
from malariafit.inference.observations.counts import LEAST_EXPECTED, Counts
from malariafit.inference.part import Draws
from malariafit.inference.system import Course


def known_imports(series: Series) -> Floats:
    """Where they are unknown, the whole count is weighed against all that the model expects."""
    return np.nan_to_num(series.columns["imported"])


class PartlyImported(Counts):
    def __init__(self, local: Counts, series: Series) -> None:
        """`local` has the counts of `series` less the known imports."""
        super().__init__(local.model, series)
        self.local, self.imported = local, known_imports(series)

    def reports_per_head(self, course: Course) -> Floats:
        return self.local.reports_per_head(course)

    def _local(self, expected: Floats) -> Floats:
        return np.maximum(expected - self.imported, LEAST_EXPECTED)

    def log_likelihood(self, expected: Floats, draws: Draws) -> Floats:
        return self.local.log_likelihood(self._local(expected), draws)

    def standardised(self, expected: Floats, measured: Floats, draws: Draws) -> tuple[Floats, Floats]:
        return self.local.standardised(self._local(expected), measured - self.imported, draws)

    def simulate(self, expected: Floats, draws: Draws, random: np.random.Generator) -> Floats:
        return self.local.simulate(self._local(expected), draws, random) + self.imported

    def forecast(self, expected: Floats, draws: Draws, random: np.random.Generator, known: int) -> Floats:
        return self.local.forecast(self._local(expected), draws, random, known) + self.imported

    def lasting_scatter(self, noise: Floats, draws: Draws) -> Floats:
        return self.local.lasting_scatter(noise, draws)
