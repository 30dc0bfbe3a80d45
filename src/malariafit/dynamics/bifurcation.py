"""The branch of endemic states that leaves the disease-free one, followed as all contacts are scaled together.

Infected births and relapses stay as they are. A population whose size the equations leave open is held at its
starting size.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from scipy.optimize import minimize_scalar

from malariafit.arrays import Floats
from malariafit.dynamics.absent import padded, without_absent
from malariafit.dynamics.balance import Balance, is_stable
from malariafit.dynamics.contacts import with_contacts_apart
from malariafit.dynamics.disease_free import disease_free_state, without_remnants
from malariafit.dynamics.equations import derivatives, jacobian, membership, size_scales
from malariafit.dynamics.invariants import held_invariants
from malariafit.dynamics.onward import is_imported, onward_model
from malariafit.dynamics.reproduction import infection_matrices, spectral_radius
from malariafit.dynamics.support import infected_mask, lasting_support, occupied
from malariafit.model.structure import Model
from malariafit.model.tallies import without_tallies
from malariafit.model.values import Values

Direction = Literal["forward", "backward"]

FIRST_INFECTION = 1e-5  # of a population: small enough to be linear, and its effect on R0 is far above rounding
FLAT = 1e-11  # a relative change in R0 that rounding could explain
MAX_POINTS = 600
STEP = 0.15  # along the branch, in natural logarithms of the compartments
LEAST_CONTACT = 1e-6  # as a share of that at the threshold: the branch is followed down to this
HIGHEST_R0 = 20.0  # and up to this, or to twice the model's R0


@dataclass(frozen=True)
class Branch:
    R0: Floats  # (points,), from the disease-free state outwards
    states: Floats  # (points, compartments)
    stable: tuple[bool, ...]


@dataclass(frozen=True)
class Bifurcation:
    direction: Direction | None  # None where no branch leaves the disease-free state, or its lean cannot be told
    critical_R0: float  # below it no endemic state is left: 1 unless the branch bends back; NaN with no direction
    branch: Branch | None = None


class _Start(NamedTuple):
    balance: Balance
    point: Floats
    r0: Callable[[Floats], Floats]  # at these logarithms of the factor on contacts
    direction: Direction


def bifurcation_direction(model: Model, values: Values) -> Direction | None:
    """For scalar `values`. Backward means that the endemic states nearest the threshold lie below it."""
    with np.errstate(all="ignore"):
        start = _first_point(model, values)
    return start.direction if start else None


def bifurcation(model: Model, values: Values) -> Bifurcation:
    """For scalar `values`."""
    with np.errstate(all="ignore"):
        start = _first_point(model, values)
        if start is None:
            return Bifurcation(None, np.nan)
        balance, points = start.balance, _with_fold(start.balance, _follow(start))
        r0 = start.r0(points[:, -1])
        states = padded(balance.state(points), balance.model, without_tallies(model))
        branch = Branch(r0, states, tuple(is_stable(balance.eigenvalues(point)) for point in points))
    bends_back = start.direction == "backward" or r0.min() < min(r0[0], 1)
    return Bifurcation(start.direction, float(r0.min()) if bends_back else 1.0, branch)


def _first_point(model: Model, values: Values) -> _Start | None:
    try:
        return None if is_imported(model, values) else _leave_disease_free(without_tallies(model), values)
    except np.linalg.LinAlgError:  # there is no disease-free state, or the infected never leave
        return None


def _leave_disease_free(model: Model, values: Values) -> _Start | None:
    model = without_absent(model, values, without_remnants(disease_free_state(model, values)))
    if not model.infected:
        return None
    free, infected, member = disease_free_state(model, values), infected_mask(model), membership(model)
    drift, sizes = derivatives(model, values, free), size_scales(model, free)
    if not np.isfinite(drift / (sizes @ member)).all():
        return None
    invariants = held_invariants(model, values, free)
    dilution = (member @ drift / sizes * invariants.scalings.sum(0)) @ member
    new, movement = infection_matrices(onward_model(model), values, free)
    model = with_contacts_apart(model)
    contacts, all_else = infection_matrices(model, values, free)
    days = np.linalg.inv(movement)

    def r0(log_factors: Floats) -> Floats:
        return spectral_radius((new - contacts + np.exp(log_factors)[..., None, None] * contacts) @ days)

    # To keep its share of a growing population, an infection must grow with it.
    all_else += np.diag(dilution[infected])
    roots, vectors = np.linalg.eig(np.linalg.solve(all_else, contacts))
    leading = roots.real.argmax()
    if not (roots[leading].real > 0 and np.linalg.eigvals(all_else).real.min() > 0):
        return None
    threshold = 1 / roots[leading].real
    seed = np.zeros_like(free)
    seed[infected] = np.abs(vectors[:, leading])
    support = lasting_support(model, values, free, seed > 1e-14 * seed.max())
    if (occupied(model, free) & ~support).any() or not (support & infected).any():
        return None

    # Compartments that only an infection fills, such as the recovered, start in balance with it.
    filled = support & ~infected & ~occupied(model, free)
    slopes = jacobian(model, values, free) - np.diag(dilution)
    seed[filled] = np.abs(np.linalg.solve(slopes[filled][:, filled], slopes[filled] @ seed))
    seed *= FIRST_INFECTION / (member @ seed / sizes).max()
    guess = np.where(occupied(model, free), free, np.where(seed > 0, seed, FIRST_INFECTION**2 * sizes @ member))
    balance = Balance(model, values, free, invariants, support)
    point = balance.point(guess, threshold)
    fixed = np.zeros_like(point)
    fixed[(seed * infected / (sizes @ member))[support].argmax()] = 1
    point = balance.solve(point[None], fixed, iterations=30)[0]
    lean = point[-1] - np.log(threshold)
    return _Start(balance, point, r0, "forward" if lean > 0 else "backward") if abs(lean) > FLAT else None


def _follow(start: _Start) -> Floats:
    """Pseudo-arclength continuation (Keller 1977), which passes round folds."""
    balance, points, step = start.balance, [start.point], STEP
    highest = max(HIGHEST_R0, 2 * float(start.r0(np.zeros(()))))
    heading = np.zeros_like(start.point)
    heading[: balance.count] = (infected_mask(balance.model) | (balance.reference == 0))[balance.support]
    for _ in range(MAX_POINTS):
        # The step is measured in the compartment that moves most, so a large model takes no more of them.
        guess = points[-1] + step * heading / np.abs(heading).max()
        point = balance.solve(guess[None], heading / np.linalg.norm(heading), iterations=8)[0]
        if np.abs(point - guess).max() < 0.2 * step + 1e-3:
            heading, step = point - points[-1], min(STEP, 1.5 * step)
            points.append(point)
        else:
            step /= 2
        log_factor = points[-1][-1]
        if step < 1e-5 or log_factor < start.point[-1] + np.log(LEAST_CONTACT) or start.r0(log_factor) > highest:
            break
    return np.array(points)


def _with_fold(balance: Balance, points: Floats) -> Floats:
    """The points, with the lowest moved to the very turn of the branch."""
    lowest = int(points[:, -1].argmin())
    if lowest in (0, len(points) - 1):
        return points
    chord = points[lowest + 1] - points[lowest - 1]
    heading = chord / np.linalg.norm(chord)
    ends = [float((points[lowest + side] - points[lowest]) @ heading) for side in (-1, 1)]

    def at(distance: float) -> Floats:
        point = balance.solve((points[lowest] + distance * heading)[None], heading, iterations=12)[0]
        return points[lowest] if np.isnan(point).any() else point

    turn = minimize_scalar(lambda distance: at(distance)[-1], bounds=sorted(ends), options={"xatol": 1e-6})
    return np.vstack([points[:lowest], at(turn.x), points[lowest + 1 :]])
