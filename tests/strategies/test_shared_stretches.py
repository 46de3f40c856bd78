"""A stretch that several projects share goes with the first of them, and is paid once."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import geogrowth as gg
from tests.plans import AS_DRAWN, frame, points, random_plan
from tests.rules import assert_curves_match, oracle_of, score_of, steps_of

TRUNK = frame(
    [
        [(0, 0), (2000, 0), (2000, 300)],
        [(-1000, 0), (0, 0), (2000, 0), (3000, 0)],
        [(0, -50), (0, 0)],
    ],
    route=["A", "B", None],
    cost=[2300, 4000, 0],
    built=[0, 0, 1],
)
OPTIONS = {"project": "route", "cost": "cost", "built": "built"}


def test_a_cost_is_shared_by_drawn_length():
    plan = frame([[(0, 0), (950, 0)], [(0, 0), (1000, 0)]], built=[1, 0], cost=[0, 1000])
    assert gg.grow(plan, built="built", cost="cost").summary["total_cost"] == pytest.approx(50)
    assert gg.grow(TRUNK, cost="cost").summary["total_cost"] == pytest.approx(4300)


@pytest.mark.parametrize(
    ("first", "home", "costs"), [("A", (2000, 350), [2300, 2000]), ("B", (3000, 0), [4000, 300])]
)
@pytest.mark.parametrize(
    ("verb", "more"),
    [
        (gg.grow, {"balance": 1}),
        (gg.grow, {"strategy": "coverage"}),
        (gg.grow, {"strategy": "coverage", "direction": "subtractive"}),
        (gg.optimize, {"balance": 1}),
        (gg.evaluate, {"order": "rank"}),
    ],
)
def test_the_first_route_opens_whole(verb, more, first, home, costs):
    plan = TRUNK.assign(rank=(TRUNK["route"] != first).astype(int))
    growth = verb(plan, demand=points([home]), buffer=100, **OPTIONS, **more)
    assert set(growth.links.query("step == 1")["route"]) == {first}
    assert growth.links.groupby("step")["cost"].sum().tolist()[1:] == pytest.approx(costs)
    assert (growth.links["components"] == 1).all()


def test_the_first_route_pays_its_own_rate_and_has_its_own_score():
    plan = TRUNK.assign(cost=[23_000, 4000, 0], score=[5, 6, 0])
    growth = gg.grow(plan, "column", score="score", **OPTIONS)
    assert growth.links.groupby("route")["cost"].sum().to_dict() == pytest.approx(
        {"B": 4000, "A": 3000}
    )


@pytest.mark.parametrize(
    ("score", "lengths", "skipped"), [([1, 2], [400, 600], []), ([2, 1], [1000], [1])]
)
def test_a_route_within_another_is_built_first_or_is_listed_as_skipped(score, lengths, skipped):
    lines = [[(0, 0), (1000, 0)], [(300, 0), (700, 0)], [(500, -50), (500, 0)]]
    plan = frame(lines, route=["long", "short", ""], score=[*score, 0], built=[0, 0, 1])
    growth = gg.grow(
        plan, "column", score="score", project="route", built="built", merge_segments=True
    )
    assert growth.links.groupby("step")["length_m"].sum().tolist()[1:] == lengths
    assert growth.skipped["source_row"].tolist() == skipped


def overlapping_routes(seed):
    """A connected plan in which each link has one to three of five routes, at one price."""
    rng = np.random.default_rng(seed)
    plan = random_plan(seed, 10, connected=True).assign(built=np.arange(10) == 0)
    plan["link"] = range(10)
    copies = pd.concat([plan, plan[rng.random(10) < 0.5], plan[rng.random(10) < 0.2]])
    return copies.assign(project=rng.choice(list("pqrst"), len(copies))).reset_index(drop=True)


def routes_of(plan, growth):
    """Per route, its links to build, as positions in the result."""
    position = {link: at for at, link in enumerate(growth.links["link"])}
    planned = plan[~plan["built"]].groupby("project")["link"]
    return {name: frozenset(position[link] for link in links) for name, links in planned}


@pytest.mark.parametrize("direction", ["additive", "subtractive"])
@pytest.mark.parametrize(
    "strategy", ["coverage", "adaptive-coverage", "directness", "balanced", "random"]
)
@settings(max_examples=12)
@given(seed=st.integers(0, 9999), tiers=st.booleans())
def test_each_step_completes_one_route(strategy, direction, seed, tiers):
    plan = overlapping_routes(seed)
    options = {"built": "built", "project": "project", "cost": "price", **AS_DRAWN}
    options |= {"priority": "tier=a,b"} if tiers else {}
    growth = gg.grow(plan, strategy, direction=direction, buffer=70, **options)
    oracle, routes, (standing, steps) = oracle_of(growth), routes_of(plan, growth), steps_of(growth)
    assert_curves_match(growth, oracle)
    assert growth.summary["total_cost"] == pytest.approx(plan["price"][1:10].sum())
    assert sorted([*growth.links["source_row"], *growth.skipped["source_row"]]) == list(plan.index)
    score = score_of(strategy, oracle, priced=True)
    for step in steps:
        (name,) = set(growth.links["project"].iloc[list(step)])
        assert routes[name] - standing == step
        if score and direction == "additive" and not tiers:
            rest = [
                r - standing
                for r in routes.values()
                if r - standing and oracle.touches(r, standing)
            ]
            best = max(score(standing, standing | links, links) for links in rest)
            assert score(standing, standing | step, step) == pytest.approx(best, rel=1e-8, abs=1e-9)
        standing = standing | step


@settings(max_examples=12)
@given(seed=st.integers(0, 9999))
def test_lookahead_and_sampling_complete_routes_too(seed):
    plan = overlapping_routes(seed)
    for more in ({"lookahead": 3}, {"sample": 2}):
        growth = gg.grow(plan, "directness", built="built", project="project", **AS_DRAWN, **more)
        routes, (standing, steps) = routes_of(plan, growth), steps_of(growth)
        for step in steps:
            assert step in [links - standing for links in routes.values()]
            standing = standing | step
