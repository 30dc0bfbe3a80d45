"""The reference posterior: the `ndamuzi2021` model on Burundi's yearly cases, 2012-2018.

A point `z` holds the 12 priors' standard normals: R0_start, infectious_days, immune_days, reporting, noise, touched
and six yearly steps of log transmission. `values = exp(PRIOR_MU + PRIOR_SIGMA * z)` holds the same parameters with
the two shares as odds and the steps as factors. The model's functions use arithmetic alone, so that Python, Numba
and JAX run the same equations. Time is in days, and states are shares of the 2012 population.
"""

import calendar
from collections.abc import Sequence

import numpy as np
from scipy.special import gammaln

CASES = np.array([2166690, 4178338, 4726299, 5428710, 8793176, 8795952, 4966511])
POPULATION = np.array([10071028.0, 10439341.0, 10799785.0, 11047580.0, 11239451.0, 11506762.0, 11859446.0])
YEAR_DAYS = np.array([365.0 + calendar.isleap(year) for year in range(2012, 2019)])
YEARS = len(CASES)

PRIOR_MU = np.array([np.log(1.5), np.log(60), np.log(90), 0, np.log(0.15), -4] + [0] * 6)
PRIOR_SIGMA = np.array([0.6, 0.5, 0.7, 1, 0.6, 3] + [0.3] * 6)
PARAMETERS = len(PRIOR_MU)
R0_START, INFECTIOUS_DAYS, IMMUNE_DAYS, REPORTING, NOISE, TOUCHED, FIRST_STEP = range(7)

# The reference problem's fixed parameters, under the paper's names; rates are per day.
ALPHA_H = 0.038377 / 365.25
MU_H = 0.007766 / 365.25
ETA = 1e-5
DELTA = 0.1
MU_V = 0.1
ALPHA_V = MU_V + ALPHA_H - MU_H
SIGMA = 0.3
B = 0.1
C = 0.2

STATES = 7  # S_h, L_h, I_h, R_h, S_v, I_v, and the onsets per person since 1 January
RTOL = 1e-6
ATOL = 1e-8  # a tenth of a person
FIRST_STEP_DAYS = 4.0  # where a solver takes a first step; near what step control picks after transmission jumps
MAX_STEPS = 1000  # in one year; a solve that needs more is rejected

State = tuple[float, ...]


def initial_state(values: Sequence[float]) -> State:
    """Return the states on 1 January 2012."""
    infectious_days, immune_days = values[INFECTIOUS_DAYS], values[IMMUNE_DAYS]
    touched = values[TOUCHED] / (1 + values[TOUCHED])
    flow = touched / (1 / DELTA + infectious_days + immune_days)
    leaving = ETA + MU_H + 1 / infectious_days
    mosquitoes = values[R0_START] ** 2 * MU_V * leaving * (MU_H + DELTA) / (DELTA * SIGMA**2 * B * C)
    exposure = SIGMA * C * flow * infectious_days
    carriers = mosquitoes * exposure / (exposure + MU_V)
    return 1 - touched, flow / DELTA, flow * infectious_days, flow * immune_days, mosquitoes - carriers, carriers, 0.0


def derivatives(state: Sequence[float], transmission: float, recovery: float, waning: float) -> State:
    """Return the states' rates of change; `transmission` is sigma b(t)."""
    s_h, l_h, i_h, r_h, s_v, i_v = state[0], state[1], state[2], state[3], state[4], state[5]
    n_h = s_h + l_h + i_h + r_h
    per_person = 1 / n_h
    human_infections = transmission * s_h * i_v * per_person
    mosquito_infections = SIGMA * C * s_v * i_h * per_person
    onsets = DELTA * l_h
    return (
        ALPHA_H * n_h - human_infections + waning * r_h - MU_H * s_h,
        human_infections - MU_H * l_h - onsets,
        onsets - (ETA + MU_H + recovery) * i_h,
        recovery * i_h - (MU_H + waning) * r_h,
        ALPHA_V * (s_v + i_v) - mosquito_infections - MU_V * s_v,
        mosquito_infections - MU_V * i_v,
        onsets * per_person,
    )


def to_values(z: np.ndarray) -> np.ndarray:
    """Return the parameters (..., 12) at the standard normals `z` (..., 12)."""
    return np.exp(PRIOR_MU + PRIOR_SIGMA * z)


def log_posterior(z: np.ndarray, expected: np.ndarray) -> np.ndarray:
    """Return the negative binomial log-likelihood, constants included, minus |z|^2 / 2.

    `z` is (n, 12) and `expected` (n, 7). A row whose counts are not all positive gets minus infinity.
    """
    size = to_values(z)[:, NOISE, None] ** -2
    with np.errstate(invalid="ignore", divide="ignore"):
        terms = gammaln(CASES + size) - gammaln(size) - gammaln(CASES + 1)
        terms -= size * np.log1p(expected / size) + CASES * np.log1p(size / expected)
    return np.where((expected > 0).all(axis=1), terms.sum(axis=1) - 0.5 * (z**2).sum(axis=1), -np.inf)


def headline_r0(z: np.ndarray) -> np.ndarray:
    """Return the geometric mean of the seven yearly R0 at `z` (..., 12)."""
    logs = PRIOR_MU + PRIOR_SIGMA * z
    return np.exp(logs[..., R0_START] + 0.5 * logs[..., FIRST_STEP:].cumsum(axis=-1).sum(axis=-1) / YEARS)
