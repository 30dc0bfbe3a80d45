"""Pooling independent ensembles, and extending them until the pooled draws meet the convergence rule."""

import logging
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from malariafit.arrays import Floats
from malariafit.inference.convergence import Convergence, judge
from malariafit.inference.ensemble import Ensemble
from malariafit.inference.problem import Problem
from malariafit.inference.sampling import advance, can_advance, extend

logger = logging.getLogger(__name__)


@dataclass(frozen=True, eq=False)
class Pool:
    z: Floats  # (walkers, draws, parameters)
    log_posterior: Floats  # (walkers, draws)
    quantities: dict[str, Floats]  # R0, R0_human and each parameter, as (walkers, draws)
    convergence: Convergence


def pool(problem: Problem, ensembles: list[Ensemble]) -> Pool:
    """Longer chains are thinned evenly to the length of the shortest."""
    chains = [ensemble.chains() for ensemble in ensembles]
    length = min(len(chain.z) for chain in chains)
    kept = [np.linspace(0, len(chain.z) - 1, length).round().astype(int) for chain in chains]
    z = np.hstack([chain.z[rows] for chain, rows in zip(chains, kept, strict=True)]).swapaxes(0, 1)
    log_posterior = np.hstack([chain.log_posterior[rows] for chain, rows in zip(chains, kept, strict=True)]).T
    flat = z.reshape(-1, z.shape[-1])
    named = problem.reproduction(flat)._asdict() | problem.parameters(flat)
    quantities = {name: draws.reshape(z.shape[:2]) for name, draws in named.items()}
    judged = ["R0", *problem.names] if problem.r0_is_free else problem.names
    return Pool(z, log_posterior, quantities, judge({name: quantities[name] for name in judged}, len(ensembles)))


def pool_to_convergence(
    problem: Problem, ensembles: list[Ensemble], max_steps: int, after_cycle: Callable[[Ensemble], None] | None = None
) -> Pool:
    while True:
        for ensemble in ensembles:
            advance(problem, ensemble, max_steps, after_cycle)
        pooled = pool(problem, ensembles)
        verdict = pooled.convergence
        with_budget = [ensemble for ensemble in ensembles if can_advance(ensemble, max_steps)]
        if (verdict.converged and not verdict.disagreeing) or not with_budget:
            return pooled
        logger.info("pooled R-hat %.3f, effective draws %.0f: sampling on", verdict.max_rhat, verdict.min_ess)
        found = [ensemble.chains() for ensemble in ensembles] if verdict.disagreeing else []
        for ensemble in with_budget:
            extend(ensemble, found)
