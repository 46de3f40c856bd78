"""How good the orders on streets are, and how streets meet the other options."""

from itertools import combinations

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

import geogrowth as gg
from tests.metrics.test_bikeability import SAMPLES, some_trips, with_stress
from tests.plans import AS_DRAWN, frame, plans, points, random_plan

OPTIONS = {
    "plain": {},
    "costs": {"cost": "price"},
    "projects": {"project": "project"},
    "tiers": {"priority": "tier=a,b"},
    "built": {"built": "built"},
    "demand": {"demand": points(np.random.default_rng(0).uniform(0, 600, (40, 2)))},
}


def town(seed):
    rng = np.random.default_rng(seed)
    grid, stress = with_stress(gg.stylized("distorted-grid", size=7, seed=seed), seed)
    count = len(grid)
    return stress, grid.assign(
        price=rng.integers(1, 9, count) * 100,
        project=np.where(rng.random(count) < 0.5, np.arange(count) // 4, None),
        tier=rng.choice(["a", "b"], count),
        built=rng.random(count) < 0.2,
    )


def objective(growth, balance):
    found = growth.summary
    return balance * found["raw_auc_coverage"] + (1 - balance) * found["raw_auc_bikeability"]


@pytest.mark.parametrize("names", [*combinations(OPTIONS, 2)], ids="+".join)
@pytest.mark.parametrize("separate", [False, True], ids=["stress", "streets"])
def test_no_other_strategy_does_better(names, separate):
    stress, plan = town(len("".join(names)))
    terms = OPTIONS[names[0]] | OPTIONS[names[1]] | {"stress": stress, "buffer": 60}
    if separate:
        plan, terms = (
            plan[plan["kind"] != "a"].copy(),
            terms | {"streets": plan.drop(columns="built")},
        )
        plan["geometry"] = plan.translate(3, 2)
    others = [gg.grow(plan, name, **terms) for name in ("random", "betweenness", "coverage")]
    for name, balance in (("bikeability", 0), ("balanced", 0.5)):
        ours = gg.grow(plan, name, **terms)
        assert objective(ours, balance) > max(objective(other, balance) for other in others)
        if names == ("plain", "tiers"):
            assert ours.links["tier"].is_monotonic_increasing
        if "projects" in names:
            assert ours.links.query("step > 0").groupby("project")["step"].nunique().max() == 1


def test_a_main_road_is_seen_whole():
    """No single piece of the main road beats the way round, but all of it does by far."""
    main = [[(x, 0), (x + 100, 0)] for x in range(0, 500, 100)]
    stubs = [[(x, 0), (x, -50)] for x in range(100, 500, 100)]
    plan = frame([[(0, 0), (0, 200), (500, 200), (500, 0)], *main, *stubs])
    plan["factor"] = [1.1, *[7] * 5, *[1.1] * 4]
    links = gg.grow(plan, "bikeability", stress="factor", trips=frame([[(0, 0), (500, 0)]])).links
    assert links["factor"].tolist()[:5] == [7] * 5


@given(plans(9), st.integers(0, 99), st.sampled_from(["additive", "subtractive"]))
@example(random_plan(5, 6), 0, "additive")
def test_awkward_plans_get_every_link_once_wherever_they_lie(plan, seed, direction):
    plan, stress = with_stress(plan, seed, closed=True)
    terms = AS_DRAWN | {"stress": stress, "built": "built", "project": "project", "cost": "price"}
    trips = some_trips(plan, seed)
    here = gg.grow(plan, direction=direction, trips=trips, **terms).links
    moved = [f.set_geometry(f.translate(123.456, -7654.321)) for f in (plan, trips)]
    there = gg.grow(moved[0], direction=direction, trips=moved[1], **terms).links
    metres = here.groupby("source_row")["length_m"].sum()  # a trip's end may cut a row in two
    assert metres.tolist() == pytest.approx(plan.length.tolist())
    assert here["source_row"].tolist() == there["source_row"].tolist()


def test_shared_stretches_are_paid_once():
    lines = [[(0, 0), (500, 0), (500, 300)], [(0, 0), (500, 0), (900, 0)]]
    plan = frame(lines, route=["a", "b"], factor=7)
    growth = gg.grow(plan, "bikeability", stress="factor", project="route", default_cost_per_m=1)
    assert growth.summary["total_cost"] == pytest.approx(1200)
    assert growth.links["bikeability"].iloc[-1] == pytest.approx(1)


@pytest.mark.parametrize("name", ["coverage", "directness", "betweenness"])
def test_the_papers_strategies_keep_their_orders(name):
    stress, plan = town(1)
    no_cycleways = plan.drop(columns="built")
    for terms in ({}, {"trips": some_trips(plan, 1)}):
        plain = gg.grow(plan, name, **terms).links
        for more in ({"stress": stress}, {"stress": stress, "streets": no_cycleways}):
            links = gg.grow(plan, name, **terms, **more).links
            assert links["link"].tolist() == plain["link"].tolist()
            assert links["directness"].tolist() == plain["directness"].tolist()
            assert links["bikeability"].is_monotonic_increasing


def test_the_optimiser_switching_and_comparing():
    stress, plan = town(2)
    terms = {"stress": stress, "buffer": 60}
    best = gg.optimize(plan, order="link", moves=20_000, **terms)
    assert best.summary["objective"] == pytest.approx(objective(best, 0.5))
    assert best.summary["objective"] >= objective(gg.grow(plan, **terms), 0.5) - 1e-9
    assert len(gg.optimize(plan, front=3, moves=20_000, **terms).front) > 1
    switched = gg.grow(plan, "coverage", then="bikeability", switch_at=0.1, **terms)
    assert objective(switched, 0) > objective(gg.grow(plan, "coverage", **terms), 0)
    comparison = gg.compare(plan, runs=2, balance=0, direction="both", workers=1, **terms)
    assert comparison.summary["strategy"] in ("bikeability", "balanced")
    assert "Bikeability score" in comparison.to_html()
    assert comparison.plot().axes[0].get_ylabel() == "Bikeability AUC"


def test_streets_are_kept_and_drawn(tmp_path):
    growth = gg.grow(
        SAMPLES / "helsinki_routes.gpkg", streets=SAMPLES / "helsinki.gpkg", buffer=100
    )
    saved = gg.load(growth.to_file(tmp_path / "a.gpkg"))
    assert '"streets":[{"label"' in saved.to_html()
    assert len(saved.plot().axes) == 4
    assert saved.curve["bikeability"].iloc[-1] == pytest.approx(1)
