"""Retrying the jobs that Snakemake's Slurm plugin (2.8) would wait on for ever.

It takes a job for running if Slurm reports it as preempted, or as "CANCELLED by" someone, or no longer reports it.
"""

import subprocess
import sys
from collections import Counter
from collections.abc import AsyncIterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from malariafit.pipeline.paths import PLAN_FILE
from malariafit.pipeline.plan.steps import Step
from malariafit.pipeline.receipts import read_receipt, receipt_path

# Polls in a row before a job is given up. A requeued job is pending again by the second, while sacct's database may
# take minutes to learn of a new one.
PATIENCE = 2
PATIENCE_WITH_SACCT = 6


class Watch:
    def __init__(self, steps: list[Step]) -> None:
        self.steps = {str(step.log): step for step in steps}
        self.began = Path(PLAN_FILE).stat().st_mtime_ns  # by the clock of the shared file system
        self.active: list[Any] = []
        self.lapses: Counter[str] = Counter()

    def corrected(self, states: dict[str, str], command: str) -> dict[str, str]:
        states = {number: state.partition(" ")[0] for number, state in states.items()}
        for submitted in self.active:
            number, state = submitted.external_jobid, states.get(submitted.external_jobid)
            if state not in (None, "PREEMPTED") or "_" in number:  # the tasks of an array are not listed one by one
                del self.lapses[number]
                continue
            self.lapses[number] += 1
            patience = PATIENCE_WITH_SACCT if state is None and command.startswith("sacct") else PATIENCE
            if self._finished(submitted.job):
                states[number] = "COMPLETED"
            elif self.lapses[number] >= patience:
                print(f"Slurm has preempted or forgotten job {number}, so it counts as failed.", file=sys.stderr)
                with suppress(OSError, subprocess.TimeoutExpired):  # it must not come back beside its retry
                    subprocess.run(["scancel", number], capture_output=True, timeout=60, check=False)
                states[number] = "FAILED"
            else:
                states[number] = "PENDING"
        return states

    def _finished(self, job: Any) -> bool:
        step = self.steps.get(job.log[0]) if job.log else None
        receipt = read_receipt(step.log) if step else None
        if step is None or receipt is None or receipt["recipe"] != step.recipe:
            return False
        return receipt_path(step.log).stat().st_mtime_ns > self.began


def retry_lost_jobs(steps: list[Step]) -> None:
    import snakemake_executor_plugin_slurm as plugin

    watch, query, check = Watch(steps), plugin.query_job_status, plugin.Executor.check_active_jobs

    async def query_job_status(command: str, logger: Any) -> tuple[dict[str, str] | None, float | None]:
        states, seconds = await query(command, logger)
        return (None if states is None else watch.corrected(states, command)), seconds

    def check_active_jobs(executor: Any, active: list[Any]) -> AsyncIterator[Any]:
        watch.active = active
        return check(executor, active)

    plugin.query_job_status, plugin.Executor.check_active_jobs = query_job_status, check_active_jobs
