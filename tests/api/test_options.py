import inspect
from dataclasses import fields
from typing import get_args

import numpy as np
import pytest
import shapely

import geogrowth as gg
from geogrowth._choices import StrategyName
from geogrowth.api.options import StrategyOptions
from geogrowth.strategies.registry import STRATEGIES
from geogrowth.strategies.selector import StrategySettings
from tests.plans import ORIGIN, SQUARE, frame, points

GRID = gg.stylized("grid", size=4)
TEE = frame([[(0, 0), (400, 0)], [(100, 0), (100, 100)]], total=[800, 50], rate=[2, 3])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"strategy": "coverag"}, "Did you mean 'coverage'"),
        ({"strategy": 3}, "A strategy is a name"),
        ({"direction": "up"}, "additive, subtractive"),
        ({"buffer": 0}, "buffer= must be a number above 0"),
        ({"buffer": float("nan")}, "buffer= must be"),
        ({"buffer": "wide"}, "buffer= must be"),
        ({"phases": 2.5}, "whole number"),
        ({"seed": -1}, "seed= must be"),
        ({"balance": 2}, "from 0 to 1"),
        ({"discount": 0.5}, "at least 1"),
        ({"phases": 3, "budget": 10}, "exclude each other"),
        ({"sample": 5, "exact": True}, "exclude each other"),
        ({"cost": "link", "cost_per_m": "link"}, "exclude each other"),
        ({"years_per_phase": 2}, "without start_year="),
        ({"demand_weight": "x"}, "without demand="),
        ({"switch_at": 0.5}, "without then="),
        ({"lookahead": 3}, "needs strategy='directness'"),
        ({"then": "directness", "direction": "subtractive"}, "'additive' only"),
        ({"strategy": "column"}, "need each other"),
        ({"score": "link"}, "need each other"),
        ({"cost": "lnik"}, "Did you mean 'link'"),
        ({"demand": GRID}, "points or polygons"),
        ({"trips": frame([[(9000, 0), (0, 9000)]])}, "raise trips_distance="),
    ],
)
def test_bad_options_name_cause_and_remedy(options, message):
    with pytest.raises(gg.InputError, match=message):
        gg.grow(GRID, **options)


def test_an_unknown_keyword_is_a_type_error_with_a_suggestion():
    with pytest.raises(TypeError, match="Did you mean 'buffer'"):
        gg.grow(GRID, bufer=3)


def test_a_features_cost_is_shared_by_length_among_its_links():
    def costs(**options):
        return gg.grow(TEE, "coverage", **options).links.sort_values(["source_row", "length_m"])[
            "cost"
        ]

    assert costs(cost="total").tolist() == pytest.approx([200, 600, 50])
    assert costs(cost_per_m="rate").tolist() == pytest.approx([200, 600, 300])


def test_merged_segments_add_their_costs():
    plan = frame(SQUARE[:3], total=[1, 20, 300])
    assert gg.grow(plan, cost="total", merge_segments=True).links["cost"].tolist() == [321]


@pytest.mark.parametrize("bad", [None, -1, "dear"])
def test_a_bad_cost_is_refused_with_its_row(bad):
    plan = frame(SQUARE, total=[1, 2, bad, 4])
    with pytest.raises(gg.InputError, match=r"rows? 2"):
        gg.grow(plan, cost="total")


def test_what_is_built_needs_no_cost():
    plan = frame(SQUARE, total=[1, 2, None, 4], done=[0, 0, 1, 0])
    assert gg.grow(plan, cost="total", built="done").summary["total_cost"] == 7


def test_what_is_free_is_built_first():
    plan = GRID.assign(total=np.where(GRID["link"] == 3, 0, 10), done=GRID["link"] == 2)
    growth = gg.grow(
        plan, "coverage", cost="total", built="done", buffer=40, allow_disconnected=True
    )
    assert growth.links["link"].iloc[1] == 3


