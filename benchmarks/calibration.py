"""Simulation-based calibration (Talts et al. 2018) of R0 under the default model and priors.

    python -m benchmarks.calibration [PICTURE]

Each data set is simulated from a draw of the prior, on Burundi's years and populations, and then fitted. If the
inference is right, the true R0's rank among the posterior's draws is uniform. It resumes if stopped.
"""

import json
import sys
from pathlib import Path

import numpy as np
from scipy import stats

from malariafit.errors import InputError
from malariafit.files import write_json
from malariafit.inference.problem import Problem
from malariafit.inference.sampling import METHOD
from malariafit.inference.streams import stream
from malariafit.pipeline.checks import why_unfit
from malariafit.report.style import BLUE, GREY, ORANGE, new_figure, render, styled

from . import SCRATCH
from .problems import fit, problem_in, with_counts_from

DATA_SETS = {"right": 200, "wrong": 50}
MAX_STEPS = 15_000  # for one ensemble, started from 50 refits
BINS = 10
LEVEL = 0.01  # of each test


class Quartered(Problem):
    """The negative control: a likelihood that expects a quarter of the cases."""

    def predict(self, z: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        expected, noise = super().predict(z)
        return expected / 4, noise


def trial(base: Problem, likelihood: str, number: int) -> dict:
    random = stream(number, "calibration")
    truth = random.standard_normal(len(base.names))
    problem = with_counts_from(base, truth, random)
    # Leaving data sets out by their counts alone keeps the ranks of the rest uniform.
    if reason := why_unfit(problem.series):
        return {"refused": reason}
    try:
        posterior = fit(
            Quartered(base.model, problem.series) if likelihood == "wrong" else problem, number, 1, MAX_STEPS
        )
    except InputError as error:
        return {"failed": str(error)}
    r0 = base.reproduction(truth[None]).R0[0]
    return {"R0": r0, "rank": np.mean(posterior.draws_of("R0") < r0), "converged": posterior.pool.convergence.converged}


def study(likelihood: str) -> list[dict]:
    base, trials = problem_in("."), []
    while sum("refused" not in done for done in trials) < DATA_SETS[likelihood]:
        path = SCRATCH / "calibration" / f"method_{METHOD}" / f"{likelihood}_{len(trials)}.json"
        if not path.exists():
            write_json(path, trial(base, likelihood, len(trials)))
        trials.append(json.loads(path.read_text()))
    return trials


def judge(ranks: np.ndarray) -> dict:
    """`ranks` are shares of the posterior below the truth."""
    p_values = {"uniform": stats.kstest(ranks, "uniform").pvalue}
    coverage = {}
    for share in (0.5, 0.95):
        inside = int((np.abs(ranks - 0.5) <= share / 2).sum())
        coverage[share], p_values[share] = inside / len(ranks), stats.binomtest(inside, len(ranks), share).pvalue
    p_values = {test: round(float(value), 3) for test, value in p_values.items()}
    return {"coverage": coverage, "p_values": p_values, "passes": bool(min(p_values.values()) >= LEVEL)}


def draw(ranks: dict[str, np.ndarray], path: Path) -> None:
    with styled():
        figure = new_figure(2.8, 7)
        for axes, (likelihood, shares), colour in zip(
            figure.subplots(1, 2), ranks.items(), (BLUE, ORANGE), strict=True
        ):
            axes.hist(shares, BINS, range=(0, 1), color=colour, rwidth=0.9)
            axes.axhspan(*stats.binom.interval(0.99, len(shares), 1 / BINS), color=GREY, alpha=0.25, lw=0, zorder=0)
            axes.set(title=f"{likelihood} likelihood", xlabel="rank of the true R0", ylabel="data sets", xlim=(0, 1))
        path.write_bytes(render(figure, path.suffix[1:]))


def main(picture: str | Path = SCRATCH / "calibration" / "ranks.svg") -> None:
    ranks = {}
    for likelihood in DATA_SETS:
        trials = study(likelihood)
        ranks[likelihood] = np.array([done["rank"] for done in trials if "rank" in done])
        refused, failed = (sum(key in done for done in trials) for key in ("refused", "failed"))
        unconverged = sum(done.get("converged") is False for done in trials)
        print(f"{likelihood} likelihood: {len(trials)} simulated, {refused} refused, {failed} failed to fit")
        print(f"  {len(ranks[likelihood])} ranked, with the {unconverged} that did not converge")
        print(f"  histogram {np.histogram(ranks[likelihood], BINS, (0, 1))[0].tolist()}\n  {judge(ranks[likelihood])}")
    draw(ranks, Path(picture))


if __name__ == "__main__":
    main(*sys.argv[1:])
