"""The versions of the software, to which a result is credited."""

import platform
from importlib.metadata import version

from malariafit import __version__
from malariafit.sampler.checkpoint import Checkpoint

LIBRARIES = ("numpy", "scipy", "numba", "sympy", "lmfit", "emcee", "arviz", "snakemake")
UNRECORDED = {"malariafit": "0.1.0"}  # the one release that stored none with its draws


def installed_versions() -> dict[str, str]:
    libraries = {name: version(name) for name in LIBRARIES}
    return {"malariafit": __version__, "python": platform.python_version()} | libraries


def versions_of(checkpoint: Checkpoint) -> dict[str, str]:
    return checkpoint.versions or UNRECORDED


def release_of(checkpoint: Checkpoint) -> str:
    return versions_of(checkpoint)["malariafit"]
