"""Projects formed where the plan names none."""

from itertools import pairwise

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import geogrowth as gg
from geogrowth.scheduling.needs import without_scraps
from tests.conftest import ROOT
from tests.metrics.test_bikeability import problem_of
from tests.plans import AS_DRAWN, frame, plans


def projects_of(plan, **terms):
    return gg.schedule(plan, moves=0, balance=1, **terms).projects


def test_a_street_is_cut_at_a_major_junction_and_named_by_its_ends():
    main = [[(x, 0), (x + 200, 0)] for x in range(0, 2000, 200)]
    across = [[(x, -500), (x, 0), (x, 500)] for x in (0, 1200, 2000)]
    names = ["High Street"] * 10 + ["West Road", "Mill Lane", "East Road", "Yard"]
    plan = frame([*main, *across, [(400, 0), (400, 60)]], name=names)
    plan["built"] = plan.index == 7  # a short stretch that stands
    found = projects_of(plan, built="built", project_length=1000).set_index("name")["length_m"]
    assert found["High Street, from West Road to Mill Lane"] == pytest.approx(1260)  # with the yard
    assert found["High Street, from Mill Lane to East Road"] == pytest.approx(600)
    assert len(found) == 5


def test_only_rows_without_a_project_form_corridors_and_rules_keep_them_apart():
    plan = frame([[(x, 0), (x + 100, 0)] for x in range(0, 500, 100)])
    plan = plan.assign(route=["own", None, None, None, None], last=[None, None, None, 1, 1])
    found = projects_of(plan, project="route", deadline="last", project_length=900, phases=2)
    assert sorted(found["length_m"]) == [100, 200, 200]
    assert set(found["name"]) == {
        "own",
        "Route at own",
        "East–west route, 0.1 km east of the plan's centre",
    }


@given(plans(), st.sampled_from([50, 400, 5000]))
def test_every_link_is_in_one_project_with_a_name_of_its_own(plan, length):
    if not plan["built"].all():
        schedule = gg.schedule(plan, built="built", project_length=length, moves=20, **AS_DRAWN)
        assert schedule.projects["name"].is_unique
        new = schedule.links[~schedule.links["built"]]
        lengths = new.groupby("project")["length_m"].sum()[schedule.projects["name"]]
        assert lengths.tolist() == pytest.approx(schedule.projects["length_m"].tolist())
        assert new["funded"].all()


def test_phases_are_few_work_sites(data):
    paris = gg.schedule(data / "paris" / "plan.gpkg", built="start", buffer=400, moves=500)
    helsinki = gg.schedule(
        ROOT / "sample_data" / "helsinki.gpkg", built="built", buffer=100, moves=500
    )
    for schedule, most in ((paris, 50), (helsinki, 45)):
        new = schedule.links[schedule.links["step"] > 0]
        graphs = (
            nx.from_pandas_edgelist(own, "from_node", "to_node") for _, own in new.groupby("phase")
        )
        assert (
            sum(map(nx.number_connected_components, graphs))
            == schedule.summary["work_sites"]
            <= most
        )


def test_a_long_row_is_cut_into_corridors_that_the_budget_can_pay_for():
    trail = [(x, x % 200 / 20) for x in range(0, 10_001, 100)]
    plan = frame([trail, [(0, 0), (0, 1500)], [(0, 0), (0, -1000)]], name=["Trail", "Town", "Mill"])
    projects = gg.schedule(plan, budget=3000, phases=5, project_length=2000, moves=200).projects
    assert projects["funded"].all() and projects["length_m"].max() < 3000
    assert projects["name"].str.contains("of the plan's centre").sum() >= 2
    assert len(projects_of(plan, project="name", project_length=2000)) == 3


def test_a_corridor_is_no_dearer_than_the_budget_where_its_links_are_not():
    plan = frame([[(x, 0), (x + 100, 0)] for x in range(0, 6000, 100)], rate=[1] * 54 + [9] * 6)
    assert projects_of(plan, cost_per_m="rate", budget=2000)["funded"].all()


def test_a_crumb_between_built_lines_joins_the_nearest_corridor():
    stops = [0, 1000, 1200, 1400, 1410, 1900]
    plan = frame([[(a, 0), (b, 0)] for a, b in pairwise(stops)], built=[0, 1, 1, 0, 1])
    assert projects_of(plan, built="built", project_length=1000)["length_m"].tolist() == [1010]


def test_unnamed_corridors_are_named_by_streets_or_by_district_and_bearing():
    plan = frame([[(0, 0), (900, 0)], [(3000, 0), (3000, 900)]], ward=["Westend", "7"])
    terms = {"project_length": 900}
    assert set(projects_of(plan, districts="ward", **terms)["name"]) == {
        "East–west route in Westend",
        "North–south route in district 7",
    }
    assert "East–west route, 1.3 km west of the plan's centre" in set(
        projects_of(plan, **terms)["name"]
    )
    streets = plan.assign(name=["Mill Lane", "Oak Road"], highway="primary")
    assert set(projects_of(plan, streets=streets, **terms)["name"]) == {"Mill Lane", "Oak Road"}


def test_spellings_that_differ_by_accents_or_case_are_one_name():
    lines = [[(x, 0), (x + 300, 0)] for x in range(0, 900, 300)]
    plan = frame(lines, name=["RUE D'ALESIA", "Rue d’Alésia", "rue d'alesia"])
    assert projects_of(plan, project_length=900)["name"].tolist() == ["Rue d’Alésia"]
    assert len(projects_of(plan, project="name")) == 1
    assert (
        len(projects_of(plan.assign(name=["Linje A", "Linje Å", "Linje Ä"]), project="name")) == 3
    )


def test_a_long_corridor_with_one_named_end_runs_away_from_it():
    lines = [[(0, 0), (0, 900)], [(-200, 0), (0, 0)], [(0, 0), (200, 0)]]
    plan = frame(lines, name=["Long Lane", "High Street", "High Street"], done=[0, 1, 1])
    schedule = gg.schedule(plan, built="done", project_length=2000, moves=9)
    assert schedule.projects["name"].tolist() == ["Long Lane, north of High Street"]


def test_a_corridor_of_many_streets_is_named_by_its_own_ends():
    stops = [0, 400, 550, 700, 850, 1000]
    lines = [[(a, 0), (b, 0)] for a, b in pairwise(stops)]
    lines += [[(x, 0), (x, 200)] for x in (0, 1000)]
    plan = frame(lines, name=[*"ABCDE", "West Road", "East Road"], done=[0] * 5 + [1, 1])
    schedule = gg.schedule(plan, built="done", project_length=2000, moves=9)
    assert schedule.projects["name"].tolist() == ["Route from West Road to East Road, via A"]


def test_a_scrap_is_needed_only_beside_what_riders_need():
    stops = [0, 1000, 1020, 2500, 2520]
    problem = problem_of(frame([[(a, 0), (b, 0)] for a, b in pairwise(stops)]))
    assert without_scraps(problem, np.array([0, 1, 0, 0], bool)).tolist() == [False] * 4
    assert without_scraps(problem, np.array([1, 0, 1, 1], bool)).tolist() == [True] * 4
    assert not without_scraps(problem, np.zeros(4, bool)).any()
