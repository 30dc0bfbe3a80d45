"""`malariafit analyze`: derive from a model file what papers work out by hand."""

import argparse
import json
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from malariafit.commands.model_options import PICTURE_FORMATS, add_model_options, chosen_model, chosen_settings
from malariafit.errors import InputError, suggest
from malariafit.files import atomic
from malariafit.pictures import check_replaceable

if TYPE_CHECKING:
    from malariafit.dynamics.analysis import Analysis


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_model_options(parser)
    parser.add_argument("--json", action="store_true", help="print JSON in place of text")
    parser.add_argument(
        "--pictures",
        metavar="DIR",
        type=Path,
        help="draw the flow diagram, R0 against a parameter, the sensitivities and the bifurcation, in this folder",
    )
    parser.add_argument("--against", metavar="NAME", help="the parameter to draw R0 against; by default the strongest")
    parser.add_argument("--picture-format", choices=PICTURE_FORMATS, default="svg")


def run(arguments: argparse.Namespace) -> None:
    from malariafit.commands.analysis_text import analysis_json, analysis_text
    from malariafit.dynamics.analysis import analyze
    from malariafit.dynamics.formulas import derive_formulas

    if arguments.against and not arguments.pictures:
        raise InputError("--against chooses what a picture shows. Add --pictures DIR.")
    analysis = analyze(chosen_model(arguments), chosen_settings(arguments))
    if arguments.pictures:
        _write_pictures(analysis, arguments.pictures, arguments.against, arguments.picture_format)
    formulas = derive_formulas(analysis)
    if arguments.json:
        print(json.dumps(analysis_json(analysis, formulas), indent=1, allow_nan=False))
    else:
        title = [analysis.model.name, *([f"preset {arguments.preset}"] if arguments.preset else []), *arguments.set]
        print(analysis_text(analysis, formulas, ", ".join(title)))


def _write_pictures(analysis: "Analysis", folder: Path, against: str | None, kind: str) -> None:
    from malariafit.dynamics.sensitivity import r0_against
    from malariafit.report.model_diagram import flow_diagram
    from malariafit.report.model_pictures import bifurcation_figure, r0_figure, sensitivity_figure
    from malariafit.report.style import render, styled

    model, indices, branch = analysis.model, analysis.sensitivity, analysis.bifurcation.branch
    if against and against not in indices:
        raise InputError(f'--against: R0 does not depend on a parameter "{against}". {suggest(against, indices)}')
    with styled():
        figures = {"flows": flow_diagram(model)}
        if indices:
            against = against or max(indices, key=lambda name: abs(indices[name]))
            now = (analysis.values[against], analysis.R0)
            figures["R0"] = r0_figure(against, *r0_against(model, analysis.values, against), now)
            figures["sensitivity"] = sensitivity_figure(indices)
        if branch:
            figures["bifurcation"] = bifurcation_figure(model, branch, analysis.R0)
        for name in figures:
            check_replaceable(folder / f"{name}.{kind}")
        for name in ("flows", "R0", "sensitivity", "bifurcation"):
            path = folder / f"{name}.{kind}"
            if name not in figures:
                print(f"Did not write {path}: this model has no {name} to draw.", file=sys.stderr)
                continue
            with atomic(path) as partial:
                partial.write_bytes(render(figures[name], kind))
            print(f"Wrote {path}.", file=sys.stderr)
