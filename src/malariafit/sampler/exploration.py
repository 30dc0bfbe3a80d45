"""A short search for the posterior's modes and arms. Several are made apart, and the sampler learns from them all."""

from typing import NamedTuple

import emcee
import numpy as np

from malariafit.arrays import Floats
from malariafit.sampler.laplace import is_long, laplace, leading_columns
from malariafit.sampler.mixture import learn_proposal
from malariafit.sampler.moves import Cycle, run_cycles
from malariafit.sampler.target import Target

WALKERS = 64
MOVES = {"jumps": 2, "nudges": 3}
ROUND_CYCLES = 6
# The likelihood's power in each round. Walkers spread out from the starts, which finds narrow modes; then half of them
# close in from the prior, which finds broad modes and far arms. The proposal remembers both, and weighs them.
PRIOR_POWER = 0.1
POWERS = (1.0, 1.0, PRIOR_POWER, 0.25, 0.5, 0.75, 1.0)
SCOUTING = (1.0,) * 4
SCOUTED_DRAWS = 400  # the latest: enough for a part of the proposal
SCATTER = 0.05
REMEMBERED = 0.8  # the share of the draws that outlasts each round

# For a long series
GENERATIONS = 12
BROOD = 40
LEAST_PARENTS = 20


class Found(NamedTuple):
    """Each row is `z`, and then its log posterior."""

    walkers: Floats
    draws: Floats


def explore_apart(target: Target, starts: Floats, randoms: list[np.random.Generator]) -> Found:
    """One ensemble for each of `randoms`, from rough draws such as the noisy refits. Their walkers come in turn.

    Unless the series is long, each also scouts around one outlying start, which may be the only one in its mode: a lone
    walker would leave that mode before the proposal had learned it.
    """
    rows = _scored(target, starts)
    rows = rows[np.argsort(-rows[:, -1], kind="stable")]
    if is_long(target):
        found, scouted = [_evolve(target, rows[:, :-1], random) for random in randoms], []
    else:
        better = rows[: 1 + len(rows) // 2]
        solved = rows[np.isfinite(rows[:, -1])] if np.isfinite(rows[0, -1]) else better
        outliers = solved[far_apart(solved[:, :-1], len(randoms))]
        found = [_explore(target, better, POWERS, random) for random in randoms]
        scouted = [_explore(target, row[None], SCOUTING, random) for row, random in zip(outliers, randoms, strict=True)]
    walkers = np.stack([each.walkers for each in found], 1).reshape(-1, rows.shape[1])
    draws = np.vstack([*(each.draws for each in found), *(each.draws[:SCOUTED_DRAWS] for each in scouted)])
    return Found(walkers, draws[draws[:, -1] >= _least_healthy(walkers[:, -1], starts.shape[1])])


def far_apart(points: Floats, count: int) -> list[int]:
    """Indices of `points`, each the farthest from their middle and from those before it."""
    low, middle, high = np.quantile(points, [0.25, 0.5, 0.75], axis=0)
    scaled = (points - middle) / (high - low + 1e-9)
    distances, chosen = np.square(scaled).sum(1), []
    for _ in range(count):
        chosen.append(int(distances.argmax()))
        distances = np.minimum(distances, np.square(scaled - scaled[chosen[-1]]).sum(1))
    return chosen


def _least_healthy(heights: Floats, dimensions: int) -> float:
    """Below this, a walker is stranded in a poor local optimum."""
    return float(np.median(heights)) - 10 - dimensions / 2


def _explore(target: Target, starts: Floats, powers: tuple[float, ...], random: np.random.Generator) -> Found:
    walkers = starts[random.integers(len(starts), size=WALKERS)]
    walkers = _moved_to(target, walkers, walkers[:, :-1] + SCATTER * random.standard_normal(walkers[:, :-1].shape))
    found = Found(walkers, walkers.copy())
    for power in powers:
        if power == PRIOR_POWER:
            half = found.walkers[WALKERS // 2 :]
            half[:] = _moved_to(target, half, random.standard_normal(half[:, :-1].shape))
        found = _round(target, found, power, random)
    return found


def _evolve(target: Target, starts: Floats, random: np.random.Generator) -> Found:
    """Differential evolution of the leading parameters, from the starts and the prior, with the rest integrated out."""
    leading = leading_columns(target, starts.shape[1])
    brood, known, masses = starts[random.integers(len(starts), size=BROOD)], [], np.empty(0)
    brood[::2, leading] = random.standard_normal(brood[::2, leading].shape)
    for _ in range(GENERATIONS):
        known += [laplace(target, z) for z in brood]
        masses = np.append(masses, [each.log_mass(target) for each in known[len(masses) :]])
        plausible = np.count_nonzero(masses > masses.max() - 4 - len(leading) / 2)
        parents = [known[i] for i in np.argsort(-masses, kind="stable")[: max(plausible, LEAST_PARENTS)]]
        base, start, end = np.array([each.z for each in parents])[random.integers(len(parents), size=(3, BROOD))]
        brood = base + random.uniform(0.2, 0.9, (BROOD, 1)) * (end - start)
    chosen = [parents[i] for i in random.integers(len(parents), size=4 * WALKERS)]
    modes = _scored(target, np.array([each.z for each in chosen]))
    draws = _moved_to(target, modes, np.array([each.draw(target.linear, random) for each in chosen]))
    return Found(draws[:WALKERS], draws)


def _scored(target: Target, z: Floats) -> Floats:
    return np.column_stack([z, target.log_posterior(z)])


def _moved_to(target: Target, walkers: Floats, z: Floats) -> Floats:
    """A walker stays where it is if its new place cannot be solved."""
    moved = _scored(target, z)
    return np.where(np.isfinite(moved[:, -1:]), moved, walkers)


def _tempered(z: Floats, log_posterior: Floats, power: float) -> Floats:
    """With the likelihood raised to `power`."""
    return power * log_posterior + (power - 1) / 2 * np.square(z).sum(-1)


def _round(target: Target, found: Found, power: float, random: np.random.Generator) -> Found:
    def heights(rows: Floats) -> Floats:
        return _tempered(rows[:, :-1], rows[:, -1], power)

    def log_prob(z: Floats) -> Floats:
        return _tempered(z, target.log_posterior(z), power)

    known = random.permutation(found.draws)
    cycle = Cycle(learn_proposal(known[:, :-1], heights(known), random), **MOVES)
    random_state = np.random.RandomState(random.integers(2**32)).get_state()
    start = emcee.State(found.walkers[:, :-1].copy(), heights(found.walkers), random_state=random_state)
    path = np.array(
        [
            np.column_stack([state.coords, _tempered(state.coords, state.log_prob, 1 / power)])
            for state in run_cycles(log_prob, cycle, start, ROUND_CYCLES)
        ]
    )
    walkers, last = path[-1].copy(), heights(path[-1])
    healthy = last >= _least_healthy(last, start.coords.shape[1])
    walkers[~healthy] = walkers[random.choice(np.flatnonzero(healthy), (~healthy).sum())]
    return Found(walkers, np.vstack([*path[1:, healthy], known[: int(REMEMBERED * len(known))]]))
