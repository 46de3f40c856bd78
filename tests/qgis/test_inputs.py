"""The plugin takes whatever QGIS hands it."""

import math

import numpy as np
import pytest

import geogrowth as gg
from tests.plans import points
from tests.riding.towns import crossroads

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


def test_several_layers_a_grid_zones_and_a_listed_order(qgis, tmp_path):
    from tests.readers.test_people_and_trips import PLAN, ZONES, write_grid

    PLAN[:1].assign(term="-").to_file(tmp_path / "existing.gpkg")
    PLAN[1:].assign(term=["Long", "Short", "Short"]).to_crs(4326).to_file(tmp_path / "new.gpkg")
    ZONES.to_file(tmp_path / "zones.gpkg")
    (tmp_path / "od.csv").write_text("from,to,bicycle\nZ1,Z2,40\nZ2,Z1,10\n")
    qgis.results(
        "evaluate",
        INPUT=tmp_path / "new.gpkg",
        MORE_INPUTS=tmp_path / "existing.gpkg",
        BUILT="source_layer = 'existing'",
        ORDER="term",
        ORDER_VALUES="Short,Long",
        DEMAND_RASTER=write_grid(tmp_path / "people.tif", np.ones((10, 10))),
        TRIPS=tmp_path / "od.csv",
        ZONES=tmp_path / "zones.gpkg",
        OUTPUT=tmp_path / "links.gpkg",
        GEOPACKAGE=tmp_path / "all.gpkg",
    )
    result = gg.load(tmp_path / "all.gpkg")
    assert result.links.groupby("phase")["term"].first().tolist() == ["-", "Short", "Long"]
    assert result.links["source_layer"].iloc[0] == "existing"
    assert (result.summary["total_trips"], result.summary["total_demand"]) == pytest.approx(
        (50, 60)
    )


def test_the_signals_in_a_layer_of_nodes_beside_the_streets(qgis, tmp_path):
    path = tmp_path / "graph.gpkg"
    crossroads().to_file(path, layer="edges")
    points([(0, 0)], highway=["traffic_signals"]).to_file(path, layer="nodes")
    qgis.results(
        "assess",
        INPUT=f"{path}|layername=edges",
        OUTPUT=tmp_path / "b.gpkg",
        GEOPACKAGE=tmp_path / "a.gpkg",
    )
    assert gg.load(tmp_path / "a.gpkg").crossings["level"].tolist() == [1]
