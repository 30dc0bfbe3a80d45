"""The manual's examples of the API run in test_docs.py."""

from subprocess import CompletedProcess

import pandas
import pytest
from shared_files import ROOT

import malariafit
from malariafit import api

SCHOOL = ROOT / "examples/own-model"


def test_the_public_names():
    assert sorted(malariafit.__all__) == ["Fit", "InputError", "analyze", "fit", "load_model", "simulate"]
    assert all(callable(getattr(malariafit, name)) for name in malariafit.__all__)


def test_a_loaded_model_is_fitted_from_its_own_file(tmp_path, monkeypatch):
    monkeypatch.chdir(SCHOOL)
    model = malariafit.load_model("sir.yaml")
    monkeypatch.chdir(tmp_path)
    with pytest.raises(malariafit.InputError, match=r'nothing in sir uses it\. Did you mean "gamma"'):
        malariafit.fit(SCHOOL / "in_bed.csv", model, folder="out", population=763, parameters={"gama": 1})


def test_fit_refuses_a_preset_and_never_overwrites_a_users_config(tmp_path):
    with pytest.raises(malariafit.InputError, match="preset"):
        malariafit.fit(SCHOOL / "in_bed.csv", malariafit.load_model("ndamuzi2021", "paper"), folder=tmp_path)
    (tmp_path / "config.yaml").write_text("mine")
    with pytest.raises(malariafit.InputError, match="not one that `fit` wrote"):
        malariafit.fit(SCHOOL / "in_bed.csv", folder=tmp_path)
    assert (tmp_path / "config.yaml").read_text() == "mine"


@pytest.fixture
def plan_fit(tmp_path, monkeypatch):
    """`fit`, as far as the start of its run."""
    monkeypatch.setattr(api.subprocess, "run", lambda *_, **__: CompletedProcess([], 1))

    def plan_fit(counts):
        with pytest.raises(RuntimeError, match="failed"):
            frame = pandas.DataFrame({"year": range(2012, 2012 + len(counts)), "cases": counts})
            malariafit.fit(frame, SCHOOL / "sir.yaml", folder=tmp_path, population=900)

    return plan_fit


def test_a_data_frame_never_replaces_the_users_cases(tmp_path, plan_fit):
    (tmp_path / "cases.csv").write_text("mine")
    with pytest.raises(malariafit.InputError, match="Too few counts"):
        plan_fit([5, 6])
    assert not (tmp_path / "config.yaml").exists()
    plan_fit([5, 6, 7])
    assert (tmp_path / "cases.csv").read_text() == "mine"


def test_a_call_that_fails_its_checks_leaves_the_earlier_one_whole(tmp_path, plan_fit):
    plan_fit([5, 6, 7])
    before = {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}
    with pytest.raises(malariafit.InputError, match="Too few counts"):
        plan_fit([5, 6])
    assert {path: path.read_bytes() for path in before} == before


def test_fit_writes_over_its_own_config_until_it_is_edited(tmp_path, plan_fit):
    config = tmp_path / "config.yaml"
    config.write_text(api.WRITTEN_BY_FIT + '{\n "format": 1\n}')  # as 0.1 wrote it
    plan_fit([5, 6, 7])
    plan_fit([5, 6, 8])
    config.write_text(config.read_text().replace("900", "950"))
    with pytest.raises(malariafit.InputError, match="has been edited"):
        plan_fit([5, 6, 7])
    assert "950" in config.read_text()
