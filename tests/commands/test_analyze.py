import json
import re
from xml.etree import ElementTree

import pytest
from model_files import SIR, model_text
from pytest import approx
from shared_files import ROOT

from malariafit.commands.main import main
from malariafit.model.source import bundled_models

BISTABLE = ["analyze", "kamgang_tchoumi", "--preset", "paper", "--set", "a=0.145"]


def printed_json(capsys, *words):
    assert main([*map(str, words), "--json"]) == 0
    return json.loads(capsys.readouterr().out, parse_constant=pytest.fail)


def test_json(capsys):
    found = printed_json(capsys, *BISTABLE)
    assert (found["R0"], found["R0_human"], found["sensitivity"]["a"]) == approx((0.9917037651, 0.9917037651**2, 1))
    assert [(entry["state"]["I_h"], entry["stable"]) for entry in found["equilibria"]] == [
        (0, True),
        (approx(11.590215), False),
        (approx(44.890153), True),
    ]


def test_text_and_pictures(capsys, tmp_path):
    assert main([*BISTABLE, "--pictures", str(tmp_path), "--against", "a"]) == 0
    text = capsys.readouterr().out
    for part in ("dI_v/dt = delta_v * E_v - mu_v * I_v", "= Lambda_h / mu", "R0 = sqrt(a^2", "Backward", "zeta"):
        assert part in text
    labels = {path.stem: set(ElementTree.parse(path).getroot().itertext()) for path in tmp_path.iterdir()}
    expected = {"flows": "E_v", "R0": "a", "sensitivity": "mu_v", "bifurcation": "unstable"}
    assert {name: label in labels[name] for name, label in expected.items()} == dict.fromkeys(labels, True)


def test_an_undefined_r0_is_null_and_explained(capsys, tmp_path):
    (tmp_path / "si.yaml").write_text(model_text("N: [S, I]", "I", "b: 0.3", "S => I: b*S*I/N"))
    found = printed_json(capsys, "analyze", tmp_path / "si.yaml", "--pictures", tmp_path)
    assert (found["R0"], found["sensitivity"]) == (None, {})
    assert main(["analyze", str(tmp_path / "si.yaml")]) == 0
    assert "never leave" in capsys.readouterr().out


@pytest.mark.parametrize(
    "saved",
    [
        SIR.encode("utf-16"),
        ("# Modèle d’école\r\n\r\n" + SIR.replace("\n", "  \r\n")).encode("cp1252"),
        SIR.replace("flows:", "Flows:").replace("true", "Yes").replace("prior: log", "Prior: Log").encode("utf-8-sig"),
    ],
    ids=["utf-16", "windows", "capitals"],
)
def test_a_file_saved_another_way_gives_the_same_r0(capsys, tmp_path, saved):
    (tmp_path / "sir.yaml").write_bytes(saved)
    assert printed_json(capsys, "analyze", tmp_path / "sir.yaml", "--set", "gamma=1/4")["R0"] == approx(6)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--set", "gamma"], "takes NAME=VALUE"),
        (["--set", "gamma=0,5"], "decimal point"),
        (["--set", "gamma=fast"], "is not a number"),
        (["--set", "gamma=1", "--set", "gamma=2"], "given twice"),
        (["--preset", "papr"], 'Did you mean "paper"'),
        (["--against", "gamma"], "Add --pictures"),
    ],
)
def test_a_faulty_argument_gets_one_line(capsys, words, message):
    assert main(["analyze", "margiotta", *words]) == 2
    out, error = capsys.readouterr()
    assert (out, error.count("\n")) == ("", 1)
    assert message in error


def test_the_manuals_treated_class(capsys, tmp_path):
    changes = re.search(r"```diff\n(.*?)```", (ROOT / "docs" / "models.md").read_text(encoding="utf-8"), re.DOTALL)[1]
    text = bundled_models()["ndamuzi2021"].read_text(encoding="utf-8")
    for hunk in changes.split("@@\n"):
        lines = hunk.splitlines(keepends=True)
        old, new = ("".join(line[1:] for line in lines if line[0] != other) for other in "+-")
        assert old in text
        text = text.replace(old, new)
    (tmp_path / "treated.yaml").write_text(text, encoding="utf-8")
    assert printed_json(capsys, "analyze", tmp_path / "treated.yaml")["R0_human"] == approx(4)
    found = printed_json(capsys, "analyze", tmp_path / "treated.yaml", "--set", "treated=0.8")
    assert found["R0_human"] == approx(4 * 0.2 / 0.6)
