"""Running the emcee ensemble: rounds of warm-up while they help, then kept draws until its walkers agree."""

from collections.abc import Callable

import emcee
import numpy as np

from malariafit.arrays import Floats
from malariafit.sampler.conditional import ConditionalCoordinates, learn_conditional
from malariafit.sampler.coordinates import Coordinates, learn_coordinates, whitened_coordinates
from malariafit.sampler.ensemble import Chains, Ensemble
from malariafit.sampler.exploration import explore_apart
from malariafit.sampler.laplace import is_long
from malariafit.sampler.mixing import autocorrelation_time, largest_rhat
from malariafit.sampler.mixture import BULK_DRAWS, PARTS, Mixture, fit_mixture, learn_proposal
from malariafit.sampler.moves import Alternation, Cycle, run_cycles
from malariafit.sampler.streams import stream
from malariafit.sampler.target import Target

# Warm-up has more walkers, which learn more for each call to the solver, and spends more of its steps on exploring.
WARM_UP_WALKERS = 128
WARM_UP_MOVES = {"jumps": 3, "nudges": 5}
KEPT_MOVES = {"jumps": 9, "nudges": 2}
ROUND_CYCLES = 20
MOST_ROUNDS = 24
GOOD_MIXING = 15.0  # the autocorrelation time, in cycles, at which seeking has done its job
LAST_ROUNDS = 3  # after that, since a thin arm may take a while to find
REMEMBERED = 0.85  # the share of the draws to learn from that outlasts each round
MEMORY = 12_000  # draws taken from a kept round that mixed badly
UPDATES = 300
LONG_MOVES = {"turns": 10, "jumps": 2, "nudges": 1, "shakes": 2}
LONG_ROUNDS = 4

FIRST_REVIEW = 200  # cycles: short runs flatter, so none stops sooner
RHAT_MARGIN = 1.007  # inside the rule's 1.01, since stopping at the first pass flatters too
RETRY_ROUNDS = 4
RETRY_UNTIL = 50_000  # steps; after that the proposal stays as it is
SAME_HEIGHT = 1e-3  # in log posterior: above what rounding does to an adaptive solver, and too little to move a draw


def start_ensemble(target: Target, starts: Floats, seed: int, origins: int = 1) -> Ensemble:
    """Its walkers come from `origins` explorations, each made apart from the rough draws `starts`."""
    walkers, draws = explore_apart(target, starts, [stream(seed, "explore", origin) for origin in range(origins)])
    random = stream(seed, "start")
    memory = random.permutation(draws)
    z = memory[:, :-1]
    coordinates = learn_conditional(target, z) if is_long(target) else whitened_coordinates(z, random)
    ensemble = Ensemble(
        seed=seed,
        random_state=np.random.RandomState(random.integers(2**32)).get_state(),
        coordinates=coordinates,
        mixture=_mixture_in(coordinates, memory, random),
        position=z,
        log_prob=memory[:, -1],
        memory=memory,
        earlier=Chains(walkers[None, :, :-1], walkers[None, :, -1]),
        earlier_cycles=1,
        origins=origins,
    )
    _begin_round(ensemble, walkers, LONG_ROUNDS if ensemble.is_long else MOST_ROUNDS)
    return ensemble


def advance(
    target: Target, ensemble: Ensemble, max_steps: int, after_cycle: Callable[[Ensemble], None] | None = None
) -> None:
    """Until it has finished or spent `max_steps`. The path taken does not depend on the budget, nor on any pause."""
    while cycles := next_cycles(ensemble, max_steps):
        cycle = _cycle(ensemble)
        start = emcee.State(ensemble.position, ensemble.log_prob, random_state=ensemble.random_state)
        rejected = target.rejected
        for state in run_cycles(_in_coordinates(target, ensemble), cycle, start, cycles):
            ensemble.position, ensemble.log_prob, ensemble.random_state = state
            ensemble.steps += cycle.steps
            ensemble.rejected, rejected = ensemble.rejected + target.rejected - rejected, target.rejected
            ensemble.record()
            if ensemble.cycles == ensemble.review_at:
                _review(target, ensemble)
            if after_cycle:
                after_cycle(ensemble)


def _cycle(ensemble: Ensemble, *, kept: bool = False) -> Cycle | Alternation:
    if ensemble.is_long:
        return Alternation(ensemble.mixture, **LONG_MOVES)
    return Cycle(ensemble.mixture, **(KEPT_MOVES if kept or not ensemble.warm_up_left else WARM_UP_MOVES))


