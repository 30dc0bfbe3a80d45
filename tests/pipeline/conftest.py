import shutil

import pytest
from small_runs import run, write_folder


@pytest.fixture(scope="session")
def finished_once(tmp_path_factory):
    folder = write_folder(tmp_path_factory.mktemp("finished"))
    run(folder)
    return folder


@pytest.fixture
def finished(finished_once, tmp_path):
    """A copy of the tiny folder, after a run."""
    return shutil.copytree(finished_once, tmp_path / "study")
