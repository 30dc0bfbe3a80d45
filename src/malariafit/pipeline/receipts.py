"""Each job leaves a receipt beside its results: what it made them from, and which files it wrote.

Planning reads them to know what is up to date, and which files are malariafit's own to replace.
"""

import hashlib
from json import JSONDecodeError
from pathlib import Path
from typing import TypedDict

from malariafit.files import read_json, write_json

FORMAT = 1
RECEIPTS = ".receipts"


class Recipe(TypedDict):
    """All that decides a job's results, through the jobs before it too."""

    version: str  # of malariafit
    methods: dict[str, int]  # by stage
    inputs: dict[str, str]  # what each is, in the user's words: a name for its content


class Receipt(TypedDict):
    recipe: Recipe | None  # None until the job has finished
    files: dict[str, str | None]  # from the job's folder: each one's digest, or None while it may be rewritten


def receipt_path(log: Path) -> Path:
    """A job is known by its log, FOLDER/logs/NAME.log."""
    return log.parent.parent / RECEIPTS / f"{log.stem}.json"


def read_receipt(log: Path) -> Receipt | None:
    """None if it is absent or damaged."""
    try:
        stored = read_json(receipt_path(log), FORMAT)
        return Receipt(recipe=stored["recipe"], files=dict(stored["files"]))
    except (FileNotFoundError, NotADirectoryError, UnicodeError, JSONDecodeError, KeyError, TypeError):
        return None


def write_receipt(log: Path, receipt: Receipt) -> None:
    write_json(receipt_path(log), {"format": FORMAT, **receipt})


def digest(path: Path) -> str:
    """Draws run to gigabytes in all, and every run would read them: for those, the size must do."""
    if path.suffix in (".nc", ".npz"):
        return f"{path.stat().st_size} bytes"
    return hashlib.sha256(path.read_bytes()).hexdigest()[:20]
