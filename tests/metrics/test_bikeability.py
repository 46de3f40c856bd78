"""Bikeability against a plain oracle, and what the options for streets accept."""

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from hypothesis import assume, given, reject, settings
from hypothesis import strategies as st

import geogrowth as gg
from geogrowth.api.options import SHARED
from geogrowth.api.problem_setup import set_up
from geogrowth.metrics.hub_estimates import NO_LINKS, BikeabilityEstimate, DirectnessEstimate
from tests.conftest import ROOT
from tests.plans import AS_DRAWN, ORIGIN, SQUARE, frame, plans, points
from tests.riding import oracle

SAMPLES = ROOT / "sample_data"


def problem_of(plan, **options):
    defaults = {name: about.default for name, (_, _, about) in SHARED.items()}
    return set_up(plan, defaults | options, []).problem


def with_stress(plan, seed, closed=False):
    kinds = ["a", "b", "c", *"d" * closed]
    stress = "kind=a:1.1,b:2.4,c:7" + ",d:inf" * closed
    return plan.assign(
        kind=["b", *np.random.default_rng(seed).choice(kinds, len(plan) - 1)]
    ), stress


def some_trips(plan, seed):
    rng = np.random.default_rng(seed)
    ends = plan.boundary.get_coordinates().to_numpy()
    ends = np.unique(np.r_[ends, plan.get_coordinates().to_numpy()[:1]], axis=0)
    if len(ends) < 2:
        reject()
    pairs = [rng.choice(len(ends), 2, replace=False) for _ in range(8)]
    return frame(ends[pairs] - ORIGIN, count=rng.integers(1, 9, 8))


def assert_agrees_with_the_oracle(problem, seed):
    routes, built = problem.routes, np.flatnonzero(problem.built)
    order = np.random.default_rng(seed).permutation(np.flatnonzero(~problem.built))
    states = [np.r_[built, order[:count]] for count in range(len(order) + 1)]
    total = oracle.felt_totals(problem.riding, states)
    calm = [oracle.calm_share(problem.riding, state) for state in states]
    assert (routes.before, routes.after) == pytest.approx((total[0], total[-1]), abs=1e-3)
    saved = routes.curve(order) * (routes.before - routes.after)
    assert saved == pytest.approx(total[0] - total[1:], abs=1e-3)
    masks = [np.isin(np.arange(len(problem.built)), state) for state in states]
    assert routes.low_stress_share(masks) == pytest.approx(calm)
    if not routes.cut_off:
        felt = np.where(routes.runs.link >= 0, routes.runs.length, routes.runs.felt)
        assert routes.flows(masks[-1]) @ np.nan_to_num(felt) == pytest.approx(routes.after)


@given(plans(), st.integers(0, 99), st.booleans())
def test_the_curve_on_the_plans_own_links(plan, seed, closed):
    plan, stress = with_stress(plan, seed, closed)
    trips = some_trips(plan, seed)
    problem = problem_of(plan, stress=stress, trips=trips, built="built", **AS_DRAWN)
    assert_agrees_with_the_oracle(problem, seed)


@settings(max_examples=10)
@given(plans(6, lattice=False), st.integers(0, 99))
def test_the_curve_over_separate_streets(plan, seed):
    streets, stress = with_stress(gg.stylized("distorted-grid", size=6, seed=seed), seed, True)
    plan = pd.concat([plan, frame([[(0, 0), (500, 480)]], built=[False])])
    problem = problem_of(plan, streets=streets, stress=stress, built="built", **AS_DRAWN)
    assert_agrees_with_the_oracle(problem, seed)


@given(plans(), st.integers(0, 99), st.booleans())
def test_the_estimates_follow_links_that_come_and_go(plan, seed, by_trips):
    plan, stress = with_stress(plan, seed)
    problem = problem_of(plan, stress=stress, trips=some_trips(plan, seed), **AS_DRAWN)
    assume(problem.routes.before - problem.routes.after > 100)
    bikeability = BikeabilityEstimate(problem.routes, 1e6)
    problem.trips = problem.trips if by_trips else None
    directness = DirectnessEstimate(problem.graph, problem.built, problem.trip_matrix, 1e6)
    rng, standing = np.random.default_rng(seed), problem.built.copy()
    for _ in range(6):
        flip = rng.random(len(standing)) < 0.4
        for estimate in (bikeability, directness):
            estimate.change(NO_LINKS, np.flatnonzero(~standing))
            estimate.undo()
            estimate.change(np.flatnonzero(flip & standing), np.flatnonzero(flip & ~standing))
        standing ^= flip
        if len(links := np.flatnonzero(standing)):
            assert bikeability.value == pytest.approx(problem.routes.curve(links)[-1], abs=0.01)
            exact = problem.distances(0).extend(links)[-1]
            assert directness.value == pytest.approx(exact, abs=0.01)


