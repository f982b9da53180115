import math
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from conftest import simple_species

import demog


def run(cli, command, text, options=""):
    Path("in.csv").write_text(text)
    return cli(f"{command} in.csv --format json {options}")


def test_batch_equals_one_species_at_a_time():
    rng = np.random.default_rng(1)
    a = rng.uniform(1, 20, 30)
    table = {"afb": a, "tmax": a + rng.uniform(1, 60, 30), "mx": rng.lognormal(0, 2, 30), "M": rng.uniform(0.02, 1, 30)}
    for row, found in zip(
        zip(*table.values(), strict=True), demog.run_batch(pd.DataFrame(table)).to_dict()["rows"], strict=True
    ):
        age, last, young, m = map(float, row)
        one = simple_species(
            maturity={"age": age}, lifespan={"max_age": last}, mortality={"m": m}, fecundity={"litter_size": 2 * young}
        )
        assert {name: found[f"rmax_{name}"] for name in demog.rmax(one).rmax} == pytest.approx(
            demog.rmax(one).rmax, abs=1e-8
        )
        r0 = young * sum(math.exp(-m * x) for x in range(math.ceil(age), int(last) + 1))
        assert found["steepness"] == pytest.approx(r0 / (4 + r0))


def test_batch_derives_what_a_row_lacks(cli):
    text = "species,tmat,gestation (months),amax,litter size,cycle,M,Loo (mm),K,id\n"
    text += "A,13,12,25,4,2,0.08,,,007\nB,13,12,25,4,2,,3098,0.061,8\nC,14,,,2,,0.08,,,9\n"
    a, b, c = run(cli, "batch", text).json["rows"]
    assert (a["rmax_eberhardt"], a["rmax_au"], a["id"]) == (
        pytest.approx(0.052702, abs=1e-6),
        pytest.approx(0.043019, abs=1e-6),
        "007",
    )
    assert b["natural_mortality"] == pytest.approx(0.0805, abs=1e-4) and "M is estimated" in b["note"]
    assert c["rmax_skalski"] == pytest.approx(0.063662, abs=1e-6) and c["rmax_leslie"] is None
    assert "cycle_years = 1" in c["note"] and "Without max_age" in c["note"]


def test_a_bad_row_fails_alone(cli):
    text = "species,afb,tmax,mx,M,note\nA,14,25,1,0.12p,x\nB,14,25,1,0.08,y\nC,30,25,1,0.1,\nD,14,25,-1,0.1,\n"
    done = run(cli, "batch", text)
    a, b, c, d = done.json["rows"]
    assert "3 of 4 rows failed" in done.err and b["steepness"] > 0.2 and b["input_note"] == "y"
    assert "row 2, column 'M'" in a["note"] and "last age" in c["note"] and "column 'mx': must be above 0" in d["note"]
    assert {row[key] for row in (a, c, d) for key in row if key.startswith("rmax")} == {None}


def test_bounds_turn_on_monte_carlo_for_their_row(cli):
    text = "species,afb,tmax,mx,M,M_lower,M_upper\nA,14,25,1,,0.06,0.1\nB,14,25,1,0.08,,\nC,14,25,1,0.2,0.06,0.1\n"
    a, b, c = run(cli, "batch", text).json["rows"]
    # With one M at every age, r + M is constant, so r's limits are those of the uniform M.
    expected = [0.052702 + 0.08 - m for m in (0.099, 0.08, 0.061)]
    assert [a[f"rmax_leslie_{key}"] for key in ("lower", "median", "upper")] == pytest.approx(expected, abs=5e-4)
    assert b["rmax_leslie_lower"] is None and "outside its bounds" in c["note"]


@pytest.mark.parametrize(
    "text",
    [
        "age,survival,fecundity\n0,0.5,0\n1,0.5,1\n2,,2\n",
        "Age;Survival (%);mx\n2;0;2\n0;50;0\n1;50;1\n",
        "x,lx,mx\n0,1000,0\n1,500,1\n2,250,2\n",
        f"age,M,m\n0,{math.log(2)},0\n1,{math.log(2)},1\n2,1,2\n",
    ],
)
def test_a_life_table_at_replacement(cli, text):
    summary = run(cli, "lifetable", text).json["summary"]
    assert [summary[key] for key in ("r", "lambda", "net_reproductive_rate", "generation_time")] == pytest.approx(
        [0, 1, 1, 1.5], abs=1e-9
    )


