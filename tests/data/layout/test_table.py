import datetime
import io
import random
import zipfile
from collections import Counter

import numpy as np
import openpyxl
import pytest
import xlwt

from malariafit.data.layout import grid
from malariafit.errors import InputError

ROUNDS = 400


@pytest.mark.parametrize(
    "text",
    [
        "year,cases / 2015,1200 / 2016,30 / 2017,2016",
        "2015,1200 / 2016,30 / 2017,2016",
        "year cases / 2015   1200 / 2016 30 / 2017 2016",
        "year|cases / 2015|1200 / 2016|30 / 2017|2016",
        "sep=; / Année;Cas / 2015;1 200 / 2016;30,0 / 2017;2 016",
        "Malaria, 2015-2017 /  / Ano;Casos / 2015;1.200 / 2016;30 / 2017;2.016 / Total;3.246 / Fonte: SIVEP, 2020",
        "Exported,2024-01-31 / Rows,3 / year,cases / 2015,1200 / 2016,30 / 2017,2016",
        "Source:,Ministry / year,cases / 2015,1200 / 2016,30 / 2017,2016 / Source: WHO,2020",
        ",year,cases / 0,2015,1200 / 1,2016,30 / 2,2017,2016",
        ",year,reported / 0,2015,1200 / 1,2016,30 / 2,2017,2016",
        "year,cases / (yyyy),(number) / 2015,1200 / year,cases / 2016,30 / 2017,2016",
        "year,cases,deaths,tests,cases per 1000,cumulative cases / 2015,1200,1,9,0.1,1 / 2016,30,1,9,0.2,2 /"
        " 2017,2016,1,9,1,3",
        "year,cases,comment / 2015,1200,first year / 2016,30, / 2017,2016,revised",
        "2015,2016,2017 / 1200,30,2016",
        "district,2017,2016,2015,Total / A,2016,30,1200,3246",
        "district,cases_2015,cases_2016,cases_2017,deaths_2015,deaths_2016 / A,1200,30,2016,1,2",
        "Country Name,Series Name,2015 [YR2015],2016 [YR2016],2017 [YR2017] / Mali,Malaria cases"
        " reported,1200,30,2016 / ,,,, / Last Updated: 01/01/2024,,,,",
        ",2015,,2016,,2017, / district,Cases,Deaths,Cases,Deaths,Cases,Deaths / A,1200,1,30,2,2016,3",
        ",Cases,,,Deaths,, / district,2015,2016,2017,2015,2016,2017 / A,1200,30,2016,1,2,3",
        "indicator,2015,2016,2017 / Deaths,1,2,3 / Cases,1200,30,2016 / Population,9000,9000,9000",
        "Data,Period,Organisation unit,Value / Malaria confirmed,2015,A,1200 / Malaria confirmed,2016,A,30 / Malaria"
        " confirmed,2017,A,2016",
        "Entity,Code,Year,Number of confirmed cases / Mali,MLI,2015,1200 / Mali,MLI,2016,30 / Mali,MLI,2017,2016 /"
        " World,OWID_WRL,2015,9999",
        "measure,location,sex,age,cause,metric,year,val,upper,lower / Incidence,Mali,Both,All"
        " ages,Malaria,Number,2015,1200,1,1 / Incidence,Mali,Both,All ages,Malaria,Number,2016,30,1,1 /"
        " Incidence,Mali,Both,All ages,Malaria,Number,2017,2016,1,1",
        "GHO (CODE),YEAR (CODE),Numeric / M1,2015,1200 / M1,2016,30 / M1,2017,2016",
        "DIM_TIME,DIM_GEO_CODE_M49,COUNT_N / 2015,108,1200 / 2016,108,30 / 2017,108,2016",
        "year,cases / 2015,1200 / 2016,30 / 2017,2016 / 2015-2017,3246",
        'year,cases,note / 2015,1200,"revised / in May,2020" / 2016,30, / 2017,2016,',
        "year,cases / 2015,1200 / 2016,30 / 2016,30 / 2017,2016",
    ],
)
def test_yearly_layouts(read, text):
    series = read(text)
    assert (str(series.start[0]), series.frequency) == ("2015-01-01", "yearly")
    assert series.cases.tolist() == [1200, 30, 2016]


