import json

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from shared_files import export

from malariafit.data.series import Series

NAN = np.nan
CASES = "year,cases / 2015,10 / 2016,20 / 2017,30"


def beside(name, cells):
    return f"year,cases,{name} / " + " / ".join(f"{2015 + at},{10 * at + 10},{cell}" for at, cell in enumerate(cells))


@pytest.mark.parametrize(
    ("text", "given"),
    [
        (beside("tested", [50, 60, 70]), {"tests": "Tested"}),
        ("year,n,seen / 2015,10,50 / 2016,20,60 / 2017,30,70", {"tests": "seen"}),
        ("year,confirmed,suspected / 2015,10,50 / 2016,20,60 / 2017,30,70", {"tests": "suspected"}),
        ("year,cases,rdt,slides / 2015,10,45,5 / 2016,20,50,10 / 2017,30,70,0", {"tests": ["rdt", "slides"]}),
        ("indicator,2015,2016,2017 / Cases,10,20,30 / Tested,50,60,70", {"tests": "Tested"}),
        ("indicator,2015,2016,2017 / Ill,10,20,30 / Seen,50,60,70", {"tests": "Seen", "where": {"indicator": "Ill"}}),
        (",Cases,,,Tested,, / site,2015,2016,2017,2015,2016,2017 / A,10,20,30,50,60,70", {"tests": "tested"}),
        (
            "year,A cases,A tested,B cases,B tested / 2015,10,50,1,2 / 2016,20,60,1,2 / 2017,30,70,1,2",
            {"tests": "tested", "location": "A"},
        ),
        (
            "year,species,cases,tested / 2015,Pf,9,50 / 2015,Pv,1,50 / 2016,Pf,15,60 / 2016,Pv,5,60 / 2017,Pf,29,70"
            " / 2017,Pv,1,70",
            {"tests": "tested", "where": {"species": "all"}},
        ),
        (
            "year,sex,cases,tested / 2015,F,9,25 / 2015,M,1,25 / 2016,F,15,40 / 2016,M,5,20 / 2017,F,29,60"
            " / 2017,M,1,10",
            {"tests": "tested", "where": {"sex": "all"}},
        ),
    ],
)
def test_tests_in_the_cases_file(read, text, given):
    series = read(text, **given)
    assert (series.cases.tolist(), series.columns["tests"].tolist()) == ([10, 20, 30], [50, 60, 70])
    assert not series.warnings


def test_a_column_from_another_file_is_matched_by_country_and_added_up(read, refusal, write):
    quarters = [f"{year}T{quarter}" for year in (2015, 2016, 2017) for quarter in (1, 2, 3, 4)][:-1]
    write(f"Pays;Période;Cas;Examinés / {' / '.join(f'Tchad;{q};1;25 / Mali;{q};1;9' for q in quarters)}", "lab.csv")
    text = "country,year,cases / Chad,2015,10 / Chad,2016,20 / Chad,2017,30"
    assert_array_equal(read(text, tests="lab.csv").columns["tests"], [100, 100, NAN])
    assert 'no tests for "Peru"' in refusal(text.replace("Chad", "Peru"), tests="lab.csv")
    assert read(text.replace("Chad", "Peru"), tests={"file": "lab.csv", "location": "Mali"}).columns["tests"][0] == 36
    assert "nothing sounds like tests" in refusal(text, tests="cases.csv")


def test_summed_locations_and_files_add_tests_and_average_completeness(read, write):
    text = "site,year,cases,tested,done / A,2015,30,50,1 / A,2016,30,60,0.8 / B,2015,10,20,0.6 / B,2016,10,30,0.4"
    given = {"tests": "tested", "completeness": "done", "sum_locations": "all"}
    series = read(text, **given)
    assert series.columns["tests"].tolist() == [70, 90]
    assert_allclose(series.columns["completeness"], [0.9, 0.7])
    twice = read(cases=["cases.csv", write(text, "other.csv")], **given)
    assert twice.columns["tests"].tolist() == [140, 180]
    assert_allclose(twice.columns["completeness"], [0.9, 0.7])


