"""Every strategy and option against the plain oracle, link by link."""

from itertools import pairwise

import numpy as np
import pytest
import shapely
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import geogrowth as gg
from tests.oracle import ends, raw_aucs
from tests.plans import AS_DRAWN, AWKWARD, CRS, ORIGIN, frame, plans, random_plan
from tests.rules import (
    assert_allowed_and_best,
    assert_curves_match,
    oracle_of,
    score_of,
    steps_of,
)

SCORED = ["coverage", "directness", "relative-directness", "closeness", "betweenness"]
OTHERS = ["balanced", "adaptive-coverage", "random", "random-frontier"]
DIRECTIONS = ["additive", "subtractive"]
few = settings(max_examples=12)


def checked(plan, strategy, direction="additive", known=None, **options):
    growth = gg.grow(plan, strategy, direction=direction, buffer=70, **AS_DRAWN, **options)
    assert sorted(growth.links["source_row"]) == list(range(len(plan)))
    oracle = oracle_of(growth, **(known or {}))
    score = score_of(strategy, oracle, adding=direction == "additive", priced="cost" in options)
    connected = not options.get("allow_disconnected")
    compete = strategy == "balanced" or "demand" in options or "trips" in options
    assert_allowed_and_best(
        growth, oracle, score, tiers="priority" in options, connected=connected, compete=compete
    )
    assert_curves_match(growth, oracle)
    return growth


@pytest.mark.parametrize("direction", DIRECTIONS)
@pytest.mark.parametrize("strategy", SCORED + OTHERS)
class TestEveryStrategy:
    @given(plan=plans(), seed=st.integers(0, 9))
    def test_on_random_multigraphs(self, strategy, direction, plan, seed):
        checked(plan, strategy, direction, built="built", seed=seed)

    def test_on_awkward_plans(self, strategy, direction):
        for plan in AWKWARD.values():
            checked(plan, strategy, direction)

    @few
    @given(plan=plans(), flags=st.lists(st.booleans(), min_size=4, max_size=4))
    def test_with_costs_tiers_projects_and_no_connectedness(self, strategy, direction, plan, flags):
        options = {"cost": "price", "priority": "tier=a,b", "project": "project"}
        options["allow_disconnected"] = True
        options = {name: options[name] for name, on in zip(options, flags, strict=True) if on}
        growth = checked(plan, strategy, direction, built="built", **options)
        if "project" in options:
            named = growth.links.query("project != '' and step > 0").groupby("project")
            assert (named[["step", "phase"]].nunique() == 1).all(axis=None)

    @few
    @given(plan=plans(), seed=st.integers(0, 99), projects=st.booleans())
    def test_with_demand_and_trips(self, strategy, direction, plan, seed, projects):
        rng = np.random.default_rng(seed)
        places = shapely.points(rng.uniform(0, 400, (30, 2)) + ORIGIN)
        zones = rng.choice([0, 4, 30])
        places[:zones] = shapely.buffer(places[:zones], 90, quad_segs=2)
        places[:zones] = shapely.difference(places[:zones], shapely.buffer(places[:zones], -50))
        weights = rng.integers(1, 9, 30)
        demand = type(plan)({"people": weights}, geometry=places, crs=CRS)
        nodes = sorted({end for line in plan.geometry for end in ends(line)})
        assume(len(nodes) > 1)
        pairs = [rng.choice(len(nodes), 2, replace=False) for _ in range(8)]
        trips = [(nodes[a], nodes[b], int(rng.integers(1, 9))) for a, b in pairs]
        lines = frame([np.array(t[:2]) - ORIGIN for t in trips], count=[t[2] for t in trips])
        known = {"demand": list(zip(places, weights, strict=True)), "trips": trips}
        options = {
            "demand": demand,
            "demand_weight": "people",
            "trips": lines,
            "trips_distance": 0.01,
        }
        if projects:
            options["project"] = "project"
        checked(plan, strategy, direction, known, built="built", **options)


@pytest.mark.parametrize("strategy", ["directness", "coverage"])
@pytest.mark.parametrize("direction", DIRECTIONS)
def test_remembered_scores_stay_right_on_a_larger_plan_with_many_fragments(strategy, direction):
    plan = gg.stylized("distorted-grid", size=6, seed=3)
    checked(plan, strategy, direction, built=np.random.default_rng(1).random(len(plan)) < 0.4)


@pytest.mark.parametrize("sample", [None, 2], ids=["all searches", "few searches"])
@given(plan=plans(30))
def test_parts_begin_longest_first_at_their_most_central_link(sample, plan):
    growth = gg.grow(plan, "random", sample=sample, **AS_DRAWN)
    oracle, links = oracle_of(growth), growth.links
    closeness, lengths = oracle.closeness(), []
    starts = [*np.flatnonzero(links["reason"] == "starts a new part"), len(links)]
    assert len(starts) - 1 == oracle.components(oracle.all)
    for first, last in pairwise(starts):
        assert closeness[first] == pytest.approx(max(closeness[first:last]), rel=1e-8)
        lengths.append(round(links["length_m"].iloc[first:last].sum(), 4))
    assert lengths == sorted(lengths, reverse=True)


