"""No scraps, and a ranking that reads as a growing network."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import geogrowth as gg
from tests.plans import AS_DRAWN, frame, random_plan
from tests.scheduling.towns import scraps

GRID = [[(0, y), (2000, y)] for y in (0, 1000, 2000)] + [
    [(x, 0), (x, 2000)] for x in (0, 1000, 2000)
]
TOWN = frame(
    [*GRID, [(6000, 5000), (6010, 5000)], [(-3000, 5000), (-3020, 5000)]],
    name=[*"ABCDEF", "Scrap", "Scrap Two"],
)


def test_scraps_come_last_and_are_counted():
    schedule = gg.schedule(TOWN, moves=200)
    assert set(schedule.projects["name"][-2:]) == {"Scrap", "Scrap Two"}
    assert schedule.projects["funded"].all()
    assert any(w.startswith("2 projects must wait") for w in schedule.summary["warnings"])
    assert (
        gg.schedule(TOWN, moves=200, min_piece=0, balance=1)
        .projects.set_index("name")
        .loc["Scrap", "phase"]
        == 1
    )


@pytest.mark.parametrize("rule", ["deadline", "requires", "district_share"])
def test_a_rule_forces_a_scrap(rule):
    town = TOWN.assign(last=[*[None] * 6, 2, None], needs=["Scrap", *[None] * 7])
    town["ward"] = [*["town"] * 6, "village", "town"]
    terms = {"project": "name", "budget": [4100] * 2, "districts": "ward", "moves": 200}
    given = {"deadline": "last", "requires": "needs", "district_share": 0.9}
    forcing = {rule: given[rule]} | ({"priority": "name=A"} if rule == "requires" else {})
    phase = gg.schedule(town, **terms, **forcing).projects.set_index("name")["phase"]
    assert phase["Scrap"] == (1 if rule == "requires" else 2) and phase["Scrap Two"] == 3


def test_a_budget_too_small_for_a_piece_grows_one_piece():
    street = frame([[(x, 0), (x + 100, 0)] for x in range(0, 2000, 100)], route=range(20))
    schedule = gg.schedule(street, project="route", budget=[300] * 4, balance=1, moves=200)
    assert (
        schedule.phases.query("funded")[["length_m", "components"]].values.tolist()
        == [[300, 1]] * 4
    )


def test_with_streets_any_piece_is_allowed():
    terms = {"stress": "highway", "moves": 20, "budget": [2100]}
    assert gg.schedule(TOWN.assign(highway="primary"), **terms)._options["min_piece"] == 0


def pieces_of_lattice(seed, count):
    plan = random_plan(seed, count, lattice=True)
    return plan.assign(route=[f"p{at}" for at in range(len(plan))], built=False)


@settings(max_examples=12)
@given(st.integers(0, 10**6), st.sampled_from([200, 300]), st.sampled_from([300, 400]))
def test_it_finds_the_best_first_phase_that_has_no_scrap(seed, least, budget):
    plan = pieces_of_lattice(seed, 7)
    links = gg.check(plan, **AS_DRAWN).links
    discs, best = links.buffer(70, quad_segs=16), 0.0
    for chosen in map(np.array, product([False, True], repeat=len(plan))):
        if (
            0 < chosen.sum() * 100 <= budget
            and scraps(links.assign(phase=2 - chosen), 1, least).empty
        ):
            best = max(best, discs[chosen].union_all().area)
    assume(best)
    terms = {"project": "route", "budget": [budget], "buffer": 70, "balance": 1} | AS_DRAWN
    schedule = gg.schedule(plan, min_piece=least, **terms)
    if scraps(schedule.links, 1, least).empty:
        assert schedule.phases["coverage_m2"][0] == pytest.approx(best)
    else:  # only once all that could be sound is built
        assert set(scraps(schedule.links, 2, least).index) >= set(
            schedule.links.query("phase == 2").index
        )


@settings(max_examples=35)
@given(
    st.integers(0, 10**6),
    st.sampled_from([{"phases": 2}, {"budget": 400}, {"budget": [300, 500]}]),
    st.booleans(),
)
def test_a_scrap_stands_only_once_all_that_is_sound_does(seed, money, tiers):
    plan = pieces_of_lattice(seed, 11).assign(built=lambda plan: plan.index == 0)
    terms = {"project": "route", "built": "built", "buffer": 100, "moves": 40} | AS_DRAWN
    schedule = gg.schedule(plan, priority="tier=a,b" if tiers else None, **terms, **money)
    links, last = schedule.links.reset_index(drop=True), schedule.summary["funded_phases"]
    always_scraps = set(scraps(links, last + 1, 300).index)
    for phase in range(1, last + 1):
        found = set(scraps(links, phase, 300).index)
        assert found <= always_scraps
        assert not found or set(links.index[links["phase"] > phase]) <= always_scraps
    assert links["funded"].all() or isinstance(money["budget"], list)


@given(st.integers(0, 10**6), st.sampled_from([0, 300]))
def test_each_project_touches_what_stands_unless_none_of_its_phase_does(seed, least):
    plan = pieces_of_lattice(seed, 10)
    terms = {"project": "route", "phases": 2, "buffer": 100, "moves": 40} | AS_DRAWN
    schedule = gg.schedule(plan, min_piece=least, **terms)
    links, nodes = schedule.links.reset_index(drop=True), set()
    for at, link in links.iterrows():
        rest = links[at:].query(f"phase == {link['phase']}")
        rest = rest.drop(scraps(links, link["phase"], least).index, errors="ignore")
        if not {link["from_node"], link["to_node"]} & nodes:
            assert not nodes & {*rest["from_node"], *rest["to_node"]}
        nodes |= {link["from_node"], link["to_node"]}
    assert not schedule.projects["reason"].str.match("starts a new piece").any()


def test_a_new_piece_opens_with_its_weightiest_project():
    lines = [[(0, 0), (30, 0)], [(30, 0), (1030, 0)], [(1030, 0), (1300, 0)]]
    plan = frame(lines, route=["stub", "main", "tail"])
    assert gg.schedule(plan, project="route", phases=1, moves=9).projects["name"][0] == "main"


@pytest.mark.parametrize("name", ["gent.geojson", "san_jose.zip"])
def test_published_plans_begin_with_no_scrap(data, name):
    schedule = gg.schedule(data / "plans" / name, moves=60)
    assert pd.concat([scraps(schedule.links, phase, 900) for phase in (1, 2, 3)]).empty
    assert schedule.projects["length_m"][:10].min() > 400
