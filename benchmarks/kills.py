"""Kill a run at 20 random moments, run it again each time, and compare its numbers with an unbroken run's.

python -m benchmarks.kills
"""

import os
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from .runs import copy_example, malariafit, numbers, start_run

KILLS = 20
CONFIG = "sampling: {ensembles: 2}\n"
WAYS = [(os.killpg, signal.SIGKILL), (os.kill, signal.SIGKILL), (os.killpg, signal.SIGTERM), (os.killpg, signal.SIGINT)]


def main(scratch: Path) -> None:
    began = time.monotonic()
    malariafit("run", copy_example("reference", scratch / "unbroken", CONFIG), check=True)
    seconds, truth = time.monotonic() - began, numbers(scratch / "unbroken")
    random, kills, fits = np.random.default_rng(1), 0, 0
    while kills < KILLS:
        fits += 1
        folder = copy_example("reference", scratch / str(fits), CONFIG)
        while True:
            run, wait = start_run(folder), random.uniform(0, seconds / 2)
            try:
                said = run.communicate(timeout=wait if kills < KILLS else None)[0]
                break
            except subprocess.TimeoutExpired:
                send, sign = WAYS[kills % len(WAYS)]
                send(run.pid, sign)
                kills += 1
                last = [line for line in run.communicate()[0].splitlines() if "steps (" in line][-1:]
                print(f"{kills}: {send.__name__} {sign.name} after {wait:.1f} s {last}", flush=True)
        if run.returncode or numbers(folder) != truth:
            sys.exit(f"Fit {fits} failed, or has other numbers:\n{said}")
        print(f"Fit {fits} has the unbroken run's numbers.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