@pytest.mark.parametrize(("last", "option"), [("1+", ""), ("1", "--plus-group")])
def test_a_life_table_with_a_plus_group(cli, last, option):
    found = run(cli, "lifetable", f"age,survival,fecundity\n0,0.25,0\n{last},0.8,2\n", option).json
    assert found["summary"]["lambda"] == pytest.approx(0.25 * 2 + 0.8)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("0,0.5,0\n1,0.12p,1", "row 3, column 'survival': '0.12p'"),
        ("0,0.5,0\n2,0.5,1", "age 1 is missing"),
        ("0,0.5,0\n0,0.5,1", "repeats row 2"),
        ("1,0.5,0\n2,0.5,1", "start at 0"),
        ("0,0.5,1\n1,0.5,1", "0 at age 0"),
        ("0,1.5,0\n1,1.6,1", "above 1"),
        ("0,0.5,0\n1+,1,1", "plus group"),
        ("0,1,0\n1,0.5,1\n2,0.25,2", "survival=survivorship"),
    ],
)
def test_a_bad_life_table(cli, rows, words):
    run(cli, "lifetable", f"age,survival,fecundity\n{rows}\n").refused(words)


def test_a_species_life_table_reads_back(cli):
    assert cli("porbeagle lifetable -o table.xlsx").code == 0
    assert cli("lifetable table.xlsx --format json").json["summary"]["r"] == pytest.approx(0.05123, abs=1e-5)
    assert "Assumed" in str(list(openpyxl.load_workbook("table.xlsx")["About"].values))


@pytest.mark.parametrize("like", ["", *(f"--like {name}" for name in demog.list_species())])
def test_a_new_file_runs_and_is_never_overwritten(cli, like):
    assert cli(f"new fish.toml {like}").code == cli("check fish.toml").code == cli("fish.toml priors -n 500").code == 0
    Path("fish.toml").write_text("mine")
    cli(f"new fish.toml {like}").refused("--force")
    assert Path("fish.toml").read_text() == "mine"
    assert cli(f"new fish.toml --force {like}").code == cli("check fish.toml").code == 0


SPARSE = 'format = 1\nname = "Raie bouclée"\nmaturity.age = 8\nlifespan.max_age = 24\nfecundity.litter_size = 10\n'


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_sparse_file_from_notepad(cli, encoding):
    Path("ray.toml").write_bytes(SPARSE.replace("\n", "\r\n").encode(encoding))
    found = cli("ray.toml -n 500 --format json").json
    assert found["name"] == "Raie bouclée" and None not in found["rmax"].values()
    assert found["summary"]["rmax"]["lower"] < found["rmax"]["leslie"] < found["summary"]["rmax"]["upper"]


def test_check_lists_every_problem_and_what_is_missing(cli):
    text = "format = 1\nmaturity.age = 8\ngrowth.k = -1\nweight.bb = 3\n[scenarios.x]\nlifespan.max_age = 5\n"
    Path("bad.toml").write_text(text)
    found = demog.check_species("bad.toml")
    assert [problem.split(":")[0] for problem in found.problems] == ["growth.k", "weight.bb", "scenario x"]
    assert found.methods["rmax: Niel-Lebreton"] is None and found.methods["rmax: Au"] == "lifespan.max_age"
    assert cli("check bad.toml").code == 2


@pytest.mark.parametrize(("line", "places"), [("kk = 0.1", ["unit", "kk"]), ('units = "cm"', ["units"])])
def test_a_misspelt_key_hides_only_the_key_that_it_stands_for(cli, line, places):
    Path("bad.toml").write_text(f"format = 1\n[growth]\nlinf = 300\n{line}\n")
    problems = demog.check_species("bad.toml").problems
    assert [problem.split(":")[0] for problem in problems] == [f"growth.{place}" for place in places]


def test_many_eggs_without_their_survival_are_doubted(cli):
    with pytest.warns(demog.ImplausibleValueWarning, match="age0_survival"):
        simple_species(fecundity={"litter_size": 2e6})
    done = run(cli, "batch", "species,tmat,tmax,litter_size,M,s0\nA,4,20,2e6,0.2,\nB,4,20,2e6,0.2,1e-6\n")
    assert ["age0_survival" in row["note"] for row in done.json["rows"]] == [True, False] and "1 of 2 rows" in done.err
