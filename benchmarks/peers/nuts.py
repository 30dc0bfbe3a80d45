"""The warm-up and the chains that Stan and NumPyro share.

Both get a dense mass matrix, which pystan cannot adapt itself, and both keep to a CPU budget, which neither's own
warm-up can. So an engine only runs NUTS at unit step and unit mass on x, where z = scale @ x, and this file tunes
`scale`: the step size times a square root of the posterior's covariance.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from .clock import cpu_seconds
from .start import normal_approximation

BLOCK = 10  # transitions in one call of an engine
CHAINS = 2  # the fewest that ArviZ computes R-hat from; longer chains converge sooner than more chains
MAX_TREE_DEPTH = 10  # the default of both engines
TARGET_ACCEPTANCE = 0.95  # at 0.9 and at the default 0.8, chains sometimes stick in the funnel
FIRST_STEP_SIZE = 0.1
WARMUP_BLOCKS = 100  # 1,000 transitions, the usual warm-up
APPROXIMATION_WEIGHT = 100  # the normal approximation's covariance counts as this many draws


@dataclass(frozen=True)
class Block:
    """`BLOCK` successive draws (BLOCK, 12), with their mean acceptance statistic."""

    draws: np.ndarray
    acceptance: float
    divergences: int


class Engine(Protocol):
    def log_posterior(self, points: np.ndarray) -> np.ndarray: ...

    def run(self, seed: int, start: np.ndarray, scale: np.ndarray) -> Block: ...


class Nuts:
    """A `sampling.Sampler`: one warm-up, then `CHAINS` chains that start from draws far apart in it."""

    def __init__(self, engine: Engine, seed: int, approximation: Callable = normal_approximation) -> None:
        self._engine, self._approximation = engine, approximation
        self._random = np.random.default_rng(seed)
        self.log_posterior = engine.log_posterior
        self.divergences = 0

    def warm_up(self, deadline: float) -> None:
        centre, approximation = self._approximation()
        draws, step_size, covariance = centre[None], FIRST_STEP_SIZE, approximation
        for done in range(1, WARMUP_BLOCKS + 1):
            block = self._run(draws[-1], step_size * np.linalg.cholesky(covariance))
            draws = np.concatenate([draws, block.draws])
            # A Robbins-Monro update: the gain falls, so the step size settles.
            step_size *= np.exp(1.5 * (block.acceptance - TARGET_ACCEPTANCE) / done**0.6)
            covariance = np.average(
                [approximation, np.cov(draws.T)], axis=0, weights=[APPROXIMATION_WEIGHT, len(draws)]
            )
            if cpu_seconds() > deadline:
                break
        self._scale = step_size * np.linalg.cholesky(covariance)
        self._positions = [part[-1] for part in np.array_split(draws, CHAINS)]

    def advance(self) -> np.ndarray:
        blocks = [self._run(position, self._scale) for position in self._positions]
        self._positions = [block.draws[-1] for block in blocks]
        self.divergences += sum(block.divergences for block in blocks)
        return np.array([block.draws for block in blocks])

    def _run(self, start: np.ndarray, scale: np.ndarray) -> Block:
        return self._engine.run(int(self._random.integers(2**31)), start, scale)
