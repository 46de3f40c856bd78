"""Routes with crossings and one-way streets, against networkx; and joining a plan to streets."""

from itertools import pairwise, permutations

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import geogrowth as gg
from geogrowth.export.documents.briefing import Briefing
from geogrowth.riding.criteria import crossing_level
from tests.metrics.test_bikeability import assert_agrees_with_the_oracle, problem_of
from tests.plans import frame, points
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

SEEDS = st.integers(0, 9999)


def share_from_the_layers(town, streets, trips, calm_level):
    """Knows only each row's levels. In these towns a street is all the links of one name."""
    ends = [tuple(map(tuple, line.coords)) for line in streets.geometry]
    signals = {line.coords[0] for line in town.geometry[town["signals"].notna()]}
    rows = streets.astype({"level_forward": float, "level_backward": float}).to_dict("records")
    rides = [
        (a, b, row, row[key])
        for (u, v), row in zip(ends, rows, strict=True)
        for a, b, key in ((u, v, "level_forward"), (v, u, "level_backward"))
    ]
    graph = nx.DiGraph()
    for a, b, row, level in rides:
        if np.isnan(level):
            continue
        graph.add_edge(("from", a), (a, b), length=row["length_m"], calm=level <= calm_level)
        graph.add_edge((a, b), ("to", b), length=0, calm=True)
        arms = [ride for ride in rides if ride[0] == b]
        for _, c, onward, next_level in arms:
            crossed = [
                crossing_level(other["speed_kmh"], other["lanes_crossed"], False)
                for _, _, other, _ in arms
                if other["level"] >= 3 and other["name"] not in (row["name"], onward["name"])
                if b not in signals and len(arms) > 2
            ]
            if not np.isnan(next_level):
                calm = max([next_level, *crossed]) <= calm_level
                graph.add_edge((a, b), (b, c), length=onward["length_m"], calm=calm)
    quiet = graph.edge_subgraph([(a, b) for a, b, calm in graph.edges(data="calm") if calm])

    def metres(on, line):
        try:
            return nx.dijkstra_path_length(
                on, ("from", line.coords[0]), ("to", line.coords[-1]), "length"
            )
        except (nx.NetworkXNoPath, nx.NodeNotFound):
            return np.nan

    served = [metres(quiet, line) <= 1.25 * metres(graph, line) for line in trips.geometry]
    return np.average(served, weights=trips["count"])


@given(SEEDS, st.integers(1, 3))
def test_the_calm_share_follows_from_the_layer_of_streets(seed, calm_level):
    town, trips = random_town(seed), trips_among_corners(seed)
    found = gg.assess(town, trips=trips, calm_level=calm_level)
    expected = share_from_the_layers(town, found.streets, trips, calm_level)
    assert found.summary["low_stress_share"] == pytest.approx(expected)


@settings(max_examples=10)
@given(SEEDS)
def test_building_the_towns_own_streets(seed):
    town = random_town(seed, size=3)
    problem = problem_of(town, stress="levels", trips=trips_among_corners(seed, 3, 8))
    assert_agrees_with_the_oracle(problem, seed)


@settings(max_examples=6)
@given(SEEDS)
def test_building_a_plan_over_the_town(seed):
    town = random_town(seed)
    beside = town.sample(5, random_state=seed).translate(3, 4)
    plan = pd.concat([beside, frame([[(0, 10), (290, 300)]]).geometry]).to_frame("geometry")
    problem = problem_of(plan, streets=town, trips=trips_among_corners(seed, count=8))
    assert_agrees_with_the_oracle(problem, seed)


def before_and_after(plan, streets, trips):
    growth = gg.evaluate(frame(plan, n=[1] * len(plan)), order="n", streets=streets, trips=trips)
    summary = growth.summary
    calm = summary["low_stress_share_before"], growth.phases["low_stress_share"].iloc[-1]
    return 1000 * summary["felt_km_before"], 1000 * summary["felt_km_after"], *calm


@pytest.mark.parametrize(("lanes", "added"), [("2", 0), ("4", 80), ("6", 420)])
def test_a_crossing_adds_felt_metres_until_a_link_passes_through(lanes, added):
    streets = crossroads(WIDE | {"lanes": lanes})
    found = before_and_after([[(-50, 0), (50, 0)]], streets, ACROSS)
    assert found[0] == pytest.approx(440 + added)
    assert found[1] <= 440 and found[2:] == (added == 0, 1)


