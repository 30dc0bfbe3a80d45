"""Running one emcee ensemble: rounds of warm-up while they help, then kept draws until its walkers agree."""

from collections.abc import Callable
from typing import Protocol

import emcee
import numpy as np

from malariafit.arrays import Floats
from malariafit.inference.coordinates import Coordinates, learn_coordinates, whitened_coordinates
from malariafit.inference.ensemble import POWERS, WALKERS, Chains, Ensemble, tempered
from malariafit.inference.mixing import autocorrelation_time, largest_rhat
from malariafit.inference.mixture import learn_proposal
from malariafit.inference.moves import BatchSampler, Cycle
from malariafit.inference.streams import stream

METHOD = 1  # raise it with any change to the path that an ensemble takes, so that older checkpoints go unused

# Warm-up has more walkers, which learn more for each call to the solver, and spends more of its steps on exploring.
WARM_UP_WALKERS = 128
WARM_UP_MOVES = {"jumps": 5, "nudges": 2}
KEPT_MOVES = {"jumps": 16, "nudges": 2}
ROUND_CYCLES = 24
LEAST_ROUNDS, MOST_ROUNDS = 9, 22
GOOD_MIXING = 4.0  # the autocorrelation time, in cycles, at which warm-up has done its job
REMEMBERED = 0.8  # the share of the draws to learn from that outlasts each round
MEMORY = 12_000  # draws taken from a kept round that mixed badly
UPDATES = 300

FIRST_REVIEW = 200  # cycles: short runs flatter, so none stops sooner
RHAT_MARGIN = 1.007  # each ensemble stops inside the rule's 1.01, so that the pooled draws meet it too
RETRY_ROUNDS = 4
RETRY_UNTIL = 50_000  # steps; after that the proposal stays as it is


class Target(Protocol):
    rejected: int

    def log_posterior(self, z: Floats) -> Floats: ...

    def watched(self, z: Floats) -> Floats:
        """(draws, quantities) that must converge, besides `z` itself."""


