"""Stan's NUTS, through pystan."""

import dataclasses
from pathlib import Path

import httpstan.cache
import httpstan.models
import numpy as np
import stan

from . import nuts, problem

PROGRAM = Path(__file__).with_name("posterior.stan").read_text()
DATA = {
    "years": problem.YEARS,
    "cases": problem.CASES,
    "population": problem.POPULATION,
    "year_days": problem.YEAR_DAYS,
    "prior_mu": problem.PRIOR_MU,
    "prior_sigma": problem.PRIOR_SIGMA,
    "scale": np.eye(problem.PARAMETERS),
    "alpha_h": problem.ALPHA_H,
    "mu_h": problem.MU_H,
    "eta": problem.ETA,
    "delta": problem.DELTA,
    "alpha_v": problem.ALPHA_V,
    "mu_v": problem.MU_V,
    "sigma": problem.SIGMA,
    "b": problem.B,
    "c": problem.C,
    "rtol": problem.RTOL,
    "atol": problem.ATOL,
    "max_steps": problem.MAX_STEPS,
}


class Stan:
    """A `nuts.Engine`; making one compiles it."""

    def __init__(self) -> None:
        # pystan caches this program's binary and its seeded fits, and either would cut the time.
        httpstan.cache.delete_model_directory(httpstan.models.calculate_model_name(PROGRAM))
        self._model = stan.build(PROGRAM, data=DATA)

    def log_posterior(self, points: np.ndarray) -> np.ndarray:
        return np.array([self._model.log_prob(point) for point in points.tolist()])

    def run(self, seed: int, start: np.ndarray, scale: np.ndarray) -> nuts.Block:
        model = dataclasses.replace(self._model, data=self._model.data | {"scale": scale.tolist()}, random_seed=seed)
        fit = model.sample(
            num_chains=1,
            num_warmup=0,
            num_samples=nuts.BLOCK,
            max_depth=nuts.MAX_TREE_DEPTH,
            init=[{"x": np.linalg.solve(scale, start)}],
        )
        if not (fit["stepsize__"] == 1).all():
            raise RuntimeError("Stan did not keep a unit step. Install the versions in benchmarks/requirements.txt.")
        return nuts.Block((scale @ fit["x"]).T, float(fit["accept_stat__"].mean()), int(fit["divergent__"].sum()))
