"""The report of one fit, and the index of all."""

import warnings
from collections.abc import Iterator
from pathlib import Path

from malariafit.assessment.summaries import Table
from malariafit.files import atomic, write_table, write_text
from malariafit.report import count_plots, parameter_plots, r0_plots
from malariafit.report.page import render_page
from malariafit.report.plot import Plot
from malariafit.report.style import render, styled

FOREST_ROWS = 60  # in one figure, which then fits a printed page


def write_report(path: Path, summary: Table, tables: Table) -> None:
    figures = _save(_plots(summary, tables), path.parent / "figures", for_print="traces" in tables)
    write_text(path, render_page("report.html", s=summary, tables=tables, figures=figures))


def write_index(path: Path, rows: list[Table], comparisons: dict[str, list[Table]]) -> None:
    fitted = [row for row in rows if row["summary"]]
    several = {key: len({row[key] for row in fitted}) > 1 for key in ("analysis", "model")}
    marks = [
        {
            "label": " · ".join(
                [row["title"]] * (several["analysis"] or not several["model"]) + [row["model"]] * several["model"]
            ),
            "trusted": row["summary"]["converged"] and row["summary"]["fits"],
        }
        | {name: row["summary"][name] for name in ("R0", "R0_human")}
        for row in fitted
    ]
    forests = (
        (f"forest_{1 + first // FOREST_ROWS}", r0_plots.forest(marks[first : first + FOREST_ROWS]))
        for first in range(0, len(marks), FOREST_ROWS)
    )
    figures = _save(forests, path.parent / "figures", for_print=True)
    write_text(path, render_page("index.html", rows=rows, fitted=fitted, comparisons=comparisons, figures=figures))


def _plots(summary: Table, tables: Table) -> Iterator[tuple[str, Plot]]:
    frequency = summary["data"]["frequency"]
    yield "r0", r0_plots.distribution(tables["r0"])
    yield "fit", count_plots.fit(tables["fit"], frequency)
    if len(tables["r0_by_year"]["year"]) > 1:
        yield "r0_by_year", r0_plots.by_year(tables["r0_by_year"])
    if "season" in tables:
        yield "season", r0_plots.season(tables["season"])
    if "projection" in tables:
        yield "projection", count_plots.projection(tables["projection"], frequency)
        for i, (table, scenario) in enumerate(zip(tables["scenarios"], summary["scenarios"], strict=True), 1):
            yield f"scenario_{i}", count_plots.scenario(table, frequency, scenario["name"])
        if summary["control"]["sensitivity"]:
            yield "sensitivity", r0_plots.sensitivity(summary["control"]["sensitivity"])
    if "traces" in tables:
        rows = {row["name"]: row for row in tables["parameters"]}
        yield "prior_fit", count_plots.prior_fit(tables["prior_fit"], frequency)
        yield "residuals", count_plots.residuals(tables["fit"], frequency)
        yield "marginals", parameter_plots.marginals(tables["marginals"], rows)
        yield (
            "methods",
            parameter_plots.methods([rows[name] for name in ("R0", *tables["marginals"]) if name != "noise"]),
        )
        yield "traces", parameter_plots.traces(tables["traces"])
        if tables["profile"]:
            yield "profile", r0_plots.profile(tables["profile"])
            yield "prior_sensitivity", r0_plots.prior_sensitivity(summary["prior_sensitivity"])


def _save(plots: Iterator[tuple[str, Plot]], folder: Path, *, for_print: bool) -> dict[str, Table]:
    """Each figure as SVG (and PDF) and CSV. Returns what the page shows."""
    shown, written = {}, set()
    with styled(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # the browser, not Matplotlib, draws the text
        for name, plot in plots:
            pictures = {"svg": render(plot.figure)}
            if for_print:
                plot.figure.set_layout_engine("none")  # it has just been laid out
                pictures["pdf"] = render(plot.figure, "pdf")
            for kind, picture in pictures.items():
                with atomic(folder / f"{name}.{kind}") as partial:
                    partial.write_bytes(picture)
            write_table(folder / f"{name}.csv", plot.numbers)
            shown[name] = {"svg": pictures["svg"], "caption": plot.caption}
            written |= {f"{name}.{kind}" for kind in (*pictures, "csv")}
    for stale in folder.glob("*.csv"):
        # A figure of an earlier run, known by its twin files, must not pass for one of this run.
        for path in map(stale.with_suffix, (".pdf", ".csv", ".svg")) if stale.with_suffix(".svg").exists() else ():
            if path.name not in written:
                path.unlink(missing_ok=True)
    return shown