@pytest.mark.parametrize("direction", DIRECTIONS)
@few
@given(plan=plans(14, connected=True, lattice=False))
def test_the_adaptive_buffer_follows_its_rule(direction, plan):
    growth = gg.grow(plan, "adaptive-coverage", direction=direction, buffer=60, **AS_DRAWN)
    oracle, adding = oracle_of(growth), direction == "additive"
    steps, buffer_at = steps_of(growth)[1], {}
    standing, buffer = (set(), 120) if adding else (oracle.all, 30)
    for item in steps if adding else reversed(steps):
        buffer_at[frozenset(standing)] = buffer
        change = abs(oracle.coverage(standing ^ item, buffer) - oracle.coverage(standing, buffer))
        ratio = change / (oracle.coverage(item, buffer) - np.pi * buffer**2)
        if adding and ratio < 0.1:
            buffer = max(buffer / 2, 30)
        if not adding and ratio > 0.9:
            buffer = min(buffer * 2, 120)
        standing = standing ^ item

    def score(before, after, item):
        buffer = buffer_at[frozenset(before)]
        return (oracle.coverage(after, buffer) - oracle.coverage(before, buffer)) / oracle.spent(
            item
        )

    assert_allowed_and_best(growth, oracle, score)


@few
@given(plan=plans(9))
def test_lookahead_takes_the_start_of_the_best_chain(plan):
    growth = gg.grow(plan, "directness", lookahead=3, built="built", **AS_DRAWN)
    oracle = oracle_of(growth)

    def best(standing, last, depth):
        onward = [link for link in oracle.all - standing if depth and oracle.touches([link], last)]
        values = [best(standing | {link}, [link], depth - 1) for link in onward]
        return max(values) if values else oracle.directness(standing)

    assert_allowed_and_best(growth, oracle, lambda before, after, item: best(after, item, 2))


@pytest.mark.parametrize("share", [None, 0.3])
def test_switching(share):
    plan = gg.stylized("distorted-grid", size=5)
    growth = gg.grow(plan, "coverage", then="directness", switch_at=share, buffer=150)
    oracle = oracle_of(growth)
    first, second, used = score_of("coverage", oracle), score_of("directness", oracle), set()

    def score(before, after, item):
        measure, due = (oracle.spent, share) if share else (oracle.coverage, 1 - 1e-9)
        rule = second if measure(before) >= due * measure(oracle.all) else first
        used.add(rule)
        return rule(before, after, item)

    assert_allowed_and_best(growth, oracle, score)
    assert used == {first, second}


@given(plan=plans(), seed=st.integers(0, 99), gap=st.sampled_from([None, 10]))
def test_any_given_order_is_measured_and_explained_as_the_oracle_does(plan, seed, gap):
    plan["when"] = np.random.default_rng(seed).integers(0, len(plan), len(plan))
    growth = gg.evaluate(plan, order="when", built="built", buffer=70, discount=gap, **AS_DRAWN)
    oracle, curve, summary = oracle_of(growth), growth.curve, growth.summary
    assert_curves_match(growth, oracle)
    assert growth.links.query("step > 0")["when"].is_monotonic_increasing
    for at, link in enumerate(growth.links.itertuples()):
        if link.step:
            before, after = range(at), range(at + 1)
            gain = oracle.coverage(after) - oracle.coverage(before)
            assert link.coverage_gain_m2 == pytest.approx(gain, abs=1e-4)
            gain = oracle.directness(after) - oracle.directness(before)
            assert link.directness_gain == pytest.approx(gain, abs=1e-9)
            new_nodes = len(oracle.graph(after)) - len(oracle.graph(before))
            reason = {1: "starts a new part", -1: "joins two fragments"}.get(
                oracle.components(after) - oracle.components(before),
                "extends the network" if new_nodes else "closes a loop",
            )
            assert link.reason == reason
    if len(curve) > 1:
        x, *ys = (curve[name].tolist() for name in ("built_length_m", "coverage", "directness"))
        found = summary["raw_auc_coverage"] or 0, summary["raw_auc_directness"]
        assert found == pytest.approx(raw_aucs(x, *ys, gap or 1), abs=1e-9)


@pytest.mark.parametrize("buffer", [0.5, 50, 100, 150, 5000])
def test_coverage_where_buffers_share_edges_or_dwarf_the_links(buffer):
    for plan in (gg.stylized("grid-diagonal", size=4), random_plan(5, 20), AWKWARD["hairpin"]):
        growth = gg.grow(plan, "random", buffer=buffer, **AS_DRAWN)
        assert_curves_match(growth, oracle_of(growth))
