"""Assessing one fit: all that its summary and its report show."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import ndtri

from malariafit.arrays import Floats
from malariafit.assessment import verdicts
from malariafit.assessment.fit_check import check_fit, prior_band
from malariafit.assessment.learning import contraction, prior_groups, prior_sensitivity, trade_offs
from malariafit.assessment.season import season_of
from malariafit.assessment.summaries import Table, band, densities, quantiles
from malariafit.data.series import Series
from malariafit.inference.posterior import FEW_DRAWS, Posterior
from malariafit.inference.problem import Problem

TRACE_WALKERS = 4


@dataclass(frozen=True)
class Request:
    full: bool  # else only the verdicts and the main figures
    holdout: Series | None
    projection_years: int
    scenarios: list[dict[str, Any]]
    data_warnings: list[str]


def assess(
    problem: Problem, posterior: Posterior, least_squares: Floats, request: Request, random: np.random.Generator
) -> tuple[Table, Table]:
    """The summary, and the tables behind the report. `least_squares` is the best fit's z, and then each refit's."""
    r0, convergence = posterior.draws_of("R0"), posterior.pool.convergence
    # A Latin hypercube, so that each prior's own quantiles come out exact.
    ladder = ndtri((np.arange(FEW_DRAWS) + 0.5) / FEW_DRAWS).round(12)
    prior_z = np.column_stack([random.permutation(ladder) for _ in problem.names])
    prior, refits = (problem.reproduction(z)._asdict() | problem.parameters(z) for z in (prior_z, least_squares))
    noise = posterior.draws_of("noise") if "noise" in prior else problem.draws(posterior.few).value("noise")
    check = check_fit(problem, posterior.few, float(np.median(noise)), random)
    with np.errstate(all="ignore"):
        learned = contraction(np.log(prior["R0"]), np.log(r0)) if problem.r0_is_free else None
        leaning = prior_sensitivity(prior_groups(problem), posterior.z, np.log(r0)) if problem.r0_is_free else []
    yearly = problem.yearly_reproduction(posterior.few)
    estimates = {name: quantiles(posterior.draws_of(name)) for name in prior}
    stated = {
        "convergence": verdicts.convergence_verdict(posterior),
        "fit": verdicts.fit_verdict(check),
        "prior": verdicts.prior_verdict(learned, leaning),
    }
    doubts = [
        *verdicts.sampling_warnings(problem, posterior),
        *verdicts.fit_warnings(problem, check),
        *request.data_warnings,
    ]
    summary: Table = {
        "converged": convergence.converged,
        "fits": check.fits,
        "verdicts": stated,
        "R0": estimates.pop("R0"),
        "R0_human": estimates.pop("R0_human"),
        "P_R0_above_1": float(np.mean(r0 > 1)),
        "R0_by_year": {"year": problem.transmission.years} | quantiles(yearly.R0),
        "parameters": estimates,
        "diagnostics": {
            "max_rhat": convergence.max_rhat,
            "min_ess": convergence.min_ess,
            "draws": len(r0),
            "walkers": len(posterior.pool.z),
            "steps": posterior.steps,
            "rejected": posterior.rejected,
        },
        "fit_checks": {"noise": check.noise, "p_values": check.p_values, "residual_correlation": check.correlation},
        "R0_contraction": learned,
        "prior_sensitivity": leaning,
    }
    tables: Table = {
        "fit": check.table,
        "r0": _r0_densities(r0, prior["R0"]),
        "r0_by_year": {"year": problem.transmission.years} | band(yearly.R0),
        "parameters": _parameter_rows(problem, posterior, prior, refits),
    }
    if problem.transmission.harmonics:
        season = season_of(problem, posterior.few, np.array(check.table["expected_median"]))
        tables["season"] = season.pop("cycle")
        summary |= {"R0_periodic": season.pop("R0_periodic"), "season": season}
        doubts += verdicts.season_warnings(summary["R0"], summary["R0_periodic"])
    if request.full:
        tables |= _detail(problem, posterior, prior)
        tables["profile"] = _profile(problem, least_squares[0], check.noise, summary["R0"])
        tables["prior_fit"] = prior_band(problem, prior_z, random)
    if request.full or request.scenarios:
        doubts += _look_ahead(problem, posterior, request, random, summary, tables)
    failing = [f"{verdict['title']} {verdict['text']}" for verdict in stated.values() if verdict["state"] != "good"]
    return summary | {"warnings": failing + doubts}, tables | {"doubts": doubts}


def _r0_densities(r0: Floats, prior: Floats) -> Table:
    low, high = np.nanquantile(np.clip(r0, 1e-9, 1e9), [0.002, 0.998])
    margin = max(high / low, 1.1) ** 0.15
    return densities({"posterior": r0, "prior": prior}, low / margin, high * margin, logarithmic=True)


def _parameter_rows(
    problem: Problem, posterior: Posterior, prior: dict[str, Floats], refits: dict[str, Floats]
) -> list[Table]:
    entries = dict(zip(problem.names, problem.free, strict=True))
    rows = []
    for name in prior:
        entry = entries.get(name) or (None if name.startswith("R0") else problem.model.parameters[name])
        rows.append(
            {
                "name": name,
                "description": entry.description if entry else "",
                "unit": entry.unit if entry else "",
                "prior": quantiles(prior[name]),
                "best": refits[name][0],
                "refits": quantiles(refits[name][1:]),
                "posterior": quantiles(posterior.draws_of(name)),
                "contraction": 1 - posterior.z[:, problem.names.index(name)].var() if name in entries else None,
                "diagnostics": posterior.pool.convergence.table.get(name),
            }
        )
    return rows


def _detail(problem: Problem, posterior: Posterior, prior: dict[str, Floats]) -> Table:
    own = problem.names[: len(problem.model.priors)]
    marginals = {}
    for name in own:
        both = {"prior": prior[name], "posterior": posterior.draws_of(name)}
        low, high = np.quantile([np.quantile(draws, [0.005, 0.995]) for draws in both.values()], [0, 1])
        logarithmic = bool(low > 0 and high / low > 30 and np.median(both["prior"]) < high / 4)
        marginals[name] = {"logarithmic": logarithmic, "table": densities(both, low, high, logarithmic=logarithmic)}
    walkers = np.linspace(0, len(posterior.pool.z), TRACE_WALKERS, endpoint=False).astype(int)
    slowest = max(problem.names, key=lambda name: posterior.pool.convergence.table[name][0])
    traced = {name: posterior.pool.quantities[name] for name in ("R0", slowest)} | {
        "log posterior": posterior.pool.log_posterior
    }
    return {
        "marginals": marginals,
        "traces": {name: chains[walkers] for name, chains in traced.items()},
        "trade_offs": trade_offs(problem.names, posterior.z),
    }


def _profile(problem: Problem, best: Floats, noise: float, r0: Table) -> Table | None:
    from malariafit.assessment.profile import profile_r0  # lmfit takes a second to import, which light reports skip

    if not problem.r0_is_free:
        return None
    margin = (r0["q975"] / r0["q025"]) ** 0.25
    return profile_r0(problem, best, noise, r0["q025"] / margin, r0["q975"] * margin)


def _look_ahead(
    problem: Problem, posterior: Posterior, request: Request, random: np.random.Generator, summary: Table, tables: Table
) -> list[str]:
    """Adds the projection, scenarios and control to `summary` and `tables`, and returns their warnings."""
    from malariafit.assessment.control import control_of
    from malariafit.assessment.outlook import outlook_of

    outlook = outlook_of(problem, posterior.few, request.holdout, request.projection_years, request.scenarios, random)
    control = control_of(problem, posterior.few)
    tables["projection"] = outlook["projection"]
    tables["scenarios"] = [scenario.pop("table") for scenario in outlook["scenarios"]]
    summary |= {"holdout": outlook["holdout"], "scenarios": outlook["scenarios"], "control": control}
    return verdicts.outlook_warnings(outlook, control)
