"""Keeping the checkpoints of sampling. They are not outputs, so Snakemake's clean-up leaves them."""

import hashlib
import logging
import time
from pathlib import Path

from malariafit.pipeline.jobs.sampling import Sampling
from malariafit.pipeline.jobs.versions import installed_versions
from malariafit.pipeline.methods import METHODS
from malariafit.pipeline.paths import checkpoint_path
from malariafit.sampler.checkpoint import Checkpoint, resume, save_checkpoint
from malariafit.sampler.ensemble import Ensemble
from malariafit.sampler.sampling import stands_on

SAVE_EVERY = 2.0  # seconds of work that a kill can cost
SHOW_EVERY = 15.0

logger = logging.getLogger(__name__)


class Keeper:
    """Called after each cycle: now and then it saves the ensemble and says how far it is."""

    def __init__(self, sampling: Sampling, stage: str, output: Path, origin: bytes) -> None:
        """`origin` is what the ensemble starts from."""
        self.sampling, self.path = sampling, checkpoint_path(output)
        task, method = sampling.task, f"{stage} {METHODS[stage]} {sampling.ensembles}"
        made_from = f"{task.fingerprint} {task.problem.system.kernel.source} {method}".encode() + origin
        self.fingerprint = hashlib.sha256(made_from).hexdigest()
        self._saved = self._shown = time.monotonic()

    def saved(self) -> Checkpoint | None:
        """The checkpoint, if this very posterior could have led to it."""
        checkpoint = resume(self.path, self.fingerprint, self.sampling.max_steps)
        if checkpoint and not stands_on(self.sampling.problem, checkpoint.ensembles[0]):
            logger.info("sampling starts again: the log posterior is no longer what it was at the checkpoint")
            return None
        return checkpoint

    def keep(self, ensemble: Ensemble, versions: dict[str, str] | None = None) -> None:
        """`versions` are those that made its draws, if not the installed ones."""
        self.checkpoint = Checkpoint([ensemble], self.fingerprint, versions or installed_versions())

    def save(self) -> None:
        save_checkpoint(self.path, self.checkpoint)
        self._saved = time.monotonic()

    def __call__(self, ensemble: Ensemble) -> None:
        if time.monotonic() > self._saved + SAVE_EVERY:
            self.save()
        if time.monotonic() > self._shown + SHOW_EVERY:
            self._shown = time.monotonic()
            phase = "warming up" if ensemble.warm_up_left else "sampling"
            logger.info("%s, step %s", phase, f"{ensemble.steps:,}")
