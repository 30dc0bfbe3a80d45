"""What a model's equations conserve, and which rescalings of its populations they ignore.

Both are identities in the state, so they are found as null spaces over a fixed sample of states. That also catches
those that hold only at the values given, such as births that equal deaths.
"""

from dataclasses import dataclass

import numpy as np
from scipy import linalg

from malariafit.arrays import Floats
from malariafit.dynamics.disease_free import open_populations
from malariafit.dynamics.equations import flow_rates, membership, rate_jacobian, size_scales, stoichiometry
from malariafit.model.structure import Model
from malariafit.model.values import Values

NEGLIGIBLE = 1e-12  # as a share of the terms that cancel: some thousand times the rounding error


@dataclass(frozen=True)
class Invariants:
    totals: Floats  # (k, compartments): sums of compartments that never change
    ratios: Floats  # (k, populations): sums of the logarithms of sizes that never change, such as log(N_v / N_h)
    scalings: Floats  # (k, populations): proportions in which sizes may grow while the shares stand still


def sample_states(model: Model, reference: Floats, count: int) -> Floats:
    """Positive states with populations of about the reference's sizes, as (count, compartments). Always the same."""
    random, member = np.random.default_rng(0), membership(model)
    weights = random.uniform(0.05, 1, (count, len(reference)))
    sizes = size_scales(model, reference) * random.uniform(0.4, 0.95, (count, len(member)))
    return weights * ((sizes / (weights @ member.T)) @ member)


def exact_invariants(model: Model, values: Values, reference: Floats) -> Invariants:
    member, moves = membership(model), stoichiometry(model)
    states = sample_states(model, reference, 2 * len(reference) + 8)
    rates, sizes = flow_rates(model, values, states), states @ member.T
    totals = _totals(model, rates)
    gains = moves @ member.T
    ratios = _null_space(rates @ gains / sizes, np.abs(rates) @ np.abs(gains) / sizes)
    # Scaling the populations must scale each one's derivatives alike (Euler's theorem), and keep what is conserved.
    by_size = (rate_jacobian(model, values, states) * states[:, None, :]) @ member.T
    mismatch = moves.T @ by_size - (rates @ moves)[..., None] * member.T
    terms = np.abs(moves).T @ (np.abs(by_size).sum(-1) + np.abs(rates))[..., None]
    conditions = np.vstack(
        [
            (mismatch / np.where(terms > 0, terms, 1)).reshape(-1, len(member)),
            np.diag(np.abs(totals @ member.T).sum(0)),
            ratios,
        ]
    )
    return Invariants(totals, ratios, _null_space(conditions, np.ones_like(conditions)))


def held_invariants(model: Model, values: Values, reference: Floats) -> Invariants:
    """As if each population whose size the equations leave open stayed at that size, and only its shares moved."""
    member = membership(model)
    totals = _totals(model, flow_rates(model, values, sample_states(model, reference, 2 * len(reference) + 8)))
    left_open = open_populations(model, values)
    held = [
        name in left_open and np.linalg.matrix_rank(np.vstack([totals, row])) > len(totals)
        for name, row in zip(model.populations, member, strict=True)
    ]
    return Invariants(totals, np.zeros((0, len(member))), np.eye(len(member))[held])


def _totals(model: Model, rates: Floats) -> Floats:
    return _null_space(rates @ stoichiometry(model), np.abs(rates) @ np.abs(stoichiometry(model)))


def _null_space(samples: Floats, magnitudes: Floats) -> Floats:
    """The weights, one set a row, under which every row of `samples` sums to nothing, in reduced echelon form."""
    usable = np.isfinite(samples).all(-1)
    if usable.sum() < samples.shape[1]:
        return np.zeros((0, samples.shape[1]))
    scale = np.linalg.norm(magnitudes[usable], axis=0)
    scale = np.where(scale > 0, scale, 1)
    _, singular, directions = np.linalg.svd(samples[usable] / scale, full_matrices=False)
    basis = directions[singular < NEGLIGIBLE]
    if not len(basis):
        return basis
    pivots = linalg.qr(basis, mode="r", pivoting=True)[1][: len(basis)]
    basis = np.linalg.solve(basis[:, pivots], basis)
    basis = np.where(np.abs(basis) < 1e-13, 0, basis) * scale[pivots, None] / scale
    return np.where(np.abs(basis - np.round(basis)) < 1e-5, np.round(basis), basis)