@pytest.mark.parametrize(
    "text",
    [
        "year,Jan,Feb,Nov,Dec,Total / 2015,,,5,6,11 / 2016,7,,,,7",
        "año,1,2,3,4,5,6,7,8,9,10,11,12 / 2015,,,,,,,,,,,5,6 / 2016,7,,,,,,,,,,,",
        "Mois,2015,2016 / Janvier,,7 / Novembre,5, / Décembre,6, / Total,11,7",
        "month,2015,2016 / 1,,7 / 11,5, / 12,6,",
        ",2015,,2016 / district,Nov,Dec,Jan / A,5,6,7",
        "district,Nov-15,Dec-15,Jan-16 / A,5,6,7",
        "organisationunitid,organisationunitname,Malaria cases November 2015,Malaria cases December 2015,Malaria"
        " cases January 2016 / x1,A,5,6,7",
        "district,2015-11-01,2015-12-01,2016-01-01 / A,5,6,7",
        "district,year,month,cases / A,2015,Nov,5 / ,,Dec,6 / ,,Total,11 / ,2016,Jan,7",
    ],
)
def test_monthly_layouts(read, text):
    series = read(text)
    assert (str(series.start[0]), series.frequency, series.cases.tolist()) == ("2015-11-01", "monthly", [5, 6, 7])


def test_counts_that_look_like_years(read):
    assert read("year,cases,population / 2015,2016,2017 / 2016,2017,2018").cases.tolist() == [2016, 2017]
    assert read("year,reported / 2015,1999 / 2016,2020 / 2017,1950").cases.tolist() == [1999, 2020, 1950]


def test_daily_file_with_any_column_name(read):
    series = read("date,in_bed / " + " / ".join(f"1978-01-{day},{day % 5}" for day in range(15, 29)), population=763)
    assert (series.frequency, len(series), series.warnings) == ("daily", 14, ())


def test_workbook(read, refusal, write):
    rows = [["Malaria"], [], [None, "Month", "Cases"]]
    rows += [[None, datetime.date(2015, month, 1), count] for month, count in ((1, 1.234), (2, "2,500"), (3, 7))]
    write({"Notes": [["About"], ["Version", 2]], "Data": rows}, "book.xls")
    assert read(cases="book.xls").cases.tolist() == [1.234, 2500, 7]
    write({"North": rows, "South": [["year", "n"], [2015, 1], [2016, 2]]}, "two.xlsx")
    assert '"North", "South". Pick one with `sheet` (--sheet)' in refusal(cases="two.xlsx")
    assert read(cases="two.xlsx", sheet="south").cases.tolist() == [1, 2]