def next_cycles(ensemble: Ensemble, max_steps: int) -> int:
    """How many it will run before its next review or the end of its budget."""
    if ensemble.finished:
        return 0
    return max(0, min(ensemble.review_at - ensemble.cycles, (max_steps - ensemble.steps) // _cycle(ensemble).steps))


def stands_on(target: Target, ensemble: Ensemble) -> bool:
    """Whether the target still gives the walkers the log posterior that they have stored."""
    now = _in_coordinates(target, ensemble)(ensemble.position)
    return np.allclose(now, ensemble.log_prob, rtol=1e-6, atol=SAME_HEIGHT)


def can_advance(ensemble: Ensemble, max_steps: int) -> bool:
    return max_steps - ensemble.steps >= _cycle(ensemble, kept=True).steps


def extend(target: Target, ensemble: Ensemble, *, relearn: bool) -> None:
    """Reopen an ensemble whose draws fail the rule: to go on for half as long again, or to learn and start afresh."""
    if relearn and ensemble.steps < RETRY_UNTIL:
        _retry(target, ensemble, ensemble.chains())
    elif ensemble.finished:
        ensemble.review_at = ensemble.cycles * 3 // 2
    ensemble.finished = False


def _in_coordinates(target: Target, ensemble: Ensemble) -> Callable[[Floats], Floats]:
    def log_prob(position: Floats) -> Floats:
        z, log_jacobian = ensemble.coordinates.to_parameters(position)
        return ensemble.sought(position, target.log_posterior(z) + log_jacobian)

    return log_prob


def _review(target: Target, ensemble: Ensemble) -> None:
    chains = ensemble.this_round()
    ensemble.rhat = largest_rhat(chains.z)
    if ensemble.warm_up_left:
        _end_warm_up_round(target, ensemble, chains)
        return
    if ensemble.rhat < RHAT_MARGIN:
        watched = target.watched(chains.z.reshape(-1, chains.z.shape[-1])).reshape(*chains.z.shape[:2], -1)
        if watched.size:
            ensemble.rhat = max(ensemble.rhat, largest_rhat(watched))
    if ensemble.rhat < RHAT_MARGIN:
        ensemble.finish()
    cycles_needed = ensemble.cycles * (ensemble.rhat - 1) / (RHAT_MARGIN - 1)
    if cycles_needed > ensemble.cycles + ensemble.steps / 30 + 400 and ensemble.steps < RETRY_UNTIL:
        _retry(target, ensemble, chains)
    else:
        ensemble.review_at = ensemble.cycles * 5 // 4


def _end_warm_up_round(target: Target, ensemble: Ensemble, chains: Chains) -> None:
    rows, random = np.dstack(chains), stream(ensemble.seed, "memory", ensemble.round)
    ensemble.memory = np.vstack([*rows[1:], ensemble.memory[random.random(len(ensemble.memory)) < REMEMBERED]])
    if ensemble.cycles >= ensemble.earlier_cycles and not ensemble.seeking:
        ensemble.earlier, ensemble.earlier_cycles = chains, ensemble.cycles
    left = ensemble.warm_up_left - 1
    if ensemble.seeking and autocorrelation_time(ensemble.rhat, len(chains.z)) < GOOD_MIXING:
        left = min(left, LAST_ROUNDS)
    _learn(target, ensemble)
    _begin_round(ensemble, rows[-1], left)


def _retry(target: Target, ensemble: Ensemble, chains: Chains) -> None:
    """Back to warm-up, with the draws so far to learn from: walkers that stuck show where the proposal is thin."""
    rows = np.dstack(chains)
    some = stream(ensemble.seed, "retry", ensemble.round).permutation(np.vstack(list(rows)))[:MEMORY]
    ensemble.memory = np.vstack([some, ensemble.memory])
    ensemble.earlier, ensemble.earlier_cycles = chains, max(ensemble.cycles, 1)
    if not ensemble.is_long:  # the thinnest first
        position, log_jacobian = ensemble.coordinates.to_walkers(some[:, :-1])
        some = some[np.argsort(ensemble.mixture.log_density(position) - some[:, -1] - log_jacobian)]
    _learn(target, ensemble)
    _begin_round(ensemble, np.vstack([rows[-1], some]), RETRY_ROUNDS)


def _learn(target: Target, ensemble: Ensemble) -> None:
    ensemble.round += 1
    random = stream(ensemble.seed, "learn", ensemble.round)
    rows = random.permutation(ensemble.memory)
    if isinstance(ensemble.coordinates, Coordinates):
        updates = min(UPDATES, len(rows) // 20)
        ensemble.coordinates = learn_coordinates(ensemble.coordinates, rows[:, :-1], updates, random)
    else:
        ensemble.coordinates = learn_conditional(target, rows[:, :-1])
    ensemble.mixture = _mixture_in(ensemble.coordinates, rows, random)


def _mixture_in(
    coordinates: Coordinates | ConditionalCoordinates, rows: Floats, random: np.random.Generator
) -> Mixture:
    position, log_jacobian = coordinates.to_walkers(rows[:, :-1])
    if isinstance(coordinates, ConditionalCoordinates):
        return fit_mixture(position[:BULK_DRAWS, : coordinates.leading], PARTS, random)
    return learn_proposal(position, rows[:, -1] + log_jacobian, random)


def _begin_round(ensemble: Ensemble, rows: Floats, warm_up_left: int) -> None:
    """The walkers start at the first of `rows`, each `z` and its log posterior."""
    rows = rows[: max(ensemble.kept_walkers, WARM_UP_WALKERS if warm_up_left else 0)]
    position, log_jacobian = ensemble.coordinates.to_walkers(rows[:, :-1])
    ensemble.position = np.ascontiguousarray(position)
    # The first round has no learned proposal to mend, and the last lets the walkers settle.
    ensemble.seeking = ensemble.round > 0 and warm_up_left > 1 and not ensemble.is_long
    ensemble.log_prob = ensemble.sought(position, rows[:, -1] + log_jacobian)
    ensemble.warm_up_left = warm_up_left
    ensemble.review_at = ROUND_CYCLES if warm_up_left else FIRST_REVIEW
    ensemble.cycles, ensemble.thin, ensemble.draws = 0, 1, []
