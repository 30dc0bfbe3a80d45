"""The Python API, for notebooks. It calls what the commands call."""

import json
import os
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas
import xarray

from malariafit.dynamics.analysis import analyze
from malariafit.dynamics.simulation import simulate
from malariafit.errors import InputError
from malariafit.files import plain, read_json, write_text
from malariafit.model.build import build_model
from malariafit.model.source import read_source
from malariafit.model.structure import Model
from malariafit.pipeline.config import CONFIG_FILE, DEFAULT_MODEL
from malariafit.pipeline.places import RESULTS, SUMMARY_FORMAT
from malariafit.pipeline.plan import make_plan

__all__ = ["Fit", "InputError", "analyze", "fit", "load_model", "simulate"]

WRITTEN_BY_FIT = "# Written by malariafit.fit, which writes over it.\n"


def load_model(model: str | Path, preset: str | None = None) -> Model:
    """A bundled model by name, or a model file."""
    return build_model(read_source(str(model), Path()), preset)


@dataclass(frozen=True)
class Fit:
    summary: dict[str, Any]  # as in summary.json
    posterior: xarray.DataTree  # as in posterior.nc
    report: Path


def fit(
    cases: str | Path | pandas.DataFrame,
    model: str | Path = DEFAULT_MODEL,
    *,
    folder: str | Path | None = None,
    seed: int | None = None,
    **settings: Any,
) -> Fit:
    """Run the workflow on one series. `settings` are an analysis's keys in config.yaml, with `from_` for `from`.

    Results go to `folder`, or else to a new temporary one. A second call with the same folder redoes only what changed.
    """
    if isinstance(model, Model):
        raise InputError("fit: give the model's name or the path of its file, not the loaded model.")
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
    given = {"name": "fit"} | settings | {"cases": cases, "models": model}
    for key in ("cases", "models", "population"):
        if isinstance(given.get(key), str | Path) and (key == "cases" or Path(given[key]).exists()):
            given[key] = Path(given[key]).absolute()
    document = {"seed": seed, "analyses": [given]}
    write_text(config, WRITTEN_BY_FIT + json.dumps(plain(document), default=os.fspath, indent=1, ensure_ascii=False))

    fits = list(make_plan(home)["fits"])
    if len(fits) != 1:
        raise InputError("fit: give one location. For several, write a config and use `malariafit run`.")
    if subprocess.run([sys.executable, "-P", "-m", "malariafit", "run", str(home)], check=False).returncode:
        raise RuntimeError(f"the run in {home} failed; its messages are above, and its logs are in that folder")
    results = home / RESULTS / fits[0]
    with xarray.open_datatree(results / "posterior.nc", engine="h5netcdf") as posterior:
        return Fit(read_json(results / "summary.json", SUMMARY_FORMAT), posterior.load(), results / "report.html")
