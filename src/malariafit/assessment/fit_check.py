"""Whether the model reproduces the counts: predictive bands, residuals, and a verdict that can fail."""

from dataclasses import dataclass

import numpy as np

from malariafit.arrays import Floats
from malariafit.assessment.summaries import Table, band, periods, quantiles
from malariafit.inference.likelihood import draw_counts, stabilise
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
    table: Table

    @property
    def too_noisy(self) -> bool:
        return not self.noise <= MAX_NOISE

    @property
    def patterned(self) -> bool:
        return self.p_values["pattern"] < RARE

    @property
    def failed(self) -> list[str]:
        failed = [name for name in ("spread", "bias") if self.p_values[name] < RARE]
        return failed + ["pattern"] * (self.patterned and self.correlation > STRONG_PATTERN)

    @property
    def fits(self) -> bool:
        return not (self.too_noisy or self.failed)


def check_fit(problem: Problem, z: Floats, noise_median: float, random: np.random.Generator) -> FitCheck:
    """Each statistic compares the data's residuals with a replicate's, draw by draw (Gelman, Meng & Stern 1996)."""
    expected, noise = problem.predict(z)
    replicates = draw_counts(expected, noise, random)
    centre = stabilise(expected, noise[:, None])
    observed = stabilise(problem.series.cases, noise[:, None]) - centre
    replicated = np.where(problem.seen, stabilise(replicates, noise[:, None]) - centre, np.nan)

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
    table = periods(problem.series) | band(replicates)
    table |= {f"expected_{key}": column for key, column in quantiles(expected).items()} | {"residual": residual}
    outliers = problem.series.start[np.abs(residual) > largest].astype(str).tolist()
    return FitCheck(noise_median, p_values, float(np.median(_successive_correlation(observed))), outliers, table)


def _successive_correlation(residuals: Floats) -> Floats:
    return np.nansum(residuals[:, 1:] * residuals[:, :-1], 1) / np.nansum(residuals**2, 1)


def prior_band(problem: Problem, z: Floats, random: np.random.Generator) -> Table:
    return periods(problem.series) | band(draw_counts(*problem.predict(z), random))
