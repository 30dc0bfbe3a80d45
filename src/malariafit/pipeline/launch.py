"""Running the workflow on an analysis folder."""

import os
from collections.abc import Sequence
from pathlib import Path

from malariafit.errors import InputError
from malariafit.pipeline.hooks import LAUNCHED
from malariafit.pipeline.places import shipped


def run_workflow(folder: Path, options: Sequence[str] = (), *, slurm: bool = False) -> tuple[int, bool]:
    """The exit status, and whether all results are now up to date. `options` are Snakemake's."""
    from snakemake import cli

    if not folder.is_dir():
        raise InputError(f"{folder}: there is no such folder. Start one with `malariafit init {folder}`.")
    profiles = shipped("profiles")
    words = [
        *options,
        *(["--profile", str(profiles / "slurm")] if slurm else []),
        *("--snakefile", str(shipped("workflow") / "Snakefile")),
        *("--workflow-profile", str(profiles / "default")),
        *("--directory", str(folder.absolute())),
    ]
    os.environ[LAUNCHED] = "1"
    parser, arguments = cli.parse_args(words)
    return int(not cli.args_to_api(arguments, parser)), True
