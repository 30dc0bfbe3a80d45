"""Time and peak memory of reading large case files and lists of patients: `python -m benchmarks.reader`."""

import datetime
import json
import random
import subprocess
import sys
import tempfile
from pathlib import Path

LOCATIONS = 1000
PATIENTS = 1_000_000

# Each reading runs in a process of its own, so that its peak memory is its own.
MEASURE = """
import json, resource, sys, time
from pathlib import Path
began = time.process_time()
from malariafit.data.reader import read_series
from malariafit.data.settings import DataSettings
readings = read_series(DataSettings(cases=sys.argv[1], **json.loads(sys.argv[2])), Path())
cases = sum(reading.series.cases.sum() for reading in readings)
print(json.dumps([time.process_time() - began, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024, cases]))
"""


def write_cases(path: Path, rows: int) -> dict[str, int]:
    """Daily counts for each location. Returns the total that each `location` setting should read."""
    draws = random.Random(rows)
    days = [datetime.date(2015, 1, 1) + datetime.timedelta(day) for day in range(rows // LOCATIONS)]
    totals = {}
    with path.open("w", encoding="utf-8") as file:
        file.write("district,date,cases,population\n")
        for location in range(LOCATIONS):
            counts = [draws.randrange(1_000_000) for _ in days]
            totals[f"D{location}"] = sum(counts)
            file.writelines(f"D{location},{day},{count},5000000\n" for day, count in zip(days, counts, strict=True))
    return {"D0": totals["D0"], "all": sum(totals.values())}


def write_patients(path: Path, rows: int) -> None:
    """Each has a name, a number and a time of their own, which is the hardest case for memory."""
    draws, first = random.Random(rows), datetime.datetime(2015, 1, 1)
    seconds = (datetime.datetime(2020, 1, 1) - first).days * 86400
    with path.open("w", encoding="utf-8") as file:
        file.write("case id,name,phone,age,sex,district,onset,result\n")
        for row in range(rows):
            onset = first + datetime.timedelta(seconds=draws.randrange(seconds))
            person = f"C{row:07},Name{draws.getrandbits(40):x} Family{row},+257{draws.randrange(10**8):08}"
            file.write(f"{person},{draws.randrange(90)},{draws.choice('FM')},D{row % LOCATIONS},{onset},positive\n")


def measure(path: Path, rows: str, settings: dict[str, str], total: int) -> None:
    done = subprocess.run([sys.executable, "-c", MEASURE, path, json.dumps(settings)], capture_output=True, check=True)
    seconds, peak, cases = json.loads(done.stdout)
    if cases != total:
        raise SystemExit(f"read {cases} cases, but wrote {total}")
    which = "all" if settings["location"] == "all" else "one"
    print(f"| {rows} | {path.stat().st_size / 1e6:.1f} | {which} | {seconds:.1f} | {peak:.0f} |", flush=True)


def main() -> None:
    print("| rows | file, MB | `location` | CPU, s | peak memory, MB |\n|--:|--:|---|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "cases.csv"
        for rows in (10_000, 250_000, 1_000_000, 2_000_000):
            for location, total in write_cases(path, rows).items():
                measure(path, f"{rows:,}", {"location": location}, total)
        write_patients(path, PATIENTS)
        for location, total in (("D0", PATIENTS // LOCATIONS), ("all", PATIENTS)):
            settings = {"location": location, "count_by": "onset", "add_up_to": "monthly"}
            measure(path, f"{PATIENTS:,} patients", settings, total)


if __name__ == "__main__":
    main()
