"""Running totals, zeros that are left out, and adding up to longer periods."""

import datetime

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from shared_files import export

NAN = np.nan


def monthly(counts, first=1):
    months = range(first - 1, first - 1 + len(counts))
    return "month,cases / " + " / ".join(
        f"{2015 + at // 12}-{at % 12 + 1:02},{n}" for at, n in zip(months, counts, strict=True)
    )


@pytest.mark.parametrize(
    ("totals", "first", "new", "said"),
    [
        ([10, 30, 28, 50], 1, [10, 18, 0, 22], "from 30 to 28 in 2015-03"),
        ([10, 30, 3, 50, 70], 1, [10, 20, NAN, NAN, 20], "plunges and recovers in 2015-03"),
        ([10, 30, "", 50, 70], 1, [10, 20, NAN, NAN, 20], "2015-04 are unknown"),
        ([100, 110, 125, 7, 20], 10, [10, 15, 7, 13], "starts again each year"),
        ([1000, 1010, 1025, 1020, 1040], 10, [10, 10, 0, 20], "2015-10 are unknown"),
        ([10, 50, 90, 8, 30], 4, [10, 40, 40, 8, 22], "start again there"),
    ],
)
def test_running_totals_become_new_cases(read, totals, first, new, said):
    series = read(monthly(totals, first), cumulative=True)
    assert_array_equal(series.cases, new)
    assert said in " ".join(series.notes + series.warnings)


def test_a_total_before_the_range_gives_the_first_periods_cases(read):
    assert read(monthly([10, 30, 60, 100]), cumulative=True, **{"from": "2015-03"}).cases.tolist() == [30, 40]


def test_counts_that_fall_are_no_running_totals(refusal):
    assert "not running totals" in refusal(monthly([50, 30, 60, 40, 35, 70, 20, 25]), cumulative=True)


@pytest.mark.parametrize("restart", [None, 0, 6])
def test_running_totals_are_noticed_and_new_cases_are_not(read, restart):
    draws = np.random.default_rng(3)
    for _ in range(15):
        new = draws.poisson(200 * np.exp(np.sin(np.arange(36) * np.pi / 6 + draws.uniform(0, 7))))
        totals = np.concatenate(
            [np.cumsum(run) for run in np.split(new, [] if restart is None else range(restart, 36, 12))]
        )
        totals[15] = totals[14] - 3
        assert "--cumulative" in read(monthly(totals)).warnings[0]
        assert not read(monthly(new)).warnings


@pytest.mark.parametrize("country", ["Angola", "Mozambique"])
def test_rising_years_raise_no_alarm(read, country):
    file = str(export("who_gho_odata_confirmed.csv"))
    for first in (2010, 2011, 2012, 2013):
        assert not read(cases=file, location=country, **{"from": first, "to": first + 6}).warnings


SPARSE = "site,age,year,cases / A,<5,2015,1 / A,5+,2016, / A,<5,2017,- / A,5+,2017,4 / B,adult,2014,9 / B,<5,2018,NA"


@pytest.mark.parametrize(
    ("zeros", "age", "cases"),
    [
        ("absent", "5+", [0, 0, NAN, 4, 0]),
        (["absent", "blank"], "5+", [0, 0, 0, 4, 0]),
        ("dash", "<5", [1, NAN, 0]),
        ("dash,blank,absent", "all", [0, 1, 0, 4, 0]),
    ],
)
def test_zeros(read, zeros, age, cases):
    assert_array_equal(read(SPARSE, location="A", where={"age": age}, zeros=zeros).cases, cases)


def test_zeros_never_reach_beyond_the_file_or_into_populations(read):
    series = read("year,cases,population / 2015,,100 / 2017,3, / 2018,4,100", zeros=["blank", "absent"], to=2019)
    assert_array_equal(series.cases, [0, 0, 3, 4, NAN])
    assert series.population.tolist() == [100] * 5


def test_a_last_row_of_dashes_is_a_location(read):
    assert read("site,2015,2016 / A,1,2 / B,-,-", location="B", zeros="dash").cases.tolist() == [0, 0]


def test_adding_up_leaves_incomplete_periods_missing(read, refusal):
    counts = [1, 2, 3, 4, 5, "", 7, 8, 2, 1, 5, 3]
    series = read(monthly(counts, first=2), add_up_to="quarterly", **{"from": 2015})
    assert_array_equal(series.cases, [NAN, 12, NAN, 8])
    assert "2015-01, 2015-07, 2016-01" in series.warnings[0]
    assert "can't be split" in refusal(monthly(counts), add_up_to="weekly")
    assert "--add-up-to" in refusal(monthly(counts), frequency="yearly")


@pytest.mark.parametrize(("weeks", "start", "cases"), [(None, "2021-03-01", [28, 77]), ("cdc", "2021-03-07", [70])])
def test_days_to_weeks(read, weeks, start, cases):
    text = "date,cases,tested / " + " / ".join(f"2021-03-{day:02},{day},100" for day in range(1, 17))
    series = read(text, add_up_to="weekly", weeks=weeks)
    assert (str(series.start[0]), series.cases.tolist()) == (start, cases)


def test_weeks_to_years_with_their_tests(read):
    weeks = [(datetime.date(2019, 12, 30) + datetime.timedelta(weeks=at)).isocalendar() for at in range(106)]
    text = "week,cases,tested / " + " / ".join(f"{week.year}W{week.week},1,3" for week in weeks)
    series = read(text, add_up_to="yearly", tests="tested")
    assert (series.cases.tolist(), series.columns["tests"].tolist()) == ([53, 52], [159, 156])
