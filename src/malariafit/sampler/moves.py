"""The moves that emcee makes. A step is one proposal for each walker."""

from collections.abc import Callable, Iterator
from typing import Any

import emcee
import numpy as np
from emcee.moves.move import Move

from malariafit.arrays import Floats
from malariafit.sampler.mixture import Mixture


class JumpMove(Move):
    """Several steps in a row, each a fresh draw from the mixture.

    No proposal depends on where the walker is, so all are solved in one batch before any is accepted.
    """

    def __init__(self, mixture: Mixture, steps: int) -> None:
        self.mixture, self.steps = mixture, steps

    def propose(self, model: Any, state: emcee.State) -> tuple[emcee.State, np.ndarray]:
        walkers = len(state.coords)
        proposals = self.mixture.draw(self.steps * walkers, model.random)
        points = np.vstack([state.coords, proposals])
        log_prob = np.append(state.log_prob, model.compute_log_prob_fn(proposals)[0])
        log_weight = log_prob - self.mixture.log_density(points)
        offers = np.arange(walkers, len(points)).reshape(self.steps, walkers)
        thresholds = log_weight[offers] + model.random.standard_exponential(offers.shape)
        held = np.arange(walkers)
        for offer, threshold in zip(offers, thresholds, strict=True):
            held = np.where(threshold > log_weight[held], offer, held)
        return emcee.State(points[held], log_prob=log_prob[held]), held >= walkers


class Cycle(Move):
    """Jumps cross the posterior; nudges free walkers from where the mixture is thin."""

    def __init__(self, mixture: Mixture, jumps: int, nudges: int) -> None:
        self.steps = jumps + nudges
        self.moves = [JumpMove(mixture, jumps), *[emcee.moves.MHMove(mixture.nudge)] * nudges]

    def propose(self, model: Any, state: emcee.State) -> tuple[emcee.State, np.ndarray]:
        moved = np.zeros(len(state.coords), bool)
        for move in self.moves:
            state, accepted = move.propose(model, state)
            moved |= accepted
        return state, moved


class BatchSampler(emcee.EnsembleSampler):
    """emcee's sampler, less its Python loop over each result in search of blobs, which costs as much as a solve."""

    def compute_log_prob(self, coords: Floats) -> tuple[Floats, None]:
        return self.log_prob_fn(coords), None


def run_cycles(
    log_prob: Callable[[Floats], Floats], cycle: Cycle, start: emcee.State, cycles: int
) -> Iterator[emcee.State]:
    """The state after each. It is changed in place, so copy what must last."""
    sampler = BatchSampler(*start.coords.shape, log_prob, moves=cycle, vectorize=True)
    return sampler.sample(start, iterations=cycles, store=False, skip_initial_state_check=True)
