"""The arguments that `analyze` and `simulate` share: which model, at which values."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from malariafit.errors import InputError

if TYPE_CHECKING:
    from malariafit.model.structure import Model

PICTURE_FORMATS = ("svg", "pdf", "png")


def add_model_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", metavar="MODEL", help="a bundled model's name, or a model file")
    parser.add_argument("--preset", metavar="NAME", help="a named set of values in the model file, such as `paper`")
    parser.add_argument(
        "--set",
        metavar="NAME=VALUE",
        action="append",
        default=[],
        help="a value for a parameter, `population` or a population's size; repeat it for more",
    )


def chosen_model(arguments: argparse.Namespace) -> "Model":
    from malariafit.dynamics.calibration import solved_model
    from malariafit.model.source import read_source

    return solved_model(read_source(arguments.model, Path()), arguments.preset)


def chosen_settings(arguments: argparse.Namespace) -> dict[str, float]:
    from malariafit.model.formula import CONSTANTS, parse_formula, with_constants

    settings = {}
    for word in arguments.set:
        name, equals, text = (part.strip() for part in word.partition("="))
        if not (name and equals):
            raise InputError(f'--set takes NAME=VALUE, such as gamma=0.1, but was given "{word}".')
        if name in settings:
            raise InputError(f"--set {name}: it is given twice. Keep one.")
        value = with_constants(parse_formula(text, f"--set {name}"), CONSTANTS)
        if not value.is_number:
            raise InputError(f'--set {name}: "{text}" is not a number. Give one, such as 0.1 or 1/14.')
        settings[name] = float(value)
    return settings
