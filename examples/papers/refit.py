"""The Burundi paper's own fit, as we read its section 6: eleven free rates, seven counts, no priors, time in years.

Usage: refit.py CASES SEED OUTPUT
"""

import sys
from dataclasses import replace
from pathlib import Path

import lmfit
import numpy as np
import pandas as pd
import sympy

from malariafit.dynamics.reproduction import reproduction_numbers
from malariafit.files import write_json
from malariafit.model.build import build_model
from malariafit.model.source import read_source
from malariafit.model.values import evaluate, initial_state
from malariafit.solver.kernel import Kernel

YEAR = 365.25  # days, the solver's unit
REFITS = 12
NOISE = 0.1  # the standard deviation of the noise added to each count, as a share of it
HELD_R0 = (1, 0.5, 3, 10, 30, 100)
EVALUATIONS = 2000  # for one fit
UNSOLVED = 10.0  # the residual where the rates are too fast to solve: ten times the mean count


class Problem:
    def __init__(self, table: pd.DataFrame) -> None:
        self.model = build_model(read_source("ndamuzi2021", Path()), "paper")
        self.printed = evaluate(self.model)
        self.counts = table["cases"].to_numpy(float)
        start = initial_state(self.model, self.printed)
        people = start[self.model.indices(self.model.populations["N_h"])].sum()
        self.start = np.append(start * table["population"].iloc[0] / people, 0)[None]
        # The paper compares counts, not counts per head, so onsets are tallied in a compartment of their own.
        onset = next(flow for flow in self.model.flows if flow.name == "onset")
        tallied = replace(
            self.model,
            populations=self.model.populations | {"tally": ("onsets",)},
            flows=(*self.model.flows, replace(onset, name="tally", source=None, target="onsets")),
            initial=self.model.initial | {"onsets": sympy.S.Zero},
        )
        self.kernel = Kernel(tallied)

    def cases(self, rates: dict[str, float]) -> np.ndarray:
        daily = rates | {name: rates[name] / YEAR for name in rates if name not in ("b", "c")}
        years = np.full(len(self.counts), YEAR)
        states = self.kernel.solve(self.start, daily, years, every_state=True, rtol=1e-9).states
        return np.diff(states[0, :, -1], prepend=0)

    def log_r0(self, rates: dict[str, float]) -> float:
        """The paper's equation 13, at the starting sizes. It is quicker than the next-generation matrix."""
        mosquitoes = self.start[0, 4:6].sum() / self.start[0, :4].sum()
        leaving = (rates["eta"] + rates["mu_h"] + rates["lambda"]) * (rates["mu_h"] + rates["delta"]) * rates["mu_v"]
        return np.log(rates["sigma"] ** 2 * rates["b"] * rates["c"] * rates["delta"] * mosquitoes / leaving) / 2

    def fit(self, counts: np.ndarray, start: dict[str, float], r0: float | None = None) -> dict:
        """With `r0`, one more residual pulls R0 to that value."""
        names, tried = self.model.rate_parameters, []

        def residuals(free: lmfit.Parameters) -> np.ndarray:
            # "lambda" cannot be a name in lmfit, so each gets a prefix.
            rates = {name: np.float64(free[f"rate_{name}"].value) for name in names}
            misses = (self.cases(rates) - counts) / counts.mean()
            misses = np.append(misses, [] if r0 is None else self.log_r0(rates) - np.log(r0))
            misses = np.where(np.isfinite(misses), misses, UNSOLVED)
            tried.append((misses @ misses, rates))
            return misses

        free = lmfit.create_params(**{f"rate_{name}": {"value": start[name], "min": 0} for name in names})
        # lmfit's default method refuses more parameters than counts. Out of evaluations, it returns its last try.
        with np.errstate(all="ignore"):
            lmfit.minimize(residuals, free, "least_squares", max_nfev=EVALUATIONS, diff_step=1e-5, ftol=1e-6)
        best = min(tried, key=lambda trial: trial[0])[1]
        cases = self.cases(best)
        return {
            "R0": float(reproduction_numbers(self.model, self.printed | best).R0),
            "miss": float(np.sqrt(np.mean((cases - self.counts) ** 2)) / self.counts.mean()),
            "cases": cases.tolist(),
            "rates": best,
        }


def main(cases: str, seed: str, output: str) -> None:
    table = pd.read_csv(cases)
    problem, random = Problem(table), np.random.default_rng(int(seed))
    noisy = problem.counts * (1 + NOISE * random.standard_normal((REFITS, len(table))))
    refits = [problem.fit(counts, problem.printed) for counts in noisy]
    held = []
    for r0 in HELD_R0:
        nearest = min([*refits, *held], key=lambda fit: abs(np.log(fit["R0"] / r0)))
        held.append(problem.fit(problem.counts, nearest["rates"], r0))
    data = {"years": table["year"].tolist(), "counts": problem.counts.tolist()}
    write_json(
        Path(output),
        {"format": 1, "noise": NOISE, **data, "refits": refits, "held": sorted(held, key=lambda fit: fit["R0"])},
    )


if __name__ == "__main__":
    main(*sys.argv[1:])
