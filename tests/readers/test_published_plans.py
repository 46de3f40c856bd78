"""Plans as cities publish them: in several files, with rows to leave out, in everyday formats."""

import json
import shutil

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

import geogrowth as gg
from geogrowth.cli import app
from geogrowth.readers.formats import layer_choice
from tests.plans import SQUARE, frame, warned

PLAN = frame(
    np.array(SQUARE) * 5,
    year=[2005, 2012, 2020, 2030],
    status=["done", "planned", "planned", "variant"],
    cost=[100, 200, None, 100],
    opened=["2019-03-15", "2019-11-30", "No", "2022-06-25"],
)
IN_DEGREES = PLAN.to_crs(4326)


@pytest.mark.parametrize("layer", ["*", "existing, Proposed", ["existing", "proposed"]])
def test_several_layers(tmp_path, layer):
    path = tmp_path / "a.gpkg"
    PLAN[:1].to_file(path, layer="existing")
    IN_DEGREES[1:].rename(columns={"status": "STATUS"}).drop(columns="year").to_file(
        path, layer="proposed"
    )
    PLAN.centroid.to_file(path, layer="stops")
    links = gg.grow(path, layer=layer, built="source_layer=existing").links.sort_values(
        "source_row"
    )
    assert links["source_layer"].tolist() == ["existing"] + ["proposed"] * 3
    assert links["status"].tolist() == PLAN["status"].tolist()
    assert (links["step"] == 0).tolist() == [True, False, False, False]
    assert (links["year"].dtype, links["length_m"].sum().round()) == ("Int64", 2000)


def test_several_files_by_list_pattern_and_command_line(tmp_path, monkeypatch):
    for number in range(4):
        IN_DEGREES[number : number + 1].to_file(tmp_path / f"route {number}.geojson")
    files = sorted(map(str, tmp_path.iterdir()))
    names = [f"route {number}" for number in range(4)]
    assert gg.read(str(tmp_path / "*.geojson"))["source_layer"].tolist() == names
    assert gg.read([files[0], PLAN[1:]])["source_layer"].tolist() == [names[0], *["input 2"] * 3]
    done = CliRunner().invoke(app, ["grow", *files, "--project", "source_layer", "--json"])
    assert json.loads(done.stdout)["nodes"] == 4
    with pytest.raises(gg.InputError, match="no layer 'absent'"):
        gg.read(files, layer="absent")
    monkeypatch.setattr(layer_choice, "MAX_FILES", 3)
    with pytest.raises(gg.InputError, match="over the limit of 3"):
        gg.read(files)


@pytest.mark.parametrize(
    ("rule", "rows"),
    [
        ("year<=2015", [0, 1]),
        ("year > 2012", [2, 3]),
        ("cost>=100 and status!=done", [1, 3]),
        ("opened<=2019", [0, 1]),
        ("opened<2019-11-30", [0]),
        ("opened>2019-03", [1, 3]),
        ("year<2012-06-01", [0]),
    ],
)
def test_rules_compare_numbers_and_dates(rule, rows):
    assert sorted(gg.grow(PLAN, built=rule).at(0)["source_row"]) == rows
    kept = gg.check(PLAN, where=rule)
    assert kept.links["source_row"].tolist() == rows
    assert len(kept.skipped) == 4 - len(rows)


@pytest.mark.parametrize(
    ("rule", "words"),
    [
        ("status<5", "cannot be compared"),
        ("year<soon", "cannot be"),
        ("year<1900", "No line meets"),
    ],
)
def test_bad_rules(rule, words):
    with pytest.raises(gg.InputError, match=words):
        gg.check(PLAN, where=rule)


def test_rows_left_out_need_not_be_readable():
    plan = PLAN.assign(cost=[1, 2, 3, "ask 5 firms"], when=[1, 2, 3, "4 or 5"])
    growth = gg.evaluate(plan, order="when", cost="cost", where="status!=variant,postponed")
    assert growth.summary["total_cost"] == pytest.approx(6)
    assert growth.skipped["cost"].tolist() == ["ask 5 firms"]
    assert "no row has status = 'postponed'" in warned(growth)


@pytest.mark.parametrize(
    "cells",
    [
        ["Phase 2", "Phase 10", "Phase 1", "Phase 1"],
        ["1b", "2", "1a", "1a"],
        ["Stage II", "Stage IV", "Stage I", "Stage I"],
        ["2028-2030", "2031–35", "2025-2027", "2025-2027"],
        ["2012/13", "2013/14", "2011/12", "2011/12"],
        ["2030", "after 2030", "before 2030", "before 2030"],
        ["Medium (5-10 years)", "Long (10+ years)", "Short (0-5 years)", "Short (0-5 years)"],
        pd.Categorical(["mid", "late", "soon", "soon"], ["soon", "mid", "late"], ordered=True),
    ],
)
def test_orders_in_words(cells):
    growth = gg.evaluate(PLAN.assign(when=cells), order="when")
    assert growth.links.sort_values("source_row")["step"].tolist() == [2, 3, 1, 1]
    assert growth.phases["order"].tolist() == [cells[2], cells[0], cells[1]]


