"""Demand and trips as they are published: by zone, as a grid, with blanks and unnamed weights."""

import geopandas as gpd
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
import rasterio
import shapely
from hypothesis import given
from hypothesis import strategies as st

import geogrowth as gg
from geogrowth.readers import rasters
from geogrowth.readers.zone_trips import places_in
from tests.plans import CRS, ORIGIN, SQUARE, frame, points

PLAN = frame(np.array(SQUARE) * 5)
ZONES = gpd.GeoDataFrame(
    {"OBJECTID": [1, 2], "code": ["Z1", "Z2"], "number": ["007", "008"], "population": [900, 100]},
    geometry=points([(0, 0), (500, 500)]).buffer(250, cap_style="square"),
)
A, B = ORIGIN, ORIGIN + 500


def summary(**options):
    found = gg.grow(PLAN, **options).summary
    return found | {"said": " ".join(found["warnings"])}


@pytest.mark.parametrize(
    ("table", "total"),
    [
        ({"a": ["Z1", "Z2"], "b": ["Z2", "Z1"], "bicycle": [40, 10]}, 50),
        ({"n": [1, 2], "home": [7, 8], "work": [8, 7]}, 3),
        ({"a": ["Z1", "Z1", "Total"], "b": ["Z2", "Z1", None], "bicycle": [40, 10, 50]}, 50),
        ({"from": ["Z1", "Z2"], "Z1": [5, 10], "Z2": [40, None]}, 55),
    ],
    ids=["codes", "numbers", "inside a zone, and a total", "matrix"],
)
def test_trips_by_zone(table, total):
    assert summary(trips=pd.DataFrame(table), zones=ZONES)["total_trips"] == pytest.approx(total)


def test_the_seed_decides_the_places_and_wrong_zones_are_refused():
    trips = pd.DataFrame({"a": ["Z1"], "b": ["Z2"]})
    one, same, other = (
        summary(trips=trips, zones=ZONES, seed=seed)["final_directness"] for seed in (1, 1, 2)
    )
    assert one == same != other
    with pytest.raises(gg.InputError, match=r"no two columns.*a = Z1.*code = A"):
        summary(trips=trips, zones=ZONES.assign(code=["A", "B"]))
    with pytest.raises(gg.InputError, match="codes of zones, give zones="):
        summary(trips=trips)


@given(st.integers(0, 2**31))
def test_places_are_spread_evenly_within_a_zone(seed):
    zone = shapely.box(0, 0, 9, 9) - shapely.box(1, 1, 12, 6)
    xy = places_in(zone, 400, np.random.default_rng(seed))
    assert shapely.intersects_xy(zone, xy).all()
    assert xy.mean(axis=0) == pytest.approx(zone.centroid.coords[0], abs=0.5)


def test_edinburgh(data):
    folder = data / "edinburgh"
    roads = gg.read(folder / "streets.gpkg").query("road_function in ('A Road', 'B Road')")
    found = gg.grow(
        roads,
        "coverage",
        trips=folder / "od.csv",
        zones=folder / "zones.geojson",
        trips_weight="all",
    ).summary
    assert 50_000 < found["total_trips"] < 140_530


def write_grid(path, values, crs=CRS, corner=(A[0] - 1000, A[1] + 1000), cell=100):
    transform = rasterio.Affine(cell, 0, corner[0], 0, -cell, corner[1])
    height, width = values.shape
    profile = {"crs": crs, "transform": transform, "nodata": 9999, "dtype": "float32"}
    with rasterio.open(path, "w", "GTiff", width, height, 1, **profile) as grid:
        grid.write(values, 1)
    return path


def test_a_grid_is_read_around_the_plan(tmp_path, monkeypatch):
    values = np.full((200, 200), 9999.0)
    values[9, 10], values[5, 12], values[6, 12], values[150, 150] = 4, 6, -200, 1000
    path = write_grid(tmp_path / "a.tif", values)
    found = summary(demand=path)
    assert (found["total_demand"], found["final_demand_reached"]) == pytest.approx((10, 10))
    assert "below 0, in 1 cell," in found["said"]
    monkeypatch.setattr(rasters, "_MOST_SQUARES", 1)
    assert "at its centre" in summary(demand=path)["said"]
    monkeypatch.setattr(rasters, "MAX_CELLS", 10)
    with pytest.raises(gg.InputError, match="over the limit"):
        summary(demand=path)


def test_a_grid_in_degrees_and_bad_grids(tmp_path):
    west, _, _, north = PLAN.to_crs(4326).total_bounds
    path = write_grid(tmp_path / "a.tif", np.ones((3, 3)), "EPSG:4326", (west, north), 0.001)
    assert summary(demand=path)["final_demand_reached"] == pytest.approx(9)
    (tmp_path / "text.tif").write_text("no grid")
    for bad, words in (
        (write_grid(tmp_path / "b.tif", np.ones((3, 3)), corner=(0, 0)), "does not reach the plan"),
        (write_grid(tmp_path / "c.tif", np.ones((3, 3)), crs=None), "has no CRS"),
        (tmp_path / "text.tif", "Give a whole GeoTIFF"),
    ):
        with pytest.raises(gg.InputError, match=words):
            summary(demand=bad)


def test_the_evident_weight_is_taken_and_others_are_listed():
    assert summary(demand=ZONES)["total_demand"] == 1000
    assert summary(demand=ZONES, demand_weight="1")["total_demand"] == 2
    found = summary(demand=ZONES.rename(columns={"population": "TotPop"}).assign(ResPop=5))
    assert found["total_demand"] == 2
    assert "each row counts once" in found["said"]
    assert "TotPop, ResPop" in found["said"]


@pytest.mark.parametrize(
    ("extra", "total"), [("number of trips", 1000), ("tripduration", 2), ("bike id", 2)]
)
def test_trip_tables_with_long_headers_blanks_and_totals(tmp_path, extra, total):
    head = [f"{end} station {axis}" for end in ("start", "end") for axis in ("x", "y")]
    rows = [[*A, *B, 1], [*B, *A, 999], [*A, "", "", 5], ["Total", "", "", "", 1005]]
    pd.DataFrame(rows, columns=[*head, extra]).to_csv(tmp_path / "a.csv", index=False)
    found = summary(trips=tmp_path / "a.csv")
    assert found["total_trips"] == total
    assert "2 of 4 rows have no place" in found["said"]


def test_blank_homes_are_left_out_and_garbled_ones_refused():
    homes = pd.DataFrame({"x": [A[0], None, B[0]], "y": [A[1], None, B[1]], "id": [None, 7, None]})
    assert summary(demand=homes)["total_demand"] == 2
    assert summary(demand=homes.assign(name=["a", "b", "Total"]))["total_demand"] == 1
    assert "1 row has no 'people'" in summary(demand=homes.assign(people=[5, 1, None]))["said"]
    assert "cannot be read" in summary(demand=homes.assign(people=[5, 1, "ca. 7"]))["said"]
    with pytest.raises(gg.InputError, match="no coordinate in row 1"):
        summary(demand=homes.assign(x=[A[0], "9°E", B[0]]))


def test_columns_of_arrow_lists_and_of_categories():
    homes = gpd.GeoDataFrame({"people": [5, 7, 12]}, geometry=points([(0, 0)] * 3).geometry)
    homes["tags"] = pd.array([[1], [], [2]], pd.ArrowDtype(pa.list_(pa.int64())))
    homes["sex"] = pd.Categorical(["Male", "Female", "Total"])
    found = summary(demand=homes)
    assert found["total_demand"] == 24 and "'sex' says 'Total' in row 2" in found["said"]
