"""The manual's examples of the API run in test_docs.py."""

import pytest
from shared_files import ROOT

import malariafit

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
