"""Separate parts of a plan compete wherever something is known of their worth."""

import pytest

import geogrowth as gg
from tests.plans import frame, points


def road(y, links):
    return [[(500 * n, y), (500 * n + 500, y)] for n in range(links)]


PLAN = frame(
    road(0, 7) + road(2000, 4) + road(4000, 2),
    built=[1] + [0] * 12,
    tier=["low"] * 11 + ["top"] * 2,
    score=[1] * 11 + [99] * 2,
)
HOMES = {
    "demand": points([(500, 4000), (1000, 2000), (2000, 0)], n=[5000, 10, 10]),
    "demand_weight": "n",
}


@pytest.mark.parametrize(
    ("verb", "options"),
    [
        (gg.grow, {}),
        (gg.grow, {"strategy": "coverage"}),
        (gg.grow, {"strategy": "closeness", "priority": "tier=top,low"}),
        (
            gg.grow,
            {"strategy": "closeness", "priority": "tier=top,low", "direction": "subtractive"},
        ),
        (gg.grow, {"strategy": "column", "score": "score"}),
        (gg.optimize, {"moves": 5000}),
    ],
)
def test_the_short_part_where_people_live_is_in_phase_1(verb, options):
    phases = verb(PLAN, built="built", **HOMES, **options).phases.set_index("phase")
    assert phases.loc[1, "demand_gain"] >= 5000


def test_trips_bring_their_part_forward():
    trips = frame([[(0, 4000), (1000, 4000)]])
    for strategy in ("balanced", "betweenness"):
        links = gg.grow(PLAN, strategy, built="built", trips=trips).links
        assert links["directness"].iloc[2] == pytest.approx(1)


def test_the_optimiser_moves_the_beginning_of_a_part():
    growth = gg.optimize(
        PLAN.assign(mine=range(13)), order="mine", built="built", moves=20_000, **HOMES
    )
    assert growth.links["demand_reached"].iloc[1] == 5000


def test_with_nothing_built_the_best_tier_begins_though_its_part_is_short():
    assert gg.grow(PLAN, "closeness", priority="tier=top,low").links["tier"].iloc[0] == "top"


def test_a_subtractive_order_does_not_pass_over_a_better_tier():
    # The top link at the far end can go only before the low one that leads to it.
    plan = frame(road(0, 4), tier=["top", "", "low", "top"], built=[0, 1, 0, 0], score=[1, 0, 0, 2])
    options = {"score": "score", "built": "built", "priority": "tier=top,low"}
    growth = gg.grow(plan, "column", direction="subtractive", **options)
    assert growth.links["source_row"].tolist() == [1, 0, 2, 3]
