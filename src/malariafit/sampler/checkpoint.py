"""Ensembles on disk. A checkpoint is used only for the very problem, method and seed that made it."""

import dataclasses
import json
import logging
import zipfile
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from malariafit.errors import InputError
from malariafit.files import atomic, check_format
from malariafit.sampler.conditional import ConditionalCoordinates
from malariafit.sampler.coordinates import Coordinates
from malariafit.sampler.ensemble import Chains, Ensemble
from malariafit.sampler.mixture import Mixture

FORMAT = 2  # 1 lacks `origins` and `seeking`, whose defaults are true of it

logger = logging.getLogger(__name__)


class Checkpoint(NamedTuple):
    ensembles: list[Ensemble]
    fingerprint: str  # of all that they were made from
    versions: dict[str, str]  # of the software that made their draws; the earliest files have none


def save_checkpoint(path: Path, checkpoint: Checkpoint) -> None:
    arrays: dict[str, Any] = {}

    def plain(value: Any) -> Any:
        if isinstance(value, np.ndarray):
            arrays[f"array_{len(arrays)}"] = value
            return {"array": f"array_{len(arrays) - 1}"}
        return {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}

    stacked = [vars(ensemble) | {"draws": np.array(ensemble.draws)} for ensemble in checkpoint.ensembles]
    header = json.dumps({"format": FORMAT} | checkpoint._asdict() | {"ensembles": stacked}, default=plain)
    with atomic(path) as partial:
        np.savez(partial, header=np.frombuffer(header.encode(), np.uint8), **arrays)


def load_checkpoint(path: Path) -> Checkpoint:
    with path.open("rb") as opened, np.load(opened) as file:
        header = json.loads(file["header"].tobytes(), object_hook=lambda x: file[x["array"]] if "array" in x else x)
    check_format(header["format"], FORMAT, str(path))
    ensembles = [_ensemble(**stored) for stored in header["ensembles"]]
    return Checkpoint(ensembles, header["fingerprint"], header.get("versions", {}))


def _ensemble(coordinates: Any, mixture: Any, earlier: Any, draws: Any, random_state: Any, **rest: Any) -> Ensemble:
    return Ensemble(
        coordinates=(ConditionalCoordinates if "knots" in coordinates else Coordinates)(**coordinates),
        mixture=Mixture(**mixture),
        earlier=Chains(*earlier),
        draws=list(draws),
        random_state=tuple(random_state),
        **rest,
    )


def resume(path: Path, fingerprint: str, max_steps: int) -> Checkpoint | None:
    """The checkpoint, if there is one that a run with this fingerprint and budget would have passed through."""
    if not path.exists():
        return None
    try:
        saved = load_checkpoint(path)
    except InputError:  # it is from a newer release, and whole
        raise
    except (zipfile.BadZipFile, EOFError, KeyError, TypeError, ValueError, NotImplementedError, OSError) as error:
        aside = path.replace(path.with_suffix(".damaged"))
        logger.warning("%s cannot be read (%s). It is set aside as %s; sampling starts again.", path, error, aside.name)
        return None
    if saved.fingerprint != fingerprint or max(ensemble.steps for ensemble in saved.ensembles) > max_steps:
        logger.debug("%s was made for other inputs or a larger budget, so sampling starts again.", path)
        return None
    return saved
