"""Walkers that start as exact draws must stay exact draws, however poor the proposal."""

import emcee
import numpy as np
import pytest
from known_targets import Correlated, Funnel

from malariafit.sampler.mixture import Mixture, fit_mixture
from malariafit.sampler.moves import BatchSampler, Cycle, JumpMove

WALKERS = 4000
TARGETS = [Correlated(), Funnel()]
MOVES = {
    "jump": lambda mixture: JumpMove(mixture, 4),
    "nudge": lambda mixture: emcee.moves.MHMove(mixture.nudge),
    "cycle": lambda mixture: Cycle(mixture, 4, 2),
}


class Uncorrected(Mixture):
    """The negative control: it leaves its own density out of the acceptance ratio."""

    def log_density(self, x):
        return np.zeros(len(x))

    def nudge(self, x, random):
        return super().nudge(x, random)[0], np.zeros(len(x))


def after_moving(target, move, kind):
    random = np.random.default_rng(1)
    fitted = fit_mixture(target.draw(1000, random), 3, random)
    mixture = kind(fitted.weights, fitted.means + 0.02, fitted.roots * 1.2)
    walkers = 600 if move == "cycle" else WALKERS  # emcee's DEMove lists every pair of walkers
    sampler = BatchSampler(walkers, 4, target.log_posterior, moves=MOVES[move](mixture), vectorize=True)
    start = target.draw(walkers, random)
    state = emcee.State(start.copy(), random_state=np.random.RandomState(1).get_state())
    end = sampler.run_mcmc(state, 30, store=False).coords
    assert (end != start).any(1).mean() > 0.9
    return end


@pytest.mark.parametrize("move", MOVES)
@pytest.mark.parametrize("target", TARGETS, ids=["correlated", "funnel"])
def test_a_move_keeps_the_distribution_and_a_wrong_one_does_not(target, move):
    assert target.p_value(after_moving(target, move, Mixture)) > 0.01
    assert target.p_value(after_moving(target, move, Uncorrected)) < 1e-4
