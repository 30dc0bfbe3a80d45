"""What a release stored must open in all later ones. Never edit a folder of `formats`: add one."""

import json
import shutil

import numpy as np
import pytest
from shared_files import ROOT

from malariafit.errors import InputError
from malariafit.files import read_json
from malariafit.inference.checkpoint import load_ensembles
from malariafit.inference.posterior import load_posterior
from malariafit.inference.sampling import advance
from malariafit.pipeline import publish
from malariafit.pipeline.closing import closing_words
from malariafit.pipeline.places import SUMMARY_FORMAT
from malariafit.pipeline.plan import make_plan
from malariafit.pipeline.stored import read_task


@pytest.fixture(params=sorted((ROOT / "tests/formats").iterdir()), ids=lambda path: path.name)
def folder(request, tmp_path):
    return shutil.copytree(request.param, tmp_path / "copy")


@pytest.fixture
def problem(folder):
    plan = make_plan(folder)
    return read_task(folder / "stored/series.json", folder / plan["fits"]["village/sis"]["problem"]).problem


def test_the_config_and_model_still_state_the_stored_posterior(folder, problem):
    posterior = load_posterior(folder / "stored/posterior.nc")
    np.testing.assert_allclose(problem.log_posterior(posterior.z), posterior.pool.log_posterior.ravel(), atol=1e-3)
    summary = read_json(folder / "stored/summary.json", SUMMARY_FORMAT)
    assert np.median(problem.reproduction(posterior.z).R0) == pytest.approx(summary["R0"]["median"])


def test_the_checkpoint_can_be_continued(folder, problem):
    [ensemble], _ = load_ensembles(folder / "stored/ensemble_1.npz")
    assert ensemble.steps == 96
    advance(problem, ensemble, 400)
    assert ensemble.steps == 400 and np.isfinite(ensemble.log_prob).all()


def test_the_results_still_make_a_report(folder):
    stored = shutil.copytree(folder / "stored", folder / "results/village/sis")
    shutil.copy(stored / "summary.csv", folder / "results")
    publish.report(stored / "summary.json", stored / "tables.json", stored / "report.html")
    assert "R0 is 1.63" in (stored / "report.html").read_text(encoding="utf-8")
    assert "R0 1.63 (1.30 to 2.14)" in closing_words(folder)


def test_a_newer_format_is_refused(tmp_path):
    (tmp_path / "summary.json").write_text(json.dumps({"format": SUMMARY_FORMAT + 1}))
    with pytest.raises(InputError, match="Upgrade"):
        read_json(tmp_path / "summary.json", SUMMARY_FORMAT)
