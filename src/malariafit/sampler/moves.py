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


class Alternation(Move):
    """For a long series: the mixture moves the leading coordinates, and then the rest take Crank-Nicolson steps."""

    def __init__(self, mixture: Mixture, turns: int, jumps: int, nudges: int, shakes: int) -> None:
        self.leading, self.turns, self.shakes = mixture.means.shape[1], turns, shakes
        self.cycle, self.shake = Cycle(mixture, jumps, nudges), emcee.moves.MHMove(self._shaken)
        self.steps = turns * (self.cycle.steps + shakes)

    def _shaken(self, x: Floats, random: np.random.RandomState) -> tuple[Floats, Floats]:
        leading, rest = np.split(x, [self.leading], axis=1)
        size = random.uniform(0.1, 0.9, (len(x), 1))
        shaken = np.sqrt(1 - size**2) * rest + size * random.standard_normal(rest.shape)
        return np.hstack([leading, shaken]), 0.5 * (shaken**2 - rest**2).sum(1)

    def _with_leading_moved(self, model: Any, state: emcee.State) -> emcee.State:
        leading, rest = np.split(state.coords, [self.leading], axis=1)

        def log_prob(points: Floats) -> tuple[Floats, None]:
            return model.compute_log_prob_fn(np.hstack([points, np.tile(rest, (len(points) // len(rest), 1))]))

        moved, _ = self.cycle.propose(
            model._replace(compute_log_prob_fn=log_prob), emcee.State(leading, state.log_prob)
        )
        return emcee.State(np.hstack([moved.coords, rest]), moved.log_prob)

    def propose(self, model: Any, state: emcee.State) -> tuple[emcee.State, np.ndarray]:
        before = state.coords
        for _ in range(self.turns):
            state = self._with_leading_moved(model, state)
            for _ in range(self.shakes):
                state, _ = self.shake.propose(model, state)
        return state, (state.coords != before).any(1)


class BatchSampler(emcee.EnsembleSampler):
    """emcee's sampler, less its Python loop over each result in search of blobs, which costs as much as a solve."""

    def compute_log_prob(self, coords: Floats) -> tuple[Floats, None]:
        return self.log_prob_fn(coords), None


def run_cycles(
    log_prob: Callable[[Floats], Floats], cycle: Move, start: emcee.State, cycles: int
) -> Iterator[emcee.State]:
    """The state after each. It is changed in place, so copy what must last."""
    sampler = BatchSampler(*start.coords.shape, log_prob, moves=cycle, vectorize=True)
    return sampler.sample(start, iterations=cycles, store=False, skip_initial_state_check=True)