@given(st.floats(-3, 3), st.floats(-3, 3), st.sampled_from([(-200, 0), (0, 200)]))
def test_a_link_that_ends_within_a_junction_does_not_pass_through(east, north, start):
    _, after, *calm = before_and_after([[start, (east, north)]], crossroads(WIDE), ACROSS)
    assert calm == [0, 0] and after > 400 + 420 - 10


@given(st.floats(-4.9, 4.9), st.sampled_from([2, 4, 8, 15, 22]), st.booleans())
def test_nor_does_it_reach_a_node_just_across_the_road(east, next_node, backward):
    rows = [([(a, 0), (b, 0)], QUIET) for a, b in pairwise((-200, 0, next_node, 200))]
    rows += [([(next_node, 0), (next_node + 200, 200)], QUIET)]
    rows += [([(0, 0), (0, y)], WIDE) for y in (-200, 200)]
    streets = tagged(*(rows[::-1] if backward else rows))
    assert before_and_after([[(-200, 0), (east, 0)]], streets, ACROSS)[3] == 0
    assert before_and_after([[(-200, 0), (6, 0)]], streets, ACROSS)[3] == 1


@given(st.floats(-3, 3), st.floats(-1, 1), st.booleans())
def test_a_link_joins_the_cycleway_beside_a_hard_junction(north, east, alongside):
    rows = [([(a, 0), (b, 0)], QUIET) for a, b in pairwise((-200, -4, 0, 200))]
    rows += [([(0, 0), (0, y)], WIDE) for y in (-200, 200)]
    rows += [([(-4, 0), (-4, 200)], {"highway": "cycleway"})]
    start = (-4, -200) if alongside else (-200, -200)
    rows += [([start, (-400, -200)], QUIET), ([(-400, -200), (-200, 0)], WIDE)]
    trip = frame([[(-400, -200), (-4, 200)]], count=[1])
    assert before_and_after([[start, (east - 4, north)]], tagged(*rows), trip)[2:] == (0, 1)


@pytest.mark.parametrize(("west", "east"), [(-4, 4), (-8, 4), (-4, 8)])
def test_a_short_line_across_the_road_is_a_crossing(west, east):
    assert before_and_after([[(west, 0), (east, 0)]], crossroads(WIDE), ACROSS)[2:] == (0, 1)


@pytest.mark.parametrize("mouth", [2, 4.9, 6])
def test_a_link_along_the_main_road_reaches_a_side_street_just_past_a_junction(mouth):
    rows = [([(x, 0), (0, 0)], QUIET) for x in (-200, 200)]
    rows += [([(0, a), (0, b)], WIDE) for a, b in pairwise((-300, 0, mouth, 300))]
    rows += [([(0, mouth), (200, 200)], QUIET)]
    trip = frame([[(0, -300), (200, 200)]], count=[1])
    assert before_and_after([[(0, -300), (0, mouth)]], tagged(*rows), trip)[2:] == (0, 1)


def test_nobody_turns_back_halfway_along_a_link_between_two_hard_crossings():
    rows = [([(x, y), (0, y)], QUIET) for x in (-700, 700) for y in (0, 300)]
    main = [([(0, y), (0, y + 300)], WIDE) for y in (-300, 0, 300)]
    streets, link = tagged(*rows, *main), [[(0, 0), (0, 300)]]
    across = frame([[(-700, 0), (700, 0)]], count=[1])
    assert before_and_after(link, streets, across)[3] == 0
    along = frame([[(-700, 0), (700, 300)]], count=[1])
    assert before_and_after(link, streets, along)[1:] == pytest.approx((1840, 0, 1))


def test_nobody_turns_back_where_a_main_road_is_merely_drawn_in_two():
    rows = [([(x, 0), (0, 0)], QUIET) for x in (-700, 700)]
    main = [([(0, a), (0, b)], WIDE) for a, b in ((-300, 0), (0, 50), (50, 400))]
    across = frame([[(-700, 0), (700, 0)]], count=[1])
    assert before_and_after([[(0, 0), (0, 400)]], tagged(*rows, *main), across)[3] == 0


