"""From a config with every driver to its report, and the messages for those that can't be used."""

import pytest
from small_runs import FIT, SIS, run, summary_of, write_folder

from malariafit.errors import InputError
from malariafit.pipeline.plan.planner import make_plan

SPRAYING = {"name": "<b>IRS", "rounds": ["2016-03-10", "2030"], "acts_on": "beta"}
RAIN = {"name": "rain", "column": "other.csv", "acts_on": "beta"}


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "other.csv").write_text("year,rain,imported\n2015,90,50\n2016,120,60\n2017,70,40\n2018,300,\n")
    return tmp_path


def test_every_driver_reaches_the_report(folder):
    scenarios = [
        {"name": "again", "rounds": {"<b>IRS": "2018-03-01"}},
        {"name": "short", "from": 2018, "to": 2018, "set": {"beta": 0.005}},
    ]
    drivers = {"interventions": [SPRAYING], "covariates": [RAIN], "imported": "other.csv", "run_in": 1}
    model = SIS.replace("R / 100", "R / 100 * (1 + 0.2 * cos(2 * pi * t / 365))")
    said = run(write_folder(folder, model=model, scenarios=scenarios, **drivers))
    summary, page = summary_of(folder), (folder / FIT / "report.html").read_text(encoding="utf-8")
    (spraying,), (rain,) = summary["interventions"], summary["covariates"]
    assert spraying["rounds"] == ["2016-03-10"] and rain["ratio"]["q025"] < 1 < rain["ratio"]["q975"]
    assert summary["imported"]["cases"] == 150 and not summary["R0_is_threshold"]
    assert summary["scenarios"][1]["R0"]["median"] == pytest.approx(0.5) and "R0_without_interventions" in summary
    assert "&lt;b&gt;IRS" in page and "<b>IRS" not in page and "association" in page
    assert "that it has no effect" in said and (folder / FIT / "figures/interventions.svg").exists()


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"interventions": [SPRAYING | {"acts_on": "bta"}]}, 'no flow of sis uses "bta". Did you mean "beta"'),
        ({"interventions": [SPRAYING | {"acts_on": "noise"}]}, "so it cannot change in time. Choose from: R, beta"),
        ({"interventions": [SPRAYING | {"acts_on": None}]}, "names no varying parameter. Give `acts_on`"),
        ({"interventions": [SPRAYING | {"name": "rain"}], "covariates": [RAIN]}, '"rain_effect" is another'),
        ({"covariates": [RAIN | {"acts_on": None, "sets": "reporting"}]}, "at 70 in cases"),
        ({"scenarios": [{"name": "s", "rounds": {"nets": 2019}}]}, 'there is no intervention "nets"'),
        ({"scenarios": [{"name": "s", "from": 2019, "to": 2018, "set": {"R": 1}}]}, "must come in that order"),
        ({"scenarios": [{"name": "s", "from": 2019, "set": {"beta": -1}}]}, "its rate is negative"),
        ({"imported": "other.csv", "model": SIS.replace("incidence: [infection]", "prevalence: [I]")}, '"incidence"'),
        ({"model": SIS.replace("R / 100", "R / 100 * (1 - t / 900)")}, "at t = 1096"),
    ],
)
def test_faults_are_found_before_any_job(folder, keys, words):
    with pytest.raises(InputError) as caught:
        make_plan(write_folder(folder, **keys))
    assert words in str(caught.value)
