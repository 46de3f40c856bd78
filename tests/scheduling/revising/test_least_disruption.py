"""A revision against the enumeration of every programme, with every kind of rule and edit."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import geogrowth as gg
from tests.scheduling.revising.programmes import programme, street

COUNT, PHASES = 6, 3
NAMES = list("abcdef")
EVERY = np.array(list(product(range(1, PHASES + 2), repeat=COUNT)))
UNFUNDED = PHASES + 1


def random_rules(rng):
    def sometimes(values, odds=0.15):
        return [rng.choice(values) if rng.random() < odds else None for _ in range(COUNT)]

    needs = [rng.choice(NAMES[:at]) if at and rng.random() < 0.2 else None for at in range(COUNT)]
    return {
        "first": sometimes([2, 3]),
        "last": sometimes([2, 3]),
        "needs": needs,
        "ward": list(rng.choice(["east", "west"], COUNT)),
    }


def random_edits(rng):
    rows = []
    for at in rng.permutation(COUNT)[: rng.integers(1, 4)]:
        cells = [
            {"status": "built"},
            {"status": "dropped"},
            {"year": rng.integers(1, PHASES + 1)},
            {"year": rng.integers(1, PHASES + 1)},
            {"cost": 100 * rng.integers(1, 10)},
            {"not_before": rng.integers(2, PHASES + 1)},
            {"deadline": rng.integers(1, PHASES + 1)},
            {"requires": NAMES[rng.integers(at)]} if at else {"cost": 900},
        ]
        rows.append({"id": NAMES[at], **cells[rng.integers(len(cells))]})
    return rows


def enumerated(plan, rows, budgets, terms):
    """Each project's cost, whether it is built, and which of ``EVERY`` programme keep the rules."""
    cost = plan["price"].to_numpy(float).copy()
    first, last, needs = (list(plan[name]) for name in ("first", "last", "needs"))
    built = np.zeros(COUNT, bool)
    keeps = np.ones(len(EVERY), bool)
    dropped = np.zeros(COUNT, bool)
    for row in rows:
        at = NAMES.index(row["id"])
        built[at] = row.get("status") == "built"
        dropped[at] = row.get("status") == "dropped"
        cost[at] = row.get("cost", cost[at])
        first[at] = row.get("not_before", first[at])
        last[at] = row.get("deadline", last[at])
        needs[at] = row.get("requires", needs[at])
        keeps &= EVERY[:, at] == row.get("year", EVERY[:, at])
    keeps &= (EVERY[:, built] == 1).all(axis=1) & (EVERY[:, dropped] == UNFUNDED).all(axis=1)
    cost[built] = 0
    possible = ~dropped
    money = np.cumsum(budgets) if terms["carry_over"] else np.array(budgets)
    for at in np.flatnonzero(~built):
        if pd.notna(first[at]):
            keeps &= EVERY[:, at] >= first[at]
        if pd.notna(last[at]):
            keeps &= EVERY[:, at] <= last[at]
        if pd.notna(needs[at]) and not built[NAMES.index(needs[at])]:
            keeps &= EVERY[:, at] >= EVERY[:, NAMES.index(needs[at])]
    for phase in range(1, PHASES + 1):
        spent = (phase >= EVERY if terms["carry_over"] else phase == EVERY) @ cost
        keeps &= spent <= money[phase - 1] + 1e-6
    if terms.get("district_share"):
        earliest = [
            int(first[at]) if pd.notna(first[at]) and not built[at] else 1 for at in range(COUNT)
        ]
        for at in np.flatnonzero(~built):  # each needs only earlier ones
            if pd.notna(needs[at]) and not built[needed := NAMES.index(needs[at])]:
                earliest[at] = max(earliest[at], earliest[needed])
                possible[at] &= possible[needed]
            possible[at] &= cost[at] <= money[earliest[at] - 1 :].max()
        to_spend = min(sum(budgets), cost[possible].sum())
        for ward in set(plan["ward"]):
            own = cost * (plan["ward"] == ward).to_numpy()
            floor = terms["district_share"] * to_spend * own.sum() / cost.sum()
            keeps &= (EVERY < UNFUNDED) @ own >= floor - 1e-6
    return cost, built, keeps


