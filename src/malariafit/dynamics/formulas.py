"""The disease-free state, the next-generation matrix and R0, as formulas.

SymPy's solvers and simplifiers can run for hours, so none is called. Elimination is written out here, it stops at a
stated size, and each result is kept only if it agrees with the numbers.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache, reduce

import numpy as np
import sympy

from malariafit.dynamics.analysis import Analysis
from malariafit.dynamics.equations import at_state, rate_slopes
from malariafit.dynamics.support import occupied
from malariafit.model.code import numeric
from malariafit.model.formula import names_in, symbol
from malariafit.model.kinks import Maximum, SlopeOfMaximum
from malariafit.model.structure import Model
from malariafit.model.values import Values

MAX_SIZE = 300  # numbers, names and operators in one formula: some six lines, past which nobody reads it

Matrix = list[list[sympy.Expr]]


@dataclass(frozen=True)
class Formulas:
    """In `next_generation` and `R0`, a compartment or a population stands for its disease-free value."""

    disease_free: dict[str, sympy.Expr]  # only where the equations are linear and fix the state
    next_generation: Matrix | None
    R0: sympy.Expr | None


class _TooLarge(Exception):
    pass


def derive_formulas(analysis: Analysis) -> Formulas:
    model, free = analysis.model, np.array(list(analysis.disease_free.values()))
    equations = {
        name: sympy.Add(*(((flow.target == name) - (flow.source == name)) * flow.rate for flow in model.flows))
        for name in model.compartments
    }
    if not np.isfinite(analysis.R0):
        return Formulas({}, None, None)
    named = at_state(model, analysis.values, free)
    present = [name for name, held in zip(model.compartments, occupied(model, free), strict=True) if held]
    no_disease = _without_disease(model, present)
    with np.errstate(all="ignore"):
        solved = _disease_free(model, equations, present, no_disease, named)
        try:
            matrix = _next_generation(model, no_disease, named)
        except _TooLarge:
            return Formulas(solved, None, None)
        if not np.allclose(_numbers(matrix, named), analysis.next_generation, rtol=1e-8, atol=0):
            return Formulas(solved, None, None)
        return Formulas(solved, matrix, _spectral_radius(matrix, named))


@lru_cache(maxsize=4096)
def _size(formula: sympy.Expr) -> int:
    return 1 + sum(map(_size, formula.args))


def _tidy(formula: sympy.Expr) -> sympy.Expr:
    if _size(formula) > MAX_SIZE:
        raise _TooLarge
    # Multiplying out a sum of small terms lets them cancel, as in p * r + (1 - p) * r.
    multiplied = [sympy.expand_mul(formula)] if formula.is_Add and _size(formula) < 40 else []
    return min(sympy.factor_terms(formula), formula, *multiplied, key=_size)


def _numbers(matrix: Matrix, named: Values) -> np.ndarray:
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
    if _size(slope) > 10 * MAX_SIZE:
        raise _TooLarge

    def in_force(*parts: sympy.Expr) -> sympy.Expr:
        lead, first, second = (numeric(part)(named) for part in parts)
        return parts[1] if (lead, first) > (0, second) else parts[2]

    return slope.replace(SlopeOfMaximum, in_force)


def _solve(matrix: Matrix, right: Matrix) -> Matrix:
    """Gauss-Jordan elimination. A matrix of movements between compartments needs no pivoting."""
    rows = [left + sides for left, sides in zip(matrix, right, strict=True)]
    for i in range(len(rows)):
        if (pivot := _tidy(rows[i][i])) == 0:
            raise _TooLarge
        rows[i] = [sympy.S.One if j == i else _tidy(entry / pivot) for j, entry in enumerate(rows[i])]
        for k, row in enumerate(rows):
            if k != i and row[i] != 0:
                rows[k] = [
                    entry if other == 0 else _tidy(entry - row[i] * other)
                    for entry, other in zip(row, rows[i], strict=True)
                ]
    return [row[len(rows) :] for row in rows]


def _disease_free(
    model: Model,
    equations: dict[str, sympy.Expr],
    present: list[str],
    no_disease: dict[sympy.Expr, sympy.Expr],
    named: Values,
) -> dict[str, sympy.Expr]:
    solved: dict[str, sympy.Expr] = {}
    for population, members in model.populations.items():
        unknowns = [symbol(name) for name in members if name in present]
        if not unknowns:
            continue
        total = {symbol(population): sympy.Add(*unknowns)}
        sides = [equations[unknown.name].xreplace(no_disease).xreplace(total) for unknown in unknowns]
        if sum(map(_size, sides)) > MAX_SIZE:
            continue
        try:
            slopes = [[-_side_of_kinks(side.diff(unknown), named) for unknown in unknowns] for side in sides]
            if any(names_in(slope) & set(members) for row in slopes for slope in row):
                continue
            solution = _solve(slopes, [[side.xreplace(dict.fromkeys(unknowns, sympy.S.Zero))] for side in sides])
        except _TooLarge:
            continue
        if np.allclose(_numbers(solution, named).ravel(), [named[unknown.name] for unknown in unknowns], atol=0):
            solved |= {unknown.name: row[0] for unknown, row in zip(unknowns, solution, strict=True)}
    return solved


def _next_generation(model: Model, no_disease: dict[sympy.Expr, sympy.Expr], named: Values) -> Matrix:
    position = {name: i for i, name in enumerate(model.infected)}
    # Both are held transposed, because F V^-1 is the transpose of the solution of V' X = F'.
    new, movement = ([[sympy.S.Zero for _ in position] for _ in position] for _ in range(2))
    for flow in model.flows:
        for members, slope in rate_slopes(model, flow):
            columns = [position[name] for name in members if name in position]
            at_rest = _tidy(_side_of_kinks(slope, named).xreplace(no_disease)) if columns else 0
            for column in columns:
                if flow.source in position:
                    movement[column][position[flow.source]] += at_rest
                if flow.target in position and flow.infects:
                    new[column][position[flow.target]] += at_rest
                elif flow.target in position:
                    movement[column][position[flow.target]] -= at_rest
    return [list(row) for row in zip(*_solve(movement, new), strict=True)]


def _spectral_radius(matrix: Matrix, named: Values) -> sympy.Expr | None:
    """The first candidate that is the largest eigenvalue at these values, and at others scattered about them."""
    random = np.random.default_rng(0)
    trials = [named, *({name: value * random.uniform(0.5, 1) for name, value in named.items()} for _ in range(6))]
    trials = [trial for trial in trials if np.isfinite(_numbers(matrix, trial)).all()]
    radii = [np.abs(np.linalg.eigvals(_numbers(matrix, trial))).max() for trial in trials]
    for candidate in _candidates(matrix):
        if _size(candidate) <= MAX_SIZE and np.allclose([numeric(candidate)(t) for t in trials], radii, 1e-9, 0):
            return candidate
    return None


def _candidates(matrix: Matrix) -> Iterator[sympy.Expr]:
    entries = [i for i, row in enumerate(matrix) if any(entry != 0 for entry in row)]
    own = [matrix[i][i] for i in entries]
    cycles = sympy.Add(*(matrix[i][j] * matrix[j][i] for i in entries for j in entries if i < j))
    yield sympy.factor_terms(sympy.Add(*own))  # one route of infection
    yield sympy.sqrt(sympy.factor_terms(cycles), evaluate=False)  # hosts and vectors
    if cycles == 0 and len(own) > 1:
        yield reduce(Maximum, own)  # separate strains
    if len(own) == 2:
        yield (own[0] + own[1] + sympy.sqrt((own[0] - own[1]) ** 2 + 4 * cycles)) / 2
