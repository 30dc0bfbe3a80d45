import re
from dataclasses import replace
from pathlib import Path

import pytest
from model_files import SIR, bundled, from_text, long_chain

from malariafit.errors import InputError
from malariafit.model.build import build_model
from malariafit.model.source import bundled_models, read_source
from malariafit.model.values import evaluate

GAMMA = "  gamma: 1 / infectious_days\n"
DOUBLING = (
    "  m0: I\n" + "".join(f"  m{i + 1}: m{i} * (1 + m{i})\n" for i in range(60)) + "  gamma: m60 / infectious_days\n"
)


def test_a_short_file_is_complete():
    model = from_text(SIR)
    assert (model.name, model.compartments, model.host) == ("own", ("S", "I", "R"), "N")
    assert set(model.priors) == {"beta", "infectious_days", "noise"}
    assert evaluate(model)["gamma"] == 1 / 5.5


def test_a_key_left_empty_is_not_given():
    assert from_text(f"description:\nquantities:\n{SIR}").flows == from_text(SIR).flows


def test_a_named_force_of_infection_is_written_into_its_flow():
    text = SIR.replace("beta * S * I / N", "force * S").replace(GAMMA, f"{GAMMA}  force: beta * I / N\n")
    assert from_text(text).flows == from_text(SIR).flows


@pytest.mark.parametrize(
    ("old", "new", "entry", "remedy"),
    [
        ("gamma * I", "gama * I", 'flow "recovery": unknown name "gama"', 'Did you mean "gamma"?'),
        ("{prior: uniform, min: 1, max: 10}", "1 / gamma", "go in a circle", "Give one of them a number"),
        ("to: R", "to: Q", 'flow "recovery": there is no compartment "Q"', "Choose from: S, I, R"),
        (", infects: true", "", '"flows": no flow infects', "Add `infects: true`"),
        (GAMMA, GAMMA * 2, 'line 8: "gamma" is given twice', "remove one"),
        ("1 / infectious_days", "__import__('os').getcwd()", 'parameter "gamma"', "Choose from: sqrt"),
        ("gamma * I", "gamma", 'flow "recovery": its rate does not depend on I', "multiply it by I"),
        ("from: I, to: R", "from: I, to: I", 'flow "recovery": it goes nowhere', "different compartments"),
        ("infected: [I]", "infected: [R]", 'flow "infection"', '"infected"'),
        ("infected: [I]\n", "", '"infected" is missing', "Add it"),
        ("flows:", "flow:", 'unknown key "flow"', 'Did you mean "flows"?'),
        ("reporting: 1", "reportng: 1", 'parameter "reportng": nothing uses it', 'Did you mean "reporting"?'),
        ("reporting: 1", "S: 1", '"S" names two things', "Rename"),
        ("[S, I, R]", "[S, I, R, a b]", '"a b" cannot be a name', "Use letters"),
        ("S: population - 1", "S: N - 1", '"N" changes with the compartments', "`population`"),
        ("[infection]", "[infections]", '"observe": there is no flow "infections"', 'Did you mean "infection"?'),
        ("{beta: 1.7", "{bta: 1.7", 'preset "example": there is no parameter "bta"', 'Did you mean "beta"?'),
        ("{beta: 1.7", "{beta: 1.7 x", 'preset "example", parameter "beta"', "Write each product with *"),
        ("example: {", "example: {based_on: example, ", 'preset "example": it is based on itself', "Remove"),
        ("populations:", "format: 2\npopulations:", "it has format 2", "Upgrade"),
        ("populations:", "include: flu\npopulations:", '"include"', "`include: malaria`"),
        pytest.param(GAMMA, DOUBLING, 'parameter "m7": written out, it is over the limit', "Simplify", id="doubling"),
    ],
)
def test_a_fault_is_named_with_its_file_entry_and_remedy(old, new, entry, remedy):
    assert old in SIR
    with pytest.raises(InputError, match=f"^own.yaml.*{re.escape(entry)}.*{re.escape(remedy)}"):
        from_text(SIR.replace(old, new))


def test_a_model_past_the_limit_is_refused():
    with pytest.raises(InputError, match="61 compartments, and the limit is 60"):
        from_text(long_chain(59))


@pytest.mark.parametrize("name", ["ndamuzi", "", ".", "/", "no/such.yaml"])
def test_an_unknown_model_is_refused(name, tmp_path):
    with pytest.raises(InputError, match=r"neither a bundled model nor a file.*ndamuzi2021"):
        read_source(name, tmp_path)


def test_an_override_replaces_a_prior_and_keeps_the_unit():
    model = build_model(replace(read_source("ndamuzi2021", Path()), overrides={"immune_days": 30}))
    assert "immune_days" not in model.priors
    assert (evaluate(model)["gamma"], model.parameters["immune_days"].unit) == (1 / 30, "days")


def test_all_bundled_models_share_one_prior_on_r0_human():
    priors = [str(bundled(name, None).priors["R0_human_start"]) for name in bundled_models()]
    assert priors == ["lognormal(median 4, sigma 1.4)"] * 8
