import re

import numpy as np
import pytest
from shared_files import export

CASES = "country,year,cases / " + " / ".join(f"Chad,{year},{year % 7}" for year in range(2010, 2020))


def shown(surveys):
    return [(str(survey.start), str(survey.end), round(survey.share, 6)) for survey in surveys]


@pytest.mark.parametrize(
    ("text", "start", "end"),
    [
        ("location,start,end,share / Chad,2016-10,2017-03,0.25 / Mali,2016,2016,0.5", "2016-10-01", "2017-03-31"),
        ("Pays;Début;Fin;Prévalence (%) / Tchad;09/10/2016;27/03/2017;25,0", "2016-10-09", "2017-03-27"),
        ("iso3,year,examined,positive / TCD,2016,400,100", "2016-01-01", "2016-12-31"),
        ("start,end,prevalence / 2016,2017,25%", "2016-01-01", "2017-12-31"),
        ("start,end,share / Oct 2016,,0.25", "2016-10-01", "2016-10-31"),
        ("year,pfpr,pfpr lower,pfpr upper / 2011-12,0.25,0.2,0.3", "2011-01-01", "2012-12-31"),
        ("date,n,% positive / 2016-05-04,400,25", "2016-05-04", "2016-05-04"),
        ("year,month,share / 2016,2,0.25", "2016-02-01", "2016-02-29"),
        ("start_month,start_year,end_month,end_year,share / 10,2016,3,2017,0.25", "2016-10-01", "2017-03-31"),
        ("Surveys /  / survey,share / 2016-17,0.25 / Source: DHS", "2016-01-01", "2017-12-31"),
    ],
)
def test_layouts(read, write, text, start, end):
    assert shown(read(CASES, surveys=write(text, "surveys.csv")).surveys) == [(start, end, 0.25)]


def test_surveys_go_by_their_middle(readings, write):
    rows = "2018,2018,0.5 / 2011-01,2012-02,0.1 / 2011-11,2012-06,0.2 / 2015-06,2016-02,0.3 / 2015-11,2016-06,0.4"
    surveys = write(f"start,end,share / {rows} / 2030,2030,0.6", "surveys.csv")
    (reading,) = readings(CASES, surveys=surveys, **{"from": 2012, "to": 2015})
    assert [survey.share for survey in reading.series.surveys] == [0.2, 0.3]
    assert [survey.share for survey in reading.later_surveys] == [0.4, 0.5, 0.6]
    assert "left out: 2011-01-01 to 2012-02-29" in reading.series.warnings[0]
    assert reading.holdout.surveys == ()


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("year,share / 2015,0.9 / 2016,26.8", "unit: percent"),
        ("year,share (%) / 2016,126", "is not a share"),
        ("year,share / 2016,-0.1", "is not a share"),
        ("year,positive / 2016,5", "those tested"),
        ("year,positive,tested / 2016,50,40", "only 40 tested"),
        ("year,positive,tested / 2016,0.25,400", "not a number of people"),
        ("start,end,share / 2017,2016,0.2", "ends before it starts"),
        ("start,share / 2015,0.2 / 2016,0.2 / soon,0.2", "row 4"),
        ("start,end,share / 01/02/2016,03/04/2016,0.2", "date_order"),
        ("site,share,n / A,0.2,40", "when each survey was"),
        ("year,RDT prevalence,microscopy prevalence / 2016,0.3,0.2", "--surveys column="),
        ("country,year,share / Mali,2016,0.2", 'no survey for "Chad"'),
    ],
)
def test_refusals(refusal, write, text, said):
    message = refusal(CASES, surveys=write(text, "surveys.csv"))
    assert said in message and message.startswith("surveys.csv")


def test_the_suggested_filter_settles_two_rows_for_one_survey(read, refusal, write):
    rows = "2016,old,RDT,0.1,100 / 2016,young,RDT,0.2,100 / 2016,old,slide,0.3,100 / 2016,young,slide,0.4,700"
    file = write(f"year,ages,test,share,tested / {rows}", "surveys.csv")
    where = dict(re.findall(r'"(\w+)=(\w+)"', refusal(CASES, surveys=file)))
    assert read(CASES, surveys={"file": file, "where": where}).surveys[0].share == 0.1
    (pooled,) = read(CASES, surveys={"file": file, "duplicates": "sum"}).surveys
    assert (pooled.share, pooled.tested) == (pytest.approx(0.34), 1000)


def test_the_number_tested_goes_with_its_own_result(read, write):
    file = write("year,RDT tested,RDT positive,slide tested,slide positive / 2016,400,100,200,20", "surveys.csv")
    (survey,) = read(CASES, surveys={"file": file, "column": "slide positive"}).surveys
    assert (survey.share, survey.tested) == (0.1, 200)


def test_among_several_a_location_without_surveys_carries_on(readings, write):
    surveys = write("country,year,share / Chad,2016,0.2", "surveys.csv")
    chad, mali = readings(f"{CASES} / Mali,2016,4", surveys=surveys, location="all")
    assert (len(chad.series.surveys), mali.series.surveys) == (1, ())
    assert 'no survey for "Mali"' in mali.series.warnings[0]


def test_published_surveys(readings):
    given = {"cases": str(export("tests.csv", "evidence")), "column": "confirmed", "location": "all"}
    file, found = str(export("surveys.csv", "evidence")), []
    for test in ("RDT", "microscopy", "PCR"):
        every = readings(**given, surveys={"file": file, "where": {"test": test}})
        found += [survey.share for r in every if r.series for survey in (*r.series.surveys, *r.later_surveys)]
    assert (len(found), np.sum(found)) == (83, pytest.approx(17.120))
