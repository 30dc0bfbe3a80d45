import numpy as np
import pytest

from malariafit.data.cells.countries import country_code

DISTRICTS = "province,district,year,cases,population / " + " / ".join(
    ["P,A,2015,1,100", "P,A,2016,2,100", "P,B,2015,10,100", "P,B,2016,,100", "Q,C,2015,30,500", "Q,C,2016,50,500"]
)


@pytest.mark.parametrize(
    ("code", "names"),
    [
        ("CIV", "Côte d’Ivoire|COTE D'IVOIRE|Ivory Coast|Costa de Marfil|civ"),
        ("COD", "Congo, Dem. Rep.|Democratic Republic of the Congo|République démocratique du Congo|RDC|DR Congo"),
        ("COG", "Congo|Congo, Rep.|Republic of the Congo|Congo (Brazzaville)"),
        ("KOR", "Korea, Rep.|Republic of Korea1,2|South Korea"),
        ("PRK", "Korea, Dem. People's Rep.|Democratic People’s Republic of Korea"),
        ("TZA", "Tanzania|United Republic of Tanzania|Tanzanie"),
        ("MOZ", "Moçambique|mozambique"),
        ("GNB", "Guinea-Bissau|Guiné-Bissau"),
        ("GIN", "Guinea|Guinée"),
        ("VNM", "Viet Nam|Vietnam"),
        ("BOL", "Bolivia (Plurinational State of)2"),
        (None, "Korea|Zanzibar|NA|Africa"),
    ],
)
def test_country_names(code, names):
    assert {country_code(name) for name in names.split("|")} == {code}


def test_several_locations_are_listed(refusal):
    assert '"A", "B", "C". Pick one, or `all`, with `location` (--location)' in refusal(DISTRICTS)
    assert 'no location "D"' in refusal(DISTRICTS, location=["A", "D"])


def test_one_locations_fault_leaves_the_others(readings):
    text = "iso3,year,cases / MLI,2015,1 / MLI,2016,2 / NER,2015,x1 / NER,2016,4 / TCD,2001,5 / AFR,2015,9"
    every = {reading.location: reading for reading in readings(text, location="all", **{"from": 2015})}
    assert list(every) == ["Chad", "Mali", "Niger"]
    assert every["Mali"].series.cases.tolist() == [1, 2]
    assert '"x1"' in every["Niger"].problem
    assert "no counts" in every["Chad"].problem


def test_remarks_do_not_depend_on_other_locations(readings):
    rows = "Mali,2015,1 / Mali,2016,NA / Mali,2017,3 / Niger,2015,3"
    before = readings(f"country,year,cases / {rows}", location="all")[0].series
    after = readings(f"country,year,cases / Chad,2001,- / Chad,2002,1.5 / {rows}", location="all")[1].series
    assert before.to_json() == after.to_json()


@pytest.mark.parametrize("name", ["NA", "a/b", "=SUM(A1)", "Côte d’Ivoire", "District1", "007", "May", "None"])
def test_names_stay_text(readings, name):
    text = f"location,year,cases / {name},2015,1 / {name},2016,2 / a_b,2015,3 / a_b,2016,4"
    assert {reading.location for reading in readings(text, location="all")} == {name, "a_b"}
    assert readings(text, location=name)[0].series.cases.tolist() == [1, 2]


def test_spellings_of_one_place_are_joined(read):
    series = read("district,year,cases / Pará,2015,1 / PARA,2016,2 / Pará,2017,3")
    assert (series.location, series.cases.tolist()) == ("Pará", [1, 2, 3])


def test_unlabelled_place_column(readings):
    every = readings("name,year,cases / A,2015,1 / A,2016,2 / B,2015,3 / B,2016,4", location="all")
    assert [reading.series.cases.tolist() for reading in every] == [[1, 2], [3, 4]]


def test_a_column_for_each_location(read, readings, refusal):
    text = "year,Upper East,Lower River,Total / 2015,1,3,4 / 2016,2,4,6"
    assert "--location" in refusal(text)
    assert read(text, location="upper east").cases.tolist() == [1, 2]
    assert [reading.location for reading in readings(text, location="all")] == ["Lower River", "Upper East"]
    text = "year,Mali cases,Mali population,Chad cases,Chad population / 2015,1,100,3,300 / 2016,2,200,4,400"
    assert read(text, location="TCD").population.tolist() == [300, 400]


def test_a_sum_with_a_gap_stays_missing(read):
    series = read(DISTRICTS, sum_locations=["A", "B"], to=2016)
    np.testing.assert_array_equal(series.cases, [11, np.nan])
    assert series.population.tolist() == [200, 200]
    assert '2016, because of gaps in "B"' in series.warnings[0]


def test_a_coarser_place_is_summed_only_on_request(read, refusal):
    assert '"district=all"' in refusal(DISTRICTS, location="P")
    series = read(DISTRICTS, location="P", where={"district": "all"})
    assert (series.cases.tolist(), series.population.tolist()) == ([11], [200])


def test_breakdowns(read, refusal):
    text = "year,age,cases / 2015,<5,1 / 2015,5+,2 / 2015,Total,3 / 2016,<5,4 / 2016,5+,5 / 2016,Total,9"
    assert '"<5", "5+", "Total"' in refusal(text)
    assert read(text, where={"age": "5+"}).cases.tolist() == [2, 5]
    assert read(text, where={"age": "all"}).cases.tolist() == [3, 9]


def test_a_filter_keeps_every_spelling_of_its_value(read):
    text = "year,sex,cases / 2015,Féminin,1 / 2016,FEMININ.,2 / 2016,Masculin,9"
    assert read(text, where={"sex": "féminin"}).cases.tolist() == [1, 2]


def test_measures_in_rows_are_summed(read):
    text = "indicator,code,2015,2016 / RDT positive,R,1,2 / Microscopy positive,M,10,20 / Deaths,D,7,7"
    assert read(text, column=["RDT positive", "microscopy"]).cases.tolist() == [11, 22]


def test_a_total_among_its_parts_is_flagged(read):
    text = "year,Kigali,A,B,C / 2015,6,1,2,3 / 2016,15,4,5,6"
    assert '"Kigali" may be the total' in read(text, sum_locations="all").warnings[0]
    assert not read(text, sum_locations=["A", "B", "C"]).warnings


def test_files(read, refusal, write):
    first, second = write("year,n / 2015,1 / 2016,2", "a.csv"), write("year,n / 2016,10 / 2017,20", "b.csv")
    series = read(cases=[first, second], **{"from": 2015})
    np.testing.assert_array_equal(series.cases, [np.nan, 12])
    later = write("year,n / 2017,3 / 2018,4", "c.csv")
    assert read(cases=[later, first]).cases.tolist() == [1, 2, 3, 4]
    assert "same periods" in refusal(cases=[first, write("month,n / 2015-01,1 / 2015-02,2", "d.csv")])
    assert "twice" in refusal(cases=[first, f"./{first}"])


@pytest.mark.parametrize(("rule", "count"), [("first", 1), ("last", 2), ("sum", 3)])
def test_duplicates(read, rule, count):
    assert read("year,cases / 2015,1 / 2016,9 / 2015,2", duplicates=rule).cases.tolist() == [count, 9]
