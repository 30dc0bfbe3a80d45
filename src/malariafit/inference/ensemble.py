"""One ensemble's whole state. Nothing else decides its next step, so a saved one resumes exactly."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from malariafit.arrays import Floats
from malariafit.inference.coordinates import Coordinates
from malariafit.inference.mixture import Mixture

WALKERS = 32
# The likelihood's power in the first rounds. Walkers spread out from the refits, which finds narrow modes; then they
# close in from the prior, which finds broad modes and far arms. The proposal remembers both, and weighs them.
POWERS = (1.0, 1.0, 1.0, 0.1, 0.25, 0.5, 0.75)
MAX_DRAWS = 400  # a walker; on reaching it, every other draw is dropped


def tempered(z: Floats, log_posterior: Floats, power: float) -> Floats:
    """With the likelihood raised to `power`. The prior, a standard normal in `z`, stays as it is."""
    return log_posterior if power == 1 else power * log_posterior - (1 - power) / 2 * np.square(z).sum(-1)


class Chains(NamedTuple):
    z: Floats  # (draws, walkers, parameters)
    log_posterior: Floats  # (draws, walkers)


@dataclass(eq=False)
class Ensemble:
    """It runs in rounds. Within one, the coordinates and the mixture are frozen, so its draws are a valid chain."""

    seed: int
    random_state: Any  # emcee's
    coordinates: Coordinates
    mixture: Mixture
    position: Floats  # (walkers, parameters), in `coordinates`
    log_prob: Floats
    memory: Floats  # (draws, parameters + 1): recent z and log posterior, to learn from
    earlier: Chains  # the last finished round, in case the budget ends early in this one
    earlier_cycles: int = 0
    steps: int = 0  # for each walker, warm-up included
    rejected: int = 0
    round: int = 0
    warm_up_left: int = 0  # rounds; 0 while draws are being kept
    cycles: int = 0  # in this round
    review_at: int = 0  # the cycle after which the round is next judged
    thin: int = 1
    draws: list[Floats] = field(default_factory=list)  # each (walkers, parameters + 1): position and log_prob
    rhat: float = np.inf  # at the last review
    finished: bool = False

    @property
    def power(self) -> float:
        return POWERS[self.round] if self.round < len(POWERS) else 1.0

    def record(self) -> None:
        self.cycles += 1
        if self.cycles % self.thin == 0:
            self.draws.append(np.column_stack([self.position, self.log_prob]))
        if len(self.draws) == MAX_DRAWS:
            self.draws, self.thin = self.draws[1::2], 2 * self.thin

    def this_round(self) -> Chains:
        stored = np.array(self.draws)
        z, log_jacobian = self.coordinates.to_parameters(stored[..., :-1].reshape(-1, stored.shape[-1] - 1))
        log_posterior = tempered(z, stored[..., -1].ravel() - log_jacobian, 1 / self.power)
        return Chains(z.reshape(*stored.shape[:2], -1), log_posterior.reshape(stored.shape[:2]))

    def chains(self) -> Chains:
        """The draws to report."""
        chains = self.this_round() if self.finished or self.cycles >= self.earlier_cycles else self.earlier
        return Chains(chains.z[:, :WALKERS], chains.log_posterior[:, :WALKERS])
