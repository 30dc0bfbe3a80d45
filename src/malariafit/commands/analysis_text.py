"""A model's analysis as plain text, and as JSON."""

import math
import textwrap
from collections.abc import Sequence
from typing import Any

from malariafit.dynamics.analysis import Analysis
from malariafit.dynamics.equilibria import Equilibrium
from malariafit.dynamics.formulas import Formulas
from malariafit.files import plain
from malariafit.model.printing import equation_text, formula_text
from malariafit.model.settings import names_in_dynamics

JSON_FORMAT = 1
LINE = 110


def analysis_text(analysis: Analysis, formulas: Formulas, title: str) -> str:
    model = analysis.model
    sections = {
        title: _wrapped(model.description) + _wrapped(model.source),
        "Reproduction numbers": _reproduction(analysis, formulas),
        "Notes": [line for note in analysis.notes for line in _wrapped(f"- {note}")],
        "Equations (time in days)": _equations(analysis),
        "Parameters": _parameters(analysis),
        "Disease-free state": _disease_free(analysis, formulas),
        "Next-generation matrix": _next_generation(analysis, formulas),
        "Equilibria": _equilibria(analysis),
        "Bifurcation": _wrapped(bifurcation_in_words(analysis)),
        "Sensitivity (% change in R0 for a 1% rise in the parameter)": _table(
            [
                [name, f"{index:+.8f}" if math.isfinite(index) else "not defined"]
                for name, index in sorted(analysis.sensitivity.items(), key=lambda item: -abs(item[1]))
            ]
        ),
    }
    shown = {heading: lines for heading, lines in sections.items() if lines or heading == title}
    return "\n\n".join(
        "\n".join([heading, *(f"  {line}".rstrip() for line in lines)]) for heading, lines in shown.items()
    )


def analysis_json(analysis: Analysis, formulas: Formulas) -> dict[str, Any]:
    """Plain values, with None for a number that is infinite or not defined."""
    model = analysis.model

    def described(equilibrium: Equilibrium) -> dict[str, Any]:
        return {
            "state": equilibrium.state,
            "stable": equilibrium.stable,
            "endemic": equilibrium.endemic,
            "growth": equilibrium.growth,
            "eigenvalues": [[root.real, root.imag] for root in equilibrium.eigenvalues],
        }

    return plain(
        {
            "format": JSON_FORMAT,
            "R0": analysis.R0,
            "R0_human": analysis.R0_human,
            "R0_formula": None if formulas.R0 is None else formula_text(model, formulas.R0, disease_free=True),
            "sensitivity": analysis.sensitivity,
            "equilibria": [described(equilibrium) for equilibrium in analysis.equilibria],
            "in_shares": list(analysis.in_shares),
            "drifting": [described(equilibrium) for equilibrium in analysis.drifting],
            "bifurcation": {
                "direction": analysis.bifurcation.direction,
                "critical_R0": analysis.bifurcation.critical_R0,
            },
            "disease_free": analysis.disease_free,
            "infected": list(model.infected),
            "next_generation": analysis.next_generation.tolist(),
            "quantities": analysis.quantities,
            "parameters": {name: float(analysis.values[name]) for name in _parameter_names(analysis)},
            "notes": list(analysis.notes),
        }
    )


def bifurcation_in_words(analysis: Analysis) -> str:
    direction, critical = analysis.bifurcation.direction, analysis.bifurcation.critical_R0
    if analysis.imported:
        return "None: with infections arriving from outside, there is an endemic state at any R0."
    if direction is None and any(found.endemic for found in (*analysis.equilibria, *analysis.drifting)):
        return "None found: as contacts are scaled, no single branch joins an endemic state to the disease-free one."
    if direction is None:
        return (
            "None found: no single branch of endemic states leaves the disease-free state. That is usual where "
            "nothing renews the susceptible, so that every epidemic burns out."
        )
    held = " Sizes are held as shown." if analysis.drifting or not analysis.equilibria else ""
    if direction == "forward" and critical == 1:
        return f"Forward: the endemic state shrinks to nothing as R0 falls to 1.{held}"
    opening = "Backward" if direction == "backward" else "Forward, but the branch bends back"
    cut = f", a cut of {1 - critical / analysis.R0:.1%}" if critical < analysis.R0 else ", as it is now"
    return (
        f"{opening}: R0 below 1 need not end transmission. With all contacts scaled together, the endemic "
        f"state is gone only once R0 is below {critical:.7g}{cut}.{held}"
    )


def _figure(value: float, digits: int = 10) -> str:
    return "not defined" if math.isnan(value) else f"{value + 0.0:.{digits}g}"


