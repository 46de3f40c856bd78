from functools import cache

import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import geogrowth as gg
from geogrowth.api.options import Options, described
from geogrowth.api.problem_setup import set_up
from geogrowth.optimizer import search
from geogrowth.optimizer.annealing import Annealer
from geogrowth.optimizer.stretch import RoundedProblem
from geogrowth.strategies.registry import order_items
from geogrowth.strategies.selector import StrategySettings
from tests.conftest import ROOT
from tests.oracle import raw_aucs
from tests.plans import AS_DRAWN, AWKWARD, plans, random_plan
from tests.rules import assert_allowed_and_best, assert_curves_match, oracle_of, steps_of

SAMPLES = ROOT / "sample_data"


def objective(growth, balance=0.5):
    summary = growth.summary
    return (
        balance * (summary["raw_auc_coverage"] or 0) + (1 - balance) * summary["raw_auc_directness"]
    )


def enumerated(growth, balance, gap=1):
    oracle, built = oracle_of(growth), steps_of(growth)[0]
    state = cache(
        lambda links: (oracle.spent(links), oracle.coverage(links), oracle.directness(links))
    )
    touches = cache(oracle.touches)

    def orders(states):
        now = states[-1]
        if now == oracle.all:
            yield [state(links) for links in states if links]
        for link in oracle.all - now:
            if not now or touches((link,), now):
                yield from orders([*states, now | {link}])

    values = (raw_aucs(*zip(*curve, strict=True), gap) for curve in orders([frozenset(built)]))
    return max(balance * coverage + (1 - balance) * directness for coverage, directness in values)


@settings(max_examples=15)
@given(
    plans(7, connected=True, lattice=False), st.sampled_from([0, 0.4, 1]), st.sampled_from([1, 10])
)
def test_it_finds_the_optimum_of_enumeration(plan, balance, gap):
    assume((~plan["built"]).sum() > 1)
    options = {"balance": balance, "discount": gap, "cost": "price", "built": "built"}
    growth = gg.optimize(plan, buffer=70, **options, **AS_DRAWN)
    assert objective(growth, balance) == pytest.approx(enumerated(growth, balance, gap), abs=1e-9)


def test_on_nine_links_annealing_alone_finds_it_too(monkeypatch):
    plan = gg.stylized("distorted-grid", size=3, seed=2).iloc[:9]
    growth = gg.optimize(plan, buffer=70)
    best = enumerated(growth, 0.5)
    assert objective(growth) == pytest.approx(best, abs=1e-9)
    monkeypatch.setattr(search, "is_tiny", lambda problem: False)
    assert objective(gg.optimize(plan, buffer=70)) == pytest.approx(best, abs=1e-9)


@settings(max_examples=16)
@given(st.integers(0, 999), st.booleans(), st.lists(st.booleans(), min_size=4, max_size=4))
def test_results_keep_the_rules_are_exact_and_never_worse(seed, lattice, flags):
    plan = random_plan(seed, 18 if lattice else 30, lattice=lattice)
    options = {"cost": "price", "priority": "tier=a,b", "project": "project"}
    options["allow_disconnected"] = True
    options = {name: options[name] for name, on in zip(options, flags, strict=True) if on}
    options |= {"buffer": 70, "built": "built", **AS_DRAWN}
    growth = gg.optimize(plan, moves=8000, **options)
    oracle, connected = oracle_of(growth), "allow_disconnected" not in options
    assert_allowed_and_best(
        growth, oracle, tiers="priority" in options, connected=connected, compete=True
    )
    assert_curves_match(growth, oracle)
    assert objective(growth) >= objective(gg.grow(plan, **options)) - 1e-9


@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_plans(name):
    growth = gg.optimize(AWKWARD[name], buffer=70, front=3, **AS_DRAWN)
    assert sorted(growth.links["source_row"]) == list(range(len(AWKWARD[name])))
    assert growth.front["chosen"].sum() == 1


