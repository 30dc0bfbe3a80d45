"""The equilibria at which every population is present, stable or not."""

from dataclasses import dataclass

import numpy as np

from malariafit.arrays import Floats
from malariafit.dynamics.balance import Balance, is_stable
from malariafit.dynamics.bifurcation import Branch
from malariafit.dynamics.equations import derivatives, membership, size_scales
from malariafit.dynamics.invariants import Invariants
from malariafit.dynamics.support import Support, endemic_supports, infected_mask, occupied
from malariafit.model.structure import Model
from malariafit.model.values import Values

GUESSES = 48  # for each set of occupied compartments, beside those from the branch
SAME = 1e-5  # the relative gap within which two solutions are one
NO_GROWTH = 1e-13  # per day: rounding in rates of order 1


@dataclass(frozen=True)
class Equilibrium:
    state: dict[str, float]
    stable: bool
    endemic: bool
    eigenvalues: tuple[complex, ...]  # per day, the largest real part first, without those of conserved totals
    growth: dict[str, float]  # of each population, per day: 0 unless only its shares are at rest
    isolated: bool  # False where it is one of a line of equilibria


def find_equilibria(
    model: Model, values: Values, free: Floats, invariants: Invariants, near: list[Floats]
) -> tuple[list[Equilibrium], bool]:
    """The disease-free one, then the endemic ones by rising prevalence; and whether a limit cut the search short.

    `free` is the disease-free state, whose conserved totals they all share. `near` are states worth starting from.
    """
    with np.errstate(all="ignore"):
        found = []
        if not derivatives(model, values, free)[infected_mask(model)].any():
            balance = Balance(model, values, free, invariants, occupied(model, free))
            found += _solutions(balance, free[None])
        supports, cut_short = endemic_supports(model, values, free)
        for support in supports:
            balance = Balance(model, values, free, invariants, support)
            found += _solutions(balance, np.vstack([*near, _guesses(model, free, support)]))
    host = model.populations[model.host]

    def prevalence(equilibrium: Equilibrium) -> tuple[bool, float]:
        infected = sum(equilibrium.state[name] for name in host if name in model.infected)
        return equilibrium.endemic, infected and infected / sum(equilibrium.state[name] for name in host)

    return sorted(found, key=prevalence), cut_short


def crossings(branch: Branch | None, r0: float) -> list[Floats]:
    """The branch's states on either side of each place where it passes `r0`."""
    if branch is None:
        return []
    passes = np.flatnonzero(np.diff(r0 < branch.R0))
    between = [(branch.states[i] + branch.states[i + 1]) / 2 for i in passes]
    return [branch.states[0], *branch.states[passes], *branch.states[passes + 1], *between]


def _guesses(model: Model, free: Floats, support: Support) -> Floats:
    """Shares from even to very uneven. Sizes are mostly a little under the disease-free ones, and some far off."""
    random, member = np.random.default_rng(0), membership(model)
    spread = np.linspace(1, 12, GUESSES)[:, None]
    weights = np.exp(-spread * random.random((GUESSES, len(free)))) * support
    weights[::2] += occupied(model, free) * support
    sizes = size_scales(model, free) * random.uniform(0.3, 1, (GUESSES, len(member)))
    sizes[::3] *= np.exp(random.normal(0, 3, sizes[::3].shape))
    return weights * ((sizes / size_scales(model, weights)) @ member)


def _solutions(balance: Balance, guesses: Floats) -> list[Equilibrium]:
    model, kept = balance.model, []
    points = balance.solve(balance.point(guesses))
    points = points[np.isfinite(points).all(-1)]
    while len(points):
        point, state = points[0], balance.state(points[0])
        slopes = balance.linearise(points[:1])[1][0, :, :-1]
        isolated = (
            np.linalg.matrix_rank(slopes / np.maximum(np.abs(slopes).max(0, initial=0), 1), 1e-11) == slopes.shape[1]
        )
        eigenvalues, growth = balance.eigenvalues(point), balance.growth(point)
        kept.append(
            Equilibrium(
                # Thirteen digits drop the rounding of exp(log(x)), which would turn 1000 into 999.9999999999998.
                state={name: float(f"{count:.13g}") for name, count in zip(model.compartments, state, strict=True)},
                stable=is_stable(eigenvalues),
                endemic=bool(state[infected_mask(model)].any()),
                eigenvalues=tuple(eigenvalues.tolist()),
                growth=dict(zip(model.populations, np.where(abs(growth) > NO_GROWTH, growth, 0).tolist(), strict=True)),
                isolated=bool(isolated),
            )
        )
        points = points[(np.abs(points - point).max(-1) > SAME) & isolated]
    return kept
