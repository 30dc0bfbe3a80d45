"""Models that we do not bundle, against their closed forms."""

import math

import numpy as np
import pytest
from model_files import LOGISTIC_VECTORS, SIR, bundled, deaths, from_text, long_chain, model_text
from pytest import approx

from malariafit.dynamics.analysis import analyze
from malariafit.dynamics.formulas import derive_formulas
from malariafit.dynamics.simulation import simulate
from malariafit.errors import InputError
from malariafit.model.printing import formula_text
from malariafit.model.source import bundled_models


def run(*parts, **settings):
    return analyze(from_text(model_text(*parts)), settings)


def states(analysis):
    return [(approx(list(found.state.values()), rel=1e-8, abs=1e-12), found.stable) for found in analysis.equilibria]


def formula(analysis):
    return formula_text(analysis.model, derive_formulas(analysis).R0, disease_free=True)


def said(analysis):
    return " ".join(analysis.notes)


@pytest.mark.parametrize("beta", [0.2, 1.7])
def test_closed_sir_has_no_endemic_state(beta):
    analysis = analyze(from_text(SIR, "example"), {"beta": beta})
    assert (analysis.R0, analysis.R0_human) == approx((beta / 0.5, beta / 0.5))
    assert states(analysis) == [([763, 0, 0], beta < 0.5)]
    assert analysis.sensitivity == {"beta": 1, "gamma": -1}
    assert analysis.bifurcation.direction is None
    assert formula(analysis) == "beta / gamma"


def test_stability_disregards_the_conserved_total():
    analysis = run("N: [S, I]", "I", "b: 0.3, g: 0.1", "S => I: b*S*I/N \n I -> S: g*I", N=900)
    assert states(analysis) == [([900, 0], False), ([300, 600], True)]
    assert analysis.equilibria[1].eigenvalues == approx((-0.2,))
    assert (analysis.bifurcation.direction, analysis.bifurcation.critical_R0, analysis.notes) == ("forward", 1, ())


def test_a_size_that_nothing_gives_is_stated():
    analysis = run("N: [S, I]", "I", "b: 3e-7, g: 0.1", "S => I: b*S*I \n I -> S: g*I")
    assert approx(3) == analysis.R0
    assert "size of N, so it is taken as 1,000,000" in said(analysis)


def test_seirs_whose_births_equal_its_deaths():
    flows = "-> S: mu*N \n S => E: b*S*I/N \n E -> I: k*E \n I -> R: g*I \n R -> S: w*R" + deaths("S E I R")
    analysis = run("N: [S, E, I, R]", "E, I", "b: 0.9, k: 0.2, g: 0.1, w: 0.01, mu: 4e-5", flows, N=5000)
    r0 = 0.9 * 0.2 / (0.20004 * 0.10004)
    per_case = np.array([0.10004 / 0.2, 1, 0.1 / 0.01004])
    assert approx(r0) == analysis.R0
    assert states(analysis)[1:] == [([5000 / r0, *5000 * (1 - 1 / r0) * per_case / per_case.sum()], True)]


def test_vaccination_moves_the_disease_free_state_and_the_indices_follow():
    flows = "-> S: L \n S -> V: v*S \n V -> S: w*V \n S => I: b*S*I/N \n V => I: e*b*V*I/N \n I -> R: g*I"
    analysis = run(
        "N: [S, V, I, R]", "I", "L: 0.1, mu: 1e-4, v: 0.02, w: 0.005, b: 1, e: 0.1, g: 0.1", flows + deaths("S V I R")
    )
    covered = 0.02 / 0.0251
    assert list(analysis.disease_free.values()) == approx([1000 * (1 - covered), 1000 * covered, 0, 0], rel=1e-10)
    assert approx((1 - 0.9 * covered) / 0.1001, rel=1e-11) == analysis.R0
    assert analysis.sensitivity["v"] == approx(-0.9 * covered * (1 - covered) / (1 - 0.9 * covered), abs=1e-9)
    assert set(derive_formulas(analysis).disease_free) == {"S", "V"}
    assert [found.stable for found in analysis.equilibria] == [False, True]


