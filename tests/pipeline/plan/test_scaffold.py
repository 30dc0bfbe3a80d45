import pytest
from shared_files import ROOT

from malariafit.errors import InputError
from malariafit.pipeline.plan.scaffold import start_folder


def test_init_leaves_every_file_and_link_that_it_finds(tmp_path):
    data = tmp_path / "data"
    data.mkdir()
    (data / "burundi.csv").write_text("mine")
    (data / "burundi-2.csv").symlink_to("unmounted.csv")
    (data / "burundi-3.csv").symlink_to(ROOT / "data/burundi.csv")
    start_folder(tmp_path, {})
    assert "data/burundi-3.csv" in (tmp_path / "config.yaml").read_text()
    assert (data / "burundi.csv").read_text() == "mine"
    assert (data / "burundi-2.csv").is_symlink() and (data / "burundi-3.csv").is_symlink()


def test_a_link_to_an_absent_config_is_not_replaced(tmp_path):
    (tmp_path / "config.yaml").symlink_to("unmounted.yaml")
    with pytest.raises(InputError, match="already exists"):
        start_folder(tmp_path, {})
