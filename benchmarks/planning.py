"""The cost of planning many locations, as a dry run in a new folder: python -m benchmarks.planning."""

import json
import resource
import tempfile
from pathlib import Path

from .runs import malariafit


def cpu_seconds(count: int, *, separately: bool) -> float:
    places = [f"District {number}" for number in range(count)]
    rows = [
        f"{place},{year},{1000 + i + year % 3},50000" for i, place in enumerate(places) for year in range(2012, 2019)
    ]
    analyses = [
        {"name": place, "cases": "cases.csv", "location": place} for place in (places if separately else ["all"])
    ]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "cases.csv").write_text("\n".join(["district,year,cases,population", *rows]))
        Path(folder, "config.yaml").write_text(json.dumps({"report": "light", "analyses": analyses}))
        before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        malariafit("run", folder, "--dry-run", "--quiet", check=True)
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


if __name__ == "__main__":
    print("| locations | `location: all`, CPU s | an analysis each, CPU s |\n|--:|--:|--:|")
    for count in (250, 500, 1000):
        print(f"| {count:,} | {cpu_seconds(count, separately=False):.0f} | {cpu_seconds(count, separately=True):.0f} |")
