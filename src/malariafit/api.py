"""The Python API, for notebooks. It calls what the commands call."""

import json
import os
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from weakref import WeakKeyDictionary

import pandas
import xarray

from malariafit.dynamics.analysis import analyze
from malariafit.dynamics.simulation import simulate
from malariafit.errors import InputError
from malariafit.files import plain, read_json, write_text
from malariafit.model.build import build_model
from malariafit.model.source import bundled_models, read_source
from malariafit.model.structure import Model
from malariafit.pipeline.config import CONFIG_FILE, DEFAULT_MODEL, FORMAT
from malariafit.pipeline.places import RESULTS, SUMMARY_FORMAT
from malariafit.pipeline.plan import make_plan

__all__ = ["Fit", "InputError", "analyze", "fit", "load_model", "simulate"]

WRITTEN_BY_FIT = "# Written by malariafit.fit, which writes over it.\n"
_FILES: WeakKeyDictionary[Model, str] = WeakKeyDictionary()  # where each loaded model came from


def load_model(model: str | Path, preset: str | None = None) -> Model:
    """A bundled model by name, or a model file."""
    loaded = build_model(read_source(str(model), Path()), preset)
    if preset is None:
        _FILES[loaded] = _locate(model)
    return loaded


def _locate(model: str | Path) -> str:
    """As a config in any folder can name it."""
    return str(model if str(model).lower() in bundled_models() else Path(model).absolute())


@dataclass(frozen=True)
class Fit:
    summary: dict[str, Any]  # as in summary.json
    posterior: xarray.DataTree  # as in posterior.nc
    report: Path


def fit(
    cases: str | Path | pandas.DataFrame,
    model: str | Path | Model = DEFAULT_MODEL,
    *,
    folder: str | Path | None = None,
    seed: int | None = None,
    **settings: Any,
) -> Fit:
    """Run the workflow on one series. `settings` are an analysis's keys in config.yaml, with `from_` for `from`.

    Results go to `folder`, or else to a new temporary one. A second call with the same folder redoes only what changed.
    """
    if isinstance(model, Model) and model not in _FILES:
        raise InputError("fit: a preset fixes what a fit would estimate. Load the model without one.")
    home = Path(folder or tempfile.mkdtemp(prefix="malariafit-")).absolute()
    config = home / CONFIG_FILE
    if config.exists() and not config.read_bytes().startswith(WRITTEN_BY_FIT.encode()):
        raise InputError(f"{config} is not one that `fit` wrote. Choose another folder, or use `malariafit run`.")
    if isinstance(cases, pandas.DataFrame):
        write_text(
            home / "cases.csv",
            cases.to_csv(index=not pandas.api.types.is_integer_dtype(cases.index) or any(cases.index.names)),
        )
        cases = home / "cases.csv"
    named = _FILES[model] if isinstance(model, Model) else _locate(model)
    given: dict[str, Any] = {"name": "fit", **settings, "cases": Path(cases).absolute(), "models": named}
    if isinstance(given.get("population"), str | Path) and Path(given["population"]).exists():
        given["population"] = Path(given["population"]).absolute()
    document = {"format": FORMAT, "seed": seed, "analyses": [given]}
    write_text(config, WRITTEN_BY_FIT + json.dumps(plain(document), default=os.fspath, indent=1, ensure_ascii=False))

    fits = list(make_plan(home)["fits"])
    if len(fits) != 1:
        raise InputError("fit: give one location. For several, write a config and use `malariafit run`.")
    if subprocess.run([sys.executable, "-P", "-m", "malariafit", "run", str(home)], check=False).returncode:
        raise RuntimeError(f"the run in {home} failed; its messages are above, and its logs are in that folder")
    results = home / RESULTS / fits[0]
    with xarray.open_datatree(results / "posterior.nc", engine="h5netcdf") as posterior:
        return Fit(read_json(results / "summary.json", SUMMARY_FORMAT), posterior.load(), results / "report.html")
