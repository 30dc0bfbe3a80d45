"""Keeping libraries' caches inside the analysis folder: home may be read-only, above all on a cluster's nodes."""

import os
from pathlib import Path

from malariafit.pipeline.paths import WORKING

# Snakemake and ArviZ follow the first. Matplotlib would make a folder for its config too, unless it has the second.
VARIABLES = {"XDG_CACHE_HOME": "cache", "MPLCONFIGDIR": "cache/matplotlib"}


def cache_settings(folder: Path) -> dict[str, str]:
    """For the environment. A place that the user has chosen stays, if it can be written."""
    base = Path(os.environ.get("MALARIAFIT_CACHE") or WORKING)
    base = folder / (base if _writable(folder / base) else WORKING)
    return {
        variable: str(base.absolute() / name)
        for variable, name in VARIABLES.items()
        if not (os.environ.get(variable) and _writable(Path(os.environ[variable])))
    }


def _writable(path: Path) -> bool:
    nearest = next(place for place in (path, *path.absolute().parents) if os.path.lexists(place))
    return nearest.is_dir() and os.access(nearest, os.W_OK)
