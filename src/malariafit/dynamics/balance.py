"""The equations of an equilibrium, and Newton's method on many guesses at once.

A point holds the logarithm of each occupied compartment, then the growth rate along each scaling, then the logarithm
of a factor on every flow that `infects`. Each equation is log(inflow / outflow) = 0. In that form mass action is nearly
linear, no compartment can go negative, and the disease-free state cannot capture a search for endemic ones.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import null_space

from malariafit.arrays import Floats
from malariafit.dynamics.equations import derivatives, flow_rates, membership, rate_jacobian, size_scales, stoichiometry
from malariafit.dynamics.invariants import Invariants
from malariafit.dynamics.losses import with_losses_apart
from malariafit.dynamics.support import Support
from malariafit.model.structure import Model
from malariafit.model.values import Values

IDLE_RATE = 1e-8  # a day, added to inflow and outflow alike, so that a compartment with neither is in balance
LONGEST_STEP = 2.0
RIDGE = 1e-11  # keeps a step finite on a line of equilibria, and is too small to fake convergence
CONVERGED_STEP = 1e-7  # convergence is quadratic, so the error after such a step is rounding
CONVERGED_RESIDUAL = 1e-7


@dataclass(frozen=True)
class Balance:
    model: Model
    values: Values
    reference: Floats  # the state whose conserved totals and sizes an equilibrium shares
    invariants: Invariants
    support: Support

    def __post_init__(self) -> None:
        # At a carrying capacity net growth is 0, and only its two parts have a ratio.
        object.__setattr__(self, "model", with_losses_apart(self.model))

    @cached_property
    def count(self) -> int:
        return int(self.support.sum())

    def point(self, states: Floats, factor: float = 1.0) -> Floats:
        """(..., compartments) as points."""
        member, states = membership(self.model), states * self.support
        growth = np.nan_to_num(
            derivatives(self.model, self.values, states) @ member.T / size_scales(self.model, states)
        )
        along = growth @ np.linalg.pinv(self.invariants.scalings)
        logs = np.log(states[..., self.support])
        return np.concatenate([logs, along, np.full((*states.shape[:-1], 1), np.log(factor))], -1)

    def state(self, points: Floats) -> Floats:
        states = np.zeros((*points.shape[:-1], len(self.support)))
        states[..., self.support] = np.exp(points[..., : self.count])
        return states

    def growth(self, points: Floats) -> Floats:
        """Of each population, per day, as (..., populations)."""
        return points[..., self.count : -1] @ self.invariants.scalings

    def solve(self, guesses: Floats, fixed: Floats | None = None, iterations: int = 60) -> Floats:
        """The solution from each of `guesses` (guesses, unknowns), or NaN.

        Each moves at right angles to `fixed`. By default that keeps the factor on transmission as it is.
        """
        size = guesses.shape[-1]
        allowed = np.eye(size)[:, :-1] if fixed is None else null_space(fixed[None])
        ridge = np.broadcast_to(RIDGE * np.eye(size - 1), (len(guesses), size - 1, size - 1))
        points, solved = guesses.copy(), np.full_like(guesses, np.nan)
        active = np.arange(len(points))
        for _ in range(iterations):
            residual, slopes = self.linearise(points[active])
            usable = np.isfinite(residual).all(-1) & np.isfinite(slopes).all((-1, -2))
            active, residual, slopes = active[usable], residual[usable], slopes[usable]
            if not len(active):
                break
            q, r = np.linalg.qr(np.concatenate([slopes @ allowed, ridge[active]], 1))
            step = -np.linalg.solve(r, (residual[:, None] @ q[:, : residual.shape[1]]).mT)[..., 0] @ allowed.T
            length = np.abs(step).max(-1)
            points[active] += step / np.maximum(1, length / LONGEST_STEP)[:, None]
            still = length < CONVERGED_STEP
            done = active[still & (np.abs(residual).max(-1, initial=0) < CONVERGED_RESIDUAL)]
            solved[done] = points[done]
            # A guess that stalls short of the balance, or runs off to zero or infinity, is given up.
            active = active[~still & (np.abs(points[active] - guesses[active]).max(-1) < 60)]
            if not len(active):
                break
        return solved

    def linearise(self, points: Floats) -> tuple[Floats, Floats]:
        """The residuals (points, equations), and their derivatives (points, equations, unknowns)."""
        states = self.state(points)
        rates, rate_slopes = self._rates(points, states)
        terms = self._gains * rates[:, None, :]
        idle = IDLE_RATE * states @ self._groups.T
        inflow, outflow = np.maximum(terms, 0).sum(-1) + idle, np.maximum(-terms, 0).sum(-1) + idle
        slopes = (self._gains / np.where(terms > 0, inflow[..., None], outflow[..., None])) @ rate_slopes
        gaps, gap_slopes = self._constraints(states)
        padded = np.zeros((*gaps.shape, points.shape[-1]))
        padded[..., : self.count] = (gap_slopes * states[:, None, :])[..., self.support]
        return np.hstack([np.log(inflow / outflow), gaps]), np.concatenate([slopes, padded], 1)

    def eigenvalues(self, point: Floats) -> NDArray[np.complex128]:
        """Of the Jacobian of the shares, per day, without the zero that each conserved quantity contributes."""
        member, scalings, state = membership(self.model), self.invariants.scalings, self.state(point)
        by_flow = rate_jacobian(self.model, self.values, state) * self._factors(point)[:, None]
        slopes = stoichiometry(self.model).T @ by_flow - np.diag(self.growth(point) @ member)
        if not np.isfinite(slopes).all():
            return np.array([np.nan], complex)
        along, gauge = (scalings @ member * state).T, self._present(scalings) / size_scales(self.model, state) @ member
        slopes = slopes - along @ np.linalg.solve(gauge @ along, gauge @ slopes)
        rules = self._constraints(state[None])[1][0]
        rules = rules[rules.any(1)]  # an empty population has no size to keep
        conserved = np.linalg.matrix_rank(rules / np.linalg.norm(rules, axis=1, keepdims=True)) if len(rules) else 0
        spectrum = np.linalg.eigvals(slopes).astype(complex)
        return np.sort_complex(spectrum[np.argsort(np.abs(spectrum))[conserved:]])[::-1]

    @cached_property
    def _groups(self) -> Floats:
        # Each population's own balance is redundant, but without it slow births are lost beside fast infections.
        member = membership(self.model)
        return np.vstack([np.eye(len(self.support))[self.support], member[member @ self.support > 0]])

    @cached_property
    def _gains(self) -> Floats:
        """(groups, flows and then each occupied compartment's dilution by growth)."""
        return self._groups @ np.vstack([stoichiometry(self.model), -np.eye(len(self.support))[self.support]]).T

    @cached_property
    def _infects(self) -> Floats:
        return np.array([flow.infects for flow in self.model.flows], float)

    def _factors(self, points: Floats) -> Floats:
        return np.exp(points[..., -1:] * self._infects)

    def _rates(self, points: Floats, states: Floats) -> tuple[Floats, Floats]:
        flows, count, factors = len(self.model.flows), self.count, self._factors(points)
        held = states[:, self.support]
        scalings = (self.invariants.scalings @ membership(self.model))[:, self.support]
        rates = np.hstack(
            [flow_rates(self.model, self.values, states) * factors, points[:, count:-1] @ scalings * held]
        )
        slopes = np.zeros((*rates.shape, points.shape[-1]))
        by_state = rate_jacobian(self.model, self.values, states)[..., self.support]
        slopes[:, :flows, :count] = by_state * factors[..., None] * held[:, None, :]
        slopes[:, :flows, -1] = rates[:, :flows] * self._infects
        slopes[:, flows:, :count] = rates[:, flows:, None] * np.eye(count)
        slopes[:, flows:, count:-1] = held[..., None] * scalings.T
        return rates, slopes

    def _present(self, weights: Floats) -> Floats:
        """Weights on the populations, with none on those that are empty in the reference state."""
        return weights * (membership(self.model) @ self.reference > 0)

    def _constraints(self, states: Floats) -> tuple[Floats, Floats]:
        """How far each conserved quantity is from the reference's, and the derivatives by compartment."""
        member, totals = membership(self.model), self.invariants.totals
        scale = np.abs(totals) @ self.reference
        totals = totals / np.where(scale > 0, scale, self.reference.sum())[:, None]
        rules = self._present(np.vstack([self.invariants.ratios, self.invariants.scalings]))
        sizes, usual = size_scales(self.model, states), size_scales(self.model, self.reference)
        gaps = np.hstack([(states - self.reference) @ totals.T, np.log(sizes / usual) @ rules.T])
        by_total = np.broadcast_to(totals, (len(states), *totals.shape))
        return gaps, np.concatenate([by_total, rules / sizes[:, None, :] @ member], 1)


def is_stable(eigenvalues: NDArray[np.complex128]) -> bool:
    """No disturbance grows. One that neither grows nor fades, as on a line of equilibria, does not count against it."""
    return bool(np.all(eigenvalues.real <= 1e-11 * np.abs(eigenvalues).max(initial=0)))
