"""Run one peer, and print its figures as one JSON object on the last line."""

import argparse
import json
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

from .ensemble import Ensemble
from .nuts import Nuts
from .periods import BURUNDI, Periods
from .sampling import measure

CHECKED_POINTS = 5
TIMING_SECONDS = 2.0
NUMBA_WALKERS = 128  # enough to spread emcee's cost per step thinly
ODEINT_WALKERS = 32  # the solver is the whole cost, and few walkers make long chains


def time_solves(expected_counts: Callable[[np.ndarray], np.ndarray], points: np.ndarray) -> dict:
    """Return the mean CPU time of one solve, over batches of `points`, and the first points' expected counts."""
    expected = expected_counts(points[:CHECKED_POINTS])  # also compiles
    started = time.process_time()
    expected_counts(points[:CHECKED_POINTS])
    affordable = max(1, int(TIMING_SECONDS * len(expected) / (time.process_time() - started)))
    batch = points[:affordable]
    repeats = affordable // len(batch)
    started = time.process_time()
    for _ in range(repeats):
        expected_counts(batch)
    seconds = (time.process_time() - started) / (repeats * len(batch))
    return {"solve_microseconds": 1e6 * seconds, "expected": expected.tolist()}


def run_peer(name: str, budget: float, seed: int, points: np.ndarray, months: Path | None) -> dict:
    """Return the figures of one peer. Only that peer's libraries are imported, and their import is not timed."""
    checked = points[:CHECKED_POINTS]
    if name == "numpyro":
        from .with_numpyro import NumPyro

        def build() -> Nuts:
            engine = NumPyro(Periods(*np.load(months)) if months else BURUNDI)
            return Nuts(engine, seed, engine.approximation) if months else Nuts(engine, seed)

        return measure(build, budget, checked)
    if name == "stan":
        from .with_stan import Stan

        return measure(lambda: Nuts(Stan(), seed), budget, checked)
    if name == "numbalsoda":
        from . import with_numbalsoda

        return time_solves(with_numbalsoda.expected_counts, points)
    if name == "numba":
        from . import with_numba

        solver, walkers = with_numba.expected_counts, NUMBA_WALKERS
    else:
        from . import with_odeint

        solver, walkers = with_odeint.expected_counts, ODEINT_WALKERS
    return measure(lambda: Ensemble(solver, walkers, seed), budget, checked) | time_solves(solver, points)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.peers", description=__doc__)
    parser.add_argument("name", choices=["numpyro", "stan", "odeint", "numba", "numbalsoda"])
    parser.add_argument("--cpu-seconds", type=float, required=True, help="for warm-up and sampling; 0 skips both")
    parser.add_argument("--seed", type=int, required=True)
    parser.add_argument("--points", type=Path, required=True, help="a .npy file of standard normals, (n, 12)")
    parser.add_argument("--months", type=Path, help="for numpyro: a .npy file of the fields of `Periods`, (4, 84)")
    given = parser.parse_args()
    print(json.dumps(run_peer(given.name, given.cpu_seconds, given.seed, np.load(given.points), given.months)))


if __name__ == "__main__":
    main()
