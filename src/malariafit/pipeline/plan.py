"""Planning a run: read and check everything, and write each job's own slice of it to a file named by its content.

A rule depends on those files and not on `config.yaml` or the cases file, so an edit reruns only the jobs whose slice
it changed.
"""

import hashlib
import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

from malariafit.data.files import OpenFiles
from malariafit.data.reader import Reading, read_series
from malariafit.errors import InputError
from malariafit.files import write_text
from malariafit.model.source import ModelSource
from malariafit.model.structure import Model
from malariafit.pipeline.checks import check_at_medians, models_of, why_unfit
from malariafit.pipeline.config import CONFIG_FILE, Analysis, Config, read_config
from malariafit.pipeline.folders import folder_names
from malariafit.pipeline.places import SLICES, WORKING_FORMAT
from malariafit.solver.generate import kernel_source

Models = list[tuple[ModelSource, Model]]


def make_plan(folder: Path, config_file: str = CONFIG_FILE, changes: dict[str, Any] | None = None) -> dict[str, Any]:
    """What the Snakefile needs. Paths in it are from `folder`."""
    config, analyses = read_config(folder, config_file, changes)
    entries = _read_all(analyses, folder, config_file)
    folders = folder_names([(a.name, reading.location) if a.several() else (a.name,) for a, reading, _ in entries])
    slices = _Slices()
    plan: dict[str, Any] = {"format": WORKING_FORMAT, "seed": config.seed, "rules": config.rules}
    plan["site"] = {f"slurm_{key}": name for key, name in config.slurm if name}
    plan |= {"data": {}, "fits": {}, "comparisons": {}}
    rows = []
    for (analysis, reading, models), home in zip(entries, folders, strict=True):
        title = {"analysis": home if analysis.several() else analysis.name, "location": reading.location}
        problem = reading.problem if reading.series is None else why_unfit(reading.series)
        if problem and not analysis.several():
            raise InputError(f'{config_file}, analysis "{analysis.name}": {problem}')
        shown = (
            analysis.name
            if not analysis.several()
            else reading.location
            if len(analyses) == 1
            else f"{analysis.name}: {reading.location}"
        )
        paths = [f"{home}/{name}" for name in folder_names([(source.name,) for source, _ in models])]
        for (source, model), path in zip(models, paths, strict=True):
            rows.append(
                title | {"title": shown, "model": source.name, "folder": None if problem else path, "problem": problem}
            )
            if reading.series is not None and not problem:
                plan["data"][home] = slices.add(reading.series.to_json() | {"notes": [], "warnings": []})
                plan["fits"][path] = _fit(config, analysis, reading, source, path, title, slices)
                plan["fits"][path] |= {"kernel": slices.kernel(model), "periods": len(reading.series)}
        if len(models) > 1 and analysis.report == "full" and not problem:
            plan["comparisons"][home] = paths
    plan["index"] = slices.add({"rows": rows, "comparisons": plan["comparisons"]})
    plan["rows"] = len(rows)
    slices.write(folder)
    return plan


def _read_all(analyses: list[Analysis], folder: Path, config_file: str) -> list[tuple[Analysis, Reading, Models]]:
    entries: list[tuple[Analysis, Reading, Models]] = []
    names: set[str] = set()
    built: dict[str, Models] = {}
    opened = OpenFiles()
    for analysis in analyses:
        place = f'{config_file}, analysis "{analysis.name}"'
        if analysis.name in names:
            raise InputError(f"{place}: two analyses have this name. Rename one.")
        names.add(analysis.name)
        try:
            readings = read_series(analysis, folder, opened)
        except InputError as error:
            raise InputError(f"{place}: {error}") from None
        key = analysis.model_dump_json(include={"models", "parameters", "varies", "scenarios"})
        if key not in built:
            built[key] = models_of(analysis, folder, place)
            fittable = [r.series for r in readings if r.series is not None and not why_unfit(r.series)]
            for source, model in built[key] if fittable else []:
                check_at_medians(model, fittable[0], f"{place}, {source.label}")
        entries += [(analysis, reading, built[key]) for reading in readings]
    return entries


class _Slices:
    """Nothing is written until all has been checked."""

    def __init__(self) -> None:
        self.texts: dict[str, str] = {}
        self.kernels: dict[Model, str] = {}

    def add(self, content: dict[str, Any]) -> str:
        text = json.dumps({"format": WORKING_FORMAT} | content, allow_nan=False)
        path = f"{SLICES}/{hashlib.sha256(text.encode()).hexdigest()[:20]}.json"
        self.texts[path] = text
        return path

    def kernel(self, model: Model) -> str:
        """A name that all models with the same equations share, so that they are compiled once."""
        if model not in self.kernels:
            self.kernels[model] = Path(self.add({"source": kernel_source(model)})).stem
        return self.kernels[model]

    def write(self, folder: Path) -> None:
        for path, text in self.texts.items():
            if not (folder / path).exists():
                write_text(folder / path, text)


def _fit(
    config: Config,
    analysis: Analysis,
    reading: Reading,
    source: ModelSource,
    path: str,
    title: dict[str, str],
    slices: _Slices,
) -> dict[str, Any]:
    assert reading.series is not None
    settings = analysis.model_dump(by_alias=True, exclude_defaults=True, exclude={"models", "caveats"})
    if analysis.several():
        settings["location"] = reading.location
    settings["models"] = [source.label if source.label in analysis.models else source.name]
    assessment = title | {
        "notes": reading.series.notes,
        "warnings": reading.series.warnings,
        "caveats": analysis.caveats,
        "holdout": reading.holdout.to_json() if reading.holdout else None,
        "full": analysis.report == "full",
        "projection_years": analysis.projection_years,
        "scenarios": [scenario.model_dump() for scenario in analysis.scenarios],
        "config": {"seed": config.seed, "analyses": [{"name": analysis.name} | settings]},
    }
    problem = {"name": path, "seed": config.seed, "model": asdict(source), "refits": analysis.least_squares.refits}
    return {
        "problem": slices.add(problem),
        "budget": slices.add({"max_steps": analysis.sampling.max_steps}),
        "assessment": slices.add(assessment),
        "ensembles": analysis.sampling.ensembles,
    }
