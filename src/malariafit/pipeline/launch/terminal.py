"""What Snakemake may say on the terminal: progress, warnings and causes. Its log file still gets everything."""

import logging
import re
import sys
from pathlib import Path
from typing import Any

from malariafit.errors import FREE_SPACE, NO_SPACE

CHATTER = ("Assuming unrestricted shared filesystem usage", "host:")
KEPT = ("Nothing to be done", "Trying to restart")
# The Slurm plugin's guess at an account, which most sites do not need.
GUESSING = ("No SLURM account given", "No account was given", "Unable to guess SLURM account")
MENDED = "Ignore corrupted or currently written metadata"  # left by a kill or a full disk, and written again
REFUSAL = re.compile(r"sbatch failed\. The error message was '(.*?)'\.\n", re.DOTALL)  # then comes the whole command
SAID_BY_THE_JOB = ("RuleException", "At least one job did not complete", "Exiting because a job execution failed")


def hush(workflow: Any, *, launched: bool) -> None:
    """Unless the user has asked Snakemake itself for more, or for less. Plain `snakemake` keeps its own dry run."""
    logging.raiseExceptions = False  # on a full disk, each line of its log would print a traceback
    output = workflow.output_settings
    asked = output.verbose or output.quiet or output.printshellcmds or output.show_failed_logs
    if not asked and (launched or not output.dryrun):
        for handler in logging.getLogger("snakemake.logging").handlers:
            if handler.name == "DefaultStreamHandler":
                handler.addFilter(_Brief(workflow))


def no_chatter(record: logging.LogRecord) -> bool:
    return not str(record.msg).startswith(CHATTER)


class _Brief(logging.Filter):
    def __init__(self, workflow: Any) -> None:
        super().__init__()
        self.workflow, self.percent, self.stopping = workflow, -1, False
        self.refused = False  # whether sbatch refused the last job that failed
        self.explained: set[str] = set()

    def filter(self, record: Any) -> bool:
        event, message = str(getattr(record, "event", "")), str(record.msg)
        if self.workflow.dryrun and record.levelno < logging.WARNING:
            return False
        if event == "progress":
            before, self.percent = self.percent, 100 * record.done // record.total
            return self.percent != before
        if message.startswith("Terminating processes"):
            self.stopping = True
            print("\nStopping. Run again to carry on from here.", file=sys.stderr)
        if event == "job_error":
            if not self.stopping:
                self._explain(record.rule_name, [str(Path(path).absolute()) for path in record.log], record.rule_msg)
            return False
        if any(f"[Errno {number}]" in message for number in NO_SPACE):
            self._say_once(f"error: the disk is full. {FREE_SPACE}")
            return False
        if record.levelno < logging.WARNING:
            return message.startswith(KEPT) and not self.refused
        return not any(words in message for words in (*SAID_BY_THE_JOB, *GUESSING, MENDED))

    def _explain(self, rule: str, logs: list[str], message: str | None) -> None:
        """A local job has printed its own error, unless it was killed. A remote one could only log it."""
        refusal = REFUSAL.search(message or "")
        self.refused = bool(refusal)
        if refusal:
            cause = " ".join(refusal[1].split())
            self._say_once(f"error: Slurm refused a job ({cause}). Check `slurm` in the config, and the site's limits.")
            return
        log = Path(logs[0] if logs else "")
        lines = log.read_text(encoding="utf-8", errors="replace").splitlines() if log.is_file() else []
        own = next((line[line.index("error: ") :] for line in reversed(lines) if " error: " in line), None)
        guess = message or "It may have been killed, or had no room to log its error."
        cause = own or f"error: the job ended early. {guess.strip()}"
        if self.workflow.non_local_exec or not own:
            self._say_once(f"{rule}: {cause} Log: {', '.join(logs)}")

    def _say_once(self, said: str) -> None:
        if said not in self.explained:
            self.explained.add(said)
            print(said, file=sys.stderr)
