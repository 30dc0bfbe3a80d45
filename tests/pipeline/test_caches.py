from pathlib import Path

from malariafit.pipeline.caches import cache_settings


def test_caches_go_inside_the_folder_unless_the_user_chose_a_place_that_works(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.delenv("MALARIAFIT_CACHE")
    monkeypatch.setenv("MPLCONFIGDIR", str(tmp_path / "chosen"))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "file/cache"))
    assert cache_settings(Path("/study")) == {"XDG_CACHE_HOME": "/study/.malariafit/cache"}
