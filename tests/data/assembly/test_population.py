import numpy as np
import pytest

MALI = "country,year,cases / Mali,2015,1 / Mali,2016,2"


@pytest.mark.parametrize(
    "text",
    [
        "year,population / 2015,1000 / 2016,2000",
        "year,population (millions) / 2015,0.001 / 2016,0.002",
        "year,population / -10000,5 / 2014,9 / 2015,1000 / 2016,2000",
        "iso3,2015,2016 / MLI,1000,2000 / NER,5,6",
        "Total population (thousands) /  / Pays,2015,2016 / MALI,1,2",
        "country,year,indicator,value / Mali,2015,Population,1000 / Mali,2016,Population,2000 / Mali,2015,GDP,7",
        "country,year,population under 5,total population / Mali,2015,1,1000 / Mali,2016,2,2000",
    ],
)
def test_population_files(read, write, text):
    assert read(MALI, population=write(text, "people.csv")).population.tolist() == [1000, 2000]


def test_population_without_periods(read, write):
    people = write("district,population 2020 / A,1000 / B,7", "people.csv")
    assert read("district,2015,2016 / A,1,2", population=people).population.tolist() == [1000, 1000]
    assert read("district,population,2015,2016 / A,1000,1,2").population.tolist() == [1000, 1000]


def test_population_in_rows_of_the_cases_file(read):
    assert read("indicator,2015,2016 / Cases,1,2 / Population,1000,2000").population.tolist() == [1000, 2000]


def test_no_population_is_unknown(read):
    assert np.isnan(read(MALI).population).all()


def test_months_lie_on_the_line_between_mid_years(read, write):
    # One person more each day: 2 July 2014 and 2 July 2015 are 365 days apart.
    people = write("year,population / 2014,1000 / 2015,1365", "people.csv")
    series = read("month,cases / 2014-12,1 / 2015-01,2", population=people)
    middles = np.array(["2014-12-16", "2015-01-16"], "datetime64[D]")
    assert series.population == pytest.approx(1000 + (middles - np.datetime64("2014-07-02")).astype(int))


def test_extrapolation_is_stated(read, write):
    series = read(MALI, population=write("year,population / 2013,1000 / 2014,1020", "people.csv"))
    assert series.population == pytest.approx([1020 * 1.02, 1020 * 1.02**2], rel=1e-4)
    assert "2015, 2016 is extrapolated" in series.warnings[0]


def test_another_places_population_is_never_taken(read, refusal, write):
    people = write("country,year,population / Niger,2015,1000 / Nigeria,2015,2000", "people.csv")
    assert 'no population for "Mali"' in refusal(MALI, population=people)
    assert 'no population for "Niger"' in refusal("state,2015,2016 / Niger,1,2", population=people)
    assert read(MALI, population=people, population_location="NGA").population[0] == 2000


def test_swapped_files_are_refused(refusal, write):
    assert "does not sound like population" in refusal(MALI, population=write(MALI, "people.csv"))


def test_overrides_for_the_population_file(read, refusal, write):
    people = write("year,sex,PopTotal / 2015,F,1 / 2015,Both,2", "people.csv")
    assert "--population-layout where=" in refusal(MALI, population=people)
    given = {"population_layout": {"where": {"sex": "Both"}}, "population_unit": 1000}
    assert read(MALI, population=people, **given).population[0] == 2000


def test_a_mark_in_millions_is_decimal(read):
    assert read("year,cases,pop_millions / 2015,1,11.047").population == pytest.approx([11047000])