def test_phases_say_how_many_people_they_newly_serve_from_demand_in_any_crs():
    homes = points([(50, -10), (50, 110), (5000, 0)], people=[3, 4, 100]).to_crs(4326)
    plan = frame(SQUARE, n=range(4))
    growth = gg.evaluate(plan, order="n", buffer=20, demand=homes, demand_weight="people")
    assert growth.phases["demand_gain"].tolist() == [3, 0, 4, 0]
    assert (growth.summary["total_demand"], growth.summary["final_demand_reached"]) == (107, 7)


def test_a_self_crossing_zone_is_mended_and_an_empty_one_is_reported():
    bow = shapely.Polygon(np.array([(0, 0), (20, 20), (20, 0), (0, 20)]) + ORIGIN)
    zones = points([(0, 0), (0, 0)]).set_geometry([bow, None], crs=32632)
    summary = gg.grow(frame(SQUARE), demand=zones, buffer=50).summary
    assert summary["final_demand_reached"] == pytest.approx(1)
    assert "1 demand feature has no place" in summary["warnings"][0]


def test_trips_that_cannot_attach_are_counted():
    trips = frame([[(3, 3), (97, 97)], [(0, 0), (900, 900)], [(1, 1), (2, 2)]], count=[2, 1, 1])
    summary = gg.grow(frame(SQUARE), trips=trips, trips_distance=50).summary
    assert summary["final_directness"] == pytest.approx(np.sqrt(0.5))
    assert sum("25.0% of the trips" in warning for warning in summary["warnings"]) == 2


def test_built_rows_need_no_tier():
    plan = frame(SQUARE, status=["done", "planned", "planned", "variant"])
    growth = gg.grow(plan, built="status=done", priority="status=planned,variant")
    assert growth.summary["warnings"] == []


def test_an_option_that_cannot_change_the_order_says_so():
    with pytest.warns(gg.GeogrowthWarning, match="closeness takes no account of cost_per_m="):
        gg.grow(TEE, "closeness", cost_per_m="rate")


def test_a_column_ranks_by_the_users_score():
    plan = frame(SQUARE, flow=[0, -5, 9, 1], done=[1, 0, 0, 0])
    assert gg.grow(plan, "column", score="flow", built="done").links["flow"].tolist() == [
        0,
        1,
        9,
        -5,
    ]


class Northmost:
    def score(self, standing, candidates):
        return candidates.centroid.y + candidates["link"] / 100


@pytest.mark.parametrize("direction", ["additive", "subtractive"])
def test_a_users_object_or_function_is_a_strategy(direction):
    def northness(standing):
        return (standing.centroid.y - 5e6 + standing["link"] / 100).sum()

    options = {"direction": direction, "built": GRID["link"] == 0}
    plan = GRID.assign(north=Northmost().score(None, GRID))
    expected = gg.grow(plan, "column", score="north", **options).links["link"].tolist()
    for strategy, name in ((Northmost(), "Northmost"), (northness, "northness")):
        growth = gg.grow(GRID, strategy, **options)
        assert growth.links["link"].tolist() == expected
        assert growth.summary["strategy"] == name


def test_a_strategy_that_gives_no_number_is_named():
    with pytest.raises(gg.InputError, match="'<lambda>' must give one finite number"):
        gg.grow(GRID, lambda standing: None)


def test_strokes_follow_straight_streets():
    plan = gg.stylized("grid-diagonal", size=5)
    first = gg.grow(plan, "stroke-betweenness").at(4)
    assert first["length_m"].tolist() == pytest.approx([100 * np.sqrt(2)] * 4)


def test_the_types_name_every_strategy_and_setting():
    assert get_args(StrategyName) == tuple(STRATEGIES)
    assert set(StrategyOptions.__annotations__) <= {
        field.name for field in fields(StrategySettings)
    }


def test_every_public_function_says_what_it_returns():
    things = [getattr(gg, name) for name in gg.__all__]
    things += [
        m
        for thing in things
        if inspect.isclass(thing)
        for name, m in vars(thing).items()
        if name[0] != "_"
    ]
    functions = list(filter(inspect.isfunction, things))
    assert len(functions) > 20
    assert [f.__qualname__ for f in functions if "Returns\n-------" not in inspect.getdoc(f)] == []
