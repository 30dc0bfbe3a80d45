"""Least squares, and its noisy refits."""

import logging
from pathlib import Path

import numpy as np

from malariafit.assessment.summaries import intervals
from malariafit.files import write_json, write_table
from malariafit.inference.least_squares import multistart, noisy_refits
from malariafit.pipeline.jobs.task import Refits, read_task
from malariafit.pipeline.slices import WORKING_FORMAT

logger = logging.getLogger(__name__)


def run(series: Path, stated: Path, refits_file: Path, table: Path) -> None:
    task = read_task(series, stated)
    problem, random = task.problem, task.stream("least squares")
    fits = multistart(problem, random)
    refits = noisy_refits(problem, fits, task.refits, random)
    write_json(refits_file, Refits(format=WORKING_FORMAT, best=fits[0].z.tolist(), refits=refits.tolist()))

    z = np.vstack([fits[0].z, refits])
    named = problem.quantities(z)
    best, *noisy = np.column_stack(list(named.values()))
    spread = {**intervals(np.array(noisy)), "sd": np.std(noisy, axis=0), "refits": [len(refits)] * len(named)}
    write_table(table, {"parameter": list(named), "best": best, **spread})
    logger.info("least squares done, with %d noisy refits", len(refits))
