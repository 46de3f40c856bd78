"""What is said of a project that gets no money, or gets it by a rule, must be true of it."""

import geopandas as gpd
import pandas as pd
import pytest
import shapely

import geogrowth as gg
from geogrowth.export.documents.briefing import Briefing
from geogrowth.wording.reasons import why_unfunded
from tests.plans import warned

TERMS = {"project": "p", "cost": "cost", "buffer": 100, "moves": 9, "start_year": 2027}


def street(*rows, **columns):
    """Each row is a project, its stretch of one street, and the cost."""
    names, places, costs = zip(*rows, strict=True)
    lines = [shapely.LineString([(400 * at, 0), (400 * at + 400, 0)]) for at in places]
    lines = gpd.GeoSeries(lines, crs=32635).translate(385_000, 6_672_000)
    return gpd.GeoDataFrame({"p": names, "cost": costs, **columns}, geometry=lines)


def why(schedule, name):
    row = schedule.projects.set_index("id").loc[name]
    assert not row["funded"]
    return why_unfunded(row["reason_code"], row["reason"])


def test_a_year_after_the_last_phase():
    plan = street(("A", 0, 100), ("B", 1, 100), year=[None, 2030])
    schedule = gg.schedule(plan, budget=[900, 900], not_before="year", deadline="year", **TERMS)
    assert why(schedule, "B").startswith("fixed for 2030")


def test_money_enough_only_before_its_date():
    plan = street(("A", 0, 100), ("B", 1, 500), first=[None, 2028])
    schedule = gg.schedule(plan, budget=[1000, 300], not_before="first", **TERMS)
    assert why(schedule, "B").startswith("dearer than the budget of any phase that it may")
    assert "that the dates allow" in warned(schedule)


def test_what_others_have_paid_for_does_not_make_it_too_dear():
    rows = ("A", 0, 400), ("B", 0, 400), ("B", 1, 300), ("C", 2, 400)
    plan = street(*rows, due=[2027, None, None, 2028])
    schedule = gg.schedule(plan, budget=[500, 500], deadline="due", **TERMS)
    assert why(schedule, "B").startswith("other projects come first")
    assert "cost more than" not in warned(schedule)


def test_dates_leave_a_phase_empty():
    plan = street(("A", 0, 100), ("B", 1, 100), ("C", 2, 100), first=[None, 2030, 2030])
    assert "because the dates" in warned(gg.schedule(plan, phases=2, not_before="first", **TERMS))


def test_a_district_with_nothing_to_build_in_time_does_not_stop_a_revision():
    rows = ("A", 0, 100), ("B", 1, 100), ("C", 2, 100)
    plan = street(*rows, side=["N", "N", "S"], first=[None, None, 2030])
    rules = {"districts": "side", "district_share": 0.5, "not_before": "first"}
    again = gg.revise(gg.revise(gg.schedule(plan, phases=2, **rules, **TERMS)))
    assert again.changes.empty
    assert "1 district will get less than the share" in warned(again)


def test_an_edited_cost_is_not_spread_over_what_stands():
    plan = street(("A", 0, 0), ("A", 1, 100), ("B", 2, 100), done=[1, 0, 0])
    adopted = gg.schedule(plan, budget=[900, 900], built="done", **TERMS)
    revised = gg.revise(adopted, edits=pd.DataFrame({"id": ["A"], "cost": [600]}))
    assert revised.links["cost"].sum() == 700


def test_a_budget_in_kilometres_is_refused_before_the_plan_is_shredded():
    with pytest.raises(gg.InputError, match="in metres, if there are no costs"):
        gg.schedule(gg.stylized("grid", size=10), budget=10, phases=5)


def test_a_project_that_comes_in_for_its_district_says_so():
    rows = ("A", 0, 100), ("B", 1, 100), ("C", 2, 100), ("D", 3, 100)
    plan = street(*rows, side=["N", "N", "S", "S"])
    adopted = gg.schedule(plan, budget=[200], districts="side", district_share=0.9, **TERMS)
    southern = adopted.projects.query("funded and id in ['C', 'D']")["id"]
    revised = gg.revise(adopted, edits=pd.DataFrame({"id": southern, "status": "dropped"}))
    assert revised.changes.set_index("change")["cause_code"]["comes in"] == "district_share"


def test_other_statuses_than_built_are_listed_unless_a_rule_picks_among_them():
    rows = ("A", 0, 100), ("B", 1, 100), ("C", 2, 100), ("D", 3, 100)
    plan = street(*rows, status=["done", "planned", "planned", "variant"])
    terms = TERMS | {"built": "status=done"}
    assert "'planned' (2), 'variant' (1)" in warned(gg.schedule(plan, **terms))
    assert "'planned'" not in warned(gg.schedule(plan, where="status!=variant", **terms))


def test_what_is_unfunded_is_not_said_to_reach_anything():
    schedule = gg.schedule(street(("A", 0, 100), ("B", 1, 100)), budget=[100], **TERMS)
    briefing = Briefing(schedule._layers())
    assert briefing.phases["coverage_m2"].isna().tolist() == [False, True]
    assert briefing.sentences[1] == "It brings 0.11 km² of land within 100 m of the network."
    assert dict(briefing.key_figures)["Coverage"] == "58% (0.11 km²)"


def test_a_district_that_is_left_only_a_dear_project_does_not_stop_a_revision():
    rows = ("A", 0, 100), ("B", 1, 100), ("C", 2, 400)
    plan = street(*rows, side=["N", "S", "S"])
    adopted = gg.schedule(plan, budget=[200], districts="side", district_share=0.5, **TERMS)
    revised = gg.revise(adopted, edits=pd.DataFrame({"id": ["B"], "status": ["dropped"]}))
    assert "1 district will get less than the share" in warned(revised)
