"""The disease-free state, the next-generation matrix and R0 as formulas, each kept only if the numbers agree."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import reduce

import numpy as np
import sympy

from malariafit.dynamics import algebra
from malariafit.dynamics.algebra import MAX_SIZE, Matrix, numbers, size, transposed
from malariafit.dynamics.analysis import Analysis
from malariafit.dynamics.equations import at_state
from malariafit.dynamics.onward import onward_model
from malariafit.model.code import numeric
from malariafit.model.kinks import Maximum
from malariafit.model.values import Values


@dataclass(frozen=True)
class Formulas:
    """In `next_generation` and `R0`, a compartment or a population stands for its disease-free value."""

    disease_free: dict[str, sympy.Expr]  # only where the equations are linear and fix the state
    next_generation: Matrix | None
    R0: sympy.Expr | None


def derive_formulas(analysis: Analysis) -> Formulas:
    model, free = onward_model(analysis.model), np.array(list(analysis.disease_free.values()))
    if not np.isfinite(analysis.R0):
        return Formulas({}, None, None)
    named = at_state(model, analysis.values, free)
    with np.errstate(all="ignore"):
        solved = algebra.disease_free_formulas(model, analysis.values, free)
        try:
            new, movement = algebra.infection_formulas(model, analysis.values, free)
            matrix = transposed(algebra.solve(transposed(movement), transposed(new)))
        except algebra.TooLarge:
            return Formulas(solved, None, None)
        if not np.allclose(numbers(matrix, named), analysis.next_generation, rtol=1e-8, atol=0):
            return Formulas(solved, None, None)
        return Formulas(solved, matrix, _spectral_radius(matrix, named))


def _spectral_radius(matrix: Matrix, named: Values) -> sympy.Expr | None:
    """The first candidate that is the largest eigenvalue at these values, and at others scattered about them."""
    random = np.random.default_rng(0)
    trials = [named, *({name: value * random.uniform(0.5, 1) for name, value in named.items()} for _ in range(6))]
    trials = [trial for trial in trials if np.isfinite(numbers(matrix, trial)).all()]
    radii = [np.abs(np.linalg.eigvals(numbers(matrix, trial))).max() for trial in trials]
    for candidate in _candidates(matrix):
        if size(candidate) <= MAX_SIZE and np.allclose([numeric(candidate)(t) for t in trials], radii, 1e-9, 0):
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
