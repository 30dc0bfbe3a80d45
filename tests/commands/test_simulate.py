import io

import pandas as pd
from pytest import approx

from malariafit.commands.main import main


def test_csv_and_picture(capsys, tmp_path):
    picture = tmp_path / "run.png"
    assert main(["simulate", "ndamuzi2021", "--preset", "paper", "--until", "6", "--picture", str(picture)]) == 0
    table = pd.read_csv(io.StringIO(capsys.readouterr().out))
    assert list(table.columns) == ["t", "S_h", "L_h", "I_h", "R_h", "S_v", "I_v"]
    assert table.loc[6, ["t", "I_h"]].tolist() == approx([6, 65264.82615], rel=1e-10)
    assert picture.read_bytes().startswith(b"\x89PNG")


def test_nsfd_reaches_the_endemic_state_in_steps_of_100_days(capsys):
    main(["simulate", "margiotta", "--preset", "paper", "--until", "20000", "--step", "100", "--method", "nsfd"])
    table = pd.read_csv(io.StringIO(capsys.readouterr().out))
    assert (len(table), table["i_h"].iloc[-1]) == (201, approx(0.5677603424))


def test_an_assumed_population_is_stated_apart_from_the_table(capsys):
    main(["simulate", "osman2017_seir", "--until", "1"])
    out, error = capsys.readouterr()
    assert out.startswith("t,S,E,I,R\n")
    assert "taken as 1,000,000" in error


def test_a_picture_needs_a_known_format(capsys, tmp_path):
    assert main(["simulate", "margiotta", "--until", "1", "--picture", str(tmp_path / "run.doc")]) == 2
    assert ".svg, .pdf or .png" in capsys.readouterr().err
