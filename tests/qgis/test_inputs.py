"""The plugin takes whatever QGIS hands it."""

import math

import pytest

import geogrowth as gg

pytestmark = pytest.mark.xdist_group("qgis")


def by_row(layer, name):
    columns = {**layer["columns"], "length": layer["lengths"]}
    return dict(zip(columns["source_row"], columns[name], strict=True))


def test_a_memory_layer_with_curves_bad_geometry_and_awkward_fields(qgis, tmp_path):
    run = qgis.scenario("awkward_layer", tmp_path / "all.gpkg")
    assert run["ok"], run["errors"]
    links, skipped = run["layers"]["Links"], run["layers"]["Skipped features"]
    assert by_row(links, "geom_input") == {0: "a", 2: "c", 4: "e"}
    assert by_row(skipped, "geom_input") == {1: "b", 3: "d"}
    assert by_row(links, "fid_input") == {0: 7, 2: 3, 4: 3}
    assert by_row(links, "virtual")[4] == "E"
    assert by_row(links, "tags")[0] == '["x", "y"]'
    assert by_row(links, "step") == {0: 0, 2: 1, 4: 2}
    assert by_row(links, "cost")[4] == pytest.approx(30)
    assert by_row(links, "length")[4] == pytest.approx(100 * math.pi, rel=1e-3)
    everything = (*links["columns"], *skipped["columns"], *gg.load(tmp_path / "all.gpkg").links)
    assert not any("qgis" in name.lower() for name in everything)


def test_filters_unsaved_edits_and_selections(qgis):
    *runs, nothing_selected = qgis.scenario("partial_layers")
    assert "My plan gives no features" in nothing_selected["errors"][0]
    filtered, edited, selected = (run["layers"]["Links"] for run in runs)
    assert by_row(filtered, "n") == dict(enumerate(range(6)))
    assert by_row(edited, "n") == dict(enumerate([1, -2, 3, 4, 5, -1]))
    assert by_row(edited, "length") == dict(enumerate([100, 100, 100, 100, 40, 70]))
    assert by_row(selected, "n") == dict(enumerate([1, 3, 5, -1]))


def test_a_layer_without_a_crs(qgis):
    unnamed, named = qgis.scenario("without_crs")
    assert "“CRS of a layer that has none”" in " ".join(unnamed["errors"] + unnamed["warnings"])
    assert named["layers"]["Links"]["crs"] == "EPSG:25832"