def test_a_leaky_vaccine_bends_the_branch_back():
    # Kribs-Zaleta & Velasco-Hernández's SIS model, whose endemic states solve a quadratic in I.
    flows = "S -> V: v*S \n V -> S: w*V \n S => I: b*S*I/N \n V => I: e*b*V*I/N \n I -> S: g*I"
    v, w, e, g, b = 0.2, 0.01, 0.05, 1.0, 9.0

    def quadratic(b):
        return [e * b * b, b * (w + e * v) + e * b * g - e * b * b, g * (w + v) - b * (w + e * v)]

    analysis = run("N: [S, V, I]", "I", f"v: {v}, w: {w}, e: {e}, g: {g}, b: {b}", flows, N=1)
    assert [found.state["I"] for found in analysis.equilibria] == approx([0, *sorted(np.roots(quadratic(b)))])
    assert [found.stable for found in analysis.equilibria] == [True, False, True]
    assert analysis.bifurcation.direction == "backward"
    high, middle, low = quadratic(b * analysis.bifurcation.critical_R0 / analysis.R0)
    assert middle**2 == approx(4 * high * low, rel=1e-8)


def test_logistic_vectors_reach_their_capacity():
    analysis = analyze(from_text(LOGISTIC_VECTORS))
    r0_human = 0.3**2 * 0.2 * 0.5 * 6 / (0.05 * 0.1)
    assert (analysis.disease_free["U"], analysis.R0_human, analysis.R0**2) == approx((6000, r0_human, r0_human))
    assert analysis.equilibria[1].state["I"] == approx(1000 * (r0_human - 1) / (r0_human + 0.3 * 0.5 / 0.1))
    assert analysis.sensitivity["K"] == approx(0.5, abs=1e-9)


@pytest.mark.parametrize("start", [3, 7777.7, 1e7])
def test_logistic_growth_with_no_other_deaths(start):
    flows = "-> S: r*N*(1 - N/K) \n S => I: b*S*I \n I -> S: g*I"
    analysis = run("N: [S, I]", "I", "r: 0.03, K: 1234.567, b: 1e-3, g: 0.3", flows, f"initial: {{S: {start}, I: 1}}")
    assert states(analysis) == [([1234.567, 0], False), ([300, 934.567], True)]


def test_two_strains_each_have_an_equilibrium():
    flows = "S => A: a*S*A/N \n S => B: b*S*B/N \n A -> S: g*A \n B -> S: g*B"
    parts = ("N: [S, A, B]", "A, B", "a: 0.2, b: 0.4, g: 0.1", flows, "initial: {S: 98, A: 1, B: 1}")
    analysis = run(*parts)
    assert states(analysis) == [([100, 0, 0], False), ([50, 50, 0], False), ([25, 0, 75], True)]
    assert formula(analysis) == "max(a / g, b / g)"
    assert "continuous line" in said(run(*parts, a=0.4))


def test_two_patches_share_one_conserved_total():
    within = "S1 => I1: b1*S1*I1/N1 \n S2 => I2: b2*S2*I2/N2 \n I1 -> S1: g*I1 \n I2 -> S2: g*I2"
    between = "\n S1 -> S2: m*S1 \n I1 -> I2: m*I1 \n S2 -> S1: n*S2 \n I2 -> I1: n*I2"
    parameters, start = "b1: 0.3, b2: 0.05, g: 0.1, m: 0.02, n: 0.01", "initial: {S1: 599, I1: 1, S2: 300}"
    analysis = run("N1: [S1, I1], N2: [S2, I2]", "I1, I2", parameters, within + between, start)
    matrix = np.diag([0.3, 0.05]) @ np.linalg.inv([[0.12, -0.01], [-0.02, 0.11]])
    assert approx(max(np.linalg.eigvals(matrix))) == analysis.R0
    settled = simulate(analysis.model, 5000, 5000).iloc[-1, 1:].tolist()
    assert states(analysis) == [([300, 0, 600, 0], False), (settled, True)]
    assert "sqrt" in formula(analysis)


