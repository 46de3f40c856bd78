"""``assess``: its layers, its documents, and corrections that are given back."""

import json
import sqlite3
import subprocess
from contextlib import closing

import networkx as nx
import pandas as pd
import pyogrio
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from typer.testing import CliRunner

import geogrowth as gg
from benchmarks.streets import agreement
from geogrowth.cli import app
from tests.conftest import ROOT
from tests.plans import CRS, ORIGIN, frame, points, warned
from tests.riding.towns import (
    ACROSS,
    BUSY,
    QUIET,
    WIDE,
    crossroads,
    random_town,
    tagged,
    trips_among_corners,
)

EXTRACT = ROOT / "sample_data" / "helsinki.osm.pbf"
RATED = ["level", "level_forward", "level_backward", "level_reason", "island"]


def share(streets, trips=ACROSS, **options):
    return gg.assess(streets, trips=trips, **options).summary["low_stress_share"]


def edit(path, layer, assignment, where="1"):
    """As QGIS would, in place."""
    with closing(sqlite3.connect(path)) as file, file:
        for name in ("ST_IsEmpty", "ST_MinX", "ST_MaxX", "ST_MinY", "ST_MaxY"):
            file.create_function(name, 1, lambda _: 0)
        file.execute(f"UPDATE {layer} SET {assignment} WHERE {where}")


def test_a_hard_crossing_parts_two_islands():
    found = gg.assess(crossroads(), trips=ACROSS)
    assert found.streets["level"].tolist() == [1, 1, 4, 4]
    assert found.streets["island"].fillna(0).tolist() == [1, 2, 0, 0]
    assert found.crossings[["name", "level", "level_reason"]].values.tolist() == [
        ["Main", 4, "six lanes at 60 km/h, no signal, no refuge"]
    ]
    summary = found.summary
    assert summary["level_m"] == {"1": 400, "2": 0, "3": 0, "4": 400}
    assert summary["assumed_m"]["lanes"] == {"1": 400, "2": 0, "3": 0, "4": 0}
    assert (summary["low_stress_share"], summary["islands"]) == (0, 2)


@pytest.mark.parametrize(("along", "level"), [("1", 1), ("0.88", 1), ("0.87", 4)])
def test_a_signal_serves_within_25_metres(along, level):
    found = gg.assess(crossroads(signals=along), trips=ACROSS)
    assert found.crossings["level"].tolist() == [level]
    assert found.summary["low_stress_share"] == (level == 1)


def test_each_half_of_a_dual_carriageway_is_crossed_as_from_a_refuge():
    half = {"highway": "primary", "maxspeed": "40", "lanes": "4", "oneway": "yes", "name": "Main"}
    side = [([(a, 0), (b, 0)], QUIET) for a, b in ((-200, 0), (0, 20), (20, 200))]
    north = [([(20, y), (20, y + 200)], half) for y in (-200, 0)]
    south = [([(0, y), (0, y - 200)], half) for y in (200, 0)]
    assert gg.assess(tagged(*side, *north, *south)).crossings["level"].tolist() == [1, 1]
    assert gg.assess(tagged(*side, *north)).crossings["level"].tolist() == [2]


def test_closed_ways_are_listed_with_their_reason():
    town = crossroads(access="private")
    found = gg.assess(town)
    assert found.skipped[["source_row", "reason"]].values.tolist() == [[0, "access=private"]]
    assert any("access=private (1)" in note for note in found.summary["warnings"])


@pytest.mark.parametrize(
    "spelt",
    [
        {"cycleway:both": "track"},
        {"cycleway_both": "track"},
        {"other_tags": '"lit"=>"yes","cycleway:both"=>"track"'},
        {"tags": json.dumps({"cycleway:both": "track"})},
    ],
)
def test_tags_however_they_are_spelt(spelt):
    assert share(tagged(([(-200, 0), (200, 0)], BUSY | spelt))) == 1


def test_a_graph_keeps_its_directions_and_signals():
    graph = nx.MultiDiGraph(crs=CRS)
    for node, xy in enumerate([(0, 0), (-200, 0), (200, 0), (0, -200), (0, 200)]):
        x, y = ORIGIN + xy
        graph.add_node(node, x=x, y=y, **({} if node else {"highway": "traffic_signals"}))
    graph.add_edges_from([(1, 0), (0, 2)], oneway=True, reversed=False, osmid=1, **QUIET)
    for end in (3, 4):
        graph.add_edge(0, end, oneway=False, reversed=False, osmid=2, **WIDE)
        graph.add_edge(end, 0, oneway=False, reversed=True, osmid=2, **WIDE)
    assert (share(graph), share(graph, ACROSS.set_geometry(ACROSS.reverse()))) == (1, 0)


