"""Keeping a job's receipt as it writes, so that it replaces and removes only files of its own."""

import filecmp
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from malariafit.errors import InputError, not_ours
from malariafit.files import before_each_write
from malariafit.pipeline.paths import CHECKPOINTS
from malariafit.pipeline.receipts import RECEIPTS, Receipt, Recipe, digest, read_receipt, write_receipt

FIGURES = Path("figures")


@contextmanager
def accounted(log: Path, recipe: Recipe) -> Iterator[None]:
    """A file is entered before it is written, so that even a killed job leaves none that looks like the user's."""
    folder, earlier = log.parent.parent, read_receipt(log)
    owned = {name for name in earlier["files"] if (folder / name).exists()} if earlier else set()
    written: set[str] = set()

    def enter_owned() -> None:
        write_receipt(log, Receipt(recipe=None, files=dict.fromkeys(sorted(owned))))

    def claim(path: Path, content: Path) -> None:
        if not path.is_relative_to(folder) or path.parent.name in (RECEIPTS, Path(CHECKPOINTS).name):
            return
        name = str(path.relative_to(folder))
        if name not in owned:
            if os.path.lexists(path) and not filecmp.cmp(path, content, shallow=False):
                raise InputError(not_ours(path))
            owned.add(name)
            enter_owned()
        written.add(name)

    enter_owned()
    with before_each_write(claim):
        yield
    for name in owned - written:
        if Path(name).parent == FIGURES:  # one of an earlier run must not pass for one of this run
            (folder / name).unlink(missing_ok=True)
    write_receipt(log, Receipt(recipe=recipe, files={name: digest(folder / name) for name in sorted(written)}))
