"""What a run prints last."""

import csv
from pathlib import Path

from malariafit.files import read_json
from malariafit.formatting import interval, percentages
from malariafit.pipeline.places import RESULTS, SUMMARY_FORMAT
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
    return "\n".join(["", *lines, *[f"All results, compared: {results / 'index.html'}"] * (len(rows) > 1)])


def _result(row: dict[str, str], results: Path) -> str:
    title = f"{unguarded(row['analysis'])}, {unguarded(row['model'])}"
    if not row["folder"]:
        return f"{title}: not fitted. {unguarded(row['reason'])}"
    summary = read_json(results / row["folder"] / "summary.json", SUMMARY_FORMAT)
    r0, per_host = interval(summary["R0"]), interval(summary["R0_human"])
    verdicts = [
        "converged" if row["converged"] == "true" else "NOT CONVERGED",
        "fits the counts" if row["fits"] == "true" else "DOES NOT FIT the counts",
        *[f"leans on the priors for {row['leans_on'].replace(';', ',')}"] * bool(row["leans_on"]),
    ]
    lines = [f"{title}: R0 {r0}, R0_human {per_host}; medians and 95% intervals", "; ".join(verdicts)]
    if "R0_periodic" in summary:
        lines.append(f"allowing for the seasons, the threshold is {interval(summary['R0_periodic'])}")
    lines += ["Do not quote it yet: raise `max_steps` under `sampling`, and run again."] * (not summary["converged"])
    lines += [
        f"{scenario['name']}: averts {percentages(scenario['share_averted'])} of cases by {scenario['to']}"
        for scenario in summary.get("scenarios", [])
    ]
    return "\n  ".join([*lines, f"Report: {results / row['folder'] / 'report.html'}"])
