"""The cost of planning, pooling and the index for many locations on a map: python -m benchmarks.index [FOLDER].

Nothing is fitted: the index is given made-up results. With FOLDER, its pages are kept there.
"""

import json
import math
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from malariafit.assessment.pooled import Location, pooled
from malariafit.files import write_table
from malariafit.inference.hierarchy import Normals, Sampled
from malariafit.model.priors import Normal
from malariafit.pipeline.plan.planner import make_plan

from . import ROOT
from .runs import COMMAND

MONTHS = np.arange("2015-01", "2022-01", dtype="datetime64[M]")
POINTS_A_SIDE = 100
STORED = ROOT / "tests/formats/1/stored/summary.json"
# A process starts with its parent's peak memory, so a small one stands between.
METER = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print(used.ru_utime + used.ru_stime, used.ru_maxrss)
"""


def write_map(path: Path, names: list[str], points_a_side: int = POINTS_A_SIDE) -> None:
    """A grid with wavy borders."""
    across, steps = math.ceil(math.sqrt(len(names))), np.arange(points_a_side) / points_a_side
    square = np.concatenate([steps, 1 + 1j * steps, 1 + 1j - steps, 1j - 1j * steps, [0]])
    features = []
    for number, name in enumerate(names):
        ring = square + complex(*divmod(number, across))
        ring += sum(np.sin(wave * ring.imag) / wave + 1j * np.sin(wave * ring.real) / wave for wave in (5, 17, 59)) / 3
        positions = (np.column_stack([ring.real, ring.imag]) * 8 / across).round(5).tolist()
        geometry = {"type": "Polygon", "coordinates": [positions]}
        features.append({"type": "Feature", "properties": {"name": name}, "geometry": geometry})
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))


def write_folder(folder: Path, count: int) -> None:
    names, random = [f"District {number}" for number in range(count)], np.random.default_rng(1)
    season = 1 + 0.5 * np.cos(np.arange(len(MONTHS)) * np.pi / 6)
    rows = [
        f"{name},{month},{cases},50000"
        for name in names
        for month, cases in zip(MONTHS, random.poisson(random.uniform(200, 2000) * season), strict=True)
    ]
    folder.mkdir(parents=True)
    (folder / "cases.csv").write_text("\n".join(["district,month,cases,population", *rows]))
    write_map(folder / "map.geojson", names)
    analysis = {"name": "grid", "cases": "cases.csv", "location": "all", "map": "map.geojson"}
    config = {"report": "light", "sampling": {"ensembles": 2}, "analyses": [analysis]}
    (folder / "config.yaml").write_text(json.dumps(config))


def make_up_fit(fit: Path, series: dict, r0: float, **findings: object) -> None:
    """The files of a fit that the index reads. The tests use this too."""
    summary = json.loads(STORED.read_text()) | {"converged": True, "fits": True}
    summary["R0"] = {"median": r0, "q025": r0 / 1.2, "q975": r0 * 1.2}
    summary["P_R0_above_1"] = (1 + math.erf(math.log(r0) / 0.13)) / 2
    summary["data"] |= {"start": series["start"][0], "end": series["end"][-1]}
    cases = np.array(series["cases"], float)
    band = {"median": cases * 1.05, "q025": cases * 0.7, "q975": cases * 1.4}
    write_table(fit / "figures/fit.csv", {"start": series["start"], "end": series["end"], "cases": cases, **band})
    (fit / "summary.json").write_text(json.dumps(summary | findings))


def cost(command: list[str], folder: Path) -> str:
    """CPU seconds and peak megabytes, as cells of the table."""
    said = subprocess.run([sys.executable, "-c", METER, *command], cwd=folder, capture_output=True, check=True).stdout
    seconds, kilobytes = map(float, said.split()[-2:])
    return f"{seconds:.1f} | {kilobytes / 2**10:.0f}"


def pool_made_up_draws(count: int) -> None:
    """One parameter, which each location has measured to a third of its prior's spread."""
    random = np.random.default_rng(3)
    measured = random.normal(random.normal(0.5, 0.4, count), 1 / 3)

    def fitted(name: str, prior: Normals) -> tuple[Sampled, bool]:
        precision = 9 + prior.spread**-2
        mean = (9 * measured[int(name)] + prior.mean * prior.spread**-2) / precision
        return Sampled(random.normal(mean, precision**-0.5, (4000, 1)), prior), True

    standard = Normals(np.zeros(1), np.ones(1))
    locations = [Location(str(i), fitted(str(i), standard)[0].z, True) for i in range(count)]
    pooled(locations, {"effect": Normal(mean=0, sd=1)}, fitted, random)


def measure(folder: Path, count: int) -> str:
    write_folder(folder, count)
    planning = cost([*COMMAND, "run", ".", "--dry-run", "--quiet"], folder)
    plan, random = make_plan(folder), np.random.default_rng(2)
    for path, fit in plan["fits"].items():
        series = json.loads((folder / plan["data"][fit["data"]]).read_text())
        make_up_fit(folder / "results" / path, series, random.lognormal(0.3, 0.3), converged=random.random() > 0.03)
    job = ["index", "index.log", "null", plan["index"], "results/index.html", "results/summary.csv"]
    index = cost([sys.executable, "-m", "malariafit.pipeline.jobs.runner", *job], folder)
    program = f"from benchmarks.index import pool_made_up_draws; pool_made_up_draws({count})"
    pooling = cost([sys.executable, "-c", program], ROOT)
    sizes = [(folder / name).stat().st_size / 1e6 for name in ("map.geojson", "results/index.html")]
    return f"| {count:,} | {sizes[0]:.1f} | {planning} | {pooling} | {index} | {sizes[1]:.1f} |"


if __name__ == "__main__":
    costs = " | ".join(f"{stage}, CPU s | peak MB" for stage in ("planning", "pooling", "index"))
    print(f"| locations | map, MB | {costs} | page, MB |")
    print("|--:|--:|--:|--:|--:|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as scratch:
        for count in (100, 1000):
            print(measure(Path(sys.argv[1] if sys.argv[1:] else scratch, str(count)), count), flush=True)
