import json
import os

import pandas as pd
import pytest
from typer.testing import CliRunner

import geogrowth as gg
from geogrowth.cli import app
from tests.processes import small_grid


@pytest.fixture
def compare(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    small_grid().to_file("plan.gpkg")
    usual = "compare plan.gpkg --strategies coverage,random --runs 3 --buffer 60"
    return lambda arguments: CliRunner().invoke(app, f"{usual} {arguments}".split())


def test_every_output(compare):
    done = compare(
        "--direction both --order link --workers 1 --choose order:link -o c.gpkg --csv c.csv "
        "--plot c.svg --figure multiples --report c.html --json"
    )
    assert done.exit_code == 0, done.output
    loaded = gg.load("c.gpkg")
    assert json.loads(done.stdout) == loaded.summary
    assert loaded.links["link"].tolist() == list(range(24))
    pd.testing.assert_frame_equal(pd.read_csv("c.csv"), loaded.runs)
    assert sorted(os.listdir()) == ["c.csv", "c.gpkg", "c.html", "c.svg", "plan.gpkg"]
    with open("c.svg", encoding="utf-8") as picture:
        assert "Range of the runs" in picture.read()


def test_a_table_alone(compare):
    done = compare("-o runs.csv")
    assert "Wrote runs.csv" in done.stdout and "Chosen: run" in done.stdout
    assert pd.read_csv("runs.csv").strategy.tolist() == ["coverage"] * 3 + ["random"] * 3
    again = compare("-o runs.csv")
    assert again.exit_code == 2 and "--overwrite" in again.stderr


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("-o c.txt", ".gpkg or .csv"),
        ("--csv c.gpkg", ".csv"),
        ("--csv c.csv --curve c.csv", "same name"),
        ("--figure curves", "--plot"),
        ("--figure pie --plot c.png", "plane"),
        ("--figure curves --step 3 --plot c.png", "exclude"),
    ],
)
def test_bad_outputs_are_refused_before_any_is_written(compare, arguments, words):
    done = compare(arguments)
    assert done.exit_code == 2 and words in done.stderr
    assert os.listdir() == ["plan.gpkg"]
