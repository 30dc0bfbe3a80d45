"""emcee with `DEMove`, over any of the solvers."""

from collections.abc import Callable

import emcee
import numpy as np

from . import problem
from .clock import cpu_seconds
from .start import normal_approximation

STEP_SCALE = 0.25  # on this curved ridge, twice the effective draws of the default 0.49 or of 0.12
THIN = 20  # far below the autocorrelation time, so no effective draws are lost
BLOCK = 5  # kept steps in one call of emcee
WARMUP_BLOCKS = 40
START_SHRINKAGE = 0.01  # of the covariance: at full width, walkers start off the curved ridge and some stay there


class Ensemble:
    """A `sampling.Sampler` whose chains are walkers; making one compiles `expected_counts`, if that is needed."""

    divergences = None

    def __init__(self, expected_counts: Callable[[np.ndarray], np.ndarray], walkers: int, seed: int) -> None:
        self._expected_counts = expected_counts
        self._random = np.random.default_rng(seed)
        self._sampler = emcee.EnsembleSampler(
            walkers, problem.PARAMETERS, self.log_posterior, moves=emcee.moves.DEMove(gamma0=STEP_SCALE), vectorize=True
        )
        self._sampler.random_state = np.random.RandomState(seed).get_state()
        expected_counts(np.zeros((1, problem.PARAMETERS)))

    def log_posterior(self, points: np.ndarray) -> np.ndarray:
        return problem.log_posterior(points, self._expected_counts(points))

    def warm_up(self, deadline: float) -> None:
        centre, covariance = normal_approximation()
        walkers = self._random.multivariate_normal(centre, START_SHRINKAGE * covariance, self._sampler.nwalkers)
        self._state = emcee.State(walkers)
        for _ in range(WARMUP_BLOCKS):
            self.advance()
            if cpu_seconds() > deadline:
                break

    def advance(self) -> np.ndarray:
        kept = []
        for _ in range(BLOCK):
            self._state = self._sampler.run_mcmc(self._state, THIN, store=False, skip_initial_state_check=True)
            kept.append(self._state.coords.copy())
        return np.stack(kept, axis=1)
