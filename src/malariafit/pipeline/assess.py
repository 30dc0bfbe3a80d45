"""The jobs that judge a fit."""

import platform
from importlib.metadata import version
from pathlib import Path

import numpy as np
import yaml

from malariafit import __version__
from malariafit.assessment.assess import Request
from malariafit.assessment.assess import assess as assess_fit
from malariafit.assessment.summaries import Table
from malariafit.data.series import Series
from malariafit.files import write_json
from malariafit.inference.posterior import load_posterior
from malariafit.inference.problem import Problem
from malariafit.model.printing import formula_text
from malariafit.pipeline.places import SUMMARY_FORMAT, WORKING_FORMAT
from malariafit.pipeline.stored import read_slice, read_task

LIBRARIES = ("numpy", "scipy", "numba", "sympy", "lmfit", "emcee", "arviz", "snakemake")


def assess(
    series: Path, stated: Path, asked: Path, refits: Path, posterior: Path, summary_file: Path, tables_file: Path
) -> None:
    task, settings, fits = read_task(series, stated), read_slice(asked), read_slice(refits)
    problem, counts = task.problem, task.problem.series
    request = Request(
        full=settings["full"],
        holdout=Series.from_json(settings["holdout"]) if settings["holdout"] else None,
        projection_years=settings["projection_years"],
        scenarios=settings["scenarios"],
        data_warnings=settings["warnings"],
    )
    least_squares = np.array([fits["best"], *fits["refits"]])
    summary, tables = assess_fit(problem, load_posterior(posterior), least_squares, request, task.stream("assess"))
    title = {"analysis": settings["analysis"], "location": settings["location"], "model": problem.model.name}
    record = {
        "data": {
            "start": str(counts.start[0]),
            "end": str(counts.end[-1]),
            "frequency": counts.frequency,
            "counts": len(problem.counts),
            "notes": settings["notes"],
        },
        "seed": task.seed,
        "versions": {"malariafit": __version__, "python": platform.python_version()}
        | {name: version(name) for name in LIBRARIES},
    }
    tables |= {
        "data": counts.to_json(),
        "model": _describe(problem),
        "notes": settings["caveats"],
        "config": yaml.safe_dump(settings["config"], sort_keys=False, allow_unicode=True, default_flow_style=None),
    }
    write_json(tables_file, {"format": WORKING_FORMAT} | tables)
    write_json(summary_file, {"format": SUMMARY_FORMAT} | title | summary | record)


def _describe(problem: Problem) -> Table:
    model = problem.model
    entries = [*problem.free, *(parameter for parameter in model.parameters.values() if not parameter.prior)]
    return {
        "description": model.description,
        "source": model.source.rstrip("."),
        "yearly_step": bool(model.varies and model.varies.yearly_step),
        "flows": [
            f"{flow.name}: {flow.source or ''} → {flow.target or ''} at {formula_text(model, flow.rate)}"
            for flow in model.flows
        ],
        "parameters": [
            {key: getattr(entry, key) for key in ("name", "description", "unit", "source")}
            | {"entry": str(entry.prior) if entry.formula is None else formula_text(model, entry.formula)}
            for entry in entries
        ],
    }


def leave_one_out(series: Path, stated: Path, budget: Path, posterior_file: Path, output: Path) -> None:
    from malariafit.assessment import leave_one_out as method

    task, posterior = read_task(series, stated), load_posterior(posterior_file)
    max_steps = read_slice(budget)["max_steps"]
    points = method.leave_one_out(task.problem, posterior.few, max_steps, lambda point: task.seed_for("without", point))
    converged = posterior.pool.convergence.converged
    write_json(
        output, {"format": WORKING_FORMAT, "model": task.problem.model.name, "converged": converged, "points": points}
    )
