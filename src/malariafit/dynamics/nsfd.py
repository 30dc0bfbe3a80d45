"""A nonstandard finite difference scheme (Mickens 1994), built from the flows.

Each flow is its rate per head now, times what its source holds after the step: the modified Patankar-Euler scheme
(Burchard, Deleersnijder & Meister 2003). At any step size it stays non-negative, conserves what the flows conserve,
and has the equations' own equilibria. It is accurate to first order.
"""

import numpy as np

from malariafit.arrays import Floats
from malariafit.dynamics.equations import flow_rates, stoichiometry
from malariafit.dynamics.losses import with_losses_apart
from malariafit.model.clock import at_time
from malariafit.model.structure import Model
from malariafit.model.values import Values

EMPTY = 1e-150  # stands in for 0, where a rate per head is a limit


def nsfd_trajectory(model: Model, values: Values, start: Floats, times: Floats) -> Floats:
    """One step from each time to the next, as (times, compartments). NaN from where it overflows."""
    model = with_losses_apart(model)  # so that crowding is implicit, and long steps settle at a carrying capacity
    moves, identity = stoichiometry(model), np.eye(len(start))
    states = np.full((len(times), len(start)), np.nan)
    states[0] = start
    for i, days in enumerate(np.diff(times)):
        present, now = np.maximum(states[i], EMPTY), at_time(model, values, times[i] + days / 2)
        rates = flow_rates(model, now, present)
        # A negative rate is a flow the other way.
        directed = moves * np.sign(rates)[:, None]
        sources = directed < 0
        per_head = sources * np.abs(rates)[:, None] / present
        arriving = ~sources.any(1) * np.abs(flow_rates(model, now, states[i]) if (states[i] == 0).any() else rates)
        if not np.isfinite(per_head).all():
            break
        right = states[i] + days * np.nan_to_num(arriving, posinf=np.inf) @ directed
        states[i + 1] = np.linalg.solve(identity - days * directed.T @ per_head, right)
    return states
