import math

import pytest

from malariafit.data.cells.numbers import number


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        *(
            (cell, 1234567)
            for cell in ("1,234,567", "1.234.567", "1 234 567", "1’234’567+£", "12,34,567", "1.234567E+06")
        ),
        *((cell, 1234.5) for cell in ("1,234.5", "1.234,5", "1 234,5", "1234,5", "1234.50")),
        *((cell, 12) for cell in ("１２", "12²", "12*", "12 (a)", "12 [10-14]", "'12", "+12", "012")),
        ("0.123", 0.123),
        ("1234.567", 1234.567),
    ],
)
def test_spellings(cell, value):
    assert number(cell).value == value


@pytest.mark.parametrize("cell", ["", "-", "–", "..", "NA", "n/a", "N.D.", "#N/A", "NaN", "s/d", "sin datos"])
def test_missing(cell):
    assert number(cell).spelling == "missing"


@pytest.mark.parametrize(
    "cell", ["12k", "1.2M", "inf", "1e999", "12%", "1,23,4", "12 34", "10-20", "#REF!", "####", "1O"]
)
def test_not_numbers(cell):
    assert number(cell).spelling == "bad"
    assert math.isnan(number(cell).value)


def test_clear_cells_settle_ambiguous_ones(read):
    assert read("year,cases / 2015,1.234 / 2016,0.5").cases.tolist() == [1.234, 0.5]
    assert read("year,cases / 2015,1.234 / 2016,1.234.567").cases.tolist() == [1234, 1234567]


def test_unsettled_mark_is_flagged_and_can_be_set(read):
    text = "year,cases / 2015,1.234 / 2016,987"
    assert read(text).cases.tolist() == [1234, 987]
    assert "--decimal" in read(text).warnings[0]
    assert read(text, decimal=".").cases.tolist() == [1.234, 987]
