"""The threshold of a system whose rates repeat each year (Bacaër & Guernaoui 2006; Wang & Zhao 2008).

It is the number by which new infections must be divided for a small outbreak to be the same size a year later. The R0
of the year's mean rates is in general not that number.
"""

import numpy as np
from scipy.linalg import expm

from malariafit.arrays import Floats
from malariafit.dynamics.disease_free import disease_free_state, solve_each
from malariafit.dynamics.equations import derivatives, jacobian
from malariafit.dynamics.onward import onward_model
from malariafit.dynamics.reproduction import infection_matrices, spectral_radius
from malariafit.model.structure import Model
from malariafit.model.values import Values

TOLERANCE = 1e-9  # on log R0
MAX_ITERATIONS = 30
SETTLING_YEARS = 4
SUBSTEP_DAYS = 3.0


def periodic_r0(model: Model, values: Values, days: Floats) -> Floats:
    """(draws,). `values` broadcast to (pieces, draws), and are constant through each piece of `days`."""
    model = onward_model(model)
    with np.errstate(all="ignore"):
        state = disease_free_state(model, values)
        if not np.allclose(state, state[:1], rtol=1e-9, atol=0, equal_nan=True):
            values, days, state = _disease_free_orbit(model, values, days, state)
        new, movement = infection_matrices(model, values, state)
        weights = days[:, None, None, None]
        guess = spectral_radius(solve_each((weights * movement).sum(0), (weights * new).sum(0)))

        def growth(log_r0: Floats) -> Floats:
            return _yearly_growth(np.nan_to_num(weights * (new * np.exp(-log_r0)[:, None, None] - movement)))

        # Growth falls smoothly with log R0, so secants from the mean rates' R0 need few steps.
        before, now = np.log(guess) + 0.05, np.log(guess)
        growth_before = growth(before)
        for _ in range(MAX_ITERATIONS):
            growth_now = growth(now)
            step = np.nan_to_num(np.clip(growth_now * (now - before) / (growth_now - growth_before), -1, 1))
            step[np.abs(now - before) < TOLERANCE] = 0
            before, growth_before, now = now, growth_now, now - step
            if not np.any(np.abs(step) > TOLERANCE):
                break
        return np.where(np.abs(step) > 1e-6, np.nan, np.exp(now))


def _yearly_growth(exponents: Floats) -> Floats:
    """The log of the monodromy matrix's spectral radius, for exponents (pieces, draws, n, n)."""
    product, log_size = np.eye(exponents.shape[-1]), np.zeros(exponents.shape[1])
    for piece in expm(exponents):
        product = piece @ product
        size = np.abs(product).max((-1, -2))
        product, log_size = product / size[:, None, None], log_size + np.log(size)
    return log_size + np.log(spectral_radius(product))


def _disease_free_orbit(model: Model, values: Values, days: Floats, balanced: Floats) -> tuple[Values, Floats, Floats]:
    """Where the season moves the disease-free state, as with mosquito births, that state lags behind the rates.

    Returns the values and days of shorter pieces, and the state in the middle of each, by the trapezoidal rule.
    """
    substeps = int(np.ceil(days.max() / SUBSTEP_DAYS))
    piece = np.repeat(np.arange(len(days)), substeps)
    values = {name: value[piece] if np.ndim(value) == 2 else value for name, value in values.items()}
    days, state = days[piece] / substeps, balanced.mean(0)
    middles = np.empty((len(piece), *state.shape))
    for _ in range(SETTLING_YEARS):
        for i, length in enumerate(days):
            now = {name: value[i] if np.ndim(value) == 2 else value for name, value in values.items()}
            system = np.eye(state.shape[-1]) / length - jacobian(model, now, state) / 2
            step = solve_each(system, derivatives(model, now, state)[..., None])[..., 0]
            step[..., model.indices(model.infected)] = 0
            middles[i], state = state + step / 2, state + step
    return values, days, middles
