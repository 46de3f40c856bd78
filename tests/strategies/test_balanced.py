"""The default strategy beats chance on its own objective, whatever it is told."""

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

import geogrowth as gg

DEMAND = ["none", "points", "footprints", "strips", "districts", "mixed"]


def demand_of(kind, plan, rng):
    low, high = plan.total_bounds.reshape(2, 2)
    xy = rng.uniform(low, high, (15, 2))
    sizes = {
        "footprints": np.full((15, 2), 30.0),
        "strips": np.tile([3.0, 900.0], (15, 1)),
        "districts": rng.uniform(400, 1200, (15, 2)),
        "mixed": np.repeat(10 ** rng.uniform(0.5, 3, (15, 1)), 2, axis=1),
    }
    shapes = shapely.points(xy)
    if kind != "points":
        shapes = shapely.box(*(xy - sizes[kind] / 2).T, *(xy + sizes[kind] / 2).T)
    return gpd.GeoDataFrame({"n": rng.integers(1, 500, 15)}, geometry=shapes, crs=plan.crs)


def objective(scores, balance):
    return balance * scores["raw_auc_coverage"] + (1 - balance) * scores["raw_auc_directness"]


def test_footprints_score_as_their_centres_do():
    plan = gg.stylized("distorted-grid", spacing=500)
    for seed in range(3):
        points, footprints = (
            gg.grow(plan, demand=demand_of(kind, plan, np.random.default_rng(seed))).summary
            for kind in ("points", "footprints")
        )
        assert footprints["raw_auc_coverage"] > 0.88
        assert footprints["raw_auc_coverage"] == pytest.approx(points["raw_auc_coverage"], abs=0.02)


@pytest.mark.parametrize("demand", DEMAND)
@pytest.mark.parametrize("trips", [0, 5, 200], ids="{} trips".format)
@settings(max_examples=6)
@given(
    seed=st.integers(0, 9999),
    balance=st.sampled_from([0, 0.5, 1]),
    cost=st.sampled_from([None, "cost", "cost_per_m"]),
    pieces=st.booleans(),
    projects=st.booleans(),
)
def test_it_beats_random(demand, trips, seed, balance, cost, pieces, projects):
    rng = np.random.default_rng(seed)
    plan = gg.stylized("distorted-grid", size=7, spacing=500, seed=seed, distortion=0.3)
    if pieces:  # without the links across its two middle lines, the grid is in four parts
        west, south, east, north = plan.total_bounds
        x, y = west + 0.42 * (east - west), south + 0.42 * (north - south)
        cross = shapely.MultiLineString([[(x, south), (x, north)], [(west, y), (east, y)]])
        plan = plan[~plan.intersects(cross)]
    plan = plan.assign(price=rng.lognormal(5, 1, len(plan)), street=plan["link"] // 3)
    options = {"built": np.arange(len(plan)) == rng.integers(len(plan)), "buffer": 200}
    options |= ({cost: "price"} if cost else {}) | ({"project": "street"} if projects else {})
    if demand != "none":
        options |= {"demand": demand_of(demand, plan, rng), "demand_weight": "n"}
    if trips:
        ends = rng.choice(shapely.get_coordinates(plan.geometry), (trips, 2))
        options["trips"] = gpd.GeoDataFrame(geometry=shapely.linestrings(ends), crs=plan.crs)
    chance = gg.compare(plan, "random", runs=5, workers=1, **options).runs
    ours = gg.grow(plan, balance=balance, **options).summary
    assert objective(ours, balance) >= objective(chance, balance).mean()


def test_it_beats_random_on_long_routes_that_join_many_fragments(data):
    lines = pd.concat(gg.read(file) for file in sorted(data.glob("lyon/*.json")))
    lines = lines[~lines["status"].isin(["variante", "variante-postponed"])]
    options = {"built": "status=done", "project": "line"}
    chance = gg.compare(lines, "random", runs=8, workers=1, **options).runs
    assert objective(gg.grow(lines, **options).summary, 0.5) > objective(chance, 0.5).max()
