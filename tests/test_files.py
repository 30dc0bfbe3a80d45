from malariafit.files import atomic, remove_partial_files


def test_the_sweep_takes_a_killed_writers_file_and_none_of_the_users(tmp_path):
    with atomic(tmp_path / "table.csv") as partial:
        partial.write_text("whole")
    partial.write_text("half")
    (tmp_path / ".partial-notes.txt").write_text("mine")
    (tmp_path / ".partial-results").mkdir()
    remove_partial_files(tmp_path)
    assert {path.name for path in tmp_path.iterdir()} == {"table.csv", ".partial-notes.txt", ".partial-results"}
