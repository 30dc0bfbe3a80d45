"""malariafit beside its peers on the reference problem. With every peer it takes about 35 minutes.

python -m benchmarks.speed [CPU_SECONDS_FOR_EACH_PEER [PEER ...]]
"""

import json
import os
import subprocess
import sys

import numpy as np

from malariafit.inference.fitting import fit
from malariafit.inference.problem import Problem

from . import ROOT, SCRATCH, ours
from .problems import problem_in

PEERS = ("numpyro", "stan", "odeint", "numba", "numbalsoda")
POSTERIOR = "results/reference/ndamuzi2021/posterior.nc"
NUMBA_SHARE = 0.3  # of the budget: enough for 1,000 effective draws, and a short run only flatters it
RIVALS = ("numpyro", "stan", "odeint")
SOLVER_TARGETS = {"numbalsoda": 8, "odeint": 150}
PEER_ORDER = ("R0_start", "infectious_days", "immune_days", "reporting", "noise", "touched")
AGREEMENT = 1e-3  # of log-posteriors; both solvers work to a relative 1e-6
WANTED_DRAWS = 1000


def run_peer(name: str, budget: float, problem: Problem, points: np.ndarray, *options: str) -> dict:
    """Its figures, once it is seen to compute what we do."""
    order = [*PEER_ORDER, *(name for part in ("_step_", "_season_") for name in problem.names if part in name)]
    np.save(SCRATCH / "points.npy", points[:, [problem.names.index(name) for name in order]])
    command = [SCRATCH / "venv/bin/python", "-m", "benchmarks.peers", name, f"--cpu-seconds={budget}", "--seed=1"]
    done = subprocess.run(
        [*command, "--points=points.npy", *options],
        cwd=SCRATCH,  # Stan leaves its build there
        env=os.environ | {"PYTHONPATH": str(ROOT)},
        capture_output=True,
        text=True,
    )
    if done.returncode:
        sys.exit(f"{name} failed:\n{done.stderr[-2000:]}")
    figures = json.loads(done.stdout.splitlines()[-1])
    if theirs := figures.pop("log_posterior", None):
        np.testing.assert_allclose(theirs, problem.log_posterior(points[: len(theirs)]), atol=AGREEMENT, rtol=0)
    if theirs := figures.pop("expected", None):
        np.testing.assert_allclose(theirs, problem.predict(points[: len(theirs)])[0][0], rtol=1e-4)
    show(name, figures)
    return figures


def show(name: str, figures: object) -> None:
    rounded = json.loads(json.dumps(figures), parse_float=lambda text: float(f"{float(text):.4g}"))
    print(f"{name}: {rounded}", flush=True)


def draws_a_second(figures: dict) -> float:
    return figures["min_bulk_ess"] / figures["sampling_seconds"]


def seconds_needed(peer: dict) -> float:
    """For 1,000 effective draws. A peer that has not reached them is taken to go on at the same rate."""
    return peer["compile_seconds"] + peer["warmup_seconds"] + WANTED_DRAWS / draws_a_second(peer)


def short_timings(problem: Problem, points: np.ndarray, solvers: list[str]) -> dict[str, float]:
    """Microseconds for one solve, and for one likelihood of a long series."""
    timings = {name: run_peer(name, 0, problem, points)["solve_microseconds"] for name in solvers}
    timings["solve"] = ours.microseconds_each(problem.predict, points)
    timings |= {f"{count} months": ours.likelihood_microseconds(count) for count in (84, 840)}
    show("microseconds", timings)
    return timings


def main(budget: str = "480", *chosen: str) -> None:
    chosen = chosen or PEERS
    rivals, solvers = ([name for name in names if name in chosen] for names in (RIVALS, SOLVER_TARGETS))
    problem = problem_in(ours.REFERENCE)
    problem.predict(np.zeros((1, len(problem.names))))  # compiling is counted in the cold runs
    points = fit(problem, 0).few[: ours.BATCH]
    samplings, timings, cold, peers = [], [], [], {}
    # The peers go between our five seeds, so that a machine whose speed drifts treats both sides alike.
    for seed, name in enumerate((*RIVALS, "numba", None), 1):
        samplings.append(ours.sampling(problem, seed))
        cold.append(ours.cold_run(ours.REFERENCE, ["config.yaml", "burundi.csv"], POSTERIOR, f"--config=seed={seed}"))
        show(f"malariafit, seed {seed}", samplings[-1] | {"cold": cold[-1]})
        timings.append(short_timings(problem, points, solvers))
        if name in chosen:
            peers[name] = run_peer(name, float(budget) * (NUMBA_SHARE if name == "numba" else 1), problem, points)
    rate = np.median([draws_a_second(figures) for figures in samplings])
    each = {measure: np.median([timing[measure] for timing in timings]) for measure in timings[0]}
    show("median microseconds", each)

    memory = [ours.peak_megabytes(steps, points) for steps in (10_000, 100_000)]
    show("peak MB, 10,000 and 100,000 steps", memory)
    show("microseconds a solve, one at a time and in lanes", ours.lanes())

    best_rate = max(draws_a_second(peers[name]) for name in rivals)
    needed = min(seconds_needed(peers[name]) for name in rivals)
    ratios = [
        ("draws a second, over the best rival", rate / best_rate, ">", 600),
        ("cold start, as a share of the best rival's", np.median([run["cpu"] for run in cold]) / needed, "<", 0.2),
        *(
            (f"a solve, times faster than {name}", each[name] / each["solve"], ">", SOLVER_TARGETS[name])
            for name in solvers
        ),
        ("time for ten times the periods", each["840 months"] / each["84 months"], "<", 12),
        ("memory for ten times the steps", memory[1] / memory[0], "<", 2),
    ]
    if "numba" in peers:
        ratios.append(("draws a second, over Numba with emcee", rate / draws_a_second(peers["numba"]), ">", 15))
    for measure, ratio, side, goal in ratios:
        met = ratio >= goal if side == ">" else ratio <= goal
        print(f"{measure:45} {ratio:8.3g}   target {side} {goal:<5} {'met' if met else 'MISSED'}")


if __name__ == "__main__":
    main(*sys.argv[1:])