def test_a_citys_own_columns():
    own = frame(
        [[(x, 0), (x + 100, 0)] for x in (0, 100, 200)],
        limit_mph=[20, 30, None],
        lanes_all=[2, 4, 2],
        aadt=[500, 12_000, 500],
        lts=["LTS 2", 1, 4],
    )
    found = gg.assess(own, speed="limit_mph", lanes="lanes_all", traffic="aadt", default_speed=30)
    assert found.streets["level"].tolist() == [2, 1, 4], "a column of levels comes first"
    own = own.drop(columns="lts")
    found = gg.assess(own, speed="limit_mph", lanes="lanes_all", traffic="aadt", default_speed=30)
    assert found.streets["level"].tolist() == [1, 4, 1]
    assert found.streets["assumed"].tolist() == ["", "", "speed"]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"stress": "highway"}, "give no levels"),
        ({"stress": "levels=maxspeed"}, "no level in rows 0"),
        ({"speed": "name"}, "no speed limit in rows 0"),
        ({"default_speed": "fast"}, "must be a speed limit"),
        ({"calm_level": 4}, "calm_level"),
    ],
)
def test_refusals(options, words):
    with pytest.raises(gg.InputError, match=words):
        gg.assess(crossroads(), **options)


@settings(max_examples=8)
@given(st.integers(0, 9999))
def test_a_file_given_back_is_the_same_town(tmp_path_factory, seed):
    trips = trips_among_corners(seed)
    first = gg.assess(random_town(seed), trips=trips)
    second = gg.assess(first.to_file(tmp_path_factory.mktemp("back") / "a.gpkg"), trips=trips)
    assert list(second.streets) == list(first.streets)
    assert second.streets[RATED].equals(first.streets[RATED])
    assert second.crossings.equals(first.crossings)
    assert second.summary["low_stress_share"] == first.summary["low_stress_share"]


def test_corrections_hold_in_every_verb_and_through_another_assessment(tmp_path):
    path = gg.assess(crossroads(oneway="yes")).to_file(tmp_path / "a.gpkg")
    edit(path, "crossings", "level = 1")
    for name in "bc":
        path = gg.assess(path).to_file(tmp_path / f"{name}.gpkg")
    assert gg.load(path).crossings["level_reason"].tolist() == ["corrected by hand from level 4"]
    assert (share(path), share(path, ACROSS.set_geometry(ACROSS.reverse()))) == (1, 0)
    plan = frame([[(0, 100), (0, 200)]])
    assert gg.grow(plan, streets=path, trips=ACROSS).summary["low_stress_share_before"] == 1

    edit(path, "streets", "level = 3", "source_row = 0")
    street = gg.assess(path).streets.iloc[0]
    assert street[["level", "level_forward"]].tolist() == [3, 3] and pd.isna(street.level_backward)
    proposal = gg.propose(path, length=200, trips=ACROSS, balance=0, moves=20)
    assert proposal.links["name"].tolist() == ["Side"]


@pytest.mark.parametrize(
    ("assignment", "levels", "is_crossed"),
    [
        ("level = NULL", [4, 0, 0], True),
        ("level = 3, level_forward = 1", [3, 1, 3], True),
        ("level_backward = NULL", [4, 4, 0], True),
        ("level_forward = 2, level_backward = 1", [2, 2, 1], False),
        ("lanes_crossed = NULL", [4, 4, 4], True),
    ],
)
def test_each_kind_of_edit_to_a_main_road(tmp_path, assignment, levels, is_crossed):
    path = gg.assess(crossroads()).to_file(tmp_path / "a.gpkg")
    edit(path, "streets", assignment, "name = 'Main'")
    found = gg.assess(path)
    assert found.streets[RATED[:3]].fillna(0).iloc[-1].tolist() == levels
    assert len(found.crossings) == is_crossed


def test_a_track_that_is_corrected_away_can_be_proposed():
    streets = gg.assess(crossroads(WIDE | {"cycleway": "track"})).streets.drop(columns="sidepath")
    streets.loc[streets["name"] == "Main", "level_forward"] = 4
    assert set(gg.propose(streets, length=400, moves=9).links["name"]) == {"Main"}


def test_what_a_citys_layer_leaves_open_is_said():
    own = crossroads()[["geometry"]].assign(lts=[1, None, 4, 4], oneway=["Y", "N", "?", None])
    found = gg.assess(own)
    said = " ".join(found.summary["warnings"])
    assert "1 row has no level" in said and "is '?' are taken as two-way" in said
    assert "assumed" in found.crossings["level_reason"][0]
    assert found.streets["level_backward"].isna().tolist() == [True, False, False, False]
    partly = crossroads().assign(lts=[3, None, None, None], highway=["residential", None] * 2)
    assert gg.assess(partly).streets["level"].tolist() == [3, 1, 4, 4]


