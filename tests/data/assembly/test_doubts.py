import pytest


def yearly(name, counts):
    return f"year,{name} / " + " / ".join(f"{2010 + at},{count}" for at, count in enumerate(counts))


@pytest.mark.parametrize(
    ("name", "counts", "said"),
    [
        ("estimated cases", [5, 3, 4], "estimates"),
        ("cases", [5.5, 3, 4], "not whole numbers"),
        ("cas pour 1000", [5, 3, 4], "rate"),
        ("casos acumulados", [5, 3, 4], "running total"),
        ("cases (thousands)", [5, 3, 4], "not scaled"),
        ("cases", [1, 3, 4, 8, 9, 12, 20], "never fall"),
        ("cases", [5, 300000, 4], "more cases in 2011"),
        ("cases", [50, 30, 40000, 20, 60], "over 50 times"),
        ("cases", [5, "<5", 4], "hides the lowest"),
    ],
)
def test_doubts(read, name, counts, said):
    (warning,) = read(yearly(name, counts), population=100000).warnings
    assert said in warning


def test_ordinary_counts_raise_no_doubt(read):
    assert read(yearly("cases", [1, 3, 4, 8, 9, 12, 7, 0]), population=100000).warnings == ()


def test_year_to_date(read):
    rows = (f"{year}-{month:02},{10 * month}" for year in (2015, 2016) for month in range(1, 13))
    assert "within a year" in read("month,cases / " + " / ".join(rows)).warnings[0]
