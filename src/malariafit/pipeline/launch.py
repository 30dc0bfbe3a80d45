"""Running the workflow on an analysis folder."""

import contextlib
import io
import logging
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from malariafit.errors import InputError
from malariafit.pipeline.config import CONFIG_FILE
from malariafit.pipeline.hooks import LAUNCHED
from malariafit.pipeline.places import RESULTS, shipped
from malariafit.pipeline.terminal import no_chatter

# With one of Snakemake's options that start like this, the results may not be up to date afterwards.
PARTIAL = (
    "dry",
    "targets",
    "until",
    "omit",
    "dag",
    "rulegraph",
    "lint",
    "summary",
    "list",
    "delete",
    "unlock",
    "report",
)


def run_workflow(folder: Path, options: Sequence[str] = (), *, slurm: bool = False) -> tuple[int, bool]:
    """The exit status, and whether there are results that are all up to date. `options` are Snakemake's."""
    from snakemake import cli

    if folder.is_file():
        raise InputError(f"{folder}: this is a file. Name the folder that holds config.yaml.")
    if (late := next((word for word in options if Path(word, CONFIG_FILE).is_file()), None)) and folder == Path():
        raise InputError(f'put the folder before the options: malariafit run "{late}" ...')
    if not folder.is_dir():
        raise InputError(f"{folder}: there is no such folder. Check its name, or start one with `malariafit init`.")
    profiles = shipped("profiles")
    words = [
        *(["--profile", str(profiles / "slurm")] if slurm else []),
        f"--snakefile={shipped('workflow') / 'Snakefile'}",
        f"--workflow-profile={profiles / 'default'}",
        f"--directory={folder.absolute()}",
        *options,
    ]
    said = io.StringIO()
    try:
        with contextlib.redirect_stderr(said):  # it announces its profiles
            parser, arguments = cli.parse_args(words)
    except SystemExit:
        print(said.getvalue().rstrip().rpartition("\n")[2], file=sys.stderr)  # the fault, without pages of usage
        raise
    os.environ[LAUNCHED] = "1"
    logging.getLogger("snakemake.logging").addFilter(no_chatter)
    with contextlib.chdir("."):
        succeeded = cli.args_to_api(arguments, parser)
    given = (name for name, value in vars(arguments).items() if value and value != parser.get_default(name))
    partial = any(name.startswith(PARTIAL) for name in given)
    return int(not succeeded), succeeded and not partial and (folder / RESULTS / "summary.csv").exists()
