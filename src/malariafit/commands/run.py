"""`malariafit run`: run the workflow on an analysis folder."""

import argparse
import atexit
import gc
from pathlib import Path


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder",
        metavar="DIR",
        nargs="?",
        type=Path,
        default=Path(),
        help="the folder with config.yaml (default: this one)",
    )
    parser.add_argument("--slurm", action="store_true", help="send the jobs to a Slurm cluster")
    parser.epilog = "Any other options, after DIR, go to Snakemake: --cores 4, --dry-run, --forceall and so on."


def split(words: list[str]) -> tuple[list[str], list[str]]:
    """This command's words, and Snakemake's. DIR must come before Snakemake's options, whose values look the same."""
    own = [word for word in words if word in ("--slurm", "-h", "--help")]
    command, *rest = (word for word in words if word not in own)
    folder = rest[:1] if rest and not rest[0].startswith("-") else []
    return [command, *own, *folder], rest[len(folder) :]


def run(arguments: argparse.Namespace) -> int:
    from malariafit.pipeline.jobs.runner import GARBAGE_THRESHOLD

    gc.set_threshold(GARBAGE_THRESHOLD)
    atexit.register(gc.freeze)  # spares the last collection
    from malariafit.pipeline.launch.workflow import run_workflow

    status, closing_words = run_workflow(arguments.folder, arguments.passed_on, slurm=arguments.slurm)
    if closing_words:
        print(closing_words)
    return status