def test_separate_groups_in_one_population_keep_their_own_sizes():
    flows = "S1 => I1: b*S1*(I1 + I2) \n S2 => I2: 2*b*S2*(I1 + I2) \n I1 -> S1: I1 \n I2 -> S2: I2"
    analysis = run("N: [S1, I1, S2, I2]", "I1, I2", "b: 0.01", flows, "initial: {S1: 50, I1: 50, S2: 200}")
    assert approx(0.01 * 100 + 0.02 * 200) == analysis.R0
    assert analysis.equilibria[1].state["S1"] + analysis.equilibria[1].state["I1"] == approx(100)


def test_those_immune_from_the_start_stay_so():
    flows = "S => I: b*S*I/N \n I -> R: g*I"
    analysis = run("N: [S, V, I, R]", "I", "b: 0.4, g: 0.1", flows, "initial: {S: 29, V: 60, I: 1, R: 10}")
    assert approx(4 * 0.4) == analysis.R0


def test_a_growing_population_has_equilibria_of_shares():
    flows = "-> S: n*N \n S => I: b*S*I/N \n I -> R: g*I" + deaths("S I R")
    analysis = run("N: [S, I, R]", "I", "n: 0.03, mu: 0.01, b: 0.52, g: 0.1", flows, N=1000)
    infected = 0.03 * (4 - 1) / 0.52
    assert states(analysis) == [([1, 0, 0], False), ([0.25, infected, 0.75 - infected], True)]
    assert (analysis.in_shares, analysis.equilibria[1].growth) == (("N",), {"N": approx(0.02)})
    assert "from R0 = 1.182" in said(analysis)


def test_disease_can_hold_a_growing_population_in_check():
    flows = "-> S: n*N \n S => I: b*S*I \n I -> S: g*I \n I -> : d*I" + deaths("S I")
    analysis = run("N: [S, I]", "I", "n: 0.03, mu: 0.01, b: 1e-3, g: 0.1, d: 0.09", flows, "initial: {S: 10, I: 1}")
    assert states(analysis) == [([200, 200 * 0.02 / 0.07], True)]
    assert "no disease-free equilibrium" in said(analysis)


def test_populations_that_grow_apart_have_no_equilibrium():
    analysis = analyze(bundled("ndamuzi2021"))
    assert analysis.equilibria == ()
    assert "N_h grows by 3.06% a day and N_v grows by 12.7% a day" in said(analysis)


def test_malaria_deaths_leave_only_a_drifting_endemic_state():
    model = bundled("ndamuzi2021", None)
    analysis = analyze(model)
    assert [found.endemic for found in analysis.equilibria] == [False]
    late = simulate(model, 1500, 1500).iloc[-1]
    assert analysis.drifting[0].state["I_h"] == approx(late["I_h"] / late.iloc[1:5].sum(), rel=0.002)


def test_populations_that_grow_in_step_keep_their_ratio():
    model, settings = bundled("ndamuzi2021", None), {"eta": 0, "population_growth": 1e-4}
    analysis = analyze(model, settings)
    late = simulate(model, 5000, 5000, set=settings).iloc[-1, 1:].to_numpy()
    shares = [*late[:4] / late[:4].sum(), *late[4:] / late[4:].sum()]
    assert states(analysis) == [([1, 0, 0, 0, 1, 0], False), (shares, True)]


def test_imported_cases_leave_no_disease_free_equilibrium():
    analysis = run("N: [S, I]", "I", "b: 0.05, g: 0.1, k: 0.001", "S => I: (b*I/N + k)*S \n I -> S: g*I", N=1)
    assert [found.state["I"] for found in analysis.equilibria] == approx([max(np.roots([0.05, 0.051, -0.001]))])
    assert "not an equilibrium" in said(analysis)


