"""Leave-one-out prediction (Vehtari, Gelman & Gabry 2017), and comparing models by it."""

import logging
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.special import logsumexp

from malariafit.arrays import Floats
from malariafit.assessment.summaries import Table
from malariafit.inference.arviz_calls import smoothed_weights
from malariafit.inference.problem import Problem
from malariafit.inference.sampling import advance, start_ensemble

MAX_PARETO_K = 0.7  # above it, importance sampling is unreliable
MAX_REFITS = 12
MAX_ERROR = 0.25  # the Monte Carlo error, in log density, up to which a refit's estimate counts as reliable
CLEAR_GAP = 4  # a smaller difference in elpd is no ground for choosing, whatever its standard error

logger = logging.getLogger(__name__)


def leave_one_out(problem: Problem, z: Floats, max_steps: int, seed_for: Callable[[int], int]) -> list[Table]:
    """A row for each count. Where importance sampling fails, the model is fitted again without that count."""
    log_likelihood = problem.pointwise_log_likelihood(z).T
    log_weights, shapes = smoothed_weights(-log_likelihood)
    rows = [
        {
            "start": str(start),
            "elpd": float(elpd),
            "pareto_k": float(k),
            "refitted": False,
            "reliable": bool(k <= MAX_PARETO_K),
        }
        for start, elpd, k in zip(
            problem.series.start[problem.seen], logsumexp(log_weights + log_likelihood, 1), shapes, strict=True
        )
    ]
    doubtful = [point for point, row in enumerate(rows) if not row["reliable"]]
    for point in doubtful if len(doubtful) <= MAX_REFITS else []:
        logger.info("to compare models, fitting again without the count from %s", rows[point]["start"])
        rows[point] |= _refit_without(problem, point, z[:256], max_steps, seed_for(point))
    return rows


def _refit_without(problem: Problem, point: int, starts: Floats, max_steps: int, seed: int) -> Table:
    cases = problem.series.cases.copy()
    cases[np.flatnonzero(problem.seen)[point]] = np.nan
    rest = Problem(problem.model, replace(problem.series, cases=cases))
    ensemble = start_ensemble(rest, starts, seed)
    advance(rest, ensemble, max_steps)
    z = ensemble.chains().z
    held_out = problem.pointwise_log_likelihood(z.reshape(-1, z.shape[-1]))[:, point].reshape(z.shape[:2])
    elpd = logsumexp(held_out) - np.log(held_out.size)
    by_walker = np.exp(held_out - elpd).mean(0)
    error = by_walker.std(ddof=1) / np.sqrt(len(by_walker))
    return {"elpd": float(elpd), "refitted": True, "reliable": bool(ensemble.finished and error <= MAX_ERROR)}


def compare(models: dict[str, Table]) -> list[Table]:
    """Each model has `points` and `converged`. Only those whose every estimate is reliable get a rank."""
    elpd = {name: np.array([point["elpd"] for point in model["points"]], float) for name, model in models.items()}
    ranked = [name for name, m in models.items() if m["converged"] and all(point["reliable"] for point in m["points"])]
    ranked.sort(key=lambda name: -elpd[name].sum())

    def error(terms: Floats) -> float:
        return float(np.sqrt(len(terms) * terms.var(ddof=1)))

    rows = []
    for name in [*ranked, *(name for name in models if name not in ranked)]:
        row: Table = {"model": name, "rank": None, "elpd": float(elpd[name].sum()), "se": error(elpd[name])}
        row |= {
            "behind": None,
            "behind_se": None,
            "refitted": sum(point["refitted"] for point in models[name]["points"]),
        }
        if name in ranked:
            gaps = elpd[ranked[0]] - elpd[name]
            row |= {"rank": 1 + ranked.index(name), "behind": float(gaps.sum()), "behind_se": error(gaps)}
            clear = row["behind"] > max(CLEAR_GAP, 2 * row["behind_se"])
            row["verdict"] = (
                "highest" if name == ranked[0] else "clearly worse" if clear else "not told apart from the highest"
            )
        else:
            cause = "some estimates are unreliable" if models[name]["converged"] else "its fit did not converge"
            row["verdict"] = f"not ranked: {cause}"
        rows.append(row)
    return rows
