"""Model files that the tests of models, dynamics and their commands share."""

import tempfile
from functools import cache
from pathlib import Path

from malariafit.dynamics.calibration import solved_model
from malariafit.model.source import read_source

AWKWARD = Path(__file__).parent / "awkward_models"  # each says in its description what is awkward about it


def awkward(name, *edits):
    """`edits` are pairs of old and new text."""
    text = (AWKWARD / f"{name}.yaml").read_text()
    for old, new in edits:
        assert old in text
        text = text.replace(old, new)
    return from_text(text)


@cache
def bundled(name, preset="paper"):
    return solved_model(read_source(name, Path()), preset)


@cache
def from_text(text, preset=None):
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "own.yaml").write_text(text, encoding="utf-8")
        return solved_model(read_source("own.yaml", Path(folder)), preset)


def model_text(populations, infected, parameters, flows, rest=""):
    """`flows` has one `source -> target: rate` a line, with `=>` for one that infects."""
    lines = []
    for i, flow in enumerate(filter(None, map(str.strip, flows.splitlines()))):
        ends, rate = flow.split(":")
        source, target = map(str.strip, ends.replace("=>", "->").split("->"))
        keys = (
            [f"from: {source}"] * bool(source) + [f"to: {target}"] * bool(target) + ["infects: true"] * ("=>" in ends)
        )
        lines.append(f'  flow_{i}: {{{", ".join(keys)}, rate: "{rate.strip()}"}}\n')
    head = f"populations: {{{populations}}}\ninfected: [{infected}]\nparameters: {{{parameters}}}\n"
    return f"{head}flows:\n{''.join(lines)}{rest}\n"


def deaths(compartments, rate="mu"):
    return "".join(f"\n{name} -> : {rate} * {name}" for name in compartments.split()) + "\n"


SIR = """\
populations:
  N: [S, I, R]
infected: [I]
parameters:
  beta: {prior: lognormal, median: 1.5, sigma: 0.5}
  infectious_days: {prior: uniform, min: 1, max: 10}
  gamma: 1 / infectious_days
  reporting: 1
flows:
  infection: {from: S, to: I, rate: beta * S * I / N, infects: true}
  recovery: {from: I, to: R, rate: gamma * I}
initial: {S: population - 1, I: 1, R: 0}
observe: {incidence: [infection], among: N}
presets:
  example: {parameters: {beta: 1.7, gamma: 0.5}, initial: {S: 762, I: 1, R: 0}}
"""

LOGISTIC_VECTORS = model_text(
    "H: [S, I], V: [U, W]",
    "I, W",
    "a: 0.3, b: 0.2, c: 0.5, g: 0.05, r: 0.4, K: 8000, m: 0.1",
    "S => I: a*b*S*W/H \n I -> S: g*I \n -> U: r*V*(1 - V/K) \n U => W: a*c*U*I/H" + deaths("U W", "m"),
    "initial: {S: 990, I: 10, U: 50}",
)


def long_chain(stages):
    """S, then infectious stages that each have their own rates, then R."""
    names = [f"I{i}" for i in range(stages)]
    force = " + ".join(f"b{i} * I{i}" for i in range(stages))
    onward = "".join(f"\nI{i} -> {after}: g{i} * I{i}" for i, after in enumerate([*names[1:], "R"]))
    return model_text(
        f"N: [S, {', '.join(names)}, R]",
        ", ".join(names),
        "mu: 1e-4, w: 0.01, " + ", ".join(f"b{i}: {0.1 + i / 100}, g{i}: {1 + i / 10}" for i in range(stages)),
        f"-> S: mu * 1000 \n S => I0: ({force}) * S / N \n R -> S: w * R{onward}" + deaths(f"S R {' '.join(names)}"),
        "initial: {S: 999, I0: 1}",
    )
