from malariafit.data.reader import read_series
from malariafit.data.records import files
from malariafit.data.settings import DataSettings

ROWS = "region,district,year,cases / N,A,2015,1 / N,B,2015,2 / A,C,2015,4 / S,D,2015,8"


def test_a_file_parsed_once_reads_as_it_does_afresh(write, tmp_path, monkeypatch):
    each = [DataSettings(cases=write(ROWS), location=name) for name in ("S", "A", "B", "S", "C", "D")]
    afresh = [read_series(settings, tmp_path)[0].series.to_json() for settings in each]
    parsed, open_table = [], files.open_table
    monkeypatch.setattr(files, "open_table", lambda *given: parsed.append(given) or open_table(*given))
    opened = files.OpenFiles()
    assert [read_series(settings, tmp_path, opened)[0].series.to_json() for settings in each] == afresh
    assert [series["cases"] for series in afresh] == [[8], [1], [2], [8], [4], [8]]
    assert len(parsed) == 3  # once for the districts, and each time for the region
