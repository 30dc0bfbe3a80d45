"""What jobs read: the planned slices of the config, and the series."""

import hashlib
import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from malariafit.data.series import Series
from malariafit.files import read_json
from malariafit.inference.problem import Problem
from malariafit.inference.streams import stream
from malariafit.model.build import build_model
from malariafit.model.source import ModelSource
from malariafit.pipeline.places import WORKING_FORMAT


def read_slice(path: Path) -> dict[str, Any]:
    return read_json(path, WORKING_FORMAT)


@dataclass(frozen=True)
class Task:
    """One model on one series."""

    problem: Problem
    name: str
    seed: int
    refits: int
    fingerprint: str  # of all the above

    def stream(self, *job: str | int) -> np.random.Generator:
        return stream(self.seed, self.name, *job)

    def seed_for(self, *job: str | int) -> int:
        return int(self.stream(*job).integers(2**62))


def read_task(series: Path, problem: Path) -> Task:
    counts, stated = read_slice(series), read_slice(problem)
    return Task(
        Problem(build_model(ModelSource(**stated["model"])), Series.from_json(counts)),
        stated["name"],
        stated["seed"],
        stated["refits"],
        hashlib.sha256(json.dumps([counts, stated]).encode()).hexdigest(),
    )
