"""Small gaps, overshoots and streets traced twice are mended without being asked."""

import geopandas as gpd
import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

import geogrowth as gg
from geogrowth.network.alongside import Survey
from geogrowth.network.drawing import draw
from tests.network.prepared import ORIGIN, frame, plan_of, size

SQUARE = [[(0, 0), (500, 0)], [(500, 0), (500, 500)], [(500, 500), (0, 500)], [(0, 500), (0, 0)]]
ZIGZAG = [(x, 2 - x // 100 % 2 * 4) for x in range(0, 1001, 100)]


def said(plan, words):
    return any(words in warning for warning in plan.warnings)


def test_a_true_outlier_leaves_no_gap_open():
    grid = gg.stylized("grid", size=3, spacing=500).translate(*-ORIGIN)
    short = [shapely.ops.substring(line, 0.3, 499.7).wkt for line in grid]
    plan = plan_of(frame(*short, [(5000, 0), (5300, 0)]))
    assert size(plan)[:3] == (13, 11, 2)


def test_one_slip_is_closed_and_a_wider_one_is_warned_of():
    assert size(plan_of(frame(*SQUARE[:3], [(0, 500), (0, 0.3)]))) == (4, 4, 1, 2000)
    plan = plan_of(frame(*SQUARE[:3], [(0, 500), (0, 6)]))
    assert size(plan)[1] == 5
    assert said(plan, "near misses")


def test_a_gap_between_levels_stays():
    lines = [*SQUARE, [(250, 500), (250, 2)]]
    assert size(plan_of(frame(*lines)))[:2] == (7, 6)
    assert size(plan_of(frame(*lines, bridge=[0, 0, 0, 0, 1])))[:2] == (6, 6)


@pytest.mark.parametrize("shared_vertices", [False, True])
def test_overshoots_are_trimmed_to_the_crossing(shared_vertices):
    lines = []
    for start, end in np.array(SQUARE, float):
        past = (end - start) / 250
        lines.append([start - past, *[start, end] * shared_vertices, end + past])
    plan = plan_of(frame(*lines))
    assert size(plan) == (4, 4, 1, 2000)
    assert plan.report["overshoots"] == 8


def test_a_street_traced_twice_is_built_and_paid_once():
    plan = frame(
        [*ZIGZAG, (1000, 500)], [(0, 0), (1000, 0)], status=["planned", "existing"], cost=[1500, 0]
    )
    growth = gg.grow(plan, built="status=existing", cost="cost")
    assert growth.links["length_m"].tolist() == pytest.approx([1000, 500])
    assert growth.summary["total_cost"] == pytest.approx(500)
    apart = gg.grow(plan, built="status=existing", merge_parallel=0).links
    assert apart.loc[apart["step"] > 0, "length_m"].sum() > 1490


@pytest.mark.parametrize("stop", [10, 12, 6], ids=["meets", "falls short", "runs past"])
def test_side_streets_stay_joined(stop):
    lines = [(0, 0), (1000, 0)], [(0, 10), (1000, 10)], [(400, 300), (400, stop)]
    assert size(plan_of(frame(*lines), merge_parallel=15)) == (3, 4, 1, 1300)


def test_a_wider_merge_is_suggested_and_levels_stay_apart():
    lines = [(0, 0), (1000, 0)], [(0, 10), (1000, 10)]
    assert said(plan_of(frame(*lines), snap=3), "1.0 km (50% of the length) run within 15 m")
    assert size(plan_of(frame(*lines, bridge=[0, 1]), snap=3, merge_parallel=15))[3] == 2000


def test_a_merged_line_draws_no_third_in():
    lines = ([(0, y), (1000, y)] for y in (0, 10, 20))
    assert size(plan_of(frame(*lines), snap=0, merge_parallel=12)) == (2, 4, 2, 2000)


def test_a_fork_is_no_double_and_a_track_out_and_back_is():
    assert not plan_of(frame([(0, 0), (500, 0)], [(0, 0), (500, 60)])).report["parallels"]
    assert size(plan_of(frame([(0, 0), (500, 0), (500, 2), (0, 2)])))[3] == pytest.approx(
        500, abs=2
    )


def test_a_traced_trunk_goes_with_the_first_project():
    lines = [(0, 0), (1000, 0), (1000, 300)], [(0, 2), (1000, 2), (1400, -300)]
    growth = gg.evaluate(
        frame(*lines, route=["a", "b"], year=[2, 1]), order="year", project="route"
    )
    assert growth.phases["length_m"].tolist() == pytest.approx([1500, 300], abs=4)


@given(st.integers(0, 2**31))
def test_a_shaky_copy_of_any_route_adds_nothing(seed):
    rng = np.random.default_rng(seed)
    grid = gg.stylized("distorted-grid", size=5, seed=seed, distortion=0.2)
    edges = gg.check(grid).links.set_index(["from_node", "to_node"]).geometry
    node, places = 0, []
    while onward := [end for start, end in edges.index if start == node]:
        end = rng.choice(onward)
        places += shapely.get_coordinates(edges[node, end].segmentize(30)).tolist()[bool(places) :]
        node = end
    copy = shapely.LineString(places + rng.uniform(-1.5, 1.5, (len(places), 2)))
    both = gpd.GeoDataFrame(geometry=[*grid.geometry, copy], crs=grid.crs)
    assert size(plan_of(both)) == size(plan_of(grid))


@given(st.integers(0, 2**31))
def test_stretches_beside_agree_with_clipping_to_a_buffer(seed):
    rng = np.random.default_rng(seed)
    lines = shapely.linestrings(rng.uniform(0, (120, 25), (6, 2, 2)) + np.array([(0, 0), (230, 0)]))
    nothing = np.zeros(6, np.int64)
    survey = Survey(draw(lines, np.arange(6), nothing, nothing, nothing - 1), 5.0)
    s, t = np.nonzero(~np.eye(6, dtype=bool))
    found, ours = survey.beside(s, t), np.zeros((6, 6))
    ours[found.s, found.t] = found.stop - found.start
    plain = shapely.length(lines[s] & shapely.buffer(lines[t], 5, cap_style="flat"))
    assert ours[s, t] == pytest.approx(plain, abs=0.1001)


def test_layer_is_a_level_only_beside_osm_tags():
    lines = [(-500, 0), (0, 0), (500, 0)], [(0, -500), (0, 0), (0, 500)]
    assert size(plan_of(frame(*lines, layer=[1, 2])))[2] == 1
    plan = plan_of(frame(*lines, layer=[1, 2], highway="primary"))
    assert size(plan)[2] == 2
    assert said(plan, "the column 'layer' puts them on different levels")


def test_cleaned_networks_come_out_as_they_went_in(data):
    paris = plan_of(data / "paris" / "plan.gpkg")
    assert size(paris)[0] == 611
    assert said(paris, "near misses")
    assert size(plan_of(data / "hamburg" / "streets.gpkg"))[0] == 3726
    slipped = gg.read(data / "paris" / "plan.gpkg")
    line = slipped.geometry[0]
    slipped.loc[0, "geometry"] = shapely.ops.substring(line, 1, line.length)
    assert size(plan_of(slipped))[:2] == size(paris)[:2]
