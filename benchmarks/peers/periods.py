"""The counts that a peer fits: Burundi's seven years, or the 84 months of a district under the same priors."""

from typing import NamedTuple

import numpy as np

from . import problem

SEASONAL_TERMS = 4
MONTHS = (np.arange(12) + 0.5) / 12


def waves(phases: np.ndarray) -> np.ndarray:
    """(phases, seasonal terms): two harmonics, each times its prior's standard deviation."""
    return np.column_stack([0.7 / k * wave(2 * np.pi * k * phases) for k in (1, 2) for wave in (np.cos, np.sin)])


class Periods(NamedTuple):
    cases: np.ndarray
    population: np.ndarray
    days: np.ndarray
    phases: np.ndarray | None = None  # of months: the share of the year that has passed at the middle of each

    @property
    def parameters(self) -> int:
        """The seasonal terms come after the reference problem's own."""
        return problem.PARAMETERS + (0 if self.phases is None else SEASONAL_TERMS)


BURUNDI = Periods(problem.CASES, problem.POPULATION, problem.YEAR_DAYS)
