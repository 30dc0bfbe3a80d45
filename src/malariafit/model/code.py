"""Printing an expression as Python that both NumPy and Numba run.

Only numbers, operators, NumPy functions and the caller's own variable names are printed: never a user's text.
"""

from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

import numpy as np
import sympy

from malariafit.model.formula import names_in
from malariafit.model.kinks import Magnitude, Maximum, Minimum, SlopeOfMaximum, slope_of_maximum

_FUNCTIONS = {
    sympy.exp: "np.exp({})",
    sympy.log: "np.log({})",
    sympy.sin: "np.sin({})",
    sympy.cos: "np.cos({})",
    sympy.tanh: "np.tanh({})",
    Magnitude: "np.abs({})",
    Minimum: "np.minimum({}, {})",
    Maximum: "np.maximum({}, {})",
    # The rest arise only from derivatives, and from SymPy's rewriting of sqrt(x^2).
    SlopeOfMaximum: "slope_of_maximum({}, {}, {})",
    sympy.Abs: "np.abs({})",
    sympy.sign: "np.sign({})",
}


def to_code(expression: sympy.Expr, variables: Mapping[str, str]) -> str:
    """`variables` gives the code that stands for each name."""
    if expression.is_Symbol:
        return variables[expression.name]
    if expression.is_Atom:
        value = complex(expression)
        return f"({value.real!r})" if np.isfinite(value) and not value.imag else "np.nan"
    parts = [to_code(part, variables) for part in expression.args]
    if expression.is_Add or expression.is_Mul:
        return "(" + (" + " if expression.is_Add else " * ").join(parts) + ")"
    if expression.is_Pow:
        return _power(parts[0], expression.exp, parts[1])
    return _FUNCTIONS[expression.func].format(*parts)


def _power(base: str, exponent: sympy.Expr, exponent_code: str) -> str:
    # Reciprocals, roots and whole powers stay in SIMD lanes; a call to pow does not.
    if exponent.is_Number and exponent < 0:
        return f"(1.0 / {_power(base, -exponent, repr(float(-exponent)))})"
    if exponent == sympy.S.Half:
        return f"np.sqrt({base})"
    if exponent.is_Integer and exponent < 10:
        return base if exponent == 1 else f"({base} ** {int(exponent)})"
    return f"np.power({base}, {exponent_code})"


@cache
def numeric(expression: sympy.Expr) -> Callable[[Mapping[str, Any]], Any]:
    """The expression as a function of a mapping from names to NumPy numbers or arrays, which broadcast."""
    names = sorted(names_in(expression))
    code = to_code(expression, {name: f"values[names[{i}]]" for i, name in enumerate(names)})
    if not names:
        code = f"np.float64({code})"
    return eval(f"lambda values: {code}", {"np": np, "names": names, "slope_of_maximum": slope_of_maximum})