def test_old_excel_workbook(read, tmp_path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Données")
    sheet.write_merge(0, 0, 0, 2, "Paludisme")
    for column, name in enumerate(["Région", "Mois", "Cas"]):
        sheet.write(2, column, name)
    for month, count in enumerate([1234, "2 500", 7], 1):
        sheet.write(2 + month, 0, "Ségou")
        sheet.write(2 + month, 1, datetime.date(2015, month, 1), xlwt.easyxf(num_format_str="mmm-yy"))
        sheet.write(2 + month, 2, count)
    book.save(tmp_path / "old.xls")
    series = read(cases="old.xls")
    assert (series.location, str(series.end[-1]), series.cases.tolist()) == ("Ségou", "2015-03-31", [1234, 2500, 7])


def test_zip_archive(read):
    raw = io.BytesIO()
    with zipfile.ZipFile(raw, "w") as archive:
        archive.writestr("Metadata.csv", "code,note\nMLI,none\n")
        archive.writestr("API.csv", "year,cases\n2015,1\n2016,2\n")
    assert read(raw.getvalue()).cases.tolist() == [1, 2]


def test_second_table_is_not_read_under_the_first_ones_years(read):
    text = "district,2015,2016,2017 / A,1,2,3 /  / district,2018,2019,2020 / B,4,5,6"
    series = read(text)
    assert (series.location, "second table" in series.warnings[0]) == ("A", True)
    assert str(read(text, header_row=4).start[0]) == "2018-01-01"


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("", "empty"),
        ("year,cases", "no table"),
        ("year,cases / 2015,NA / 2016,NA", "no counts"),
        ("year,population / 2015,100 / 2016,200", "does not sound like cases"),
        ("year,cases / 2015,1,234 / 2016,999", "more cells"),
        ('year,cases,note / 2015,1,"open / 2016,2,x / 2017,3,y', "not closed"),
        ('year,cases,note / 2015,1,"open / 2016,2,x / 2017,3,5" wide / 2018,4,y', "not closed"),
        ("year,cases / 2015,1 / 2016,about 20 / 2017,3", 'row 3, column "cases": "about 20"'),
        ("year,cases / 2015,1 / 2016,-99 / 2017,3", '"-99" is not a count'),
        ("year,confirmed,suspected / 2015,1,2 / 2016,1,2", '"confirmed", "suspected". Pick one with `column`'),
        ("year,cases / 2015,1 / 2015,2 / 2016,3", "--duplicates"),
        ("year,sex,cases / 2015,F,1 / 2015,M,1", '"sex=all"'),
        ("date,name,village / 2015-01-01,Ana,A / 2015-01-02,Bo,B", "one row for each patient"),
        ("<!DOCTYPE html><html></html>", "web page"),
        (b"PK\x03\x04 cut short", "can't be opened"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "not a text file"),
    ],
)
def test_refusals(refusal, content, said):
    message = refusal(content)
    assert said in message
    assert message.startswith("cases.csv")


def test_size_limits(refusal, tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(grid.MOST_BYTES + 1)
    assert "500 MB" in refusal(cases="huge.csv")
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD100000"] = "year", "stray"
    book.save(tmp_path / "stray.xlsx")
    assert "limit" in refusal(cases="stray.xlsx")


def test_a_bad_cell_outside_the_range_is_only_missing(readings):
    (reading,) = readings("year,cases / 2015,1 / 2016,2 / 2017,3x / 2018,4", to=2016)
    np.testing.assert_array_equal(reading.holdout.cases, [np.nan, 4])
    assert '"3x"' in reading.holdout.warnings[0]


def test_headings_name_the_rows_below(readings):
    every = readings("Region,District,2015,2016 / North,,, / ,A,1,2 / ,B,3,4 / South,,, / ,C,5,6", location="all")
    assert [reading.series.cases.tolist() for reading in every] == [[1, 2], [3, 4], [5, 6]]


def test_damaged_files_give_a_reading_or_a_message(readings):
    """Never another exception, whatever is done to the cells."""
    tables = [
        "district,year,month,cases,population / A,2015,1,5,90 / A,2015,2,6,90 / B,2015,1,7,80 / B,2015,2,8,80",
        "Title,,, / country,2015,2016,2017 / Mali,1,2,3 / Chad,4,5,6",
        "date,A,B / 01/01/2015,1,2 / 08/01/2015,3,4 / 15/01/2015,5,6",
        "indicator,period,value / Cases,2015.0,1 / Cases,2015.25,2 / Population,2015.0,90",
    ]
    junk = ["", "NA", "Total", "2015", "Jan", "2015W53", "1.234", "-1", "x", '"', "2015-02-30", "1e99", "13", "0", "²"]
    draws = random.Random(4)
    outcomes = Counter()
    for _ in range(ROUNDS):
        rows = [line.split(",") for line in draws.choice(tables).split(" / ")]
        for _ in range(draws.randrange(1, 7)):
            row = draws.choice(rows)
            at = draws.randrange(len(row) + 1)
            row[at : at + draws.randrange(3)] = draws.sample(junk, draws.randrange(2))
        given = draws.choice([{}, {"location": "all"}, {"sum_locations": "all"}, {"location": "all", "to": 2015}])
        given |= draws.choice([{}, {}, {"population": "cases.csv"}, {"duplicates": "sum"}, {"header_row": 2}])
        try:
            outcomes["read"] += any(r.series for r in readings(" / ".join(map(",".join, rows)), **given))
        except InputError:
            outcomes["refused"] += 1
    assert min(outcomes["read"], outcomes["refused"]) > ROUNDS / 10
