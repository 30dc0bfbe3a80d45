"""The examples' posteriors, and fitting one in this process with the functions that the workflow's jobs call."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from malariafit.data.reader import read_series
from malariafit.inference.ensemble import Ensemble
from malariafit.inference.least_squares import multistart, noisy_refits
from malariafit.inference.likelihood import draw_counts
from malariafit.inference.pooling import pool_to_convergence
from malariafit.inference.posterior import Posterior
from malariafit.inference.problem import Problem
from malariafit.inference.sampling import start_ensemble
from malariafit.inference.streams import stream
from malariafit.pipeline.checks import models_of
from malariafit.pipeline.config import read_config

from . import ROOT


def problem_in(folder: str | Path, **changes: Any) -> Problem:
    """The first model of the first analysis in a folder of the checkout, with `changes` to that analysis's keys."""
    analysis = read_config(ROOT / folder)[1][0].model_copy(update=changes)
    series = read_series(analysis, ROOT / folder)[0].series
    return Problem(models_of(analysis, ROOT / folder, str(folder))[0][1], series)


def with_counts_from(problem: Problem, z: np.ndarray, random: np.random.Generator) -> Problem:
    """The same problem, on counts simulated at the one point `z`."""
    cases = draw_counts(*problem.predict(z[None]), random)[0]
    return Problem(problem.model, replace(problem.series, cases=cases))


def fit(
    problem: Problem,
    seed: int,
    ensembles: int = 1,
    max_steps: int = 100_000,
    refits: int = 50,
    after_cycle: Callable[[Ensemble], None] | None = None,
) -> Posterior:
    random = stream(seed, "least squares")
    starts = noisy_refits(problem, multistart(problem, random), refits, random)
    started = [start_ensemble(problem, starts, 1000 * seed + number) for number in range(ensembles)]
    pool = pool_to_convergence(problem, started, max_steps, after_cycle)
    return Posterior(pool, [ensemble.steps for ensemble in started], sum(ensemble.rejected for ensemble in started))
