"""Small imitations of public surveillance files that were once misread or refused. Their figures are invented."""

from pathlib import Path

import pytest

FOLDER = Path(__file__).parent / "look_alikes"


def path(name):
    return str(FOLDER / f"{name}.csv")


@pytest.mark.parametrize(
    ("name", "given", "span", "cases"),
    [
        ("weeks_across_with_total", {"location": "Barcelos"}, "2018-12-30 2019-02-09", [41, 37, 52, 48, 30, 44]),
        ("species_population_rounded", {"where": {"parasite": "all"}}, "2001-01-01 2001-04-30", [54, 57, 60, 45]),
        ("sum_with_aggregates", {"sum_locations": "all"}, "2019-01-01 2019-04-30", [85, 67, 69, 77]),
        ("week_slash_year", {"location": "Punchana"}, "2023-12-31 2024-02-17", [12, 18, 9, 21, 16, 11, 17]),
        ("years_beside_months", {"location": "Maldives"}, "2017-01-01 2022-12-31", [998, 3494, 5022, 329, 207, 2540]),
        ("week_code_beside_date", {}, "2015-12-13 2016-01-23", [31, 27, 35, 22, 40, 38]),
        ("frequency_by_country", {"location": "Cambodia"}, "2021-01-01 2021-04-30", [310, 270, 190, 420]),
        ("stray_date_elsewhere", {"location": "Norte"}, "2019-01-02 2019-02-12", [4, 7, 5, 9, 6, 8]),
        ("weekofyear", {}, "2017-12-11 2018-01-21", [8, 13, 6, 11, 15, 9]),
        ("weekofyear", {"period_column": ["year", "weekofyear"]}, "2017-12-11 2018-01-21", [8, 13, 6, 11, 15, 9]),
        (
            "two_calendars",
            {"period_column": "isoweek_enddate"},
            "2017-08-14 2017-09-24",
            [140, 162, 155, 201, 188, 230],
        ),
        ("dash_is_zero", {"location": "Acorizal", "zeros": "dash"}, "2017-01-01 2021-12-31", [0, 3, 0, 7, 0]),
        ("dash_is_zero", {"sum_locations": "all", "zeros": "-"}, "2017-01-01 2021-12-31", [530, 98, 598, 623, 481]),
    ],
)
def test_right_values(read, name, given, span, cases):
    series = read(cases=path(name), **given)
    assert (f"{series.start[0]} {series.end[-1]}", series.cases.tolist(), series.warnings) == (span, cases, ())


def test_populations(read):
    series = read(cases=path("species_population_rounded"), where={"parasite": "all"})
    assert series.population == pytest.approx([88337, 88512.33, 88687.67, 88863], abs=0.01)
    assert read(cases=path("population_in_thousands")).population.tolist() == [4107000, 4177000, 4246000, 4315000]


def test_a_revised_running_total(read):
    series = read(cases=path("cumulative_revised"))
    assert series.cases.sum() == 48505 and "running total" in series.warnings[0]
    series = read(cases=path("cumulative_revised"), cumulative=True)
    assert (series.cases.sum(), series.cases.min()) == (3730, 0) and "from 3,065 to 3,040" in series.warnings[0]


def test_a_stray_date_is_its_own_locations_affair(readings):
    norte, sul = (reading.series for reading in readings(cases=path("stray_date_elsewhere"), location="all"))
    assert not norte.warnings and "row 10 (2019-01-13)" in sul.warnings[0]


def test_messages_name_the_setting_that_helps(read, refusal):
    assert '(--period-column), as in "isoweek_enddate"' in refusal(cases=path("two_calendars"))
    notes = read(cases=path("dash_is_zero"), location="Acorizal").notes
    assert any('"-"' in note and "(--zeros) to dash" in note for note in notes)
