"""The result is held against the file."""

import numpy as np
import pytest
from shared_files import export


@pytest.mark.parametrize(
    ("text", "given"),
    [
        ("site,2015,2016,2017,Total / A,10,20,30,{}", {}),
        ("year,cases / 2015,10 / 2016,20 / 2017,30 / Total,{}", {}),
        ("year,month,cases / 2015,11,25 / 2015,12,35 / 2015,Total,{} / 2016,1,7 / 2016,Total,7 / Total,,67", {}),
        ("site,2015,2016 / A,20,1 / B,40,2 / Total,{},3", {"sum_locations": "all"}),
        ("year,sex,cases / 2015,F,20 / 2015,M,40 / 2015,Both,{}", {"where": {"sex": "all"}}),
    ],
)
def test_totals_are_compared(read, text, given):
    assert not read(text.format(60), **given).warnings
    (warning,) = read(text.format(65), **given).warnings
    assert "the total is 65, but the figures that were read add up to 60" in warning


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("site,2015,2O16,2017,2018 / A,1,2,3,4", '"2O16"'),
        ("site,2015,2016,2017 provisional / A,1,2,3", '"2017 provisional"'),
        ("Casos em 2019 / site,Jan,Fev,Mar,Ign/Branco / A,1,2,3,4", '"Ign/Branco"'),
        (
            "year,cases / 2001,1 / 2002,2 /  / year,cases / " + " / ".join(f"{y},{y % 3}" for y in range(2003, 2020)),
            "above",
        ),
    ],
)
def test_unread_counts_are_pointed_out(read, text, said):
    assert any(said in warning for warning in read(text).warnings)


@pytest.mark.parametrize(("districts", "periods", "shuffled"), [(6, 4, True), (60, 6, False), (25, 40, True)])
def test_a_region_among_its_districts_is_found_by_its_figures(read, districts, periods, shuffled):
    draws = np.random.default_rng(districts)
    parts = [(f"D{at}", counts) for at, counts in enumerate(draws.poisson(300, (districts, periods)))]

    def warnings(rows):
        lines = [",".join([name, *map(str, counts)]) for name, counts in rows]
        years = ",".join(str(1980 + at) for at in range(periods))
        return read(" / ".join([f"site,{years}", *lines]), sum_locations="all").warnings

    assert not warnings(parts)
    parts.insert(1, ("Hills", sum(counts for _, counts in parts[1:4])))
    if shuffled:
        draws.shuffle(parts)
    assert warnings(parts)[0].startswith('"Hills" may be the total')


def test_real_districts_are_no_sums_of_each_other(read):
    for name, column in (("malawi.csv", "cases"), ("ecuador.csv", "vivax")):
        series = read(cases=str(export(name, "districts")), column=column, sum_locations="all")
        assert not any("may be the total" in warning for warning in series.warnings)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("country,year,cases,pop / Panama,2015,689,4107 / Panama,2016,715,4177", "small for a country"),
        ("site,year,cases,pop / A,2015,6,4107 / A,2016,7,4177000", "in one unit"),
        ("year,species,cases,pop / 2015,Pf,6,4000 / 2015,Pv,7,3000", "The largest is taken"),
    ],
)
def test_implausible_populations(read, text, said):
    assert said in read(text, where={"species": "all"} if "species" in text else {}).warnings[0]


@pytest.mark.parametrize(("name", "unit"), [("pop_1000", 1e3), ("Población (miles)", 1e3), ("pop per 100000", 1e5)])
def test_units_in_a_populations_name(read, name, unit):
    assert read(f"year,cases,{name} / 2015,6,41 / 2016,7,42").population.tolist() == [41 * unit, 42 * unit]