def _wrapped(text: str) -> list[str]:
    indent = "    " if " = " in text[:40] else ""
    if text.startswith("- "):
        indent = "  "
    return textwrap.wrap(text, LINE, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False)


def _table(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]


def _reproduction(analysis: Analysis, formulas: Formulas) -> list[str]:
    model = analysis.model
    lines = _table(
        [
            ["R0", _figure(analysis.R0), "the spectral radius of the next-generation matrix"],
            ["R0_human", _figure(analysis.R0_human), f"cases in {model.host} per case in {model.host}"],
            *(
                [name, _figure(value), formula_text(model, model.quantities[name])]
                for name, value in analysis.quantities.items()
            ),
        ]
    )
    if formulas.R0 is None:
        return [*lines, "R0 has no short formula in this model."] if math.isfinite(analysis.R0) else lines
    text = formula_text(model, formulas.R0, disease_free=True)
    lines += _wrapped(f"R0 = {text}")
    return [*lines, "where ° marks a value at the disease-free state."] if "°" in text else lines


def _equations(analysis: Analysis) -> list[str]:
    texts = [equation_text(analysis.model, name) for name in analysis.model.compartments]
    texts += [f"{name} = {' + '.join(members)}" for name, members in analysis.model.populations.items()]
    return [line for text in texts for line in _wrapped(text)]


def _parameter_names(analysis: Analysis) -> list[str]:
    used = names_in_dynamics(analysis.model)
    return [name for name in analysis.model.parameters if name in used]


def _parameters(analysis: Analysis) -> list[str]:
    rows = []
    for name in _parameter_names(analysis):
        parameter, origin = analysis.model.parameters[name], ""
        if parameter.prior:
            origin = f"median of {parameter.prior}"
        elif parameter.calibrates:
            origin = f"solved from {parameter.calibrates}"
        elif parameter.uses:
            origin = textwrap.shorten(formula_text(analysis.model, parameter.formula), 60, placeholder=" ...")
        rows.append([name, _figure(analysis.values[name], 8), parameter.unit, origin])
    return _table(rows)


def _disease_free(analysis: Analysis, formulas: Formulas) -> list[str]:
    model, state = analysis.model, analysis.disease_free
    if any(map(math.isnan, state.values())):
        return []
    solved = {
        name: f"= {formula_text(model, formula, disease_free=True)}" for name, formula in formulas.disease_free.items()
    }
    rows = [[name, _figure(count), solved.get(name, "")] for name, count in state.items() if count]
    return [*_table(rows), "The other compartments are empty."]


def _next_generation(analysis: Analysis, formulas: Formulas) -> list[str]:
    if not math.isfinite(analysis.R0):
        return []
    model = analysis.model
    rows = [["new infections in", "from one in", "", ""]]
    for i, target in enumerate(model.infected):
        for j, source in enumerate(model.infected):
            if entry := analysis.next_generation[i, j]:
                formula = formulas.next_generation and formulas.next_generation[i][j]
                text = f"= {formula_text(model, formula, disease_free=True)}" if formula else ""
                rows.append([target, source, _figure(entry), text])
    return [*_table(rows), "The other entries are 0."]


def _equilibria(analysis: Analysis) -> list[str]:
    lines = _state_table(analysis.equilibria) if analysis.equilibria else ["None: see the notes."]
    if analysis.equilibria and not any(equilibrium.endemic for equilibrium in analysis.equilibria):
        lines.append("No endemic equilibrium was found.")
    if analysis.drifting:
        lines += ["", "Not equilibria: where the shares would settle if the sizes were held."]
        lines += _state_table(analysis.drifting)
    return lines


def _state_table(equilibria: Sequence[Equilibrium]) -> list[str]:
    def leading(equilibrium: Equilibrium) -> str:
        root = equilibrium.eigenvalues[0] if equilibrium.eigenvalues else complex(math.nan)
        return _figure(root.real, 4) + (f" ± {abs(root.imag):.4g}i" if root.imag else "")

    growing = [name for name in equilibria[0].growth if any(found.growth[name] for found in equilibria)]
    return _table(
        [
            ["", *("endemic" if found.endemic else "disease-free" for found in equilibria)],
            ["", *("stable" if found.stable else "unstable" for found in equilibria)],
            *([name, *(_figure(found.state[name]) for found in equilibria)] for name in equilibria[0].state),
            *(
                [f"growth of {name} a day", *(_figure(found.growth[name], 4) for found in equilibria)]
                for name in growing
            ),
            ["leading eigenvalue", *map(leading, equilibria)],
        ]
    )
