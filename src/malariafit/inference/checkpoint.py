"""Ensembles on disk. A checkpoint is used only for the very problem, method and seed that made it."""

import dataclasses
import json
import logging
import zipfile
from pathlib import Path
from typing import Any

import numpy as np

from malariafit.files import atomic, check_format
from malariafit.inference.coordinates import Coordinates
from malariafit.inference.ensemble import Chains, Ensemble
from malariafit.inference.mixture import Mixture

FORMAT = 1

logger = logging.getLogger(__name__)


def save_ensembles(path: Path, ensembles: list[Ensemble], fingerprint: str) -> None:
    arrays: dict[str, Any] = {}

    def plain(value: Any) -> Any:
        if isinstance(value, np.ndarray):
            arrays[f"array_{len(arrays)}"] = value
            return {"array": f"array_{len(arrays) - 1}"}
        return {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}

    stacked = [vars(ensemble) | {"draws": np.array(ensemble.draws)} for ensemble in ensembles]
    header = json.dumps({"format": FORMAT, "fingerprint": fingerprint, "ensembles": stacked}, default=plain)
    with atomic(path) as partial:
        np.savez(partial, header=np.frombuffer(header.encode(), np.uint8), **arrays)


def load_ensembles(path: Path) -> tuple[list[Ensemble], str]:
    """The ensembles, and the fingerprint that they were saved with."""
    with path.open("rb") as opened, np.load(opened) as file:
        header = json.loads(file["header"].tobytes(), object_hook=lambda x: file[x["array"]] if "array" in x else x)
    check_format(header["format"], FORMAT, str(path))
    return [_ensemble(**stored) for stored in header["ensembles"]], header["fingerprint"]


def _ensemble(coordinates: Any, mixture: Any, earlier: Any, draws: Any, random_state: Any, **rest: Any) -> Ensemble:
    return Ensemble(
        coordinates=Coordinates(**coordinates),
        mixture=Mixture(**mixture),
        earlier=Chains(*earlier),
        draws=list(draws),
        random_state=tuple(random_state),
        **rest,
    )


def resume(path: Path, fingerprint: str, max_steps: int) -> list[Ensemble] | None:
    """The saved ensembles, if there are any that a run with this fingerprint and budget would have passed through."""
    if not path.exists():
        return None
    try:
        ensembles, saved_for = load_ensembles(path)
    except (zipfile.BadZipFile, EOFError, KeyError, TypeError, ValueError, NotImplementedError, OSError) as error:
        aside = path.replace(path.with_suffix(".damaged"))
        logger.warning("%s cannot be read (%s). It is set aside as %s; sampling starts again.", path, error, aside.name)
        return None
    if saved_for != fingerprint or max(ensemble.steps for ensemble in ensembles) > max_steps:
        logger.debug("%s was made for other inputs or a larger budget, so sampling starts again.", path)
        return None
    logger.info("resuming from step %s", f"{ensembles[0].steps:,}")
    return ensembles
