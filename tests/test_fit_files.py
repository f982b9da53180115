"""The tables that a fit reads, and the file that it saves."""

import json
from pathlib import Path

import numpy as np
import pytest

import demog
from demog.assessment.index_table import read_indices
from demog.species.catalogue import find_species

WIDE = "Year,A-1,B\n1990,1.5,\n1991,1.2,40\n1992,,30\n"
ERRORS = "Year,A-1,B\n1990,0.1,\n1991,0.2,0.3\n1992,,0.4\n"
STORED = Path(__file__).parent / "stored"


@pytest.mark.parametrize(
    ("index", "errors"),
    [
        (WIDE, ERRORS),
        ("Year,A-1,A-1 se,B,B_SE\n1990,1.5,.1,,\n1991,1.2,.2,40,.3\n1992,,,30,.4\n", None),
        (
            "A-1\tB\tYear\n1.5\t-1\t1990\n1.2\t40\t1991\n-1\t30\t1992\n",
            "year;b;a 1\n1992;0,4;NA\n1991;0,3;0,2\n1990;NA;0,1\n",
        ),
        ("year,name,value,se\n1991,A-1,1.2,0.2\n1990,A-1,1.5,0.1\n1991,B,40,0.3\n1992,B,30,0.4\n", None),
        (
            "index,year,value\nA-1,1990,1.5\nA-1,1991,1.2\nB,1991,40\nB,1992,30\n",
            "index,year,se\nA-1,1990,.1\nA-1,1991,.2\nB,1991,.3\nB,1992,.4\n",
        ),
        ("year,survey,cpue\n1990,A-1,1.5\n1991,A-1,1.2\n1991,B,40\n1992,B,30\n", ERRORS),
    ],
)
def test_every_layout_of_indices(cli, index, errors):
    Path("i.csv").write_text(index)
    Path("e.csv").write_text(errors or "")
    found = [
        (one.name, *map(list, (one.years, one.values, one.se))) for one in read_indices("i.csv", errors and "e.csv")
    ]
    assert found == [("A-1", [1990, 1991], [1.5, 1.2], [0.1, 0.2]), ("B", [1991, 1992], [40, 30], [0.3, 0.4])]


@pytest.mark.parametrize(
    ("index", "errors", "words"),
    [
        (WIDE.replace("40", "0"), ERRORS, "row 3, column 'B': '0' must be above 0"),
        (WIDE.replace("40", "-2"), ERRORS, "must be above 0"),
        (WIDE.replace("1990", "1890"), ERRORS.replace("1990", "1890"), "1890 is outside the model"),
        (WIDE.replace("1992", "2992"), ERRORS.replace("1992", "2992"), "2992 is outside the model"),
        (WIDE.replace("1992", "1991"), ERRORS, "repeats row 3"),
        (WIDE, ERRORS.replace("B", "C"), "no errors for the index 'B'"),
        (WIDE, ERRORS.replace("0.4", ""), "a value in 1992, but no error"),
        (WIDE, ERRORS + "1993,0.1,\n", "a year without a value"),
        (WIDE, ERRORS.replace("0.4", "40"), "standard error of the log"),
    ],
)
def test_bad_indices(cli, index, errors, words):
    Path("i.csv").write_text(index)
    Path("e.csv").write_text(errors)
    cli("mako fit --index i.csv --index-se e.csv --save fit.json").refused(words)
    assert not Path("fit.json").exists()


def test_nothing_to_fit(cli):
    cli("porbeagle fit").refused("--index")


def test_a_saved_fit_comes_back_whole_and_projects(cli):
    Path("i.csv").write_text(WIDE)
    printed = cli("grouper fit --index i.csv --first-year 1975 -n 200 --save fit.json --format json").json
    for name in ("depletion", "f_current", "f_msy", "alpha", "natural_mortality"):
        assert (
            printed["estimates"][name]["lower"]
            < printed["estimates"][name]["estimate"]
            < printed["estimates"][name]["upper"]
        )
    fit = demog.load_fit("fit.json")
    assert {**fit.to_dict(), "warnings": printed["warnings"]} == printed and printed["converged"]
    projected = cli("grouper project --from fit.json -n 200 --harvest current --years 3 --format json").json
    assert projected["years"][0] == 2004
    assert projected["status"]["depletion"] == pytest.approx(np.median(fit.draws["depletion"]), rel=0.1)
    Path("g.toml").write_text(find_species("grouper").read_text().replace("0.126", "0.2"))
    assert "other values of growth.k." in cli("g.toml project --from fit.json -n 5 --years 2").err
    cli("mako project --from fit.json").refused("a fit of Goliath grouper")
    cli("project --from fit.json --depletion 0.2").refused("Leave out")


def test_a_fit_of_format_1_still_opens(tmp_path):
    fit, stored = demog.load_fit(STORED / "fit-format-1.json"), json.loads((STORED / "fit-format-1.json").read_text())
    assert fit.estimates == stored["estimates"] and fit.draws["depletion"].tolist() == stored["draws"]["depletion"]
    assert demog.project(fit, 10, harvest=0, years=60, target=0.5, probability=None).recovery[0].probability == 1
    assert demog.plot(fit).axes


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda text: text[:500], "cut short"),
        (lambda text: "[]", "not a saved fit"),
        (lambda text: text.replace('"format": 1', '"format": 2', 1), "Upgrade demog"),
        (lambda text: text.replace('"converged": true', '"converged": []'), "damaged at converged"),
        (lambda text: text.replace('"deviation": [', '"deviation": [0, '), "unequal length"),
    ],
)
def test_a_damaged_fit_is_refused(cli, change, words):
    Path("fit.json").write_text(change((STORED / "fit-format-1.json").read_text()))
    cli("project --from fit.json").refused(words)


def test_a_wide_tables_other_columns(cli):
    Path("i.csv").write_text("year,cpue,sets,remarks\n1990,1.5,300,new vessel\n1991,1.2,250,\n")
    assert [one.name for one in read_indices("i.csv")] == ["cpue", "sets"]
    assert [one.name for one in read_indices("i.csv", columns={"sets": "other"})] == ["cpue"]
