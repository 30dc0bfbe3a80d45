"""What the Snakefile calls. It is read again by each job on a cluster, so this imports little."""

import json
import os
import shlex
import sys
from pathlib import Path
from typing import Any

from malariafit.errors import InputError, cannot_write
from malariafit.files import remove_partial_files, write_text
from malariafit.pipeline.closing import closing_words
from malariafit.pipeline.lock import hold_lock
from malariafit.pipeline.places import PLAN_FILE, RESULTS
from malariafit.pipeline.terminal import hush

PYTHON = shlex.quote(sys.executable)  # a bare `python` would miss the environment
LAUNCHED = "MALARIAFIT_LAUNCHED"  # set by `malariafit run`, which prints the result itself


def load_plan(workflow: Any) -> dict[str, Any]:
    """Planned afresh by the main process. Its jobs follow that plan, even if the config has been edited since."""
    if not workflow.is_main_process:
        return json.loads(Path(PLAN_FILE).read_text(encoding="utf-8"))
    from malariafit.pipeline.config import CONFIG_FILE
    from malariafit.pipeline.plan import make_plan

    hush(workflow)
    given = workflow.config_settings
    try:
        if len(given.configfiles) > 1:
            raise InputError("--configfile: give one file. Several are not merged.")
        file = os.path.relpath(given.configfiles[0]) if given.configfiles else CONFIG_FILE
        if not workflow.output_settings.dryrun:
            hold_lock(Path())
            remove_partial_files(Path(RESULTS))
        plan = make_plan(Path(), file, dict(given.config))
        if not workflow.output_settings.dryrun:
            write_text(Path(PLAN_FILE), json.dumps(plan))
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
    except OSError as error:
        print(f"error: {cannot_write(error)}", file=sys.stderr)
        sys.exit(1)
    return plan


def drop_default_rate_limit(workflow: Any) -> None:
    """With any limit, Snakemake 9.27 starts one more endless timer for each job that ends, and soon fills a core."""
    limit = getattr(workflow.scheduler, "job_rate_limiter", None)
    if limit and (limit.max_jobs, limit.timespan) == (100, 1):
        workflow.scheduler.job_rate_limiter = None


def job(function: str, paths: str = "{input:q} {output:q}") -> str:
    """The shell command for a function of `malariafit.pipeline`. `-P` keeps the user's folder off the import path."""
    return f"exec {{PYTHON}} -P -m malariafit.pipeline.job {function} {{log:q}} {paths}"


def announce() -> None:
    if LAUNCHED not in os.environ and Path(RESULTS, "summary.csv").exists():
        print(closing_words(Path()))
