"""The sampling job, and keeping its checkpoints. They are not outputs, so Snakemake's clean-up leaves them."""

import hashlib
import logging
import time
from pathlib import Path

import numpy as np

from malariafit.inference.checkpoint import resume, save_ensembles
from malariafit.inference.ensemble import Ensemble
from malariafit.inference.sampling import METHOD, advance, start_ensemble
from malariafit.pipeline.stored import Task, read_slice, read_task

SAVE_EVERY = 2.0  # seconds of work that a kill can cost
SHOW_EVERY = 15.0

logger = logging.getLogger(__name__)


class Keeper:
    """Called after each cycle: now and then it saves the ensembles and says how far they are."""

    def __init__(self, task: Task, name: str, beside: Path, origin: bytes) -> None:
        """`origin` is what the ensembles start from."""
        self.name, self.path = name, beside.parent / "checkpoints" / f"{name.replace(' ', '_')}.npz"
        made_from = f"{task.fingerprint} {task.problem.kernel.source} {METHOD} {name}".encode() + origin
        self.fingerprint = hashlib.sha256(made_from).hexdigest()
        self.ensembles: list[Ensemble] = []
        self._saved = self._shown = time.monotonic()

    def resume(self, max_steps: int) -> list[Ensemble]:
        self.ensembles = resume(self.path, self.fingerprint, max_steps) or []
        return self.ensembles

    def save(self) -> None:
        save_ensembles(self.path, self.ensembles, self.fingerprint)
        self._saved = time.monotonic()

    def __call__(self, ensemble: Ensemble) -> None:
        if time.monotonic() > self._saved + SAVE_EVERY:
            self.save()
        if time.monotonic() > self._shown + SHOW_EVERY:
            self._shown = time.monotonic()
            phase = "warming up" if ensemble.warm_up_left else "sampling"
            logger.info("%s %s, step %s", self.name, phase, f"{ensemble.steps:,}")


def sample(series: Path, stated: Path, budget: Path, refits_file: Path, output: Path) -> None:
    task, max_steps = read_task(series, stated), read_slice(budget)["max_steps"]
    refits = np.array(read_slice(refits_file)["refits"])
    keeper = Keeper(task, output.stem.replace("_", " "), output, refits.tobytes())
    if not keeper.resume(max_steps):
        keeper.ensembles = [start_ensemble(task.problem, refits, task.seed_for(output.stem))]
    [ensemble] = keeper.ensembles
    advance(task.problem, ensemble, max_steps, keeper)
    keeper.save()
    save_ensembles(output, [ensemble], keeper.fingerprint)
    outcome = f"has R-hat {ensemble.rhat:.3f}" if ensemble.finished else "ran out of budget"
    logger.info("%s %s after %s steps", keeper.name, outcome, f"{ensemble.steps:,}")
