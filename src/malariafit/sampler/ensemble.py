"""One ensemble's whole state. Nothing else decides its next step, so a saved one resumes exactly."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from malariafit.arrays import Floats
from malariafit.sampler.conditional import ConditionalCoordinates
from malariafit.sampler.coordinates import Coordinates
from malariafit.sampler.mixture import Mixture

WALKERS = 32
WALKERS_AN_ORIGIN = 16
MAX_DRAWS = 400  # a walker; on reaching it, every other draw is dropped


class Chains(NamedTuple):
    z: Floats  # (draws, walkers, parameters)
    log_posterior: Floats  # (draws, walkers)


@dataclass(eq=False)
class Ensemble:
    """It runs in rounds. Within one, the coordinates and the mixture are frozen, so its draws are a valid chain."""

    seed: int
    random_state: Any  # emcee's
    coordinates: Coordinates | ConditionalCoordinates
    mixture: Mixture  # of the leading coordinates alone, if the series is long
    position: Floats  # (walkers, parameters), in `coordinates`
    log_prob: Floats
    memory: Floats  # (draws, parameters + 1): recent z and log posterior, to learn from
    earlier: Chains  # the longest finished round on the posterior, in case the budget ends early in this one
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
    origins: int = 1  # the explorations that its walkers come from, in turn
    seeking: bool = False  # in this round

    def sought(self, position: Floats, log_density: Floats) -> Floats:
        """What the walkers sample, given the posterior's density p in their coordinates.

        While seeking it is p² / mixture: that is where the time of a walker on p would be lost to sticking.
        """
        return 2 * log_density - self.mixture.log_density(position) if self.seeking else log_density

    @property
    def is_long(self) -> bool:
        return isinstance(self.coordinates, ConditionalCoordinates)

    @property
    def kept_walkers(self) -> int:
        return self.origins * max(WALKERS_AN_ORIGIN, -(-WALKERS // self.origins))

    def record(self) -> None:
        self.cycles += 1
        if self.cycles % self.thin == 0:
            self.draws.append(np.column_stack([self.position, self.log_prob]))
        if len(self.draws) == MAX_DRAWS:
            self.draws, self.thin = self.draws[1::2], 2 * self.thin

    def finish(self) -> None:
        """The kept draws now say more than those of warm-up, which would treble the size of its file."""
        self.finished, self.memory = True, self.memory[:0]
        self.earlier, self.earlier_cycles = Chains(*(part[:0] for part in self.earlier)), 0

    def this_round(self) -> Chains:
        stored = np.array(self.draws)
        position = stored[..., :-1].reshape(-1, stored.shape[-1] - 1)
        z, log_jacobian = self.coordinates.to_parameters(position)
        log_density = stored[..., -1].ravel()
        if self.seeking:
            log_density = (log_density + self.mixture.log_density(position)) / 2
        return Chains(z.reshape(*stored.shape[:2], -1), (log_density - log_jacobian).reshape(stored.shape[:2]))

    def chains(self) -> Chains:
        """The draws to report, which are never those of seeking."""
        is_best = self.cycles >= self.earlier_cycles and not self.seeking
        return Chains(*(part[:, : self.kept_walkers] for part in (self.this_round() if is_best else self.earlier)))
