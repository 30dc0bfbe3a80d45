"""Normalised sensitivity indices: the per cent change in R0 for each per cent change in a parameter."""

from collections.abc import Iterable

import numpy as np

from malariafit.arrays import Floats
from malariafit.dynamics.reproduction import reproduction_numbers
from malariafit.model.clock import TIME
from malariafit.model.settings import names_behind, names_in_dynamics
from malariafit.model.structure import Model
from malariafit.model.values import Values, batch_shape, change

# A fourth-order central difference in the parameter's logarithm. At this step, truncation and rounding are both
# near 1e-12, so the decimals kept are sound.
STEP = 5e-4
OFFSETS = np.array([-2.0, -1.0, 1.0, 2.0]) * STEP
WEIGHTS = np.array([1.0, -8.0, 8.0, -1.0]) / (12 * STEP)
DECIMALS = 11


def sensitivity_indices(model: Model, values: Values, names: Iterable[str] | None = None) -> dict[str, Floats]:
    """Each index has the shape to which `values` broadcast. The disease-free state moves with the parameter.

    By default: every parameter behind the flows, and those of the starting state that move R0 through a size.
    """
    if names is not None:
        return {name: _index(model, values, name) for name in names}
    in_flows = names_behind(model, (flow.rate for flow in model.flows))
    # A mere step in working out the starting state cannot change by itself: the compartments would not add up.
    steps = {name for name, entry in model.parameters.items() if entry.uses - {"population"} and not entry.calibrates}
    starting = names_in_dynamics(model) - steps
    clock = model.timed & {TIME}
    indices = {name: _index(model, values, name) for name in model.parameters if name in (in_flows | starting) - clock}
    return {name: index for name, index in indices.items() if name in in_flows or np.any(np.abs(index) > 0)}


def _index(model: Model, values: Values, name: str) -> Floats:
    shape = batch_shape(values)
    factors = np.exp(OFFSETS).reshape(-1, *[1] * len(shape))
    with np.errstate(all="ignore"):
        r0 = reproduction_numbers(model, change(model, values, times={name: factors})).R0
        return np.round(np.tensordot(WEIGHTS, np.log(r0 / r0[0]), 1), DECIMALS) + 0.0


def r0_against(model: Model, values: Values, name: str) -> tuple[Floats, Floats]:
    """Values of one parameter from near 0 to twice its own (to 1 if it is 0), and R0 at each. For scalar `values`."""
    settings = np.linspace(0, 2 * values[name] or 1, 201)[1:]
    settings = settings[settings <= model.parameters[name].limits[1]]
    with np.errstate(all="ignore"):
        return settings, reproduction_numbers(model, change(model, values, to={name: settings})).R0
