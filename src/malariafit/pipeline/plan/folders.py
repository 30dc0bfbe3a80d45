"""Folder names for names that may hold anything."""

import hashlib
import re
from collections import Counter

from malariafit.text import unaccented

LONGEST = 80
TAKEN = {"index.html", "summary.csv", "index.log", "figures", "logs", "series.json", "data.csv", "comparison.csv"}
TAKEN |= {"pooled.csv", "pooled_locations.csv", "backtest.csv"}


def folder_names(names: list[tuple[str, ...]]) -> list[str]:
    """One safe folder for each different name, given in parts; no two are alike, even in another letter case.

    A plain name is its own folder. Any other is spelled plainly, and gets a short hash only where that would confuse
    it with another, so adding a name seldom moves an existing folder.
    """
    plain = [_plain("-".join(map(_plain, parts))) for parts in names]
    uses = Counter(folder.lower() for folder in plain)
    exact = Counter(folder.lower() for folder, parts in zip(plain, names, strict=True) if (folder,) == parts)
    folders = []
    for folder, parts in zip(plain, names, strict=True):
        key = folder.lower()
        clear = uses[key] == 1 or ((folder,) == parts and exact[key] == 1)
        lost_letters = any(character.isalnum() and not _plain(character) for character in "".join(parts))
        if not folder or not clear or lost_letters or key in TAKEN:
            folder = f"{folder}-{hashlib.sha256(repr(parts).encode()).hexdigest()[:8]}".lstrip("-")
        folders.append(folder)
    return folders


def _plain(name: str) -> str:
    return re.sub(r"[^A-Za-z0-9_.-]+", "-", unaccented(name))[:LONGEST].strip(".-")
