"""What the two jobs that draw from a posterior share."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from malariafit.arrays import Floats
from malariafit.inference.problem import Problem
from malariafit.pipeline.jobs.task import Refits, Task, read_task
from malariafit.pipeline.slices import BudgetSlice, read_slice
from malariafit.sampler.ensemble import Ensemble
from malariafit.sampler.sampling import start_ensemble


@dataclass(frozen=True)
class Sampling:
    task: Task
    problem: Problem  # the task's, as the walkers solve it
    refits: Floats
    ensembles: int
    max_steps: int

    def start(self) -> Ensemble:
        return start_ensemble(self.problem, self.refits, self.task.seed_for("sample"), self.ensembles)


def read_sampling(series: Path, stated: Path, budget_file: Path, refits_file: Path) -> Sampling:
    task, budget = read_task(series, stated), read_slice(budget_file, BudgetSlice)
    refits = np.array(read_slice(refits_file, Refits)["refits"])
    return Sampling(task, task.problem.for_sampling(refits), refits, budget["ensembles"], budget["max_steps"])
