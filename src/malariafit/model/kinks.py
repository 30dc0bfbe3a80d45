"""min, max and abs, and their slopes.

SymPy's own compare their arguments symbolically, which can take minutes, and differentiate into complex parts. At a
kink these take the slope on the side of increase, which is the one that matters to an empty compartment.
"""

from typing import Any

import numpy as np
import sympy


class Maximum(sympy.Function):
    @classmethod
    def eval(cls, first: sympy.Expr, second: sympy.Expr) -> sympy.Expr | None:
        return max(first, second) if all(term.is_Number and term.is_finite for term in (first, second)) else None

    def _eval_derivative(self, name: sympy.Symbol) -> sympy.Expr:
        first, second = self.args
        return SlopeOfMaximum(first - second, first.diff(name), second.diff(name))


class Minimum(sympy.Function):
    @classmethod
    def eval(cls, first: sympy.Expr, second: sympy.Expr) -> sympy.Expr | None:
        return min(first, second) if all(term.is_Number and term.is_finite for term in (first, second)) else None

    def _eval_derivative(self, name: sympy.Symbol) -> sympy.Expr:
        first, second = self.args
        return -SlopeOfMaximum(second - first, -first.diff(name), -second.diff(name))


class Magnitude(sympy.Function):
    @classmethod
    def eval(cls, term: sympy.Expr) -> sympy.Expr | None:
        return abs(term) if term.is_Number else None

    def _eval_derivative(self, name: sympy.Symbol) -> sympy.Expr:
        return self.args[0].diff(name) * SlopeOfMaximum(self.args[0], 1, -1)


class SlopeOfMaximum(sympy.Function):
    """Of the first term's lead over the second, and the two terms' slopes."""

    @classmethod
    def eval(cls, lead: sympy.Expr, first: sympy.Expr, second: sympy.Expr) -> sympy.Expr | None:
        return first if first == second else None


def slope_of_maximum(lead: Any, first: Any, second: Any) -> Any:
    return np.where(lead > 0, first, np.where(lead < 0, second, np.maximum(first, second)))