def test_a_worked_square():
    plan = frame(
        SQUARE, highway=["primary", "residential", "cycleway", "secondary_link"], n=range(4)
    )
    trips = frame([[(0, 0), (100, 0)]], count=[10])
    growth = gg.evaluate(plan, order="n", stress="highway", trips=trips)
    # The way round feels like 240 + 100 + 110 m, and the main road like 700 m until it is built.
    assert growth.summary["felt_km_before"] == pytest.approx(4.5)
    assert growth.summary["felt_km_after"] == pytest.approx(1)
    assert growth.links["trips"].tolist() == [10, 0, 0, 0]
    assert growth.summary["low_stress_share_before"] == 0
    assert growth.phases[["bikeability", "low_stress_share"]].iloc[0].tolist() == [1, 1]


@pytest.mark.parametrize(
    ("stress", "words"),
    [
        ("low", "below 1 in row 2"),
        ("text", r"not a number in row 1 \('bad'\)"),
        ("gap", "empty in row 3"),
        ("kind=a:0.5", r"'0.5' of 'a' \(rows 0, 1\)"),
        ("kind=a", "lacks a colon"),
        ("kind=z:2", "no row has kind = 'z'"),
        ("highway", "no column 'highway'.*a factor for each class"),
    ],
)
def test_bad_stress(stress, words):
    cells = {"low": [1, 2, 0.5, 1], "text": ["1", "bad", "2", "2"], "gap": [1, 1, 1, None]}
    with pytest.raises(gg.InputError, match=words):
        gg.grow(frame(SQUARE, kind=list("aabc"), **cells), stress=stress)


def test_what_is_assumed_is_said():
    plan = frame(SQUARE, lts=[1, 4, 4, 3])
    said = " ".join(gg.grow(plan, stress="lts=1:1,4:7").summary["warnings"])
    assert "does not list (3); it gets the factor 1.1" in said
    assert "made-up ones between junctions" in said
    homes = points([(0, 0), (100, 100), (9000, 0)], people=[30, 10, 5])
    assert gg.grow(plan, stress="lts", demand=homes).summary["total_trips"] == pytest.approx(40)
    with pytest.raises(gg.InputError, match="Give stress="):
        gg.grow(plan, "bikeability")


def test_joins_respect_distance_and_level():
    streets = frame([[(0, 0), (1000, 0)], [(0, 0), (0, 300)]], highway=["primary", "cycleway"])
    trips = frame([[(0, 300), (1000, 0)]])

    def saved(line, **columns):
        found = gg.grow(
            frame([line], **columns), streets=streets, stress="highway", trips=trips
        ).summary
        return found["felt_km_before"] - found["felt_km_after"], found

    metres, found = saved([(200, 10), (700, 10)])
    assert (metres, found["joined_share"]) == pytest.approx((3 - 0.02, 1))
    assert found["felt_km_before"] == pytest.approx(7.3)
    assert saved([(100, -200), (100, 100), (900, 100), (900, -200)])[0] == pytest.approx(5.6 - 1)
    assert "Only 0% of the plan" in " ".join(saved([(500, -900), (500, 900)])[1]["warnings"])
    for line, columns in (([(0, -25), (900, -25)], {}), ([(500, -90), (500, 90)], {"bridge": [1]})):
        with pytest.raises(gg.InputError, match="comes nowhere within 20 m"):
            saved(line, **columns)


def test_an_openstreetmap_extract_as_streets(tmp_path):
    (tmp_path / "a.osm").write_text(
        '<osm version="0.6"><node id="1" lat="50" lon="8"/><node id="2" lat="50" lon="8.01"/>'
        '<way id="1"><nd ref="1"/><nd ref="2"/><tag k="highway" v="primary"/></way></osm>'
    )
    found = gg.grow(gg.from_osm(tmp_path / "a.osm"), streets=tmp_path / "a.osm").summary
    assert found["felt_km_before"] == pytest.approx(2.4 * found["felt_km_after"])


def test_hamburg_meets_the_outside_figures(data):
    folder = data / "hamburg"
    terms = {"stress": "penalty", "trips": folder / "trips.csv"}
    found = gg.evaluate(folder / "streets.gpkg", order="published_order", **terms).summary
    assert round(found["felt_km_before"]) == 23_846_738
    assert round(found["felt_km_after"]) == 15_373_552
    assert found["raw_auc_bikeability"] == pytest.approx(0.9194, abs=1e-4)


def test_hamburgs_main_roads_redrawn_save_what_upgrading_them_saves(data):
    streets = gg.read(data / "hamburg" / "streets.gpkg")
    terms = {"stress": "penalty", "trips": data / "hamburg" / "trips.csv", "phases": 1}
    main = streets["highway"].isin(["primary", "secondary"])
    upgraded = gg.evaluate(
        streets.assign(n=2 - main), order="n", built=~(streets.length > 0), **terms
    )
    before, after = (upgraded.summary[f"felt_km_{when}"] for when in ("before", "after"))
    wanted = (before - after) * upgraded.at(1)["bikeability"].iloc[-1]
    rng = np.random.default_rng(0)
    lines = gpd.GeoSeries(
        [shapely.line_merge(streets[main].union_all())], crs=streets.crs
    ).explode()
    drawn = lines.transform(lambda xy: xy + rng.uniform(-3.5, 3.5, xy.shape))
    found = gg.grow(drawn, "random", streets=streets, **terms).summary
    assert found["felt_km_before"] - found["felt_km_after"] == pytest.approx(wanted, rel=0.05)
    assert found["joined_share"] > 0.95
