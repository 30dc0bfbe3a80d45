"""Telling the pictures that malariafit drew from the user's own, which it never writes over."""

import os
from pathlib import Path

from malariafit.errors import InputError

CREATOR = "Drawn by malariafit"  # in the metadata of each picture


def is_ours(path: Path) -> bool:
    if not path.is_file():
        return False
    content = path.read_bytes()
    if CREATOR.encode() in content:
        return True
    # 0.1 did not sign its pictures. But it took out the date, which Matplotlib otherwise puts in SVG and PDF.
    dated = b"<dc:date>" in content or b"/CreationDate" in content
    return path.suffix.lower() in (".svg", ".pdf") and b"Matplotlib v" in content and not dated


def check_replaceable(path: Path) -> None:
    empty = path.is_file() and not path.stat().st_size  # as a script's temporary file is
    if os.path.lexists(path) and not empty and not is_ours(path):
        raise InputError(f"{path}: malariafit did not draw this, so it is left as it is. Move it, or draw elsewhere.")
