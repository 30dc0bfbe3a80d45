"""Writing one fit's report."""

from pathlib import Path

from malariafit.assessment.results import Tables
from malariafit.pipeline.slices import read_slice, read_summary
from malariafit.report.pages import write_report


def run(summary: Path, tables: Path, page: Path) -> None:
    write_report(page, read_summary(summary), read_slice(tables, Tables))