def test_a_span_dates_its_phase_and_a_list_orders_words():
    plan = PLAN.assign(span=["2025-2027"] * 2 + ["2028-2030"] * 2, term=["S", "M", "L", "?"])
    assert gg.evaluate(plan, order="span").phases["build_end"][0] == pd.Timestamp("2027-12-31")
    growth = gg.evaluate(plan, order="term=L,M,S")
    assert growth.links["term"].tolist() == ["L", "M", "S", "?"]
    assert "no listed value" in warned(growth)


def test_a_day_that_does_not_exist_is_named():
    plan = PLAN.assign(opened=["15/03/2019", "31/11/2019", "20/01/2021", "25/06/2022"])
    with pytest.raises(gg.InputError, match=r"day that does not exist: '31/11/2019'.*row 1"):
        gg.evaluate(plan, order="opened")


def test_empty_costs():
    with pytest.raises(gg.InputError, match=r"row 2.*default_cost_per_m=0\.2, which is the median"):
        gg.grow(PLAN, cost="cost")
    for terms, total in (({"cost": "cost"}, 900), ({"cost_per_m": "cost"}, 200_500), ({}, 2000)):
        summary = gg.grow(PLAN, default_cost_per_m=1, **terms).summary
        assert summary["total_cost"] == pytest.approx(total)


def test_names_are_guessed_or_given(tmp_path):
    plan = PLAN.assign(**{"Type de voie": "piste", "Rue ou axe": ["Tolbiac", "Italie", "A", "B"]})
    growth = gg.load(gg.grow(plan).to_file(tmp_path / "a.gpkg"))
    assert "named by the column 'Rue ou axe'" in warned(growth)
    assert "Tolbiac" in growth.to_html()
    assert "Tolbiac" not in gg.grow(plan, name="STATUS").to_html()


def write_geodatabase(folder):
    PLAN.to_file(folder / "plan.gdb", driver="OpenFileGDB")
    return shutil.make_archive(folder / "plan.gdb", "zip", folder, "plan.gdb")


def write_gpx(folder):
    IN_DEGREES[["geometry"]].assign(name=PLAN["status"]).to_file(folder / "a.gpx", layer="tracks")
    return folder / "a.gpx"


def write_umap(folder):
    layers = [
        json.loads(rows.to_json(drop_id=True)) | {"_umap_options": {"name": name}}
        for name, rows in IN_DEGREES.groupby("status")
    ]
    (folder / "a.umap").write_text(json.dumps({"type": "umap", "layers": layers}))
    return folder / "a.umap"


def write_workbook(folder):
    with pd.ExcelWriter(folder / "a.xlsx") as book:
        pd.DataFrame({"Read me": ["Adopted in 2024"]}).to_excel(book, sheet_name="About")
        PLAN.to_wkt().to_excel(book, sheet_name="Plan", index=False, startrow=2)
        book.sheets["Plan"]["A1"] = "Cycling plan"
    return folder / "a.xlsx"


def write_kml(folder):
    marks = "".join(
        f"<Placemark><description><![CDATA[<table><tr><td>Route</td></tr><tr><td><table><tr><td>"
        f"status</td><td>{row.status}</td></tr><tr><td>note</td><td>&lt;Null&gt;</td></tr></table>"
        f"</td></tr></table>]]></description><LineString><coordinates>"
        f"{' '.join(f'{x},{y}' for x, y in row.geometry.coords)}</coordinates></LineString>"
        "</Placemark>"
        for row in IN_DEGREES.itertuples()
    )
    (folder / "a.kml").write_text(f"<kml><Document>{marks}</Document></kml>")
    return folder / "a.kml"


@pytest.mark.parametrize(
    "write", [write_geodatabase, write_gpx, write_umap, write_workbook, write_kml]
)
def test_everyday_formats(tmp_path, write):
    built = "name=done" if write is write_gpx else "status=done"
    growth = gg.grow(write(tmp_path), crs=PLAN.crs, built=built)
    assert (len(growth.links), growth.summary["nodes"], len(growth.at(0))) == (4, 4, 1)


def test_a_download_cut_short_is_warned_of(tmp_path):
    text = json.dumps(json.loads(IN_DEGREES.to_json()) | {"exceededTransferLimit": True})
    (tmp_path / "a.geojson").write_text(text)
    assert "incomplete download" in warned(gg.check(tmp_path / "a.geojson"))


def test_lyon_runs_as_published(data):
    growth = gg.grow(
        sorted(data.glob("lyon/*.json")),
        where="status!=variante,variante-postponed",
        built="status=done",
        project="line",
    )
    assert growth.summary["components"] == 1
    assert growth.links["source_layer"].nunique() == 12
    assert not growth.links["status"].str.startswith("variante").any()
