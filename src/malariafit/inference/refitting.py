"""Fitting one location again under another prior for its pooled parameters, where its draws cannot be reweighted."""

from dataclasses import dataclass

import numpy as np

from malariafit.arrays import Floats
from malariafit.inference.hierarchy import Normals, Sampled
from malariafit.inference.posterior import FEW_DRAWS
from malariafit.sampler.sampling import advance, start_ensemble
from malariafit.sampler.target import Target

STARTS = 200


@dataclass
class UnderPrior:
    """A target in coordinates in which `prior`, of the parameters in these `columns`, is the standard normal."""

    target: Target
    columns: list[int]
    prior: Normals
    rejected: int = 0

    @property
    def linear(self) -> list[int]:
        return self.target.linear

    def as_target(self, own: Floats) -> Floats:
        z = own.copy()
        z[:, self.columns] = self.prior.mean + self.prior.spread * own[:, self.columns]
        return z

    def log_posterior(self, z: Floats) -> Floats:
        moved = self.as_target(z)
        return self.target.log_posterior(moved) + 0.5 * (moved**2 - z**2)[:, self.columns].sum(1)

    def residuals(self, z: Floats) -> Floats:
        return self.target.residuals(self.as_target(z))

    def watched(self, z: Floats) -> Floats:
        return self.target.watched(self.as_target(z))


def refitted(under: UnderPrior, z: Floats, seed: int, ensembles: int, max_steps: int) -> tuple[Sampled, bool]:
    """Started from its earlier draws `z`. Also whether it converged."""
    starts = z[:: max(1, len(z) // STARTS)].copy()
    starts[:, under.columns] = (starts[:, under.columns] - under.prior.mean) / under.prior.spread
    ensemble = start_ensemble(under, starts, seed, ensembles)
    advance(under, ensemble, max_steps)
    draws = under.as_target(np.vstack(list(ensemble.chains().z)))
    some = np.linspace(0, len(draws) - 1, min(len(draws), FEW_DRAWS)).astype(int)
    return Sampled(draws[some][:, under.columns], under.prior), ensemble.finished
