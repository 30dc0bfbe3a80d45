"""Writes this folder's cases.csv. Nothing in it was measured. The equations are solved by SciPy, and not by malariafit.

python examples/spraying/simulate.py > examples/spraying/cases.csv
"""

import sys
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.integrate import solve_ivp

PEOPLE, REPORTING = 200_000, 0.4
LATENT, INFECTIOUS, IMMUNE, MOSQUITO = 10, 80, 100, 10  # days
BITES, TO_HUMAN, TO_MOSQUITO, DEATHS, MALARIA_DEATHS = 0.3, 0.1, 0.2, 7.766 / 1000 / 365.25, 1e-5
ROUNDS = ("2017-02-15", "2018-10-15", "2019-06-15")


@dataclass(frozen=True)
class Truth:
    r0: float = 1.5  # with no spraying, and at the mean rainfall
    cut: float = 0.6  # just after a round
    half_life: float = 150  # days
    rain_ratio: float = 1.004  # for each mm a month
    lag: int = 2  # months
    imports: float = 0  # infections a day
    touched: float = 0.4  # the share not susceptible at the start
    noise: float = 0.1
    step: float = 0  # the standard deviation of a random step in log transmission each year
    months: int = 72
    people: int = PEOPLE
    rounds: tuple[str, ...] = ROUNDS


def simulated(truth: Truth, seed: int) -> pd.DataFrame:
    """The model is ndamuzi2021's. Imports are infected abroad, and fall ill here."""
    random, months = np.random.default_rng(seed), np.datetime64("2015-01") + np.arange(truth.months + 1).astype("m8[M]")
    edges = (months.astype("M8[D]") - months[0]).astype(float)
    rounds = (np.array(truth.rounds, "M8[D]") - months[0]).astype(float)
    wet = 1 + 0.6 * np.cos(2 * np.pi * (np.arange(-truth.lag, truth.months) - 2) / 12)
    rain = (100 * wet * random.gamma(5, 1 / 5, len(wet))).round(1)
    acting = rain[: truth.months]
    levels = np.exp(np.cumsum(np.append(0, random.normal(0, truth.step, truth.months // 12))))
    factors = truth.rain_ratio ** (acting - acting.mean()) * levels[np.arange(truth.months) // 12]
    leaving = 1 / INFECTIOUS + DEATHS + MALARIA_DEATHS
    density = truth.r0**2 * leaving * (1 + DEATHS * LATENT) / (MOSQUITO * BITES**2 * TO_HUMAN * TO_MOSQUITO)

    def slopes(day: float, y: np.ndarray, factor: float) -> list[float]:
        s, latent, abroad, ill, immune, carriers = y[:6]
        people, since = y[:5].sum(), day - rounds[rounds <= day].max(initial=-np.inf)
        factor *= (1 - truth.cut) ** (0.5 ** (since / truth.half_life))
        infections = BITES * TO_HUMAN * factor * density * truth.people * carriers * s / people
        return [
            DEATHS * (people - s) - infections - truth.imports + immune / IMMUNE,
            infections - latent / LATENT - DEATHS * latent,
            truth.imports - abroad / LATENT - DEATHS * abroad,
            (latent + abroad) / LATENT - leaving * ill,
            ill / INFECTIOUS - immune / IMMUNE - DEATHS * immune,
            BITES * TO_MOSQUITO * ill / people * (1 - carriers) - carriers / MOSQUITO,
            latent / LATENT,
            abroad / LATENT,
        ]

    stages = np.array([LATENT, INFECTIOUS, IMMUNE])
    latent, ill, immune = truth.people * truth.touched * stages / stages.sum()
    biting, abroad = BITES * TO_MOSQUITO * ill / truth.people, truth.imports * LATENT
    state = [truth.people * (1 - truth.touched) - abroad, latent, abroad, ill, immune, biting / (biting + 1 / MOSQUITO)]
    onsets = np.empty((truth.months, 2))
    for month, factor in enumerate(factors):
        solved = solve_ivp(slopes, edges[month : month + 2], [*state, 0, 0], args=(factor,), rtol=1e-8, atol=1e-12)
        state, onsets[month] = solved.y[:6, -1], solved.y[6:, -1]
    local, imported = REPORTING * onsets.T
    table = pd.DataFrame({"month": months[:-1].astype(str), "population": truth.people, "rainfall": rain[truth.lag :]})
    table["imported"], table["expected"] = random.poisson(imported), local + imported
    table["cases"] = random.poisson(local * random.gamma(truth.noise**-2, truth.noise**2, len(local))) + table.imported
    return table


if __name__ == "__main__":
    table = simulated(Truth(), seed=1).assign(location="Simulated district")
    table[["location", "month", "cases", "population", "rainfall"]].to_csv(sys.stdout, index=False)