@pytest.mark.parametrize(
    ("flows", "reason"),
    [
        ("S => I: b*S*I/N", "never leave"),
        ("-> S: 1 \n S => I: b*S*I/N \n I -> : I", "settles at no state"),
        ("-> S: 1 \n S => I: b*S*I^0.5 \n I -> : I \n S -> : S", "not defined"),
    ],
)
def test_what_cannot_be_derived_is_said(flows, reason):
    analysis = run("N: [S, I]", "I", "b: 0.3", flows, "initial: {S: 9, I: 1}")
    assert math.isnan(analysis.R0)
    assert reason in said(analysis)
    assert derive_formulas(analysis).R0 is None


def test_a_negative_rate_is_refused():
    with pytest.raises(InputError, match=r'flow "recovery": its rate is negative. Check gamma = -0.5'):
        analyze(from_text(SIR), {"gamma": -0.5})


def test_a_size_that_the_equations_fix_cannot_be_set():
    with pytest.raises(InputError, match="the equations fix it at 1000 "):
        analyze(bundled("kamgang_tchoumi"), {"N_h": 5})


def test_thirty_compartments():
    analysis = analyze(from_text(long_chain(28)))
    stage = np.arange(28)
    reached = np.cumprod((1 + stage / 10) / (1.0001 + stage / 10))
    assert approx(((0.1 + stage / 100) / (1 + stage / 10)) @ reached) == analysis.R0
    assert [found.state["S"] for found in analysis.equilibria] == approx([1000, 1000 / analysis.R0])
    assert derive_formulas(analysis).R0 is None


@pytest.mark.parametrize("name", bundled_models())
def test_every_bundled_model_starts_at_the_shared_r0_human_and_has_a_formula(name):
    analysis = analyze(bundled(name, None), {"population": 12e6} if name != "margiotta" else None)
    assert analysis.R0_human == approx(4)
    assert "touched" not in analysis.sensitivity
    assert derive_formulas(analysis).R0 is not None


def test_crowding_in_a_stage_that_starts_empty_still_limits_the_vectors():
    flows = "S => I: a*S*W/H \n I -> S: g*I \n -> L: f*(U + W)*(1 - L/K) \n L -> U: m*L \n U => W: a*U*I/H"
    parameters, start = "a: 0.06, g: 0.05, f: 5, K: 1e4, m: 0.1", "initial: {S: 999, I: 1, U: 10}"
    analysis = run("H: [S, I], V: [L, U, W]", "I, W", parameters, flows + deaths("L U W", "m"), start)
    assert (analysis.disease_free["U"], analysis.R0_human) == approx((9600, 0.06**2 * 9.6 / 0.005))


def test_a_reservoir_that_is_empty_without_disease():
    flows = "S => I: b*S*B/(k + B) \n I -> S: g*I \n -> B: x*I \n B -> : d*B"
    analysis = run("N: [S, I], W: [B]", "I, B", "b: 0.3, g: 0.1, k: 1e4, x: 10, d: 0.5", flows, N=1000)
    assert states(analysis) == [([1000, 0, 0], False), ([375, 625, 12500], True)]
    assert (analysis.R0, analysis.bifurcation.direction) == (approx(6), "forward")


def test_ross_model_with_only_the_infected_shares():
    flows = "=> x: a*y*(1 - x) \n x -> : g*x \n => y: c*x*(1 - y) \n y -> : m*y"
    analysis = run("H: [x], V: [y]", "x, y", "a: 0.06, c: 0.05, g: 0.0101, m: 0.1", flows)
    assert states(analysis) == [([0, 0], False), ([0.5677603424, 0.2211111111], True)]


def test_a_tally_is_left_out():
    flows = "S => I: b*S*I/N \n I -> S: g*I \n -> C: b*S*I/N"
    analysis = run("N: [S, I], cases: [C]", "I", "b: 0.3, g: 0.1", flows, "initial: {S: 899, I: 1}")
    assert states(analysis) == [([900, 0], False), ([300, 600], True)]
    assert analysis.notes == ("cases only counts, so it is left out.",)


def test_vectors_that_cannot_replace_themselves_die_out():
    analysis = analyze(from_text(LOGISTIC_VECTORS), {"r": 0.05})
    assert states(analysis) == [([1000, 0, 0, 0], True)]
    assert analysis.notes == ("V dies out even without disease.",)
