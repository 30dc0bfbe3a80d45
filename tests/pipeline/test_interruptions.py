"""Whatever happens to a run, the next one ends with the numbers of an unbroken one."""

import os
import resource
import shutil
import signal
import subprocess
import time

import pytest

from benchmarks.runs import COMMAND, copy_example, malariafit, numbers, start_run
from malariafit.sampler.checkpoint import load_checkpoint

CONFIG = "report: light\nleast_squares: {refits: 30}\nsampling:\n  ensembles: 2\n"
FIT = "results/school/sir"


def finish(folder, *options):
    done = malariafit("run", folder, *options)
    assert done.returncode == 0, done.stderr
    return done.stdout + done.stderr


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    folder = copy_example("own-model", tmp_path_factory.mktemp("unbroken") / "school", CONFIG)
    finish(folder, "--cores=1")
    return numbers(folder)


def wait_for(path, run):
    while not path.exists():
        assert run.poll() is None, run.stdout.read()
        time.sleep(0.02)


def stop_at(path, run):
    """In slow motion, since a quick machine finishes sampling before its first checkpoint is due."""
    os.killpg(run.pid, signal.SIGSTOP)
    while not path.exists():
        assert run.poll() is None, run.stdout.read()
        os.killpg(run.pid, signal.SIGCONT)
        time.sleep(0.02)
        os.killpg(run.pid, signal.SIGSTOP)
        time.sleep(0.1)


def test_ctrl_c_and_a_kill_on_two_cores(unbroken, tmp_path):
    folder = copy_example("own-model", tmp_path / "school", CONFIG)
    run = start_run(folder, "--cores=2")
    wait_for(folder / FIT / "logs/least_squares.log", run)
    os.killpg(run.pid, signal.SIGINT)
    said = run.communicate()[0]
    assert run.returncode and "Run again to carry on" in said and "error" not in said.lower(), said

    run = start_run(folder, "--cores=2")
    wait_for(folder / FIT / "logs/sample.log", run)
    stop_at(folder / FIT / "interim/checkpoints/ensemble.npz", run)
    second = malariafit("run", folder)
    os.killpg(run.pid, signal.SIGKILL)
    run.communicate()
    assert second.returncode == 2 and "another run is using this folder" in second.stderr

    assert "resuming from step" in finish(folder, "--cores=2")
    assert numbers(folder) == unbroken


def test_a_small_budget_and_then_a_full_disk(unbroken, tmp_path):
    folder = copy_example("own-model", tmp_path / "school", CONFIG + "  max_steps: 200\n")
    assert "NOT CONVERGED" in finish(folder)
    summary = numbers(folder)["school/sir/summary.json"]
    assert summary["converged"] is False and summary["warnings"][0].startswith("Sampling did not converge")
    page = (folder / FIT / "report.html").read_text()
    assert page.index("Sampling did not converge") < page.index("R0 is")

    config = folder / "config.yaml"
    config.write_text(config.read_text().replace("  max_steps: 200\n", ""))
    full = malariafit("run", folder, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (50_000, 50_000)))
    assert full.returncode and "Free some space" in full.stderr and "Traceback" not in full.stderr, full.stderr
    assert load_checkpoint(folder / FIT / "interim/checkpoints/ensemble.npz").ensembles[0].steps == 200
    assert not list(folder.rglob(".partial-*"))

    said = finish(folder)
    assert "resuming from step 200" in said and "least squares" not in said
    assert numbers(folder) == unbroken


# Runs the command on a copy of a folder in a small file system, fills that at the first checkpoint, and copies it back.
FILL_UP = """
folder=$1 small=$2; shift 2
mount -t tmpfs -o size=40m tmpfs "$small" && cp -a "$folder" "$small/copy" || exit 77
"$@" run "$small/copy" --cores=1 & run=$!
until ls "$small"/copy/results/*/*/interim/checkpoints/*.npz >/dev/null 2>&1 || ! kill -0 $run; do sleep 0.02; done
cat /dev/zero >"$small/filling" 2>/dev/null
wait $run; status=$?
cp -a "$small/copy/." "$folder"; exit $status
"""


def test_a_disk_that_fills_under_snakemake_too(unbroken, tmp_path):
    private = ["unshare", "--map-root-user", "--mount"]
    if not shutil.which("unshare") or subprocess.run([*private, "true"], capture_output=True).returncode:
        pytest.skip("a small file system needs a private mount namespace, which this machine does not allow")
    folder, small = copy_example("own-model", tmp_path / "school", CONFIG), tmp_path / "small"
    small.mkdir()
    full = subprocess.run(
        [*private, "sh", "-c", FILL_UP, "sh", folder, small, *COMMAND], capture_output=True, text=True
    )
    if full.returncode == 77:
        pytest.skip(f"a small file system cannot be mounted: {full.stderr}")
    assert full.returncode == 1 and "Free some space" in full.stderr and "Traceback" not in full.stderr, full.stderr

    said = finish(folder)
    assert "least squares" not in said and "metadata" not in said
    assert numbers(folder) == unbroken
