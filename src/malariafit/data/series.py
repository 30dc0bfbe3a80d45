"""One location's counts over consecutive periods: what the reader hands to the rest of the pipeline."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from malariafit.arrays import Dates, Floats

Frequency = Literal["yearly", "quarterly", "monthly", "weekly", "daily"]


@dataclass(frozen=True, eq=False)
class Series:
    """Periods are in order and leave no gap: each starts the day after the last one ends."""

    location: str
    frequency: Frequency
    start: Dates  # datetime64[D]
    end: Dates  # inclusive
    cases: Floats  # NaN where missing
    population: Floats  # NaN where unknown
    notes: tuple[str, ...] = ()  # each choice that the reader made, as a sentence
    warnings: tuple[str, ...] = ()  # each doubt about the data, as a sentence that says what to do

    def __len__(self) -> int:
        return len(self.start)

    def to_json(self) -> dict[str, Any]:
        return {
            "location": self.location,
            "frequency": self.frequency,
            "start": self.start.astype(str).tolist(),
            "end": self.end.astype(str).tolist(),
            "cases": [None if np.isnan(count) else count for count in self.cases.tolist()],
            "population": [None if np.isnan(size) else size for size in self.population.tolist()],
            "notes": list(self.notes),
            "warnings": list(self.warnings),
        }

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Series":
        return cls(
            stored["location"],
            stored["frequency"],
            np.array(stored["start"], "datetime64[D]"),
            np.array(stored["end"], "datetime64[D]"),
            np.array(stored["cases"], float),
            np.array(stored["population"], float),
            tuple(stored["notes"]),
            tuple(stored["warnings"]),
        )