def disruption(phase, promised, cost, built):
    is_promised = (promised < UNFUNDED) & ~built
    weight = is_promised * (1 + cost / cost[is_promised].mean())
    return (np.where(phase == UNFUNDED, PHASES + 3, phase) - promised).clip(0) @ weight


def phases_of(result):
    return result.projects.set_index("id")["phase"].reindex(NAMES, fill_value=1).to_numpy()


@settings(max_examples=26)
@given(st.integers(0, 10**6), st.booleans(), st.sampled_from([None, None, 0.6]))
def test_the_disruption_is_the_least_there_is(seed, carry_over, share):
    rng = np.random.default_rng(seed)
    plan = street(list(100.0 * rng.integers(2, 9, COUNT)), **random_rules(rng))
    terms = {"carry_over": carry_over, "districts": "ward", "district_share": share}
    rules = {"not_before": "first", "deadline": "last", "requires": "needs"}
    try:
        adopted = programme(plan, budget=[1000] * PHASES, moves=10, **rules, **terms)
    except gg.InputError:
        assume(False)
    rows = random_edits(rng)
    budgets = [1000] * PHASES if rng.random() < 0.6 else list(100 * rng.integers(5, 13, PHASES))
    cost, built, keeps = enumerated(plan, rows, budgets, terms)
    if not keeps.any():
        with pytest.raises(gg.InputError, match="cannot all be kept"):
            gg.revise(adopted, edits=pd.DataFrame(rows), budget=budgets)
        return
    revised = gg.revise(adopted, edits=pd.DataFrame(rows), budget=budgets)
    promised, found = phases_of(adopted), phases_of(revised)
    assert keeps[(found == EVERY).all(axis=1)].item()
    least = disruption(EVERY[keeps], promised, cost, built)
    assert disruption(found, promised, cost, built) == pytest.approx(least.min())
    fewest = (EVERY[keeps][least < least.min() + 1e-9] < promised)[:, ~built].sum(axis=1).min()
    forward = revised.changes[revised.changes["change"].isin(["earlier", "comes in"])]
    assert (~forward["cause_code"].str.startswith("free_money")).sum() == fewest
    old_cost = plan["price"].to_numpy()
    changed = ~built & ((found != promised) | (cost != old_cost))
    assert set(revised.changes["id"]) == set(np.array(NAMES)[changed])


def test_a_better_tier_does_not_slip_for_a_worse():
    plan = street([600.0, 200.0, 200.0], tier=["x", "y", "y"])
    terms = {"budget": [1000, 1000]}
    by_cost = gg.revise(programme(plan, **terms), budget=[600, 1000])
    by_tier = gg.revise(programme(plan, priority="tier=x,y", **terms), budget=[600, 1000])
    assert set(by_cost.changes["id"]) == {"a"}
    assert set(by_tier.changes["id"]) == {"b", "c"}


def test_what_would_be_left_as_a_scrap_waits_unless_it_is_due():
    plan = street([100.0] * 4, first=[1, 1, 1, 2])
    adopted = programme(plan, budget=[300, 300], min_piece=200, not_before="first")
    late = pd.DataFrame({"id": ["b", "c"], "year": [2, 2]})
    revised = gg.revise(adopted, edits=late, budget=[300, 400])
    assert revised.changes["cause"].iloc[-1] == (
        "moved to phase 2, as it would be a piece of network too short to ride"
    )
    due = pd.concat([late, pd.DataFrame({"id": ["a"], "deadline": [1]})])
    assert set(gg.revise(adopted, edits=due).changes["id"]) == {"b", "c"}
