"""The page that sets each paper's figures beside ours.

Usage: page.py PRINTED REFITS OUTPUT
"""

import sys
from pathlib import Path

from compare import analysed, compared
from matplotlib.figure import Figure

from malariafit.dynamics.simulation import simulate
from malariafit.files import read_json, write_text
from malariafit.report.model_diagram import flow_diagram
from malariafit.report.model_pictures import bifurcation_figure, sensitivity_figure, trajectory_figure
from malariafit.report.page import render_page
from malariafit.report.style import BLUE, GREY, INK, ORANGE, new_figure, render, styled
from malariafit.yaml_file import read_yaml


def picture(paper: dict) -> Figure:
    analysis = analysed(paper["model"], "paper", **paper.get("set", {}))
    if paper["picture"] == "sensitivity":
        return sensitivity_figure(analysis.sensitivity)
    if paper["picture"] == "bifurcation":
        return bifurcation_figure(analysis.model, analysis.bifurcation.branch, analysis.R0)
    trajectory = simulate(analysis.model, paper["until"], paper["until"] / 200)
    return trajectory_figure(analysis.model, trajectory, paper.get("time_unit", "days"))


def counts_figure(fit: dict) -> Figure:
    figure = new_figure()
    axes = figure.subplots()
    for refit in fit["refits"]:
        (line,) = axes.plot(fit["years"], [cases / 1e6 for cases in refit["cases"]], color=BLUE, alpha=0.45, lw=1)
    (dots,) = axes.plot(fit["years"], [cases / 1e6 for cases in fit["counts"]], "o", color=INK)
    axes.legend([dots, line], ["reported", "refits"])
    axes.set(ylabel="cases, millions", ylim=(0, None))
    return figure


def range_figure(fit: dict) -> Figure:
    figure = new_figure()
    axes = figure.subplots()
    for key, label, look in (("refits", "refits", BLUE), ("held", "R0 held, no noise added", ORANGE)):
        r0, misses = [entry["R0"] for entry in fit[key]], [100 * entry["miss"] for entry in fit[key]]
        axes.plot(r0, misses, "o" if key == "refits" else "s-", color=look, label=label)
    axes.axvline(1, color=GREY, linestyle=":")
    axes.set(xscale="log", xlabel="R0", ylabel="miss, % of the mean count")
    axes.set_ylim(0, 1.1 * axes.get_ylim()[1])
    axes.xaxis.set_major_formatter("{x:g}")
    axes.legend(loc="lower right")
    return figure


def main(printed: str, refits: str, output: str) -> None:
    papers, fit = read_yaml(Path(printed), printed)["papers"], read_json(Path(refits), 1)
    with styled():
        for paper in papers:
            model = analysed(paper["model"], "paper").model
            paper |= {
                "source": model.source,
                "rows": [compared(paper["model"], row) for row in paper["rows"]],
                "figures": {"flow diagram": render(flow_diagram(model)), paper["picture"]: render(picture(paper))},
            }
        figures = {"counts": render(counts_figure(fit)), "range": render(range_figure(fit))}
    page = render_page("template.html", Path(__file__).parent, papers=papers, fit=fit, figures=figures)
    write_text(Path(output), page)


if __name__ == "__main__":
    main(*sys.argv[1:])
