"""What a run prints last."""

import csv
from pathlib import Path

from malariafit.formatting import interval
from malariafit.pipeline.places import RESULTS
from malariafit.text import unguarded

MOST_SHOWN = 8


def closing_words(folder: Path) -> str:
    """Each result with its verdicts and its report. Paths start with `folder`."""
    results = folder / RESULTS
    with (results / "summary.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    if len(rows) > MOST_SHOWN:
        fitted = [row for row in rows if row["folder"]]
        converged = [row for row in fitted if row["converged"] == "true"]
        lines = [
            f"{len(fitted)} of {len(rows)} fitted; {len(converged)} converged, and "
            f"{sum(row['fits'] == 'true' for row in converged)} of those fit the counts."
        ]
    else:
        lines = [_result(row, results) for row in rows]
    return "\n".join(["", *lines, *[f"All results: {results / 'index.html'}"] * (len(rows) > 1)])


def _result(row: dict[str, str], results: Path) -> str:
    title = f"{unguarded(row['analysis'])}, {unguarded(row['model'])}"
    if not row["folder"]:
        return f"{title}: not fitted. {unguarded(row['reason'])}"
    r0, per_host = (
        interval(
            {
                key: float(row[name + end] or "nan")
                for key, end in (("median", ""), ("q025", "_q025"), ("q975", "_q975"))
            }
        )
        for name in ("R0", "R0_human")
    )
    verdicts = [
        "converged" if row["converged"] == "true" else "NOT CONVERGED",
        "fits the counts" if row["fits"] == "true" else "DOES NOT FIT the counts",
        *[f"leans on the priors for {row['leans_on'].replace(';', ',')}"] * bool(row["leans_on"]),
    ]
    return (
        f"{title}: R0 {r0}, R0_human {per_host}; medians and 95% intervals\n"
        f"  {'; '.join(verdicts)}\n  Report: {results / row['folder'] / 'report.html'}"
    )
