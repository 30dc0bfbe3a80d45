"""Seeded models with awkward parts. Each is a model file, and equations for SciPy that share no code with it."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from model_files import from_text, model_text
from scipy.integrate import solve_ivp

POPULATION = 10_000
PARTS = ("vectors", "empty vectors", "tally", "relapse", "unlisted", "marked", "births", "imports", "reinfection")


@dataclass(frozen=True, eq=False)
class Generated:
    parts: frozenset
    populations: dict
    infected: list
    parameters: dict
    flows: list  # source, target, rate, infects
    start: dict

    @property
    def names(self):
        return [name for members in self.populations.values() for name in members]

    @property
    def counted(self):
        return [i for i, (source, target, _, _) in enumerate(self.flows) if source == "S" and target == "I"]

    def model(self):
        return from_text(
            model_text(
                ", ".join(f"{name}: [{', '.join(members)}]" for name, members in self.populations.items()),
                ", ".join(self.infected),
                ", ".join(f"{name}: {value}" for name, value in self.parameters.items()),
                "\n".join(f"{a} {'=>' if infects else '->'} {b}: {rate}" for a, b, rate, infects in self.flows),
                f"initial: {{{', '.join(f'{name}: {size}' for name, size in self.start.items())}}}\n"
                f"observe: {{incidence: [{', '.join(f'flow_{i}' for i in self.counted)}]}}",
            )
        )

    def first_state(self, **changes):
        values = self.parameters | {"population": POPULATION} | changes
        return np.array([eval(self.start.get(name, "0"), values) for name in self.names], float)

    def solve(self, state, days, **changes):
        """The state after `days`, and the counted infections per head."""
        rates = compile(f"[{', '.join(rate for _, _, rate, _ in self.flows)}]", "rates", "eval")
        moves = np.array([[(b == name) - (a == name) for name in self.names] for a, b, _, _ in self.flows])

        def slopes(_, y):
            values = self.parameters | changes | dict(zip(self.names, y, strict=False))
            values |= {name: sum(values[member] for member in members) for name, members in self.populations.items()}
            flows = np.array(eval(rates, values))
            return np.append(flows @ moves, flows[self.counted].sum() / values["N"])

        end = solve_ivp(slopes, (0, days), np.append(state, 0), "LSODA", rtol=1e-9, atol=1e-40, first_step=1e-9).y[
            :, -1
        ]
        return end[:-1], end[-1]


@cache
def generated(seed):
    random = np.random.default_rng(seed)
    parts = frozenset(part for part in PARTS if random.random() < 0.45)

    def between(low, high):
        return float(f"{np.exp(random.uniform(np.log(low), np.log(high))):.3g}")

    parameters = {"beta": between(0.005, 0.1), "gamma": between(0.01, 0.05), "wane": between(0.003, 0.03)}
    parameters |= {"mu": between(0.002, 0.03), "touched": 0.1}
    populations, infected = {"N": ["S", "I", "R"]}, ["I"]
    start = {"S": "population * (1 - touched)", "I": "population * touched"}
    flows = [("I", "R", "gamma * I", False), ("R", "S", "wane * R", False)]
    infectious = [] if "vectors" in parts else ["I"]
    for part, (v, u, w), density in (("vectors", "VUW", between(0.5, 2)), ("empty vectors", "FGH", 0)):
        if part in parts:
            populations[v], parameters[f"per_head_{v}"], start[u] = [u, w], density, f"population * per_head_{v}"
            flows += [(u, w, f"0.1 * {u} * I / N", True), (w, u, f"0.1 * {w}", False)]
            infected.append(w)
            infectious.append(w)
    force = f"beta * ({' + '.join(infectious)}) / N"
    if "imports" in parts:
        parameters["abroad"], force = between(1e-4, 1e-2), f"({force} + abroad)"
    flows.append(("S", "I", f"{force} * S", True))
    if "relapse" in parts:
        parameters["rho"] = between(0.02, 0.3)
        infected += [] if "unlisted" in parts else ["R"]
        flows.append(("R", "I", "rho * R", bool(parts & {"marked", "unlisted"})))
    if "reinfection" in parts:
        flows.append(("R", "I", f"{force} * R / 2", True))
    born = "mu * N"
    if "births" in parts:
        parameters |= {"p": between(0.3, 1), "more": between(2, 10)}
        born = "mu * (N - p * I) + mu * (more - 1) * (1 - p) * I"
        flows += [("", "I", "p * more * mu * I", "marked" in parts), ("S", "", "mu * (more - 1) * I * S / N", False)]
    dead = "D" if "tally" in parts else ""
    flows += [("", "S", born, False), *((name, dead, f"mu * {name}", False) for name in "SIR")]
    return Generated(parts, populations | ({"Dead": ["D"]} if dead else {}), infected, parameters, flows, start)