@given(st.integers(-200, 200), st.sets(st.integers(2, 18), min_size=2, max_size=6))
def test_nobody_turns_back_on_a_slanted_block_however_it_is_cut(east, twentieths):
    rows = [([(x, 0), (0, 0)], QUIET) for x in (-900, 900)]
    stops = [(0, -400), *((east * at / 20, 20 * at) for at in (0, *sorted(twentieths), 20))]
    main = [(ends, WIDE) for ends in pairwise(stops)]
    across = frame([[(-900, 0), (900, 0)]], count=[1])
    assert before_and_after([[(0, 0), (east, 400)]], tagged(*rows, *main), across)[3] == 0


@pytest.mark.parametrize("main", [WIDE, WIDE | {"cycleway:right": "track"}])
@pytest.mark.parametrize("north", [0, 3, 14])
def test_a_crossing_is_as_hard_beside_a_link_that_is_not_yet_built(main, north):
    before, after, *calm = before_and_after([[(-50, north), (50, north)]], crossroads(main), ACROSS)
    assert (before, *calm) == pytest.approx((440 + 420, 0, 1))
    assert after < 470


@given(SEEDS, st.integers(-15, 15), st.integers(-15, 15))
def test_a_plan_changes_nothing_until_it_is_built(seed, east, north):
    town, trips = random_town(seed), trips_among_corners(seed, count=8)
    lines = town.sample(6, random_state=seed).geometry
    plans = lines.translate(east, north), lines
    apart, on = (gg.grow(plan, "random", streets=town, trips=trips).summary for plan in plans)
    today = gg.assess(town, trips=trips).summary["low_stress_share"]
    assert apart["low_stress_share_before"] == pytest.approx(today)
    assert apart["felt_km_before"] == pytest.approx(on["felt_km_before"])


@pytest.mark.parametrize("stops", [(0, 1500), (0, 700, 1500), (0, 400, 900, 1500)])
def test_a_path_between_two_streets_is_joined_however_it_is_cut(stops):
    streets = tagged(*(([(x, -500), (x, 500)], QUIET) for x in (0, 1500)))
    plan = frame([[(a, 0), (b, 0)] for a, b in pairwise((*stops, 2000))])
    assert gg.grow(plan, "random", streets=streets).summary["joined_share"] == pytest.approx(0.75)


def block_with_doors(far_end):
    """A main road north from a hard crossing, with nodes but no junction for 400 m."""
    quiet = [([(x, y), (0, y)], QUIET) for x in (-900, 900) for y in (0, *far_end)]
    stops = pairwise((-400, 0, 50, 150, 300, 400, 800))
    return tagged(*quiet, *(([(0, a), (0, b)], WIDE) for a, b in stops))


@pytest.mark.parametrize("far_end", [(), (400,)])
@pytest.mark.parametrize("north", [50, 150, 300])
def test_a_trip_begins_and_ends_mid_block_on_a_built_link(north, far_end):
    for ends in permutations([(-900, 0), (0, north)]):
        trips = frame([ends], count=[1])
        found = before_and_after([[(0, 0), (0, 400)]], block_with_doors(far_end), trips)
        assert found[1:] == pytest.approx((990 + north, 0, 1))


@pytest.mark.parametrize("far_end", [(), (400,)])
def test_nobody_turns_back_at_another_riders_door(far_end):
    doors = [[(-900, 0), (0, north)] for north in (50, 150)]
    trips = frame([*doors, [(-900, 0), (900, 0)]], count=[1, 1, 2])
    plan, streets = [[(0, 0), (0, 400)]], block_with_doors(far_end)
    assert before_and_after(plan, streets, trips)[3] == 0.5
    assert_agrees_with_the_oracle(problem_of(frame(plan), streets=streets, trips=trips), 0)


def test_a_link_counts_the_trips_to_all_its_doors():
    trips = frame([[(-900, 0), (0, north)] for north in (50, 150, 400)], count=[1, 2, 4])
    plan = frame([[(0, 0), (0, 400)]])
    assert gg.grow(plan, streets=block_with_doors(()), trips=trips).links["trips"].tolist() == [7]


