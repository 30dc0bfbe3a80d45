import subprocess
import sys

from shared_files import ROOT

USES = """\
from malariafit.assessment.results import Summary, Tables
from malariafit.pipeline.slices import Plan

def read(summary: Summary, tables: Tables, plan: Plan) -> None:
    print(summary["R0"]["median"], tables["fit"]["q025"], plan["fits"]["a"]["periods"])
    print(summary["R0"]["medain"])
    print(tables["fits"])
    print(plan["fits"]["a"]["period"])
"""


def test_mypy_catches_a_misspelt_field(tmp_path):
    (tmp_path / "uses.py").write_text(USES)
    said = subprocess.run(
        [sys.executable, "-m", "mypy", "src", tmp_path / "uses.py"], cwd=ROOT, capture_output=True, text=True
    )
    assert [line.split(":")[1] for line in said.stdout.splitlines() if ": error:" in line] == ["6", "7", "8"], (
        said.stdout
    )