@pytest.mark.parametrize(
    "more",
    [
        {},
        {"built": "built", "cost": "cost", "discount": 10, "project": "project"},
        {"demand": SAMPLES / "helsinki_homes.gpkg", "trips": SAMPLES / "helsinki_trips.csv"},
        {"built": "built", "priority": "tier=main,district,local"},
        {"built": "built", "cost": "cost", "project": "project", "overlapping": True},
    ],
)
def test_the_gain_that_annealing_adds_up_is_the_true_one(more):
    defaults = {name: option.default for name, (_, option) in described(Options).items()}
    plan = gg.read(SAMPLES / "helsinki_plan.gpkg")
    if more.get("overlapping"):
        plan = pd.concat([plan, plan[::3].assign(project=np.roll(plan["project"][::3], 1))])
    problem = set_up(plan, defaults | {"buffer": 100} | more, []).problem
    items = order_items(problem, StrategySettings("random"), 0).items
    span = slice(0 if not more else 5, len(items))
    setting = RoundedProblem(problem, problem.cells(1500))
    annealer = Annealer(setting, items, span, 0.4, np.random.default_rng(0))
    annealer.anneal(1e-5, 3000, np.inf)
    after = items.copy()
    after[span], gain = annealer.now
    old, new = (
        search.Search(problem, order, 0.4, 0, print, True).found[0] for order in (items, after)
    )
    assert gain > 0.005
    assert new.value(0.4) - old.value(0.4) == pytest.approx(gain, abs=3e-4)


def test_it_beats_the_papers_hand_made_order_on_both_scores():
    summary = gg.optimize(gg.stylized("grid"), buffer=152, moves=150_000).summary
    assert summary["auc_coverage"] > 0.87
    assert summary["auc_directness"] > 0.80438  # greedy directness; manual H has 0.797


def test_a_network_too_large_for_one_matrix_is_improved_in_pieces():
    plan = gg.stylized("distorted-grid", size=27)
    plan["poor"] = gg.grow(plan, "random-frontier", buffer=100).links["step"]
    growth = gg.optimize(plan, order="poor", buffer=100, moves=6000)
    assert objective(growth) > objective(gg.evaluate(plan, order="poor", buffer=100)) + 0.002
    assert (growth.links["components"] == 1).all()


def test_the_users_order_is_the_start():
    plan = gg.stylized("distorted-grid", size=6)
    plan["mine"] = gg.grow(plan, "random", buffer=100).links["step"]
    kept = gg.optimize(plan, order="mine", buffer=100, moves=0)
    assert kept.links["mine"].is_monotonic_increasing
    assert (
        objective(gg.optimize(plan, order="mine", buffer=100, moves=9000)) > objective(kept) + 0.02
    )


def test_a_scattered_order_is_made_connected():
    plan = gg.stylized("grid", size=5).assign(year=np.random.default_rng(0).integers(3, size=40))
    growth = gg.optimize(plan, order="year", balance=1, buffer=100, moves=0)
    assert (growth.links["components"] == 1).all()
    assert "breaks the rule of connected growth" in " ".join(growth.summary["warnings"])


def test_ctrl_c_keeps_the_best_so_far():
    def interrupt(stage, done, total):
        if stage == "Optimizing" and done > 300:
            raise KeyboardInterrupt

    plan = gg.stylized("distorted-grid", size=6)
    summary = gg.optimize(plan, order="link", buffer=100, moves=90_000, progress=interrupt).summary
    assert summary["interrupted"]
    assert summary["objective"] > summary["start_objective"]


def test_ctrl_c_during_the_last_scoring_of_a_large_network_keeps_the_search():
    seen = []

    def interrupt(stage, done, total):
        if seen[-1:] == [("Optimizing", 1000)] and stage != "Optimizing":
            seen.append(("Interrupted", 0))
            raise KeyboardInterrupt
        seen.append((stage, done))

    plan = gg.stylized("distorted-grid", size=27)
    plan["poor"] = gg.grow(plan, "random-frontier", buffer=100).links["step"]
    options = {"order": "poor", "buffer": 100, "moves": 2500}
    summary = gg.optimize(plan, **options, progress=interrupt).summary
    assert summary["interrupted"]
    assert summary["objective"] == gg.optimize(plan, **options).summary["objective"]
    assert summary["objective"] > summary["start_objective"]


def test_a_front_is_non_dominated_and_each_of_its_orders_scores_as_it_says(tmp_path):
    plan = gg.stylized("distorted-grid", size=6)
    growth = gg.optimize(plan, buffer=100, front=4, moves=60_000)
    growth = gg.load(growth.to_file(tmp_path / "front.gpkg"))
    front = growth.front
    assert len(front) == 4
    assert (np.diff(front["raw_auc_coverage"]) > 0).all()
    assert (np.diff(front["raw_auc_directness"]) < 0).all()
    assert front[front["chosen"]]["auc_coverage"].item() == growth.summary["auc_coverage"]
    for row in front.itertuples():
        again = gg.evaluate(growth.links_of(row.solution), order="step", buffer=100).summary
        assert again["auc_coverage"] == pytest.approx(row.auc_coverage, abs=1e-9)
        assert again["auc_directness"] == pytest.approx(row.auc_directness, abs=1e-9)
