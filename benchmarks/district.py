"""A whole fit of a district, beside NumPyro's time to 1,000 effective draws of the same posterior.

    python -m benchmarks.district MALAWI [CPU_SECONDS_FOR_NUMPYRO]

The counts are Dedza's 84 months, and the model and priors are those of the reference problem, with a season.
"""

import json
import sys
from pathlib import Path

import numpy as np

from malariafit.inference.least_squares import multistart, noisy_refits
from malariafit.sampler.streams import stream
from malariafit.yaml_file import read_yaml

from . import ROOT, SCRATCH, ours
from .problems import problem_in
from .speed import run_peer, seconds_needed, show

FOLDER = SCRATCH / "district"
SEEDS = 3
TARGET = 0.1


def main(malawi: str, budget: str = "480") -> None:
    [reference] = read_yaml(ROOT / ours.REFERENCE / "config.yaml", "config.yaml")["analyses"]
    counts = {"cases": str(Path(malawi).resolve()), "column": "cases", "location": "Dedza", "from": 2015, "to": 2021}
    FOLDER.mkdir(parents=True, exist_ok=True)
    (FOLDER / "config.yaml").write_text(json.dumps({"report": "light", "analyses": [reference | counts]}))
    problem, random = problem_in(FOLDER), stream(1)
    series, points = problem.series, noisy_refits(problem, multistart(problem, random), 5, random)
    timeline = problem.system.timeline
    np.save(FOLDER / "months.npy", [series.cases, series.population, timeline.days, timeline.phase])

    seconds = []
    for seed in range(1, SEEDS + 1):
        run = ours.cold_run(str(FOLDER), ["config.yaml"], f"--config=seed={seed}")
        show(f"malariafit, seed {seed}", run)
        seconds.append(run["cpu"])
        if seed == 1:
            peer = run_peer("numpyro", float(budget), problem, points, f"--months={FOLDER / 'months.npy'}")
    own, theirs = np.median(seconds), seconds_needed(peer)
    verdict = "met" if own / theirs <= TARGET else "MISSED"
    print(f"{own:.0f} CPU s against {theirs:.0f}, or {own / theirs:.3f}; target {TARGET}, {verdict}")


if __name__ == "__main__":
    main(*sys.argv[1:])