def start_ensemble(target: Target, starts: Floats, seed: int) -> Ensemble:
    """The walkers begin at the better half of `starts`, which are rough draws such as the noisy refits."""
    random = stream(seed, "start")
    z = starts[np.argsort(-target.log_posterior(starts), kind="stable")[: 1 + len(starts) // 2]]
    z = z[random.integers(len(z), size=WARM_UP_WALKERS)]
    scattered = z + 0.01 * random.standard_normal(z.shape)
    z = np.where(np.isfinite(target.log_posterior(scattered))[:, None], scattered, z)
    log_posterior = target.log_posterior(z)
    coordinates = whitened_coordinates(z, random)
    position, log_jacobian = coordinates.to_walkers(z)
    ensemble = Ensemble(
        seed=seed,
        random_state=np.random.RandomState(random.integers(2**32)).get_state(),
        coordinates=coordinates,
        mixture=learn_proposal(position, log_posterior + log_jacobian, random),
        position=position,
        log_prob=log_posterior,
        memory=np.empty((0, z.shape[1] + 1)),
        earlier=Chains(z[None], log_posterior[None]),
    )
    _begin_round(ensemble, z, log_posterior, MOST_ROUNDS)
    return ensemble


def advance(
    target: Target, ensemble: Ensemble, max_steps: int, after_cycle: Callable[[Ensemble], None] | None = None
) -> None:
    """Until it has finished or spent `max_steps`. The path taken does not depend on the budget, nor on any pause."""
    while not ensemble.finished:
        cycle = Cycle(ensemble.mixture, **(WARM_UP_MOVES if ensemble.warm_up_left else KEPT_MOVES))
        cycles = min(ensemble.review_at - ensemble.cycles, (max_steps - ensemble.steps) // cycle.steps)
        if cycles <= 0:
            return
        log_prob = _in_coordinates(target, ensemble.coordinates, ensemble.power)
        sampler = BatchSampler(
            len(ensemble.position), ensemble.position.shape[1], log_prob, moves=cycle, vectorize=True
        )
        start = emcee.State(ensemble.position, ensemble.log_prob, random_state=ensemble.random_state)
        rejected = target.rejected
        for state in sampler.sample(start, iterations=cycles, store=False, skip_initial_state_check=True):
            ensemble.position, ensemble.log_prob, ensemble.random_state = (
                state.coords,
                state.log_prob,
                state.random_state,
            )
            ensemble.steps += cycle.steps
            ensemble.rejected, rejected = ensemble.rejected + target.rejected - rejected, target.rejected
            ensemble.record()
            if ensemble.cycles == ensemble.review_at:
                _review(target, ensemble)
            if after_cycle:
                after_cycle(ensemble)


def can_advance(ensemble: Ensemble, max_steps: int) -> bool:
    return max_steps - ensemble.steps >= Cycle(ensemble.mixture, **KEPT_MOVES).steps


def extend(ensemble: Ensemble, found: list[Chains]) -> None:
    """Reopen an ensemble whose draws, pooled with the others', fail the rule.

    Given what the others `found`, it learns from that and starts its draws afresh: one of them may have missed an arm
    of the posterior. Otherwise it goes on for half as long again.
    """
    if found and ensemble.steps < RETRY_UNTIL:
        _retry(ensemble, ensemble.chains(), found)
    elif ensemble.finished:
        ensemble.review_at = ensemble.cycles * 3 // 2
    ensemble.finished = False


def _in_coordinates(target: Target, coordinates: Coordinates, power: float) -> Callable[[Floats], Floats]:
    def log_prob(position: Floats) -> Floats:
        z, log_jacobian = coordinates.to_parameters(position)
        return tempered(z, target.log_posterior(z), power) + log_jacobian

    return log_prob


def _review(target: Target, ensemble: Ensemble) -> None:
    chains = ensemble.this_round()
    ensemble.rhat = largest_rhat(chains.z)
    if ensemble.warm_up_left:
        _end_warm_up_round(target, ensemble, chains)
        return
    if ensemble.rhat < RHAT_MARGIN:
        watched = target.watched(chains.z.reshape(-1, chains.z.shape[-1])).reshape(*chains.z.shape[:2], -1)
        ensemble.rhat = max(ensemble.rhat, largest_rhat(watched)) if watched.size else ensemble.rhat
    ensemble.finished = ensemble.rhat < RHAT_MARGIN
    cycles_needed = ensemble.cycles * (ensemble.rhat - 1) / (RHAT_MARGIN - 1)
    if cycles_needed > 2 * ensemble.cycles + ensemble.steps / 10 + 300 and ensemble.steps < RETRY_UNTIL:
        _retry(ensemble, chains, [chains])
    else:
        ensemble.review_at = ensemble.cycles * 5 // 4


def _end_warm_up_round(target: Target, ensemble: Ensemble, chains: Chains) -> None:
    z, log_posterior = chains.z[-1].copy(), chains.log_posterior[-1].copy()
    healthy = np.ones(len(z), bool)
    if ensemble.round < len(POWERS) - 1:
        # Walkers stranded in a poor local optimum are moved onto healthy ones.
        height = tempered(z, log_posterior, ensemble.power)
        healthy = height > np.median(height) - 10 - z.shape[1] / 2
        donors = stream(ensemble.seed, "donors", ensemble.round).choice(np.flatnonzero(healthy), (~healthy).sum())
        z[~healthy], log_posterior[~healthy] = z[donors], log_posterior[donors]
    fresh = _rows([Chains(chains.z[2:, healthy], chains.log_posterior[2:, healthy])])
    random = stream(ensemble.seed, "memory", ensemble.round)
    ensemble.memory = np.vstack([fresh, ensemble.memory[random.random(len(ensemble.memory)) < REMEMBERED]])
    if not ensemble.earlier_cycles > ensemble.cycles:
        ensemble.earlier, ensemble.earlier_cycles = chains, ensemble.cycles
    mixes_well = ensemble.round + 1 >= LEAST_ROUNDS and autocorrelation_time(ensemble.rhat, len(chains.z)) < GOOD_MIXING
    _learn(ensemble)
    if ensemble.power == min(POWERS):
        from_prior = random.standard_normal(z[len(z) // 2 :].shape)
        heights = target.log_posterior(from_prior)
        solved = np.flatnonzero(np.isfinite(heights))
        z[solved], log_posterior[solved] = from_prior[solved], heights[solved]
    _begin_round(ensemble, z, log_posterior, 0 if mixes_well else ensemble.warm_up_left - 1)


def _retry(ensemble: Ensemble, own: Chains, found: list[Chains]) -> None:
    """Back to warm-up, with the draws so far to learn from: walkers that stuck show where the proposal is thin."""
    random = stream(ensemble.seed, "retry", ensemble.round)
    rows = random.permutation(_rows(found))[:MEMORY]
    ensemble.memory = np.vstack([rows, ensemble.memory])
    ensemble.earlier, ensemble.earlier_cycles = own, max(ensemble.cycles, 1)
    walkers = np.vstack([np.column_stack([own.z[-1], own.log_posterior[-1]]), rows])[:WARM_UP_WALKERS]
    _learn(ensemble)
    _begin_round(ensemble, walkers[:, :-1], walkers[:, -1], RETRY_ROUNDS)


def _rows(chains: list[Chains]) -> Floats:
    return np.vstack([np.dstack(part).reshape(-1, part.z.shape[-1] + 1) for part in chains])


def _learn(ensemble: Ensemble) -> None:
    random = stream(ensemble.seed, "learn", ensemble.round)
    rows = random.permutation(ensemble.memory)
    ensemble.coordinates = learn_coordinates(ensemble.coordinates, rows[:, :-1], min(UPDATES, len(rows) // 20), random)
    position, log_jacobian = ensemble.coordinates.to_walkers(rows[:, :-1])
    ensemble.round += 1
    ensemble.mixture = learn_proposal(
        position, tempered(rows[:, :-1], rows[:, -1], ensemble.power) + log_jacobian, random
    )


def _begin_round(ensemble: Ensemble, z: Floats, log_posterior: Floats, warm_up_left: int) -> None:
    walkers = WARM_UP_WALKERS if warm_up_left else WALKERS
    ensemble.position, log_jacobian = ensemble.coordinates.to_walkers(z[:walkers])
    ensemble.position = np.ascontiguousarray(ensemble.position)
    ensemble.log_prob = tempered(z, log_posterior, ensemble.power)[:walkers] + log_jacobian
    ensemble.warm_up_left, ensemble.review_at = warm_up_left, ROUND_CYCLES if warm_up_left else FIRST_REVIEW
    ensemble.cycles, ensemble.thin, ensemble.draws = 0, 1, []