def test_against_a_one_way_street_one_walks_until_it_is_built():
    streets = tagged(([(200, 0), (-200, 0)], QUIET | {"oneway": "yes"}))
    found = before_and_after([[(-200, 0), (200, 0)]], streets, ACROSS)
    assert found == pytest.approx((1600, 400, 0, 1))


def banks(*more):
    """Two quiet banks, 19 m apart."""
    return tagged(
        *(([(x, y), (x + 100, y)], QUIET) for y in (0, 19) for x in range(0, 400, 100)), *more
    )


def test_a_path_along_one_bank_is_no_bridge():
    streets = banks(([(0, 0), (0, 19)], QUIET))
    trips = frame([[(400, 0), (400, 19)]], count=[1])
    found = gg.evaluate(
        frame([[(200, 1), (400, 1)]], n=[1]), order="n", streets=streets, trips=trips, snap=0
    )
    assert found.summary["felt_km_after"] > 0.8


def test_a_planned_bridge_gets_its_riders():
    streets = tagged(*(([(100, y), (400, y)], QUIET) for y in (0, 100)))
    trips = frame([[(100, 0), (100, 100)]], count=[1])
    found = before_and_after([[(200, 0), (200, 100)]], streets, trips)
    assert found == pytest.approx((220 + 700, 320, 0, 1))


def test_cycleways_among_the_streets_stand_for_coverage():
    streets = tagged(
        ([(0, 0), (1000, 0)], {"highway": "cycleway"}),
        ([(0, 0), (0, 2000), (1000, 2000)], QUIET),
    )
    plan = frame([[(0, 15), (1000, 15)], [(0, 2000), (1000, 2000)]], name=["Beside", "Unserved"])
    homes = points([(500, 50), (500, 2050)], people=[5000, 1000])
    found = gg.schedule(
        plan, streets=streets, project="name", demand=homes, budget=[1000], balance=0.7, moves=20
    )
    assert found.projects[["name", "demand_gain"]].values.tolist() == [
        ["Unserved", 1000],
        ["Beside", 0],
    ]


def test_a_reason_counts_only_the_trips_that_the_funded_programme_serves():
    streets = tagged(
        ([(0, 0), (500, 0)], BUSY),
        ([(500, 0), (2000, 0)], BUSY),
        ([(0, 0), (0, 100), (2000, 100), (2000, 0)], QUIET),
    )
    plan = frame([[(0, 0), (500, 0)], [(500, 0), (2000, 0)]], name=["West", "East"])
    trips = frame([[(0, 0), (500, 0)], [(0, 0), (2000, 0)]], count=[10, 990])
    found = gg.schedule(
        plan, streets=streets, trips=trips, project="name", budget=[500], balance=0, moves=20
    )
    assert found.projects["reason"][0].startswith("gives 10 trips a calmer route")


def test_a_proposal_of_every_candidate_has_a_bikeability_of_1():
    town = tagged(([(0, 0), (400, 0)], BUSY), ([(0, 0), (0, 300), (400, 300), (400, 0)], QUIET))
    trips = frame([[(0, 0), (400, 0)], [(0, 0), (400, 300)]], count=[1, 1])
    assert gg.propose(town, length=400, trips=trips, moves=9).summary["bikeability"] == 1


def test_the_papers_say_what_the_figures_leave_out():
    trips = frame([[(-200, 0), (200, 0)], [(-200, 0), (9000, 0)]], count=[3, 1])
    plan = frame([[(0, -200), (0, 200)], [(0, 200), (0, 3000)]])
    schedule = gg.schedule(plan, streets=crossroads(), stress="highway", trips=trips, moves=9)
    for result in (schedule, gg.revise(schedule)):
        said = " ".join([*result.summary["statement"], *Briefing(result._layers()).assumptions])
        assert "25% are in no figure" in said and "Only 12% of the plan" in said
        assert "without regard to crossings" in said


def test_the_first_sentences_say_when_many_trips_are_left_out():
    trips = frame([[(-200, 0), (200, 0)], [(-200, 0), (9000, 0)]], count=[7, 3])
    schedule = gg.schedule(frame([[(-50, 0), (50, 0)]]), streets=crossroads(), trips=trips, moves=9)
    for result in (gg.assess(crossroads(), trips=trips), schedule, gg.revise(schedule)):
        assert "30% are in no figure" in " ".join(result.summary["statement"])
