"""Figures recomputed from the five papers' printed equations, each to the digits given here."""

from decimal import Decimal

import pytest
from model_files import bundled

from malariafit.dynamics.analysis import analyze
from malariafit.dynamics.simulation import simulate


def shown(figure):
    """To half a unit in its last digit, or to twelve digits."""
    return pytest.approx(float(figure), abs=0.5 * 10.0 ** Decimal(figure).as_tuple().exponent, rel=5e-13)


def endemic(analysis, name):
    return [(found.state[name], found.stable) for found in analysis.equilibria if found.endemic]


def test_a_figure_one_off_in_its_last_digit_is_told_apart():
    assert shown("2.7357345245") != 2.7357345244


def test_burundi_state_after_six_time_units():
    figures = ["680761.7210", "197666.8683", "65264.82615", "1193.803822", "4624.489301", "3191.558826"]
    assert simulate(bundled("ndamuzi2021"), 6).iloc[-1].tolist() == [6, *map(shown, figures)]


@pytest.mark.parametrize(
    ("mosquitoes", "r0"), [(1e3, "0.2558918180920163"), (1e4, "0.8092009797722537"), (1e5, "2.5589181809201627")]
)
def test_burundi_r0(mosquitoes, r0):
    assert shown(r0) == analyze(bundled("ndamuzi2021"), {"N_h": 11890781, "N_v": mosquitoes}).R0


def test_aifuwa():
    analysis = analyze(bundled("aifuwa2020"))
    assert (analysis.R0_human, analysis.R0) == (shown("8034.531276"), shown("89.635547"))
    assert endemic(analysis, "I_h") == [(shown("36.352694"), True)]
    printed = {
        "alpha_h": "0.00093073",
        "beta_h": "1.00000000",
        "beta_m": "1.00000000",
        "gamma_h": "-0.97933985",
        "delta_h": "-0.01958680",
    }
    assert {name: 2 * analysis.sensitivity[name] for name in printed} == {k: shown(v) for k, v in printed.items()}


@pytest.mark.parametrize(
    ("name", "preset", "settings", "r0", "compartment", "states"),
    [
        ("kamgang_tchoumi", "paper", {}, "2.7357345244", "I_h", {"97.367069": True}),
        ("kamgang_tchoumi", "paper", {"a": 0.145}, "0.9917037651", "I_h", {"11.590215": False, "44.890153": True}),
        ("kamgang_tchoumi", "paper", {"a": 0.14}, "0.9575070836", "I_h", {}),
        ("kamgang_tchoumi", "SIS", {}, "2.5301054175", "I_h", {"121.129865": True}),
        ("kamgang_tchoumi", "SIRS", {}, "2.7644608991", "I_h", {"95.102578": True}),
        ("kamgang_tchoumi", "SEIS", {}, "2.5295454894", "I_h", {"120.533524": True}),
        ("kamgang_tchoumi", "SEIRS", {}, "2.7638491066", "I_h", {"94.735267": True}),
        ("osman2017_seir", "paper", {}, "0.2511773940", "I", {}),
        ("osman2017_seir", "paper", {"beta": 0.08}, "20.0941915", "I", {"7.160322": True}),
        ("osman2017_seir", "paper", {"Lambda": 10}, "2.0931450", "I", {"32.794349": True}),
        ("osman2017", "paper", {}, "9.3737124", "I_H", {"10.641958": True}),
    ],
)
def test_r0_and_endemic_states(name, preset, settings, r0, compartment, states):
    analysis = analyze(bundled(name, preset), settings)
    assert shown(r0) == analysis.R0
    assert endemic(analysis, compartment) == [(shown(count), stable) for count, stable in states.items()]
    assert (analysis.equilibria[0].endemic, analysis.equilibria[0].stable) == (False, analysis.R0 < 1)


def test_kamgang_threshold_of_certain_elimination():
    assert analyze(bundled("kamgang_tchoumi")).quantities == {"zeta": shown("0.3574735820")}


def test_osman_misprint_puts_onset_in_place_of_recovery():
    assert shown("6.3732677") == analyze(bundled("osman2017"), {"alpha_2H": 0.1}).R0


def test_margiotta():
    analysis = analyze(bundled("margiotta"))
    assert analysis.R0_human == shown("2.9702970297")
    assert endemic(analysis, "i_h") == [(shown("0.5677603424"), True)]
    assert endemic(analysis, "i_m") == [(shown("0.2211111111"), True)]
