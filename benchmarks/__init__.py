"""Measurements of speed, scale and calibration. Run each from the top of the checkout: python -m benchmarks.NAME."""

import os
from pathlib import Path

# As in the workflow's jobs. It is read when NumPy loads.
os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")

ROOT = Path(__file__).resolve().parents[1]
SCRATCH = ROOT / "benchmarks" / "scratch"
