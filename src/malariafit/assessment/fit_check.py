"""Whether the model reproduces the data: predictive bands, residuals, and a verdict that can fail."""

from dataclasses import dataclass

import numpy as np

from malariafit.arrays import Floats
from malariafit.assessment.results import CountBand, Measurement
from malariafit.assessment.summaries import band, intervals, periods, quantity
from malariafit.inference.observations.observation import Observation
from malariafit.inference.part import Draws
from malariafit.inference.problem import Problem

MAX_NOISE = 0.5  # beyond it, the model explains the counts only by calling them noise
RARE = 0.005  # a predictive check fails where replicates are as extreme as the data less often than this
STRONG_PATTERN = 0.6  # a correlation of successive residuals at which each predicts over a third of the next's variance


@dataclass(frozen=True)
class FitCheck:
    noise: float  # its median
    p_values: dict[str, float]  # the share of replicates at least as extreme as the data
    correlation: float  # of successive residuals
    outliers: list[str]  # the first days of periods whose counts the model cannot produce
    table: CountBand
    measurements: dict[str, list[Measurement]]  # of each other observation

    @property
    def too_noisy(self) -> bool:
        return not self.noise <= MAX_NOISE

    @property
    def patterned(self) -> bool:
        return self.p_values["pattern"] < RARE

    @property
    def failed(self) -> list[str]:
        failed = [name for name in ("spread", "bias") if self.p_values[name] < RARE]
        if self.patterned and self.correlation > STRONG_PATTERN:
            failed.append("pattern")
        return failed

    @property
    def contradicted(self) -> list[tuple[str, Measurement]]:
        """Each with the name of its observation."""
        return [(name, row) for name, rows in self.measurements.items() for row in rows if row["tail"] < RARE]

    @property
    def fits(self) -> bool:
        return not (self.too_noisy or self.failed or self.contradicted)


def check_fit(problem: Problem, z: Floats, noise_median: float, random: np.random.Generator) -> FitCheck:
    """Each statistic compares the data's residuals with a replicate's, draw by draw (Gelman, Meng & Stern 1996)."""
    (expected, *others), draws = problem.predict(z)
    counts = problem.counts
    replicates = counts.simulate(expected, draws, random)

    def residuals(cases: Floats) -> Floats:
        centre, scaled = counts.standardised(expected, cases, draws)
        return scaled - centre

    observed, replicated = (
        residuals(counts.measured),
        residuals(np.where(np.isnan(counts.measured), np.nan, replicates)),
    )

    def exceeded(statistic: Floats, of_data: Floats) -> float:
        return float(np.mean(statistic >= of_data))

    higher = exceeded(np.nansum(replicated, 1), np.nansum(observed, 1))
    lower = exceeded(-np.nansum(replicated, 1), -np.nansum(observed, 1))
    p_values = {
        "spread": exceeded(np.nansum(replicated**2, 1), np.nansum(observed**2, 1)),
        "bias": min(1.0, 2 * min(higher, lower)),
        "pattern": exceeded(_successive_correlation(replicated), _successive_correlation(observed)),
    }
    residual = np.median(observed, axis=0)
    largest = np.quantile(np.nanmax(np.abs(replicated), 1), 1 - 2 * RARE)
    table: CountBand = {**periods(problem.series), **band(replicates)}
    means = intervals(expected)
    table["expected_median"], table["expected_q025"] = means["median"], means["q025"]
    table["expected_q975"], table["residual"] = means["q975"], residual.tolist()
    measurements = {
        observation.name: compared(observation, mean, draws, random, fitted=True)
        for observation, mean in zip(problem.observations[1:], others, strict=True)
    }
    outliers = problem.series.start[np.abs(residual) > largest].astype(str).tolist()
    correlation = float(np.median(_successive_correlation(observed)))
    return FitCheck(noise_median, p_values, correlation, outliers, table, measurements)


def compared(
    observation: Observation, expected: Floats, draws: Draws, random: np.random.Generator, *, fitted: bool
) -> list[Measurement]:
    """Each measurement beside what the draws predict for it."""
    predicted = observation.simulate(expected, draws, random)
    above, below = (predicted >= observation.measured).mean(0), (predicted <= observation.measured).mean(0)
    return [
        {
            "start": str(observation.start[i]),
            "end": str(observation.end[i]),
            "measured": float(observation.measured[i]),
            "fitted": fitted,
            "expected": quantity(expected[:, i]),
            "predicted": quantity(predicted[:, i]),
            "tail": float(min(above[i], below[i])),
        }
        for i in np.flatnonzero(~np.isnan(observation.measured))
    ]


def _successive_correlation(residuals: Floats) -> Floats:
    return np.nansum(residuals[:, 1:] * residuals[:, :-1], 1) / np.nansum(residuals**2, 1)


def prior_band(problem: Problem, z: Floats, random: np.random.Generator) -> CountBand:
    expected, draws = problem.predict(z)
    return {**periods(problem.series), **band(problem.counts.simulate(expected[0], draws, random))}
