"""The least-squares job."""

import logging
from pathlib import Path

import numpy as np

from malariafit.assessment.summaries import quantiles
from malariafit.files import write_json, write_table
from malariafit.inference.least_squares import multistart, noisy_refits
from malariafit.pipeline.places import WORKING_FORMAT
from malariafit.pipeline.stored import read_task

logger = logging.getLogger(__name__)


def least_squares(series: Path, stated: Path, refits_file: Path, table: Path) -> None:
    task = read_task(series, stated)
    problem, random = task.problem, task.stream("least squares")
    fits = multistart(problem, random)
    refits = noisy_refits(problem, fits, task.refits, random)
    write_json(refits_file, {"format": WORKING_FORMAT, "best": fits[0].z.tolist(), "refits": refits.tolist()})

    z = np.vstack([fits[0].z, refits])
    named = problem.reproduction(z)._asdict() | problem.parameters(z)
    spreads = [quantiles(values[1:]) for values in named.values()]
    write_table(
        table,
        {"parameter": list(named), "best": [values[0] for values in named.values()]}
        | {key: [spread[key] for spread in spreads] for key in spreads[0]}
        | {"sd": [values[1:].std() for values in named.values()], "refits": [len(refits)] * len(named)},
    )
    logger.info("least squares done, with %d noisy refits", len(refits))
