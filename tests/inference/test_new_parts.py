"""A driver and an observation that the package has never heard of are fitted, checked and projected."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats
from scipy.integrate import solve_ivp

from benchmarks.problems import problem_in
from malariafit.assessment.assess import Request, assess
from malariafit.assessment.fit_check import check_fit
from malariafit.assessment.outlook import Ahead
from malariafit.assessment.projection import Projection, continued
from malariafit.assessment.verdicts import fit_verdict
from malariafit.inference.choices import Options
from malariafit.inference.drivers.driver import Driver
from malariafit.inference.fitting import fit
from malariafit.inference.least_squares import multistart
from malariafit.inference.observations.observation import Observation
from malariafit.inference.problem import Problem
from malariafit.model.priors import LogNormal, Normal
from malariafit.model.structure import Parameter

FIRST_DAY = np.datetime64("1978-01-22")
BETA, GAMMA, CLOSED_ON, CONTACTS_LEFT, SD = 1.7, 0.5, 4, 0.6, 0.005


def dates(*days):
    return FIRST_DAY + np.array(days, "timedelta64[D]")


class Closure(Driver):
    name = "closure"
    parameters = (Parameter("contacts_left", prior=LogNormal(median=1, sigma=0.5)),)
    cuts = dates(CLOSED_ON)

    def factors(self, draws, timeline):
        return {"beta": np.where(timeline.edges[:-1, None] >= self.cuts, draws.own[self.name], 1)}


class Antibodies(Observation):
    """The share who have recovered, on the morning of each day, measured with a bias."""

    name, point, needs_states = "antibodies", "sample", True

    def __init__(self, days, measured):
        self.start = self.end = self.cuts = days
        self.measured = np.array(measured)
        self.parameters = (Parameter("bias", prior=Normal(mean=0, sd=0.01)),)

    def expected(self, course):
        recovered = course.states[:, np.searchsorted(course.timeline.edges, self.start), 2] / 763
        return recovered + course.draws.own[self.name].T

    def log_likelihood(self, expected, draws):
        return -0.5 * np.square((self.measured - expected) / SD) - np.log(SD * np.sqrt(2 * np.pi))

    def standardised(self, expected, measured, draws):
        return expected / SD, measured / SD

    def simulate(self, expected, draws, random):
        return random.normal(expected, SD)


def truth(days):
    def slopes(day, y):
        infections = BETA * (CONTACTS_LEFT if day >= CLOSED_ON else 1) * y[0] * y[1] / 763
        return [-infections, infections - GAMMA * y[1], GAMMA * y[1]]

    return solve_ivp(slopes, (0, max(days)), [762, 1, 0], t_eval=days, rtol=1e-9, atol=1e-9).y


def problem_with(antibodies):
    base = problem_in("examples/own-model", parameters={"phi_inv": 1e-4})
    in_bed = stats.poisson.rvs(truth(range(1, 15))[1], random_state=1).astype(float)
    return Problem(
        base.model,
        replace(base.series, cases=in_bed),
        Options(),
        [Closure()],
        [Antibodies(dates(6, 9, 13), antibodies)],
    )


@pytest.fixture(scope="module")
def fitted():
    problem = problem_with(truth([6, 9, 13])[2] / 763)
    return problem, fit(problem, seed=1)


def test_they_are_fitted_and_checked(fitted):
    (problem, posterior), random = fitted, np.random.default_rng(1)
    best = np.array([found.z for found in multistart(problem, random)])
    assert problem.space.parameters(best)["contacts_left"][0] == pytest.approx(CONTACTS_LEFT, abs=0.05)
    findings, details = assess(problem, posterior, best, Request(True, Ahead(1), []), random)
    left = findings["parameters"]["contacts_left"]
    assert findings["converged"] and left["q025"] < CONTACTS_LEFT < left["q975"] < 0.8
    assert findings["verdicts"]["fit"]["title"] == "The model fits the counts and antibodies."
    assert findings["R0"]["median"] == pytest.approx(BETA * (4 + 10 * CONTACTS_LEFT) / 14 / GAMMA, rel=0.05)
    assert len(details["measurements"]["antibodies"]) == 3 and "bias" in findings["parameters"]


def test_the_check_can_fail(fitted):
    wrong = problem_with(truth([6, 9, 13])[2] / 763 + [0, 0.1, 0])
    check = check_fit(wrong, fitted[1].few, 0.01, np.random.default_rng(1))
    assert fit_verdict(check)["title"] == "The model does not fit the antibodies."


def test_they_are_projected(fitted):
    problem, posterior = fitted
    series = continued(problem.series, None, dates(60)[0])
    projection = Projection(problem, posterior.few, series, np.random.default_rng(1))
    later = projection.expected(Antibodies(dates(50), [np.nan]))
    assert np.median(later) == pytest.approx(truth([50])[2, 0] / 763, abs=0.02)
