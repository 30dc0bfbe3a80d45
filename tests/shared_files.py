"""Third-party files that tests may read but the project does not carry."""

from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]


def export(name, folder="exports"):
    path = ROOT.parent / "shared" / folder / name
    if not path.exists():
        pytest.skip(f"{name} is third-party data, and is not beside this checkout")
    return path
