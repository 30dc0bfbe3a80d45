"""The jobs that write pages."""

from pathlib import Path

from malariafit.assessment.summaries import Table
from malariafit.files import read_json, write_table
from malariafit.pipeline.places import SUMMARY_FORMAT, WORKING_FORMAT
from malariafit.report.pages import write_index, write_report
from malariafit.report.plot import columns


def report(summary: Path, tables: Path, page: Path) -> None:
    write_report(page, read_json(summary, SUMMARY_FORMAT), read_json(tables, WORKING_FORMAT))


def index(planned: Path, page: Path, table: Path) -> None:
    plan, results = read_json(planned, WORKING_FORMAT), page.parent
    rows = [
        row | {"summary": row["folder"] and read_json(results / row["folder"] / "summary.json", SUMMARY_FORMAT)}
        for row in plan["rows"]
    ]
    flat = [_flat(row) for row in rows]
    write_table(table, columns(flat, *flat[0]))
    titles = {row["folder"]: row["title"] for row in rows}
    comparisons = {titles[fits[0]]: _compare(results, home, fits) for home, fits in plan["comparisons"].items()}
    write_index(page, rows, comparisons)


def _compare(results: Path, home: str, fits: list[str]) -> list[Table]:
    from malariafit.assessment.leave_one_out import compare

    scores = [read_json(results / fit / "interim" / "leave_one_out.json", WORKING_FORMAT) for fit in fits]
    rows = compare({score["model"]: score for score in scores})
    write_table(results / home / "comparison.csv", columns(rows, *rows[0]))
    return rows


def _flat(row: Table) -> Table:
    summary = row["summary"] or {"converged": False, "fits": False}
    flat = {key: row[key] for key in ("analysis", "location", "model")}
    flat |= {key: summary[key] for key in ("converged", "fits")}
    for name in ("R0", "R0_human"):
        quantity = summary.get(name, {})
        flat |= {name: quantity.get("median")} | {f"{name}_{key}": quantity.get(key) for key in ("q025", "q975")}
    flat["P_R0_above_1"] = summary.get("P_R0_above_1")
    flat |= {key: summary.get("diagnostics", {}).get(key) for key in ("max_rhat", "min_ess")}
    flat["leans_on"] = "; ".join(prior["prior"] for prior in summary.get("prior_sensitivity", []) if prior["leans"])
    return flat | {"folder": row["folder"], "reason": row["problem"], "format": SUMMARY_FORMAT}
