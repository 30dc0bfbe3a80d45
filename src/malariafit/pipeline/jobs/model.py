"""Compiling a kernel once, before the jobs that share it. Its source is left to be read."""

from pathlib import Path

from malariafit.files import write_text
from malariafit.pipeline.slices import KernelSlice, read_slice
from malariafit.solver.cache import compile_kernel


def run(planned: Path, listing: Path) -> None:
    source = read_slice(planned, KernelSlice)["source"]
    compile_kernel(source)
    write_text(listing, source)
