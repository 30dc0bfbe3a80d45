"""The jobs before fitting."""

from pathlib import Path

from malariafit.files import read_json, write_json, write_table, write_text
from malariafit.pipeline.places import WORKING_FORMAT


def data(planned: Path, series: Path, table: Path) -> None:
    counts = read_json(planned, WORKING_FORMAT)
    write_json(series, counts)
    columns = {key: counts[key] for key in ("start", "end", "cases", "population")}
    write_table(table, {"location": [counts["location"]] * len(counts["start"])} | columns)


def model(planned: Path, listing: Path) -> None:
    """Compile a kernel once, before the jobs that share it, and leave its source to be read."""
    from malariafit.solver.cache import compile_kernel

    source = read_json(planned, WORKING_FORMAT)["source"]
    compile_kernel(source)
    write_text(listing, source)
