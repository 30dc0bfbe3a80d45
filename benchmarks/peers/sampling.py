"""Time a sampler within a CPU budget, and judge its draws."""

from collections.abc import Callable
from typing import Protocol

import arviz
import numpy as np

from . import problem
from .clock import cpu_seconds

ENOUGH_EFFECTIVE_DRAWS = 1000
RHAT_LIMIT = 1.01
WARMUP_SHARE = 0.25  # of the budget, at most
CHECK_GROWTH = 1.2  # convergence is checked each time the sampling time has grown by this factor
FIRST_CHECK_SECONDS = 10.0


class Sampler(Protocol):
    divergences: int | None  # after warm-up

    def log_posterior(self, points: np.ndarray) -> np.ndarray:
        """Return the sampler's own log-posterior (n,) at `points` (n, 12)."""

    def warm_up(self, deadline: float) -> None:
        """Start and tune the chains, stopping soon after `cpu_seconds()` passes `deadline`."""

    def advance(self) -> np.ndarray:
        """Return a few more draws (chains, draws, 12)."""


def measure(build: Callable[[], Sampler], budget: float, points: np.ndarray) -> dict:
    """Return a sampler's figures; `budget` is CPU seconds for warm-up and sampling, and 0 skips both."""
    started = cpu_seconds()
    sampler = build()
    figures = {"compile_seconds": cpu_seconds() - started, "log_posterior": sampler.log_posterior(points).tolist()}
    if budget <= 0:
        return figures
    started = cpu_seconds()
    sampler.warm_up(started + WARMUP_SHARE * budget)
    figures["warmup_seconds"] = cpu_seconds() - started
    return figures | _sample(sampler, budget - figures["warmup_seconds"])


def _sample(sampler: Sampler, budget: float) -> dict:
    """Sample until the draws converge or the budget is spent. The time of the diagnostics is not counted."""
    blocks, spent = [], 0.0
    while True:
        next_check = min(budget, max(FIRST_CHECK_SECONDS, CHECK_GROWTH * spent))
        started = cpu_seconds() - spent
        while spent < next_check or not blocks:
            blocks.append(sampler.advance())
            spent = cpu_seconds() - started
        draws = np.concatenate(blocks, axis=1)
        dataset = arviz.convert_to_dataset({"z": draws})
        ess = float(arviz.ess(dataset, method="bulk")["z"].to_numpy().min())
        rhat = float(arviz.rhat(dataset)["z"].to_numpy().max())
        if spent >= budget or (ess >= ENOUGH_EFFECTIVE_DRAWS and rhat < RHAT_LIMIT):
            return {
                "sampling_seconds": spent,
                "min_bulk_ess": ess,
                "max_rhat": rhat,
                "draws": draws.shape[0] * draws.shape[1],
                "divergences": sampler.divergences,
                "R0": np.quantile(problem.headline_r0(draws[..., : problem.PARAMETERS]), [0.025, 0.5, 0.975]).tolist(),
            }
