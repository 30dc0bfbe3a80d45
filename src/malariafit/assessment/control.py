"""What would bring R0 below 1, over the posterior and from the last fitted year."""

import numpy as np

from malariafit.arrays import Floats
from malariafit.assessment.summaries import Table, quantiles
from malariafit.dynamics.bifurcation import bifurcation, bifurcation_direction
from malariafit.dynamics.reproduction import reproduction_numbers
from malariafit.dynamics.sensitivity import sensitivity_indices
from malariafit.inference.problem import Problem
from malariafit.model.structure import Model
from malariafit.model.values import Values, change

CERTAINTY = 0.95
DEEPEST_CUT = 0.9999
SENSITIVITY_DRAWS = 400
BIFURCATION_DRAWS = 20


def last_year(problem: Problem, z: Floats) -> Values:
    """At that year's mean rates."""
    draws = problem.draws(z)
    return problem.varied(draws.values, problem.transmission.yearly(draws.steps)[-1])


def r0_after(model: Model, values: Values, multiply: dict[str, float]) -> Floats:
    with np.errstate(all="ignore"):
        return np.atleast_1d(reproduction_numbers(model, change(model, values, times=multiply)).R0)


def cut_needed(model: Model, values: Values, lever: str) -> float | None:
    """The smallest share to take off `lever` for R0 < 1 in 95% of draws. None if no cut is enough."""

    def enough(cut: float) -> bool:
        return bool(np.mean(r0_after(model, values, {lever: 1 - cut}) < 1) >= CERTAINTY)

    if enough(0):
        return 0.0
    if not enough(DEEPEST_CUT):
        return None
    low, high = 0.0, DEEPEST_CUT
    while high - low > 1e-4:
        middle = (low + high) / 2
        low, high = (low, middle) if enough(middle) else (middle, high)
    return high


def control_of(problem: Problem, z: Floats) -> Table:
    model, values = problem.model, last_year(problem, z)
    r0 = r0_after(model, values, {})
    indices = sensitivity_indices(model, last_year(problem, z[:SENSITIVITY_DRAWS]))
    rows: list[Table] = [
        {"parameter": name, "description": model.parameters[name].description} | quantiles(np.atleast_1d(index))
        for name, index in indices.items()
        if name in model.levers or name not in _repeats(model)
    ]
    return {
        "year": problem.transmission.years[-1],
        "R0": quantiles(r0),
        "P_R0_above_1": float(np.mean(r0 > 1)),
        "sensitivity": sorted(
            (row for row in rows if abs(row["median"]) >= 0.005), key=lambda row: -abs(row["median"])
        ),
        "levers": [
            {"lever": name, "description": model.parameters[name].description, "cut": cut_needed(model, values, name)}
            for name in model.levers
        ],
        "bifurcation": _backward(problem, z[:BIFURCATION_DRAWS]),
    }


def _repeats(model: Model) -> set[str]:
    """Where a parameter is a formula of just one other, as a rate is of a time, one of the two says it all."""
    pairs = [(name, *entry.uses) for name, entry in model.parameters.items() if len(entry.uses) == 1]
    repeats = {source if name in model.levers else name for name, source in pairs if source in model.parameters}
    return repeats | {entry.calibrates for entry in model.parameters.values() if entry.calibrates}


def _backward(problem: Problem, z: Floats) -> Table:
    """In how many draws endemic malaria can outlast R0 < 1, and down to what R0."""
    values = last_year(problem, z)
    each = [{name: value[i] if np.ndim(value) else value for name, value in values.items()} for i in range(len(z))]
    directions = [bifurcation_direction(problem.model, draw) for draw in each]
    backward = [draw for draw, direction in zip(each, directions, strict=True) if direction == "backward"]
    critical = [bifurcation(problem.model, draw).critical_R0 for draw in backward[:5]]
    return {
        "draws": sum(direction is not None for direction in directions),
        "backward": len(backward),
        "critical_R0": float(np.median(critical)) if critical else None,
    }
