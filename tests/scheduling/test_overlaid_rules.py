"""No rule is dropped, "impossible" is true, and a refusal's remedy works: against brute force."""

import re

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import geogrowth as gg
from geogrowth.readers.cells.values import CommaNames
from tests.plans import frame
from tests.scheduling.towns import RULES, broken_rules, can_be_built, random_town

TERMS = RULES | {"buffer": 60, "moves": 20, "balance": 1, "snap": 0, "cost_per_m": "rate"}
seeds = st.integers(0, 10**6)
budgets = st.lists(st.sampled_from([100, 200, 300, 400, 600]), min_size=3, max_size=3)


def attempt(town, **terms):
    """The schedule and None, or None and the refusal."""
    try:
        return gg.schedule(town, **TERMS | terms), None
    except gg.InputError as error:
        assert "cannot all be kept" in str(error)
        return None, str(error)


def assert_sound(town, schedule, budget=None):
    if not any("does not wait" in warning for warning in schedule.summary["warnings"]):
        assert broken_rules(town, schedule, 3) == []
    funded = schedule.phases.query("funded and phase > 0")
    assert budget is None or (funded["cost"] <= np.array(budget) + 1e-6).all()


@settings(max_examples=70)
@given(seeds, budgets, st.sampled_from([None, "tier=a,b"]))
def test_routes_that_share_stretches_are_refused_only_if_nothing_keeps_their_rules(
    seed, budget, tiers
):
    town = random_town(seed, odds=0.4)
    schedule, refusal = attempt(town, project="name", budget=budget, priority=tiers)
    if schedule is None:
        assert not can_be_built(town, budget), refusal
    else:
        assert_sound(town, schedule, budget)


def without_overlaps(town):
    """The rows that share no stretch, each cut into its blocks."""
    alone = [
        town.drop(at).intersection(line).length.sum() == 0 for at, line in town.geometry.items()
    ]
    town = town[alone]
    return town.assign(needs=town["needs"].where(town["needs"].isin(town["name"])))


@settings(max_examples=35)
@given(seeds, budgets, st.sampled_from([None, 300, 1000]))
def test_corridors_make_no_conflict_that_the_rows_do_not_have(seed, budget, length):
    town = without_overlaps(random_town(seed, routes=5, size=4, odds=0.45))
    assume(len(town))
    schedule, refusal = attempt(town, budget=budget, project_length=length)
    if schedule is None:
        assert not can_be_built(town, budget), refusal
    else:
        assert_sound(town, schedule, budget)


@settings(max_examples=35)
@given(seeds, budgets, st.booleans())
def test_rows_drawn_over_each_other_keep_their_dates(seed, budget, some_projects):
    town = random_town(seed, routes=5).assign(needs=None)
    town["route"] = town["name"].where(some_projects & (town.index % 2 == 0))
    schedule, _ = attempt(town, project="route", budget=budget)
    assume(schedule is not None)
    assert_sound(town, schedule, budget)


@settings(max_examples=35)
@given(seeds, st.sampled_from([None, "tier=a,b"]))
def test_equal_phases_are_refused_only_for_dates_and_build_everything(seed, tiers):
    town = random_town(seed, odds=0.4)
    schedule, refusal = attempt(town, project="name", phases=3, priority=tiers)
    if schedule is None:
        assert "budget" not in refusal and not can_be_built(town, [10**6] * 3)
    else:
        assert schedule.links["funded"].all()
        assert_sound(town, schedule)


@settings(max_examples=35)
@given(seeds, st.sampled_from([None, "name"]), st.booleans(), st.sampled_from([None, 0.9]))
def test_every_remedy_works(seed, project, open_ended, share):
    town = random_town(seed, routes=6, size=4, odds=0.5).assign(needs=None)
    terms = {"project": project, "budget": 200 if open_ended else [200, 300, 200]}
    terms |= {"districts": "tier", "district_share": share}
    _, refusal = attempt(town, **terms)
    assume(refusal is not None)
    remedy, tries = refusal.partition("To free them,")[2], []
    if "leave out district_share" in remedy:
        terms["district_share"] = None
    if found := re.search(r"raise the budget by ([\d,]+)", remedy):
        raised = np.add(terms["budget"], int(found[1].replace(",", ""))).tolist()
        tries.append((town, terms | {"budget": raised}))
    if found := re.search(r"lower district_share= to ([\d.]*\d)", remedy):
        tries.append((town, terms | {"district_share": float(found[1])}))
    if found := re.search(r"remove the deadlines? of (.*)", remedy):
        freed = town["name"].isin(re.findall(r"r\d", found[1]))
        tries.append((town.assign(last=town["last"].mask(freed)), terms))
    assert tries, refusal
    for plan, changed in tries:
        assert attempt(plan, **changed)[1] is None, refusal


def year_of(schedule, name):
    return schedule.projects.set_index("name").loc[name, "year"]


