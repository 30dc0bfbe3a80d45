"""Real exports against totals that were computed apart from the reader."""

import numpy as np
import pytest
from shared_files import export

BURUNDI = [2166690, 4178338, 4726299, 5428710, 8793176, 8795952, 4966511]
YEARS = {"from": 2012, "to": 2018}
ZONES = ["Central East Zone", "Central West Zone", "North Zone", "South East Zone", "South West Zone"]


def path(name):
    return str(export(name))


@pytest.mark.parametrize(
    ("name", "column", "total", "countries"),
    [
        ("who_gho_odata_confirmed.csv", None, 69637014, 108),
        ("who_gho_portal_confirmed.csv", None, 57073996, 99),
        ("who_gho_crosstab_confirmed.csv", None, 69637014, 108),
        ("wmr2023_annex_4h.xlsx", "Confirmed", 57073996 + 6615714 + 8117435, 104),
    ],
)
def test_who_files(read, readings, name, column, total, countries):
    given = {"cases": path(name), "column": column}
    assert read(**given, location="Burundi").cases.sum() == total
    every = readings(**given, location="all", population=path("worldbank_population_long.csv"), **YEARS)
    assert len(every) == countries
    burundi = next(reading.series for reading in every if reading.location == "Burundi")
    assert burundi.cases.tolist() == BURUNDI
    assert burundi.population.tolist() == [10071028, 10439341, 10799785, 11047580, 11239451, 11506762, 11859446]
    assert not burundi.warnings
    unmatched = {reading.location for reading in every if "population" in (reading.problem or "")}
    assert unmatched <= {"French Guiana", "Mayotte", "Mainland", "Zanzibar"}


def test_estimates_are_flagged(read, readings):
    series = read(cases=path("wmr2024_annex_4f.xlsx"), location="Burundi", **YEARS)
    assert series.cases.tolist() == [1650226, 1783091, 1938781, 2196843, 2604526, 2861246, 3395221]
    assert series.population[0] == 10071027
    assert any("estimates" in warning for warning in series.warnings)
    assert len(readings(cases=path("wmr2024_annex_4f.xlsx"), location="all")) == 108


def test_counts_with_footnote_marks(read):
    series = read(cases=path("wmr2023_annex_4h.xlsx"), location="UGA", column="confirmed")
    assert series.cases[10] == 16329136


def test_wide_population(read):
    given = {"location": "Burundi", "population": path("worldbank_population_wide.csv"), **YEARS}
    series = read(cases=path("who_gho_odata_confirmed.csv"), **given)
    assert series.population[:5].tolist() == [9319710, 9600186, 9891790, 10199270, 10524117]
    assert any("2017, 2018 is extrapolated" in warning for warning in series.warnings)


def test_indicators(read, refusal):
    cases = path("hdx_uganda_malaria_indicators.csv")
    assert "Number of confirmed malaria cases" in refusal(cases=cases)
    series = read(cases=cases, column="MALARIA_CONF_CASES")
    assert (series.location, series.cases.sum()) == ("Uganda", 114377738)
    assert any("rate" in warning for warning in read(cases=cases, column="MALARIA_EST_INCIDENCE").warnings)


@pytest.mark.parametrize("key", ["column", "sum_locations"])
def test_dhis2_zones_and_files(read, key):
    files = [path("malawi_dhis2_rdt.csv"), path("malawi_dhis2_microscopy.csv")]
    series = read(cases=files, location="Malawi", population=path("worldbank_population_long.csv"), **{key: ZONES})
    assert (len(series), series.cases.sum(), series.cases[0]) == (84, 36279317, 351760)
    assert series.population[12:24].mean() == pytest.approx(17557739, rel=1e-3)


@pytest.mark.parametrize("key", ["column", "location"])
def test_dhis2_one_zone(read, key):
    assert read(cases=path("malawi_dhis2_rdt.csv"), **{key: "North Zone"}).cases.sum() == 5349503


def test_weekly(read, readings):
    every = readings(cases=path("korea_kdca_weekly.csv"), location="all")
    assert {r.location: r.series.cases.sum() for r in every} == {"Gyeonggi": 5492, "Incheon": 1897, "Gangwon": 791}
    assert {len(reading.series) for reading in every} == {626}
    assert read(cases=path("korea_kdca_weekly.csv"), location="Gyeonggi", to=2007).cases.sum() == 1007


def test_chap(readings):
    every = readings(cases=path("chap_laos_dengue_monthly.csv"), location="all")
    totals = {reading.location: reading.series.cases.sum() for reading in every}
    assert totals == {"Bokeo": 288, "Savannakhet": 5049, "Vientiane[prefecture]": 8718}
    assert not np.isnan(every[0].series.population).any()
