"""Putting the counts, as they were read, among the results."""

from pathlib import Path

from malariafit.files import read_json, write_json, write_table
from malariafit.pipeline.slices import WORKING_FORMAT


def run(planned: Path, series: Path, table: Path) -> None:
    counts = read_json(planned, WORKING_FORMAT)
    write_json(series, counts)
    columns = {key: counts[key] for key in ("start", "end", "cases", "population")} | counts.get("columns", {})
    write_table(table, {"location": [counts["location"]] * len(counts["start"])} | columns)
