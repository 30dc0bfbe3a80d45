"""A model's trajectory from its starting state."""

import math
import warnings
from collections.abc import Mapping

import numpy as np
import pandas as pd
from scipy.integrate import LSODA

from malariafit.arrays import Floats
from malariafit.dynamics.checks import check_in_time, with_settings
from malariafit.dynamics.equations import derivatives, flow_rates, membership, rate_jacobian, stoichiometry
from malariafit.dynamics.nsfd import nsfd_trajectory
from malariafit.dynamics.support import infected_mask
from malariafit.errors import InputError, suggest
from malariafit.model.clock import at_time
from malariafit.model.structure import Model
from malariafit.model.values import Values, initial_state

METHODS = ("adaptive", "nsfd")
MAX_ROWS = 1_000_000
MAX_STEPS = 200_000  # of the adaptive solver: about a minute, and a thousand epidemics
TIMED_STEP = 1.0  # days, at most, where rates change with t: from a state of rest, a longer one could miss a pulse
RTOL = 1e-12
ATOL = 1e-18  # as a share of the compartment's population
# Between epidemics an infection can fall to 1e-100 and return. When it returns depends on how low it fell.
ATOL_INFECTED = 1e-250


def simulate(
    model: Model,
    until: float,
    step: float | None = None,
    method: str = "adaptive",
    set: Mapping[str, float] | None = None,
    flows: bool = False,
) -> pd.DataFrame:
    """Columns `t` (days) and the compartments, with a row every `step` days (1 by default) from 0 to `until`.

    `method` is "adaptive" (LSODA, which copes with stiff rates) or "nsfd" (one step a row). `set` gives parameters,
    `population` or populations' sizes new values. Free parameters take their prior medians. `flows` adds a column
    `flow NAME` for each flow's rate, in individuals a day.
    """
    if method not in METHODS:
        raise InputError(f'There is no method "{method}". {suggest(method, METHODS)}')
    times = _times(until, 1.0 if step is None else step)
    model, values = with_settings(model, set)
    check_in_time(model, values, times, model.name)
    start = initial_state(model, values)
    with np.errstate(all="ignore"):
        states = (nsfd_trajectory if method == "nsfd" else _adaptive_trajectory)(model, values, start, times)
    negative = states < -1e-9 * np.abs(states).sum(-1, keepdims=True)
    if negative.any():
        row, column = np.argwhere(negative)[0]
        raise InputError(
            f"{model.name}: {model.compartments[column]} is negative by t = {times[row]:g}. "
            "Check that no rate is negative, and that each flow out of it stops when it is empty."
        )
    solved = np.isfinite(states).all(-1)
    if not solved.all():
        raise InputError(
            f"{model.name}: the equations cannot be solved past t = {times[solved.argmin() - 1]:g}. A population "
            "outgrows any number, a rate divides by zero, or the cycles are too many to follow. "
            "Check the rates, or stop sooner."
        )
    states = np.maximum(states, 0)
    table = pd.DataFrame(np.column_stack([times, states]), columns=["t", *model.compartments])
    if not flows:
        return table
    with np.errstate(all="ignore"):
        rates = flow_rates(model, at_time(model, values, times), states)
    return table.join(pd.DataFrame(rates, columns=[f"flow {f.name}" for f in model.flows]))


def _times(until: float, step: float) -> Floats:
    for name, days in (("until", until), ("step", step)):
        if not 0 < days < math.inf:
            raise InputError(f'"{name}" is {days:g}. Give a number of days above 0.')
    if until / step > MAX_ROWS:
        raise InputError(f"That is {until / step:.3g} rows, and the limit is {MAX_ROWS:,}. Give a longer step.")
    count = math.ceil(until / step * (1 - 1e-12))
    # Rounded, so that three steps of 0.1 end at 0.3.
    return np.append(np.round(step * np.arange(count, dtype=float), 14 - math.floor(math.log10(until))), until)


def _adaptive_trajectory(model: Model, values: Values, start: Floats, times: Floats) -> Floats:
    """(times, compartments), and NaN from where the solver fails."""
    sizes = membership(model) @ start @ membership(model)
    coarse = ATOL * np.where(sizes > 0, sizes, 1)
    states = np.full((len(times), len(start)), np.nan)
    states[0] = start
    # A purely relative tolerance cannot start from 0, so it takes over after a first short stretch.
    handover = min(1.0, times[-1] / 2)
    state = _advance(model, values, start, (0, handover), coarse, times, states)
    fine = np.where(infected_mask(model) & (state > 0), ATOL_INFECTED, coarse)
    for atol in (fine, coarse / ATOL * RTOL):
        if np.isfinite(state).all() and np.isnan(states[-1]).any():
            _advance(model, values, state, (handover, times[-1]), atol, times, states)
    return states


def _advance(
    model: Model, values: Values, state: Floats, span: tuple[float, float], atol: Floats, times: Floats, states: Floats
) -> Floats:
    """The state at the end of `span`, or NaN. The rows of `states` for the `times` passed are filled on the way."""
    moves = stoichiometry(model).T
    solver = LSODA(
        lambda day, state: derivatives(model, at_time(model, values, day), state),
        span[0],
        state,
        span[1],
        first_step=1e-10 * (span[1] - span[0]) if span[0] == 0 else 1e-8 * span[0],
        rtol=RTOL,
        atol=atol,
        max_step=max(TIMED_STEP, 2 * span[1] / MAX_STEPS) if model.timed else np.inf,
        jac=lambda day, state: np.nan_to_num(moves @ rate_jacobian(model, at_time(model, values, day), state)),
    )
    row = np.searchsorted(times, span[0], "right")
    with warnings.catch_warnings(action="ignore"):
        for _ in range(MAX_STEPS):
            before = solver.t
            solver.step()
            if solver.status == "failed" or solver.t == before or not np.isfinite(solver.y).all():
                break
            if (passed := np.searchsorted(times, solver.t, "right")) > row:
                states[row:passed] = solver.dense_output()(times[row:passed]).T
                row = passed
            if solver.status == "finished":
                return solver.y
    return np.full_like(state, np.nan)
