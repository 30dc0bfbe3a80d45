"""Writing a formula as a model file would have it."""

import sympy
from sympy.printing.str import StrPrinter

from malariafit.model.formula import symbol
from malariafit.model.kinks import Magnitude, Maximum, Minimum
from malariafit.model.structure import Model

_NAMES = {Minimum: "min", Maximum: "max", Magnitude: "abs"}
_LAST = "\uffff"  # SymPy orders factors by name, and a reader expects rates before compartments


class _Printer(StrPrinter):
    def _print_Float(self, number: sympy.Float) -> str:
        return f"{float(number):.10g}"

    def _print_Function(self, call: sympy.Expr) -> str:
        name = _NAMES.get(call.func, call.func.__name__.lower())
        return f"{name}({self.stringify(call.args, ', ')})"


def formula_text(model: Model, formula: sympy.Expr, disease_free: bool = False) -> str:
    """With `disease_free`, compartments and populations are marked as their disease-free values, as in S°."""
    states = [*model.compartments, *model.populations]
    mark = "°" if disease_free else ""
    renamed = {symbol(name): sympy.Symbol(f"{_LAST}{i:03}{name}{mark}") for i, name in enumerate(states)}
    first, *rest = _Printer().doprint(_renamed(formula, renamed)).split(_LAST)
    text = first + "".join(part[3:] for part in rest)
    return text.replace("**", "^").replace("*", " * ").replace("/", " / ")


def _renamed(formula: sympy.Expr, names: dict[sympy.Expr, sympy.Expr]) -> sympy.Expr:
    if not formula.args:
        return names.get(formula, formula)
    return formula.func(*(_renamed(part, names) for part in formula.args), evaluate=False)


def equation_text(model: Model, compartment: str) -> str:
    """Its arrivals and then its departures, in the order of the flows."""

    def term(rate: sympy.Expr) -> str:
        text = formula_text(model, rate)
        return f"({text})" if rate.is_Add or text.startswith("-") else text

    terms = [f"+ {term(flow.rate)}" for flow in model.flows if flow.target == compartment]
    terms += [f"- {term(flow.rate)}" for flow in model.flows if flow.source == compartment]
    return f"d{compartment}/dt = {' '.join(terms).removeprefix('+ ') or 0}"
