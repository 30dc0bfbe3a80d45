"""Where things are: inside an analysis folder, and in the installation."""

from pathlib import Path

RESULTS = "results"
WORKING = ".malariafit"
PLAN_FILE = f"{WORKING}/plan.json"
SLICES = f"{WORKING}/inputs"
LOCK_FILE = f"{WORKING}/lock"
SUMMARY_FORMAT = 1
WORKING_FORMAT = 1  # of the files that pass between jobs


def shipped(name: str) -> Path:
    """A file or folder from the top of a checkout. An installed package has its copy inside."""
    package = Path(__file__).resolve().parents[1]
    installed = package / "shipped" / name
    return installed if installed.exists() else package.parents[1] / name
