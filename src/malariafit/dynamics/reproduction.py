"""R0 and R0_human, from the next-generation matrix of the declared flows (van den Driessche & Watmough 2002)."""

from typing import NamedTuple

import numpy as np

from malariafit.arrays import Floats
from malariafit.dynamics.disease_free import disease_free_state, solve_each
from malariafit.dynamics.equations import jacobian
from malariafit.dynamics.onward import onward_model
from malariafit.model.structure import Model
from malariafit.model.values import Values

ROUNDING = 1e-10  # as a share of the largest entry


class Reproduction(NamedTuple):
    """NaN where there is no disease-free state, the infected never leave, or infection runs backwards.

    Infinite where the infected multiply with no new infection. `soundness` says which flow is to blame.
    """

    R0: Floats
    R0_human: Floats


def infection_matrices(model: Model, values: Values, state: Floats) -> tuple[Floats, Floats]:
    """F (new infections) and V (all other movement), each (..., infected, infected), at a disease-free state."""
    new = jacobian(model, values, state, model.infected, infections=True)
    return new, new - jacobian(model, values, state, model.infected)


def next_generation_matrix(model: Model, values: Values) -> Floats:
    """F V^-1: the new infections in each row's compartment that one individual in each column's compartment causes."""
    return _next_generation(onward_model(model), values)[0]


def _next_generation(model: Model, values: Values) -> tuple[Floats, Floats]:
    """Also the days for which one individual in each compartment stays infected, (..., infected)."""
    new, movement = infection_matrices(model, values, disease_free_state(model, values))
    solved = solve_each(movement.mT, np.concatenate([new.mT, np.ones_like(new[..., :1])], -1))
    return solved[..., :-1].mT, solved[..., -1]


def reproduction_numbers(model: Model, values: Values) -> Reproduction:
    model = onward_model(model)
    with np.errstate(all="ignore"):
        matrix, days = _next_generation(model, values)
        backwards = matrix.min((-1, -2)) < -ROUNDING * np.abs(matrix).max((-1, -2))
        endless = (days < 0).any(-1)
        numbers = radii(model, matrix)
        return Reproduction(*(np.select([endless, backwards], [np.inf, np.nan], radius)[()] for radius in numbers))


def radii(model: Model, matrix: Floats) -> Reproduction:
    # Rows where no infection arrives are zero, and add nothing to the spectrum.
    targets = {flow.target for flow in model.flows if flow.infects}
    entries = [i for i, name in enumerate(model.infected) if name in targets]
    host = [i for i in entries if model.infected[i] in model.populations[model.host]]
    others = [i for i in entries if i not in host]

    def block(rows: list[int], columns: list[int]) -> Floats:
        return matrix[..., rows, :][..., columns]

    r0 = spectral_radius(block(entries, entries))
    if not others:
        return Reproduction(r0, r0)
    # The type-reproduction number (Roberts & Heesterbeek 2003): follow each chain until it is back in a host.
    among_others = block(others, others)
    returning = block(host, others) @ solve_each(np.eye(len(others)) - among_others, block(others, host))
    per_host = spectral_radius(block(host, host) + returning)
    return Reproduction(r0, np.where(spectral_radius(among_others) >= 1, np.inf, per_host))


def spectral_radius(matrices: Floats) -> Floats:
    """Of non-negative matrices (..., n, n). Small ones have a closed form, many times quicker than LAPACK."""
    size = matrices.shape[-1]
    if size < 2:
        return np.abs(matrices).sum((-1, -2))
    if size == 2:
        (a, b), (c, d) = np.moveaxis(matrices, (-2, -1), (0, 1))
        return (a + d + np.sqrt((a - d) ** 2 + 4 * b * c)) / 2
    finite = np.asarray(np.isfinite(matrices).all((-1, -2)))
    radius = np.abs(np.linalg.eigvals(np.where(finite[..., None, None], matrices, 0))).max(-1)
    return np.where(finite, radius, np.nan)
