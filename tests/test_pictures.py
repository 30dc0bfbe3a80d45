import pytest
from matplotlib.figure import Figure

from malariafit.commands.main import main
from malariafit.pictures import is_ours

MODEL = ["osman2017_seir", "--preset", "paper"]


@pytest.mark.parametrize("kind", ["svg", "pdf", "png"])
def test_simulate_replaces_its_own_picture_and_no_other(tmp_path, capsys, kind):
    own, users = tmp_path / f"own.{kind}", tmp_path / f"users.{kind}"
    Figure().savefig(users)
    before = users.read_bytes()
    statuses = [main(["simulate", *MODEL, "--until", "2", "--picture", str(path)]) for path in (own, own, users)]
    assert statuses == [0, 0, 2] and users.read_bytes() == before
    assert f"{users}: malariafit did not draw this" in capsys.readouterr().err


def test_analyze_draws_nothing_if_one_name_is_taken(tmp_path):
    (tmp_path / "sensitivity.svg").write_text("mine")
    assert main(["analyze", *MODEL, "--pictures", str(tmp_path)]) == 2
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_an_unsigned_picture_of_the_first_release_is_known(tmp_path):
    Figure().savefig(tmp_path / "old.svg", metadata={"Date": None})
    Figure().savefig(tmp_path / "old.pdf", metadata={"CreationDate": None})
    assert is_ours(tmp_path / "old.svg") and is_ours(tmp_path / "old.pdf")