def test_in_gdals_copy_a_gate_shuts_only_its_own_link(tmp_path):
    path = tmp_path / "gdal.gpkg"
    ways = [[(0, 0), (100, 0), (200, 0)], [(100, 0), (100, 100)]]
    frame(ways, osm_id=[1, 2], highway="residential").to_file(path, layer="lines")
    gate = points([(180, 0)], barrier=["gate"], other_tags=['"access"=>"private"'])
    gate.to_file(path, layer="points")
    gate.set_geometry(gate.buffer(9)).to_file(path, layer="multipolygons")
    frame(ways[:1]).to_file(path, layer="multilinestrings")
    assert gg.assess(path).summary["length_m"] == 200


def test_an_extract_and_the_file_made_of_it_agree_and_nothing_is_mended():
    direct, through = (gg.assess(source).summary for source in (EXTRACT, gg.from_osm(EXTRACT)))
    assert direct["low_stress_share"] == pytest.approx(through["low_stress_share"], abs=0.01)
    assert not direct["repairs"].get("ends_snapped")
    assert len(direct["warnings"]) == 1 and "made-up" in direct["warnings"][0]


def test_the_command_writes_every_document_and_report_makes_them_again(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    crossroads(name="<b>Side</b>").to_file("town.gpkg")
    files = ["-o", "a.gpkg", "--report", "a.html", "--pdf", "a.pdf", "--title", "Calm & quiet"]
    said = CliRunner().invoke(app, ["assess", "town.gpkg", *files]).stdout
    assert "2 separate islands" in said and "4: for the fearless" in said
    assert CliRunner().invoke(app, ["report", "a.gpkg", "-o", "b.html"]).exit_code == 0
    page = (tmp_path / "b.html").read_text()
    assert page == (tmp_path / "a.html").read_text()
    assert "Calm &amp; quiet" in page and "<b>Side" not in page
    styles = pyogrio.read_dataframe("a.gpkg", layer="layer_styles")
    assert set(styles["f_table_name"]) == {"streets", "crossings"}
    text = subprocess.run(["pdftotext", "a.pdf", "-"], capture_output=True, text=True).stdout
    assert "Calm islands" in text and "Stressful crossings" in text
    refused = CliRunner().invoke(app, ["report", "a.gpkg", "--gif", "a.gif"])
    assert refused.exit_code and "--gif" in refused.stderr


def test_the_published_cases(data):
    folder = data / "cases" / "streets"
    calm = "control_path track_underscore track_other_tags carfree busway ferry one_side"
    others = "control_none private nobike steps gate alpine fast_lane"
    terms = {"trips": folder / "bridge_trips.csv", "buffer": 100}
    for name in f"{calm} {others}".split():
        (streets,) = folder.glob(f"{name}.*")
        growth = gg.grow(folder / "bridge_plan.geojson", streets=streets, **terms)
        assert growth.summary["low_stress_share_before"] == (name in calm.split()), name


def test_porto_alegre_agrees_with_other_classifiers(data):
    folder = data / "porto_alegre"
    streets = gg.assess(folder / "streets.osm.pbf").streets
    assert agreement(streets, pd.read_csv(folder / "calm_by_others.csv")) >= 0.9


def test_traffic_that_an_office_means_otherwise():
    town = crossroads(BUSY)
    found = gg.assess(town.assign(aadt=[500, 500, 0, 0]), traffic="aadt")
    assert found.streets["level"].tolist() == [1, 1, 3, 3] and "0 in 2 rows" in warned(found)
    dotted = town.assign(aadt=[800, 500, 12.345, 9.5])
    assert "such as 12.345" in warned(gg.assess(dotted, traffic="aadt"))
    assert "such as" not in warned(gg.assess(town.assign(aadt=[8, 5, 12.345, 9.5]), traffic="aadt"))
    with pytest.raises(gg.InputError, match="no number of lanes in row 3"):
        gg.assess(town.assign(n=[2, 2, 4, 46_055]), lanes="n")


def test_a_few_levels_are_not_passed_over_in_silence():
    assert "levels=level" in warned(gg.assess(crossroads().assign(level=[4, None, None, None])))
    assert "levels=level" not in warned(gg.assess(crossroads().assign(level=[1, -1, None, None])))


@pytest.mark.filterwarnings("ignore:Column names longer", "ignore:Normalized/laundered")
def test_names_that_a_shapefile_cuts_short(tmp_path):
    crossroads(**{"oneway:bicycle": "no"}).to_file(tmp_path / "tags.shp")
    assert "'oneway_bic' look like tags" in warned(gg.assess(tmp_path / "tags.shp"))
    gg.assess(crossroads()).streets.to_file(tmp_path / "levels.shp")
    with pytest.raises(gg.InputError, match="Corrections would be lost"):
        gg.assess(tmp_path / "levels.shp")


def test_corrected_crossings_are_found_in_a_renamed_layer(tmp_path):
    found = gg.assess(crossroads())
    found.streets.to_file(tmp_path / "a.gpkg", layer="today streets")
    found.crossings.assign(level=1).to_file(tmp_path / "a.gpkg", layer="today crossings")
    assert share(tmp_path / "a.gpkg") == 1
