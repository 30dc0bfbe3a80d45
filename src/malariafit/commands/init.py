"""`malariafit init`: write a runnable analysis folder."""

import argparse
import shlex
import sys
from pathlib import Path

from malariafit.commands.data import add_reading_options, reading_settings


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", metavar="DIR", type=Path, help="the folder to write")
    parser.add_argument(
        "--cases", metavar="FILE", action="append", help="counts to fit (default: Burundi's); several are summed"
    )
    parser.add_argument("--map", metavar="FILE", type=Path, help="the locations' boundaries, as GeoJSON")
    add_reading_options(parser)


def run(arguments: argparse.Namespace) -> None:
    from malariafit.pipeline.plan.scaffold import start_folder

    cases = {"cases": arguments.cases[0] if len(arguments.cases) == 1 else arguments.cases} if arguments.cases else {}
    for sentence in start_folder(arguments.folder, cases | reading_settings(arguments), arguments.map):
        print(sentence, file=sys.stderr)
    print(f"Wrote {arguments.folder / 'config.yaml'}. Next: malariafit run {shlex.quote(str(arguments.folder))}")
