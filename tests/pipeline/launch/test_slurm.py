"""With stand-ins for Slurm's commands. `make test-slurm` has a real one."""

import json
import os
from pathlib import Path
from types import SimpleNamespace

import pytest
from small_runs import FIT

from benchmarks.runs import malariafit
from malariafit.pipeline.launch.slurm import Watch
from malariafit.pipeline.plan.planner import make_plan
from malariafit.pipeline.plan.steps import steps_of

PROMPTLY = ["--slurm", "--slurm-init-seconds-before-status-checks=1", "--seconds-between-status-checks=1"]
RULES = 'rule extra:\n    input: {}\nrule mine:\n    output: "{{name}}.txt"\n    shell: "true"\n'
RESOURCES = ["--default-resources", "mem_mb=1", "runtime=1"]
COMMANDS = {
    "scontrol": "echo MinJobAge = 300 sec",
    "sinfo": "printf 'PARTITION\\nmain*\\n'",
    "sacct": "exit 1",
    "sacctmgr": "exit 1",
    "scancel": 'echo "$@" >> cancelled',
    # Job 1 is preempted, and then forgotten. Job 2 does the work.
    "sbatch": "if [ -e submitted ]; then touch a.txt; echo 2; else touch submitted; echo 1; fi",
    "squeue": "if [ -e a.txt ]; then echo '2|COMPLETED'; elif [ ! -e seen ]; then touch seen; echo '1|PREEMPTED'; fi",
}


@pytest.fixture
def stand_ins(tmp_path, monkeypatch):
    (tmp_path / "bin").mkdir()
    monkeypatch.setenv("PATH", f"{tmp_path / 'bin'}{os.pathsep}{os.environ['PATH']}")

    def install(**changed):
        for name, script in (COMMANDS | changed).items():
            (tmp_path / "bin" / name).write_text(f"#!/bin/sh\n{script}\n")
            (tmp_path / "bin" / name).chmod(0o755)

    install()
    return install


def run_on_slurm(folder, *files):
    (folder / "mine.smk").write_text(RULES.format(list(files)))
    (folder / "config.yaml").write_text(json.dumps({"analyses": [], "rules": "mine.smk"}))
    return malariafit("run", folder, *PROMPTLY, *RESOURCES, timeout=180)


def test_a_preempted_job_is_submitted_again(stand_ins, tmp_path):
    done = run_on_slurm(tmp_path, "a.txt")
    assert done.returncode == 0 and "preempted or forgotten job 1" in done.stderr, done.stderr
    assert (tmp_path / "cancelled").read_text() == "1\n" and "resume" not in done.stderr


def test_a_refusal_of_every_job_is_one_line(stand_ins, tmp_path):
    stand_ins(sbatch="echo 'sbatch: error: invalid partition specified: shrot' >&2; exit 1")
    done = run_on_slurm(tmp_path, "a.txt", "b.txt")
    [line] = done.stderr.splitlines()
    assert done.returncode == 1 and "invalid partition specified: shrot" in line and len(line) < 200


@pytest.mark.parametrize(
    ("command", "reported", "finishes", "believed"),
    [
        ("squeue", ["RUNNING", None, None], False, ["RUNNING", "PENDING", "FAILED"]),
        ("squeue", [None], True, ["COMPLETED"]),
        ("squeue", ["PREEMPTED", "PENDING", "PREEMPTED", "RUNNING"], False, ["PENDING"] * 3 + ["RUNNING"]),
        ("sacct", [None, None, None, "CANCELLED by 1000"], False, ["PENDING"] * 3 + ["CANCELLED"]),
    ],
    ids=["forgotten", "forgotten but done", "requeued", "slow database"],
)
def test_what_is_believed_of_a_job(stand_ins, finished, monkeypatch, command, reported, finishes, believed):
    monkeypatch.chdir(finished)
    Path(".malariafit/plan.json").touch()
    watch = Watch(steps_of(make_plan(finished)))
    watch.active = [SimpleNamespace(external_jobid="7", job=SimpleNamespace(log=[f"{FIT}/logs/assess.log"]))]
    if finishes:
        os.utime(f"{FIT}/.receipts/assess.json", ns=(watch.began + 10**9,) * 2)
    assert [watch.corrected({"7": state} if state else {}, command)["7"] for state in reported] == believed
