import shutil

import pytest
from model_files import SIR
from shared_files import ROOT

from malariafit.errors import InputError
from malariafit.pipeline.plan.config import read_config
from malariafit.pipeline.plan.planner import make_plan

ANALYSIS = "analyses:\n  - name: one\n    cases: burundi.csv\n"
PLACES = "place,year,cases,population\n" + "".join(
    f"{place},{year},{cases},{population}\n"
    for place, years, cases, population in (("A", 4, 5, 99), ("B", 2, 5, 99), ("C", 4, 0, 99), ("D", 4, 5, ""))
    for year in range(2012, 2012 + years)
)


@pytest.fixture
def plan(tmp_path):
    shutil.copy(ROOT / "data/burundi.csv", tmp_path)
    (tmp_path / "negative.csv").write_text("year,cases,population\n2012,5,99\n2013,-7,99\n2014,5,99\n")
    (tmp_path / "typo.yaml").write_text(SIR.replace("gamma * I", "gama * I"))
    (tmp_path / "places.csv").write_text(PLACES)

    def plan(config):
        (tmp_path / "config.yaml").write_text(config, encoding="utf-8")
        return make_plan(tmp_path)

    return plan


@pytest.mark.parametrize(
    ("config", "words"),
    [
        (ANALYSIS + "    modles: [x]", ["config.yaml", '"one"', "modles", 'Did you mean "models"']),
        (ANALYSIS + "sede: 1", ["config.yaml", 'Did you mean "seed"']),
        (ANALYSIS + "sampling: {max_step: 500}", ["sampling", 'Did you mean "max_steps"']),
        (ANALYSIS.replace("burundi", "absent"), ["absent.csv", "no such file"]),
        (ANALYSIS.replace("burundi", "negative"), ["negative.csv", "row 3", "negative"]),
        (ANALYSIS + "    models: [typo.yaml]", ["typo.yaml", '"recovery"', 'Did you mean "gamma"']),
        (ANALYSIS + "    models: [ndamuzi]", ['Did you mean "ndamuzi2021"']),
        (ANALYSIS + "    parameters: {reportng: 0.5}", ["reportng", 'Did you mean "reporting"']),
        (ANALYSIS + "    parameters: {reporting: {prior: uniform, min: 1, max: 0}}", ["reporting", "min"]),
        (ANALYSIS + "    parameters: {infectious_days: 0}", ["priors' medians"]),
        (ANALYSIS + "    scenarios: [{name: x, from: 2019, multiply: {bite: 1}}]", ['Did you mean "bites"']),
        (ANALYSIS + "    parameters: {reporting: 60}", ["is a share", "0.6"]),
        (ANALYSIS + "    parameters: {reporting: 60%}", ["0.6 for 60%"]),
        (ANALYSIS + "    parameters: {touched: {prior: uniform, min: 30, max: 90}}", ["touched", "median is 60"]),
        (ANALYSIS + "    parameters: {noise: {prior: lognormal, mean: 1, sd: 1}}", ["takes median, sigma"]),
        (ANALYSIS + "    infectious_days: 20", ["indent it under `parameters`"]),
        (ANALYSIS + "    seed: 3", ["Move it to the top"]),
        (ANALYSIS + "    from: 2022", ["Too few counts: 2"]),
        (ANALYSIS + ANALYSIS.partition("\n")[2], ["two analyses have this name"]),
        (ANALYSIS + "format: 99", ["format 99", "Upgrade"]),
        (ANALYSIS + "seed: 1\nseed: 2", ["seed", "line"]),
        ("analyses: []", ["is empty"]),
    ],
)
def test_a_fault_gets_one_message_and_nothing_is_written(plan, tmp_path, config, words):
    with pytest.raises(InputError) as caught:
        plan(config)
    assert [word for word in words if word not in str(caught.value)] == [], caught.value
    assert not (tmp_path / ".malariafit").exists()


def test_more_reports_than_cases_can_be_asked_for(plan):
    assert plan(ANALYSIS + "    parameters: {reporting: {value: 2, unit: ratio}}")["fits"]


def test_an_analysis_inherits_what_it_does_not_set(plan, tmp_path):
    plan(ANALYSIS + "    sampling: {ensembles: 3}\nsampling: {max_steps: 500, ensembles: 2}\nreport: light")
    [analysis] = read_config(tmp_path)[1]
    assert (analysis.sampling.ensembles, analysis.sampling.max_steps, analysis.report) == (3, 500, "light")


def test_a_location_that_cannot_be_fitted_leaves_the_rest(plan, tmp_path):
    planned = plan("analyses: [{name: x, cases: places.csv, location: all, location_column: place}]")
    assert list(planned["fits"]) == ["x-A/ndamuzi2021"]
    index = (tmp_path / planned["index"]).read_text()
    assert all(reason in index for reason in ("Too few counts", "No cases", "No population"))


@pytest.mark.parametrize(
    ("edit", "changed"),
    [
        ("    # a comment", set()),
        ("    caveats: [Note.]", {"assessment"}),
        ("    sampling: {max_steps: 500}", {"budget", "assessment"}),
        ("    parameters: {reporting: 0.5}", {"problem", "assessment"}),
        ("  - {name: two, cases: burundi.csv, to: 2018}", set()),
        ("slurm: {partition: short}", set()),
    ],
)
def test_an_edit_changes_only_the_slices_that_it_bears_on(plan, edit, changed):
    before, after = (plan(config)["fits"]["one/ndamuzi2021"] for config in (ANALYSIS, ANALYSIS + edit))
    assert {key for key in before if before[key] != after[key]} == changed


@pytest.mark.parametrize("example", sorted(path.parent.name for path in ROOT.glob("examples/*/config.yaml")))
def test_each_example_plans(tmp_path, example):
    shutil.copytree(ROOT / "examples" / example, tmp_path / "copy", ignore=shutil.ignore_patterns("results", ".*"))
    planned = make_plan(tmp_path / "copy")
    assert planned["fits"] or planned["rules"]


def test_a_long_series_is_warned_of_its_many_parameters(plan, tmp_path):
    (tmp_path / "long.csv").write_text("year,cases,population\n" + "".join(f"{y},50,9000\n" for y in range(1954, 2020)))
    long = ANALYSIS.replace("burundi", "long")
    [warning] = plan(long)["warnings"]
    assert "71 free parameters" in warning and "Each year" in warning
    assert plan(long + "    varies: false")["warnings"] == plan(ANALYSIS)["warnings"] == []
