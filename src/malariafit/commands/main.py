"""The `malariafit` command. Each subcommand's module has `add_arguments(parser)` and `run(arguments)`."""

import argparse
import importlib
import os
import sys
from collections.abc import Sequence

from malariafit import __version__
from malariafit.errors import InputError

COMMANDS = {
    "init": "write a runnable analysis folder",
    "run": "fit the analyses in a folder's config.yaml and write their reports",
    "data": "show how a file of case counts is read",
    "models": "list the bundled models, or show or copy one",
    "analyze": "derive a model's R0, equilibria and sensitivities",
    "simulate": "solve a model's equations and print the trajectory",
}


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    parser = argparse.ArgumentParser(
        prog="malariafit",
        description="Fit a transmission model to malaria case counts, and say how far to trust its R0.",
    )
    parser.add_argument("--version", action="version", version=f"malariafit {__version__}")
    subparsers = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, purpose in COMMANDS.items():
        subparser = subparsers.add_parser(
            name, help=purpose, description=f"{purpose.capitalize()}.", allow_abbrev=False
        )
        if words[:1] == [name]:
            command = importlib.import_module(f"malariafit.commands.{name}")
            command.add_arguments(subparser)
    own, passed_on = command.split(words) if words[:1] == ["run"] else (words, [])
    arguments = parser.parse_args(own, argparse.Namespace(passed_on=passed_on))
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(encoding="utf-8", errors="surrogateescape")  # whatever the locale: it may be a CSV file
    try:
        return command.run(arguments) or 0
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    except BrokenPipeError:
        # The reader, such as `head`, has what it wanted. Python would complain again while closing stdout.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except OSError as error:
        print(f"error: {error.filename or 'a file'}: {error.strerror or error}.", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("Stopped.", file=sys.stderr)
        return 130
