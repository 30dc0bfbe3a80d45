"""The verdicts and warnings, as sentences computed from the results. Each warning says what to do."""

import numpy as np

from malariafit.assessment.fit_check import MAX_NOISE, FitCheck
from malariafit.assessment.learning import SEASON, YEARLY_STEPS
from malariafit.assessment.summaries import Table
from malariafit.formatting import interval, listing, number, percent
from malariafit.inference.convergence import MAX_RHAT, MIN_ESS
from malariafit.inference.posterior import Posterior
from malariafit.inference.problem import Problem

FAR_FROM_PRIOR = 3  # prior standard deviations
MANY = 0.01  # of all proposals, or of all draws
LITTLE_LEARNED = 0.5  # contraction

_FAILURES = {
    "spread": "the counts scatter more widely than it allows",
    "bias": "it runs above or below the counts throughout",
    "pattern": "it misses a strong pattern in time",
}


def _verdict(state: str, title: str, text: str) -> Table:
    return {"state": state, "title": title, "text": text}


def convergence_verdict(posterior: Posterior) -> Table:
    convergence = posterior.pool.convergence
    figures = (
        f"The largest R-hat is {number(convergence.max_rhat, 4)} (the rule is below {MAX_RHAT}) and the fewest "
        f"effective draws {number(convergence.min_ess, 1)} (at least {MIN_ESS:,})."
    )
    if convergence.converged:
        return _verdict("good", "Sampling converged.", figures)
    remedy = "Do not quote these numbers. Raise `max_steps` under `sampling` and run again: it carries on from here."
    return _verdict("bad", "Sampling did not converge.", f"{figures} {remedy}")


def fit_verdict(check: FitCheck) -> Table:
    if check.fits:
        text = f"They scatter about it by {check.noise:.0%} beyond chance, and it passes the predictive checks."
        return _verdict("good", "The model fits the counts.", text)
    causes = [_FAILURES[name] for name in check.failed]
    if check.too_noisy:
        causes.insert(0, f"it explains them only as noise of {check.noise:.0%} (the limit is {MAX_NOISE:.0%})")
    remedy = "Do not use its R0. Check the counts, and try another model or a shorter span of years."
    return _verdict("bad", "The model does not fit the counts.", f"{listing(causes).capitalize()}. {remedy}")


def prior_verdict(contraction: float | None, sensitivity: list[Table]) -> Table:
    if contraction is None:
        return _verdict("doubt", "R0 is assumed, not fitted.", "No free parameter moves it. Give one a prior.")
    learned = f"The data remove {percent(contraction)} of the prior's variance in log R0."
    if contraction <= 0:
        learned = "The data leave log R0 as uncertain as the prior did."
    leaning = [row for row in sensitivity if row["leans"]]
    if not leaning and contraction >= LITTLE_LEARNED:
        return _verdict("good", "R0 comes from the data.", f"{learned} No single prior moves it much.")
    names = listing([row["prior"] for row in leaning or sensitivity[:1]])
    text = learned
    if movers := [row for row in leaning if row["shift"] and abs(row["shift"] - 1) >= 0.005]:
        most = max(movers, key=lambda row: abs(np.log(row["shift"])))
        text += f" A prior on {most['prior']} one standard deviation higher would move R0 by {most['shift'] - 1:+.0%}."
    keys = "`parameters` or `varies`" if {SEASON, YEARLY_STEPS} & {row["prior"] for row in leaning} else "`parameters`"
    priors, them = ("priors", "them") if len(leaning) > 1 else ("prior", "it")
    remedy = f"Set {them} from local evidence under {keys}, or report R0 under several."
    return _verdict("doubt", f"R0 leans on the {priors} for {names}.", f"{text} {remedy}")


def sampling_warnings(problem: Problem, posterior: Posterior) -> list[str]:
    convergence, warnings = posterior.pool.convergence, []
    if convergence.disagreeing:
        warnings.append(
            f"Independent ensembles disagree on {listing(convergence.disagreeing[:4])}: the posterior may have "
            "several modes. Raise `max_steps` under `sampling`, and compare the traces."
        )
    if convergence.stuck_walkers:
        warnings.append(f"{convergence.stuck_walkers} walkers never moved. Raise `max_steps` under `sampling`.")
    proposals = np.mean(posterior.steps) * len(posterior.pool.z)
    if posterior.rejected > MANY * proposals:
        warnings.append(
            f"{posterior.rejected:,} proposals could not be solved, so the posterior leaves out such values. Keep "
            "the priors away from negative states and rates, and from rates above about 20 a day."
        )
    for name, parameter in zip(problem.names, problem.free, strict=True):
        draws = posterior.draws_of(name)
        if (outside := float(np.mean(draws != draws.clip(*parameter.limits)))) > MANY:
            warnings.append(
                f"In {percent(outside)} of the draws, {name} is outside what its unit ({parameter.unit}) allows. Give "
                "it a prior that cannot be, such as `lognormal` for a time or `logitnormal` for a share."
            )
    shifts = zip(problem.names, np.median(posterior.z, axis=0), strict=True)
    if far := [name for name, shift in shifts if abs(shift) > FAR_FROM_PRIOR]:
        warnings.append(
            f"The fit pushes {listing(far)} far into the prior's tail. Check the counts and the population; if they "
            "are right, that prior or the model is not."
        )
    return warnings


def fit_warnings(problem: Problem, check: FitCheck) -> list[str]:
    warnings = []
    if check.patterned and "pattern" not in check.failed:
        warnings.append(
            f"Successive residuals are correlated ({check.correlation:.2f}): the model misses some runs of high or "
            "low counts. Read its intervals as too narrow."
        )
    if check.outliers:
        warnings.append(
            f"The model cannot produce the count of the period from {listing(check.outliers[:5])}. Check it at its "
            "source, and leave it blank if it is an error."
        )
    if problem.transmission.harmonics and problem.timeline.days.sum() < 365:
        warnings.append(
            "The counts cover less than a year, so the seasonal cycle and the year's mean R0 are mostly the prior. "
            "Add data, or set `seasonal: 0` under `varies`."
        )
    return warnings


def season_warnings(r0: Table, threshold: Table) -> list[str]:
    if (r0["q025"] > 1) == (threshold["q025"] > 1) and (r0["q975"] < 1) == (threshold["q975"] < 1):
        return []
    return [
        f"The seasons matter here: R0 at the year's mean rates is {interval(r0)}, but the true threshold is "
        f"{interval(threshold)}. Use the threshold to judge whether infection persists."
    ]


def outlook_warnings(outlook: Table, control: Table) -> list[str]:
    warnings = []
    if (scores := outlook["holdout"]) and scores["naive"]["crps"] < scores["model"]["crps"]:
        warnings.append(
            f"On the {scores['counts']} counts held out, a naive forecast beat the model's. "
            "Do not plan on its projection."
        )
    if outlook["unsolved"] > MANY:
        warnings.append(
            f"The projection leaves out {percent(outlook['unsolved'])} of the draws, which could not be solved. "
            "Lower `projection_years`."
        )
    if (found := control["bifurcation"])["backward"]:
        warnings.append(
            f"R0 < 1 may be too little: in {found['backward']} of {found['draws']} draws the bifurcation is backward, "
            f"and endemic transmission lasts down to an R0 of about {number(found['critical_R0'])}. Aim below that."
        )
    return warnings
