"""Models whose R0 is easy to get wrong, against closed forms."""

import math

import pytest
from model_files import SIR, awkward, bundled, deaths, from_text, model_text
from pytest import approx

from malariafit import InputError, analyze, simulate
from malariafit.dynamics import soundness
from malariafit.dynamics.formulas import derive_formulas
from malariafit.dynamics.reproduction import Reproduction, reproduction_numbers
from malariafit.model.values import evaluate

LISTED = ("infected: [I]", "infected: [I, R]")


def run(*parts, **settings):
    return analyze(from_text(model_text(*parts)), settings)


@pytest.mark.parametrize("absent", [(), ((", S_f: funestus * population", ""), (", funestus: 0", ""))])
def test_an_empty_population_is_absent(absent):
    analysis = analyze(awkward("two_vectors", *absent))
    assert (analysis.R0, analysis.equilibria[1].state["I"]) == approx((1.2, 215_686.27))
    assert analysis.equilibria[1].state["S_f"] == 0 and "F starts empty" in " ".join(analysis.notes)
    assert analysis.bifurcation.direction == "forward"


@pytest.mark.parametrize("name", ["ndamuzi2021", "aifuwa2020", "kamgang_tchoumi", "osman2017"])
def test_without_mosquitoes_r0_is_zero(name):
    assert analyze(bundled(name, None), {"mosquitoes": 0}).R0 == 0


def test_a_population_that_starts_empty_may_fill():
    flows = "S => I: b*S*W/H \n I -> S: g*I \n -> U: 50 \n U => W: b*U*I/H" + deaths("U W", "g")
    analysis = run("H: [S, I], V: [U, W]", "I, W", "b: 0.2, g: 0.1", flows, "initial: {S: 499, I: 1}")
    assert (analysis.R0, analysis.notes) == (approx(2), ())


def test_a_relapse_from_an_unlisted_compartment_is_refused_on_either_side_of_one():
    with pytest.raises(InputError, match=r'If R still carries the infection, .* under "infected"'):
        awkward("relapse")
    for beta in (0.001, 0.05, 0.5):
        with pytest.raises(InputError, match=r'flow "relapse": .* List R under "infected"'):
            analyze(awkward("relapse_marked"), {"beta": beta})


def test_carriers_who_infect_must_be_listed():
    flows = "S => I: b*S*(I + C/2)/N \n I -> C: g*I \n C -> S: g*C"
    with pytest.raises(InputError, match='List C under "infected"\\.'):
        run("N: [S, I, C]", "I", "b: 0.08, g: 0.1", flows)


@pytest.mark.parametrize("name", ["relapse", "relapse_marked"])
def test_a_relapse_is_part_of_one_infection(name):
    analysis = analyze(awkward(name, LISTED))
    assert (analysis.R0, analysis.equilibria[1].state["S"]) == approx((1.470588, 680_000))
    assert (analysis.bifurcation.direction, analysis.bifurcation.critical_R0) == ("forward", 1)
    branch = analysis.bifurcation.branch
    assert branch.states[:, 0] / branch.states.sum(1) == approx(1 / branch.R0)


def test_infected_births_that_outrun_recovery_must_be_marked():
    with pytest.raises(InputError, match=r'flow "infected_birth": .* Add `infects: true`'):
        analyze(awkward("born_infected"))
    assert math.inf == reproduction_numbers(awkward("born_infected"), evaluate(awkward("born_infected"))).R0
    assert approx(2.909091) == analyze(awkward("born_infected", ("p * b * I}", "p * b * I, infects: true}"))).R0


@pytest.mark.parametrize("p", [0.01, 0.3, 1])
def test_infected_births_leave_the_bifurcation_forward(p):
    found = analyze(awkward("vertical"), {"p": p}).bifurcation
    assert (found.direction, found.critical_R0) == ("forward", 1)
    beta = found.branch.R0 * 0.03 - p * 0.01
    assert found.branch.states[:, 1] / found.branch.states.sum(1) == approx(1 - (0.03 - p * 0.01) / beta, abs=1e-9)


