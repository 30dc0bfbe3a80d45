"""The disease-free state and the next-generation method's matrices, in symbols.

SymPy's solvers and simplifiers can run for hours, so none is called. Elimination is written out here, and it stops at
a stated size.
"""

from functools import lru_cache

import numpy as np
import sympy

from malariafit.arrays import Floats
from malariafit.dynamics.equations import at_state, rate_slopes
from malariafit.dynamics.support import occupied
from malariafit.model.code import numeric
from malariafit.model.formula import names_in, symbol
from malariafit.model.kinks import SlopeOfMaximum
from malariafit.model.structure import Model
from malariafit.model.values import Values

MAX_SIZE = 300  # numbers, names and operators in one formula: some six lines, past which nobody reads it

Matrix = list[list[sympy.Expr]]


class TooLarge(Exception):
    """There is no formula, or none within the limit."""


@lru_cache(maxsize=4096)
def size(formula: sympy.Expr) -> int:
    return 1 + sum(map(size, formula.args))


def tidy(formula: sympy.Expr, limit: int = MAX_SIZE) -> sympy.Expr:
    if size(formula) > limit:
        raise TooLarge
    # Multiplying out a sum of small terms lets them cancel, as in p * r + (1 - p) * r.
    multiplied = [sympy.expand_mul(formula)] if formula.is_Add and size(formula) < 40 else []
    return min(sympy.factor_terms(formula), formula, *multiplied, key=size)


def numbers(matrix: Matrix, named: Values) -> np.ndarray:
    return np.array([[numeric(entry)(named) for entry in row] for row in matrix])


def _without_disease(model: Model, present: list[str]) -> dict[sympy.Expr, sympy.Expr]:
    """Empty compartments become 0, and a population that is all in one compartment becomes that compartment."""
    replacements = {symbol(name): sympy.S.Zero for name in model.compartments if name not in present}
    for name, members in model.populations.items():
        holders = [member for member in members if member in present]
        if len(holders) < 2:
            replacements[symbol(name)] = sympy.Add(*map(symbol, holders))
    return replacements


def _side_of_kinks(slope: sympy.Expr, named: Values) -> sympy.Expr:
    """The slope of each min, max and abs becomes that of the term in force at these values."""
    if size(slope) > 10 * MAX_SIZE:
        raise TooLarge

    def in_force(*parts: sympy.Expr) -> sympy.Expr:
        lead, first, second = (numeric(part)(named) for part in parts)
        return parts[1] if (lead, first) > (0, second) else parts[2]

    return slope.replace(SlopeOfMaximum, in_force)


def solve(matrix: Matrix, right: Matrix, limit: int = MAX_SIZE) -> Matrix:
    """Gauss-Jordan elimination. A matrix of movements between compartments needs no pivoting."""
    rows = [left + sides for left, sides in zip(matrix, right, strict=True)]
    for i in range(len(rows)):
        if (pivot := tidy(rows[i][i], limit)) == 0:
            raise TooLarge
        rows[i] = [sympy.S.One if j == i else tidy(entry / pivot, limit) for j, entry in enumerate(rows[i])]
        for k, row in enumerate(rows):
            if k != i and row[i] != 0:
                rows[k] = [
                    entry if other == 0 else tidy(entry - row[i] * other, limit)
                    for entry, other in zip(row, rows[i], strict=True)
                ]
    return [row[len(rows) :] for row in rows]


def disease_free_formulas(model: Model, values: Values, free: Floats) -> dict[str, sympy.Expr]:
    """Only where the equations are linear and fix the state. `free` is that state in numbers."""
    equations = {
        name: sympy.Add(*(((flow.target == name) - (flow.source == name)) * flow.rate for flow in model.flows))
        for name in model.compartments
    }
    named, present = at_state(model, values, free), _present(model, free)
    no_disease = _without_disease(model, present)
    solved: dict[str, sympy.Expr] = {}
    for population, members in model.populations.items():
        unknowns = [symbol(name) for name in members if name in present]
        if not unknowns:
            continue
        total = {symbol(population): sympy.Add(*unknowns)}
        sides = [equations[unknown.name].xreplace(no_disease).xreplace(total) for unknown in unknowns]
        if sum(map(size, sides)) > MAX_SIZE:
            continue
        try:
            slopes = [[-_side_of_kinks(side.diff(unknown), named) for unknown in unknowns] for side in sides]
            if any(names_in(slope) & set(members) for row in slopes for slope in row):
                continue
            solution = solve(slopes, [[side.xreplace(dict.fromkeys(unknowns, sympy.S.Zero))] for side in sides])
        except TooLarge:
            continue
        if np.allclose(numbers(solution, named).ravel(), [named[unknown.name] for unknown in unknowns], atol=0):
            solved |= {unknown.name: row[0] for unknown, row in zip(unknowns, solution, strict=True)}
    return solved


def infection_formulas(model: Model, values: Values, free: Floats) -> tuple[Matrix, Matrix]:
    """F and V. A compartment or a population stands for its disease-free value."""
    named, no_disease = at_state(model, values, free), _without_disease(model, _present(model, free))
    position = {name: i for i, name in enumerate(model.infected)}
    new, movement = ([[sympy.S.Zero for _ in position] for _ in position] for _ in range(2))
    for flow in model.flows:
        for members, slope in rate_slopes(model, flow):
            columns = [position[name] for name in members if name in position]
            at_rest = tidy(_side_of_kinks(slope, named).xreplace(no_disease)) if columns else 0
            for column in columns:
                if flow.source in position:
                    movement[position[flow.source]][column] += at_rest
                if flow.target in position and flow.infects:
                    new[position[flow.target]][column] += at_rest
                elif flow.target in position:
                    movement[position[flow.target]][column] -= at_rest
    return new, movement


def _present(model: Model, free: Floats) -> list[str]:
    return [name for name, held in zip(model.compartments, occupied(model, free), strict=True) if held]


def transposed(matrix: Matrix) -> Matrix:
    return [list(row) for row in zip(*matrix, strict=True)]