def test_yearly_completeness_holds_for_its_months(read, write):
    write("year,reporting rate / 2015,0.5 / 2016,0.75", "rates.csv")
    series = read("month,cases / 2015-11,1 / 2015-12,2 / 2016-01,3", completeness="rates.csv")
    assert series.columns["completeness"].tolist() == [0.5, 0.5, 0.75]


def test_unusable_tests_are_missing_and_said_to_be(readings):
    (reading,) = readings(beside("tested", [50, "", 29, 80, 1, 99]), tests="tested", to=2018)
    assert_array_equal(reading.series.columns["tests"], [50, NAN, NAN, 80])
    assert_array_equal(reading.holdout.columns["tests"], [NAN, 99])
    missing, too_few = reading.series.warnings
    assert "missing for 2016" in missing and "than cases for 2017" in too_few and "interpolated" in too_few


@pytest.mark.parametrize(
    ("cells", "said"),
    [
        ([5, 6, 70], "wrong column"),
        ([50, "", ""], "fewer than two"),
        ([10, 20, 30], "negative"),
        ([50, "x", 70], "row 3"),
    ],
)
def test_bad_tests_are_refused(refusal, cells, said):
    assert said in refusal(beside("tested", cells), tests="tested")


def test_completeness_gaps_and_zero(read):
    series = read(beside("done", [0.9, "", 0]), completeness="done")
    assert_array_equal(series.columns["completeness"], [0.9, NAN, 0])
    assert_array_equal(series.cases, [10, 20, NAN])
    assert "interpolated" in series.warnings[0] and "read as missing" in series.warnings[1]


@pytest.mark.parametrize(
    ("name", "cells", "unit"),
    [
        ("done", ["90%", "0.5 %", "100%"], None),
        ("done (%)", [90, 0.5, 100], None),
        ("done_pct", [90, 0.5, 100], None),
        ("done", [90, 0.5, 100], "percent"),
        ("done (%)", [0.9, 0.005, 1], "share"),
    ],
)
def test_percentages(read, name, cells, unit):
    series = read(beside(name, cells), completeness={"column": name, "unit": unit})
    assert_allclose(series.columns["completeness"], [0.9, 0.005, 1])


@pytest.mark.parametrize(
    ("name", "cells", "said"),
    [
        ("done", [90, 0.5, 100], "unit: percent"),
        ("done (%)", [0.9, 0.5, 1], "unit: share"),
        ("done", ["90%", 0.5, "100%"], "has none"),
        ("done", [0.9, 1.2, 1], 'row 3, column "done": "1.2" is not a share'),
        ("done (%)", [90, 120, 100], '"120" is not a share'),
    ],
)
def test_unclear_shares_are_refused(refusal, name, cells, said):
    assert said in refusal(beside(name, cells), completeness=name)


def test_stored_series_keep_their_evidence_and_old_ones_their_shape(read, write):
    assert not {"columns", "surveys"} & read(CASES).to_json().keys()
    surveys = write("year,share,tested / 2015,0.2, / 2016,0.3,400", "surveys.csv")
    series = read(beside("tested", [50, "", 70]), tests="tested", surveys=surveys)
    again = Series.from_json(json.loads(json.dumps(series.to_json(), allow_nan=False)))
    assert_array_equal(again.columns["tests"], [50, NAN, 70])
    assert again.surveys[1] == series.surveys[1] and np.isnan(again.surveys[0].tested)


def test_an_unused_column_of_tests_is_pointed_out(readings):
    text = "year,cases,RDT tested positive,people tested / 2015,1,1,5 / 2016,2,2,6"
    (hint,) = readings(text, column="cases")[0].hints
    assert 'in "people tested".' in hint and "--tests" in hint
    assert readings(text, column="cases", tests="people tested")[0].hints == readings(CASES)[0].hints == ()


def test_published_totals(readings):
    every = readings(cases=str(export("uganda.csv", "districts")), column="cases", tests="tests", location="all")
    assert sum(reading.series.columns["tests"].sum() for reading in every) == 707911
    every = readings(cases=str(export("malawi.csv", "districts")), completeness="completeness", location="all")
    assert sum(np.sum(reading.series.columns["completeness"] < 0.8) for reading in every) == 106