def test_a_contact_written_as_two_flows_is_scaled_whole():
    flows = "S -> : b*S*I/N \n => I: b*S*I/N \n I -> S: g*I"
    branch = run("N: [S, I]", "I", "b: 0.3, g: 0.1", flows, N=1).bifurcation.branch
    assert branch.states[:, 0] == approx(1 / branch.R0)


@pytest.mark.parametrize("written", ["delta", "0.002", "1 / 500"])
def test_imports_do_not_move_r0(written):
    edits = [("/ N + delta", f"/ N + {written}"), ("  delta: {", "  # delta: {")] if written != "delta" else []
    analysis = analyze(awkward("vivax", *edits), {} if edits else {"delta": 0.002})
    assert approx(0.586062, abs=1e-6) == analysis.R0
    assert analysis.imported and "is not a threshold" in " ".join(analysis.notes)
    assert derive_formulas(analysis).R0 is not None


@pytest.mark.parametrize("imports", ["=> I: k*N", "=> I: k*(N - I)", "S => I: k*S/N", "-> I: 0.01*N \n I2 -> S: k*I2"])
def test_nor_do_imports_that_depend_on_the_population(imports):
    flows = f"-> S: mu*N \n S => I: b*S*I/N \n I -> S: g*I \n {imports}" + deaths("S I I2")
    assert approx(2) == run("N: [S, I, I2]", "I, I2", "b: 0.2, g: 0.09, mu: 0.01, k: 0.01", flows, N=1).R0


def test_an_import_that_can_reinfect_is_no_relapse():
    flows = "S => I: (b*I/N + k)*S \n R => I: (b*I/N + k)*R/2 \n I -> R: g*I \n R -> S: g*R"
    assert approx(3) == run("N: [S, I, R]", "I", "b: 0.3, g: 0.1, k: 0.001", flows).R0


def test_the_infected_may_be_written_as_all_but_the_susceptible():
    analysis = run("N: [S, I]", "I", "b: 0.3, g: 0.1", "S => I: b*S*(N - S)/N \n I -> S: g*I")
    assert (analysis.R0, analysis.imported) == (approx(3), False)
    analysis = run("N: [S, I]", "I", "b: 0.3, g: 0.1, k: 5", "S => I: b*S*(N - S + k)/N \n I -> S: g*I")
    assert (analysis.R0, analysis.imported) == (approx(3), True)


def test_r0_is_held_to_the_growth_of_the_infected(monkeypatch):
    monkeypatch.setattr(soundness, "reproduction_numbers", lambda *_: Reproduction(0.5, 0.5))
    with pytest.raises(InputError, match=r"R0 comes to 0.5, but a small infection changes by \+1.32 a day"):
        analyze(from_text(SIR))


def test_pi_is_the_constant_unless_the_file_defines_it():
    assert approx(math.pi) == analyze(awkward("pi")).R0
    assert approx(2) == analyze(awkward("pi", ("beta: 0.1", "pi: 2, beta: 0.1"))).R0


@pytest.mark.parametrize(("name", "remedy"), [("e", "write exp"), ("N0", "Define it"), ("i", 'Did you mean "I"')])
def test_a_short_unknown_name_is_not_taken_for_a_misspelling(name, remedy):
    with pytest.raises(InputError, match=remedy):
        awkward("pi", ("rate: pi", f"rate: {name}"))


@pytest.mark.parametrize("command", [analyze, lambda model, set: simulate(model, 10, set=set)])
@pytest.mark.parametrize(
    ("unit", "covered", "message"),
    [("share", 1.5, '"covered" is a share'), ("share", -0.1, "Make it 0 or more"), ("none", 1.5, "rate is negative")],
)
def test_a_setting_gets_the_checks_of_a_parameter(command, unit, covered, message):
    with pytest.raises(InputError, match=message):
        command(awkward("imported", ("unit: share", f"unit: {unit}")), set={"covered": covered})
