"""Compiled kernels on disk, safe for simultaneous jobs and for nodes that share a file system.

Numba's cache has no lock, but it replaces its files atomically. So each kernel has a name made from its content, one
signature, and a folder for each kind of processor: whoever writes last writes the same thing.
"""

import hashlib
import os
import pickle
import sys
import tempfile
import types
from collections.abc import Callable
from functools import cache
from pathlib import Path

from malariafit.files import write_text

CACHE_VARIABLE = "MALARIAFIT_CACHE"


def cache_folder() -> Path:
    if os.environ.get(CACHE_VARIABLE):
        return Path(os.environ[CACHE_VARIABLE]).absolute()
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "malariafit"


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:20]


@cache
def load_compiler() -> None:
    """The slow part of loading any kernel, for a process that is about to fork."""
    from numba.core.registry import cpu_target

    cpu_target.typing_context.refresh()
    cpu_target.target_context.refresh()


def _processor() -> str:
    import numba
    from numba.core.registry import cpu_target

    return _digest(repr((cpu_target.target_context.codegen().magic_tuple(), numba.__version__, sys.version)))


@cache
def compile_kernel(source: str) -> Callable[..., None]:
    """The source's `solve`, compiled or loaded from the cache."""
    name = f"malariafit_kernel_{_digest(source)}"
    try:
        return _load(source, cache_folder() / "kernels" / _processor() / f"{name}.py")
    except (OSError, RuntimeError):
        # A cache that is read-only or full costs time, and nothing else.
        with tempfile.TemporaryDirectory() as folder:
            return _load(source, Path(folder) / f"{name}.py")


def _load(source: str, path: Path) -> Callable[..., None]:
    if not path.exists():
        write_text(path, source)
    # Numba finds a cached function's module by its name, so it must be registered before it runs.
    module = sys.modules[path.stem] = types.ModuleType(path.stem)
    module.__file__ = str(path)
    code = compile(source, str(path), "exec")
    try:
        exec(code, module.__dict__)
    except (EOFError, pickle.UnpicklingError):
        for damaged in path.parent.glob(f"__pycache__/{path.stem}.*"):
            damaged.unlink(missing_ok=True)
        exec(code, module.__dict__)
    return module.solve
