"""Evidence about periods that is weighed: other locations, other columns, and the title."""

import datetime

import pytest


def rows(*blocks):
    """Each block is a location and its periods, joined by "|"."""
    lines = [f"{name},{period},{5 + at % 3}" for name, own in blocks for at, period in enumerate(own.split("|"))]
    return "district,period,cases / " + " / ".join(lines)


def weeks(first, count, form="%Y-%m-%d"):
    return [(datetime.date.fromisoformat(first) + datetime.timedelta(weeks=at)).strftime(form) for at in range(count)]


MONDAYS = "|".join(weeks("2021-01-04", 20))


def test_each_location_has_its_own_frequency(readings, read, refusal):
    text = rows(("A", MONDAYS), ("B", "2021-01-01|2021-02-01|2021-03-01"), ("C", "2019|2020|2021"))
    assert [r.series.frequency for r in readings(text, location="all")] == ["weekly", "monthly", "yearly"]
    assert "`add_up_to` (--add-up-to) to monthly" in refusal(text, sum_locations=["A", "B"])
    assert read(text, sum_locations=["A", "B"], add_up_to="monthly").cases.tolist() == [23 + 5, 24 + 6, 25 + 7]


@pytest.mark.parametrize("few", ["2021-01-04", "2021-01-04|2021-02-01", "2021-01-04|2021-02-01|2021-03-01|2021-04-05"])
def test_a_few_scattered_dates_are_the_files_periods(read, few):
    assert read(rows(("A", MONDAYS), ("B", few)), location="B").frequency == "weekly"


def test_monthly_codes_beside_weekly_ones(read):
    weekly = "|".join(f"2021{week:02}" for week in range(1, 30))
    monthly = "|".join(f"{year}{month:02}" for year in (2020, 2021) for month in range(1, 13))
    assert read(rows(("A", weekly), ("B", monthly)), location="B").frequency == "monthly"


def test_years_followed_by_months_are_flagged(read):
    dates = ["2017-01-01", "2018-01-01", "2019-01-01", *(f"2020-{month:02}-01" for month in range(1, 13))]
    assert "2017-01-01 to 2020-01-01 are yearly" in read(rows(("A", "|".join(dates)))).warnings[0]


def test_two_dates_in_one_week_are_named(readings):
    a, b = readings(rows(("A", MONDAYS), ("B", MONDAYS.replace("01-18", "01-12"))), location="all")
    assert a.series and "rows 23 and 24" in b.problem and "2021-01-12" in b.problem


@pytest.mark.parametrize(
    ("heading", "first_date", "first_week", "start"),
    [
        ("week", "2021-03-13", 10, "2021-03-07"),  # Saturdays end CDC weeks
        ("week", "2021-03-07", 10, "2021-03-07"),
        ("week", "2019-03-10", 10, "2019-03-04"),  # this Sunday ends ISO's week 10, and starts CDC's week 11
        ("iso week", "2021-03-14", 10, "2021-03-08"),
    ],
)
def test_week_numbers_say_whether_dates_end_their_weeks(read, heading, first_date, first_week, start):
    lines = [f"{date[:4]},{first_week + at},{date},{at % 2}" for at, date in enumerate(weeks(first_date, 5))]
    assert str(read(f"year,{heading},date,cases / " + " / ".join(lines)).start[0]) == start


def test_dates_of_report_do_not_displace_the_periods(read):
    text = "district,year,month,date,cases / " + " / ".join(
        f"{name},2021,{month},2021-{month + 1:02}-{day:02},{month}"
        for name, day in (("A", 3), ("B", 9))
        for month in (1, 2, 3)
    )
    assert str(read(text, location="A").start[0]) == "2021-01-01"
    lines = [f"2021,{10 + at},{date},{at % 2}" for at, date in enumerate(weeks("2021-03-16", 5))]
    assert "not in the weeks" in read("year,week,date,cases / " + " / ".join(lines)).warnings[0]


def test_ends_count_in_any_date_order(read, refusal):
    series = read("from,to,cases / 01/07/2015,30/06/2016,5 / 01/07/2016,30/06/2017,6")
    assert (str(series.start[0]), series.frequency) == ("2015-07-01", "yearly")
    assert "14 days" in refusal("start,end,cases / 2015-01-05,2015-01-18,5 / 2015-01-19,2015-02-01,6")
    assert "row 4" in refusal(
        "start,end,n / 2015-01-01,2015-01-31,5 / 2015-02-01,2015-02-28,6 / 2015-03-01,2015-03-12,2"
    )


@pytest.mark.parametrize(
    "text",
    [
        "site,year,cases_week_1,cases_week_2,cases_week_3,total / A,2021,5,6,7,18",
        "Cases in 2021 - exported 3 March 2024 / site,W1,W2,W3 / A,5,6,7",
        "Cases by week in 2021 / site,1,2,3,4,5,6,7,8,9,10,11,12 / A,5,6,7,,,,,,,,,",
        "site,1/2021,2/2021,3/2021,Semaine 1/2021-3/2021 / A,5,6,7,18",
    ],
)
def test_weeks_across(read, text):
    series = read(text)
    assert (str(series.start[0]), series.frequency, series.cases.tolist()) == ("2021-01-04", "weekly", [5, 6, 7])


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("site,Week 1,Week 2,Week 3,Total / A,5,6,7,18", "of which year"),
        ("Exported 2024-01-31 / site,Jan,Feb,Mar / A,5,6,7", "of which year"),
        ("Cases in 2021 / site,Oct,Nov,Dec,Jan,Feb / A,5,6,7,8,9", "second year"),
        ("Weekly cases / site,1/2021,2/2021,3/2021 / A,5,6,7", "--frequency"),
        ("site,1/2021,2/2021,3/2021,Semanas 1-3 / A,5,6,7,18", "--frequency"),
    ],
)
def test_questions(refusal, text, said):
    assert said in refusal(text)


def test_a_column_of_week_numbers_under_any_name(read, refusal):
    text = "year,t,cases / 2017,51,8 / 2017,52,13 / 2018,1,6 / 2018,2,9"
    assert '"year", "t"' in refusal(text) and "duplicates" not in refusal(text)
    assert str(read(text, period_column=["year", "t"]).start[0]) == "2017-12-18"
