import shutil

import pytest
from small_runs import FIT, write_folder

from malariafit.errors import InputError
from malariafit.pipeline.plan.planner import make_plan
from malariafit.pipeline.plan.review import make_way, review
from malariafit.pipeline.plan.steps import steps_of


def due(folder):
    return {each.step.rule: each for each in review(steps_of(make_plan(folder)), folder)}


def test_each_deleted_result_makes_its_own_step_due(finished):
    assert due(finished) == {}
    results = [path for path in finished.glob("results/**/*.*") if path.is_file()]
    results = [path for path in results if path.parent.name not in ("logs", "interim", "checkpoints", ".receipts")]
    assert len(results) > 10
    for path in results:
        aside = path.rename(finished / "aside")
        [step] = due(finished).values()
        assert step.reason == f"{path.relative_to(finished / step.step.folder)} is missing"
        aside.rename(path)


def test_working_files_may_be_deleted_to_save_space(finished):
    for name in (f"{FIT}/interim", f"{FIT}/logs", ".malariafit", ".snakemake"):
        shutil.rmtree(finished / name)
    assert due(finished) == {}


def test_without_receipts_every_result_is_still_known_as_one(finished):
    for receipts in list(finished.rglob(".receipts")):
        shutil.rmtree(receipts)
    (finished / FIT / "figures/r0.svg").unlink()  # its table is left without a picture
    found = due(finished)
    assert all("no receipt" in each.reason for each in found.values()) and len(found) == 7
    assert {f"figures/{path.name}" for path in (finished / FIT / "figures").iterdir()} <= set(
        found["report"].recognised
    )


@pytest.mark.parametrize(
    "name",
    [
        "results",
        "results/summary.csv",
        "results/index.html",
        "results/logs/index.log",
        "results/village",
        "results/village/data.csv",
        f"{FIT}/report.html",
        f"{FIT}/summary.json",
        f"{FIT}/posterior.nc",
        f"{FIT}/figures/r0.svg",
        f"{FIT}/least_squares.csv/notes.txt",
    ],
)
def test_a_users_file_where_a_result_would_go_is_refused(tmp_path, name):
    path = write_folder(tmp_path) / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("mine")
    with pytest.raises(InputError, match=f"{name.removesuffix('/notes.txt')}: malariafit did not write this"):
        due(tmp_path)


def test_an_analysis_may_not_read_the_table_that_it_writes(finished):
    with pytest.raises(InputError, match="would be written over"):
        due(write_folder(finished, cases="results/village/data.csv"))


def test_each_edit_of_a_result_is_kept_in_a_copy(finished_once, tmp_path):
    for number, text in enumerate(["notes", "more notes"], 1):
        folder = shutil.copytree(finished_once, tmp_path / "study", dirs_exist_ok=True)
        (folder / FIT / "report.html").write_text(text)
        [(_, copy)] = make_way(due(folder)["report"], folder)
        assert (copy.name, copy.read_text()) == (f"report.edited-{number}.html", text)