@pytest.mark.parametrize("project", ["route", None])
@pytest.mark.parametrize("order", [[0, 1, 2], [1, 0, 2]])
def test_a_stretch_fixed_by_a_row_on_top_waits(project, order):
    lines = [[(0, 0), (300, 0)], [(100, 0), (200, 0)], [(1000, 0), (1300, 0)]]
    plan = frame(lines, route=["A", "Sewer", "B"], sewer=[None, 2029, None]).iloc[order]
    terms = {"not_before": "sewer", "deadline": "sewer", "budget": [300] * 3, "start_year": 2027}
    links = gg.schedule(plan, project=project, buffer=30, moves=20, **terms).links
    assert links["year"][links.within(plan.geometry[1].buffer(1))].tolist() == [2029]


def test_a_partly_built_street_is_still_required():
    lines = [[(0, 0), (100, 0)], [(100, 0), (100, 300)], [(1000, 0), (1300, 0)]]
    plan = frame(lines, name=["Brücke", "BRUCKE", "Far"], route=[None, "P1", "P2"])
    plan = plan.assign(built=[1, 0, 0], needs=[None, None, "brücke"])
    terms = {"project": "route", "built": "built", "budget": [300, 300], "balance": 1}
    schedule = gg.schedule(plan, requires="needs", buffer=100, moves=50, **terms)
    assert schedule.projects["name"].tolist() == ["P1", "P2"]


def test_the_cheap_route_pays_for_the_trunk():
    lines = [[(0, 0), (1000, 0), (1000, 100)], [(0, 0), (1000, 0), (1000, -100)]]
    plan = frame(lines, route=["Cheap", "Dear"], rate=[100, 1000], last=[1, None])
    terms = {"project": "route", "cost_per_m": "rate", "deadline": "last", "moves": 20}
    first = gg.schedule(plan, budget=[120_000] * 2, **terms).projects.iloc[0]
    assert (first["name"], first["phase"], first["cost"]) == ("Cheap", 1, pytest.approx(110_000))


def test_a_corridor_makes_no_circle():
    lines = [[(0, 0), (300, 0)], [(300, 0), (600, 0)], [(0, 1000), (600, 1000)]]
    plan = frame(lines, name=["Alpha", "Gamma", "Beta"], needs=["Beta", None, "Gamma"])
    terms = {"requires": "needs", "project_length": 600, "buffer": 100, "moves": 20}
    assert gg.schedule(plan, budget=[1200] * 2, **terms).links["phase"].tolist() == [1, 1, 1]


def test_a_long_circle_has_a_short_error():
    count = 400
    plan = frame([[(100 * n, 0), (100 * n + 100, 0)] for n in range(count)])
    plan = plan.assign(route=[f"p{n}" for n in range(count)])
    with pytest.raises(gg.InputError, match="through 400 projects") as error:
        gg.schedule(plan.assign(needs=np.roll(plan["route"], 1)), project="route", requires="needs")
    assert len(str(error.value)) < 300


def test_a_list_of_names_is_read_in_one_pass():
    looked_at = []
    names = CommaNames(
        ["Main St, north", "a, b, c"], lambda text: looked_at.append(text) or text.strip()
    )
    assert names.split("a, b, Main St, north,a, b, c") == ["a", "b", "Main St, north", "a, b, c"]
    looked_at.clear()
    assert len(names.split(",".join(["a"] * 50_000))) == len(looked_at) == 50_000


def test_in_a_phase_of_several_years_a_project_has_its_own_year():
    plan = frame([[(x, 0), (x + 300, 0)] for x in (0, 1000)], route=["late", "free"])
    plan = plan.assign(first=[2029, None], last=[None, 2027], needs=[None, "late"])
    terms = {"project": "route", "start_year": 2027, "years_per_phase": 3, "budget": [600]}
    terms |= {"not_before": "first", "buffer": 50, "moves": 20}
    schedule = gg.schedule(plan, **terms)
    assert schedule.projects[["name", "year"]].values.tolist() == [["free", 2027], ["late", 2029]]
    assert schedule.links["year"].tolist() == [2027, 2029]
    assert year_of(gg.schedule(plan, requires="needs", **terms), "free") == 2029
    with pytest.raises(
        gg.InputError, match=r"'free' is due by 2027.*remove the deadline of 'free'"
    ):
        gg.schedule(plan, requires="needs", deadline="last", **terms)


def test_errors_name_the_project_and_a_rule_that_binds_nothing_is_told_of():
    plan = frame([[(0, 0), (300, 0)], [(300, 0), (600, 0)]], route=["Mill Lane", "Oak Road"])
    for column, cell in (("deadline", "soon"), ("requires", "nothing"), ("cost", None)):
        with pytest.raises(gg.InputError, match="concerns 'Oak Road'"):
            first = 5 if column == "cost" else None
            gg.schedule(plan.assign(c=[first, cell]), project="route", **{column: "c"})
    plan.loc[1, "geometry"] = None
    schedule = gg.schedule(plan.assign(c=[None, 1]), project="route", deadline="c", moves=0)
    assert any("binds nothing in row 1 ('Oak Road')" in w for w in schedule.summary["warnings"])
