"""What a revision keeps, what it changes, and what it says."""

from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pyogrio
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

import geogrowth as gg
from tests.plans import ORIGIN, frame, plans, points
from tests.riding.towns import random_town, trips_among_corners
from tests.scheduling.revising.programmes import causes, edits, in_pairs, programme, street, years

FORMATS = Path(__file__).parents[2] / "formats"


def assert_unchanged(adopted, revised):
    assert revised.changes.empty
    for name in ("projects", "phases"):
        old, new = (getattr(each, name).drop(columns="geometry") for each in (adopted, revised))
        pd.testing.assert_frame_equal(old, new, check_dtype=False, rtol=1e-6)
    assert revised.summary["objective"] == pytest.approx(adopted.summary["objective"])


@settings(max_examples=20)
@given(plans(), st.booleans(), st.booleans(), st.sampled_from([None, 4000, [5000, 3000]]))
def test_with_nothing_asked_nothing_moves(plan, named, tiers, budget):
    plan.loc[0, "built"] = False
    options = {"project": "project" if named else None, "priority": "tier=a,b" if tiers else None}
    adopted = gg.schedule(
        plan, built=plan["built"], cost="price", budget=budget, buffer=40, moves=20, **options
    )
    assert_unchanged(adopted, gg.revise(adopted))


def homes(seed=0, count=300):
    rng = np.random.default_rng(seed)
    xy = rng.uniform(-20, 320, (count, 2))
    return points(xy, people=rng.integers(1, 5, count), children=1, surname="Okafor")


@pytest.mark.parametrize("kind", ["trips", "streets", "own streets", "places"])
def test_a_file_holds_all_that_revising_needs(kind, tmp_path):
    town = random_town(3)
    wards = gpd.GeoDataFrame({"ward": ["West", "East"]}, crs=town.crs, geometry=[
        shapely.box(*np.add(ORIGIN, (x, -50)), *np.add(ORIGIN, (x + 210, 400))) for x in (-50, 160)
    ])  # fmt: skip
    plan = town if kind == "own streets" else town.iloc[::2][["geometry"]]
    options = {
        "trips": {"trips": trips_among_corners(3)},
        "streets": {"streets": town, "trips": trips_among_corners(3)},
        "own streets": {"stress": "levels"},
        "places": {"streets": town, "places": points([(100, 100)]), "groups": "children"},
    }[kind]
    people = {"demand": homes(), "demand_weight": "people", "districts": wards}
    adopted = gg.schedule(plan, budget=[300, 300], buffer=45, moves=30, **people, **options)
    revised = gg.revise(adopted.to_file(tmp_path / "a.gpkg"))
    assert_unchanged(adopted, revised)
    assert_unchanged(adopted, gg.revise(revised.to_file(tmp_path / "b.gpkg")))
    pd.testing.assert_frame_equal(adopted.districts, revised.districts)
    assert kind != "places" or adopted.access.equals(revised.access)


def test_people_are_kept_no_more_finely_than_the_scores_need(tmp_path):
    given = homes(count=2000)
    adopted = gg.schedule(gg.stylized("grid", size=2).set_geometry(
        random_town(0, 2).geometry.array), demand=given, demand_weight="people", buffer=80, moves=5
    )  # fmt: skip
    path = adopted.to_file(tmp_path / "a.gpkg")
    kept = pyogrio.read_dataframe(path, layer="input_people")
    assert b"Okafor" not in path.read_bytes()
    assert kept["people"].sum() == given["people"].sum() and len(kept) < len(given) / 3
    assert kept.geometry.isin(given.geometry).mean() < 0.1


def test_putting_a_project_off_brings_another_forward():
    plan = street([500.0] * 4)
    adopted = programme(plan, budget=[1000] * 2, start_year=2027)
    first = adopted.projects["id"][0]
    revised = gg.revise(adopted, edits=edits(**{first: {"year": 2028}}))
    assert revised.changes["cause"].tolist() == [
        "moved to 2028, as asked",
        f"brought forward to 2027, so that {first} can take its place",
    ]
    assert revised.summary["statement"][0] == (
        "This revision changes 2 projects: 1 is later and 1 is earlier."
    )
    assert years(gg.revise(revised, budget=2000))[first] == 2028
    assert (
        years(gg.revise(revised, budget=2000, edits=edits(**{first: {"year": "none"}})))[first]
        == 2027
    )


def test_a_dearer_project_pushes_others_on():
    revised = gg.revise(in_pairs(currency="€"), edits=edits(e={"cost": "€600"}, f={"name": "Ring"}))
    assert causes(revised) == {
        "e": "costs €600 instead of €500, as asked",
        "f": "taken out of the programme to make room for e",
    }
    again = gg.revise(revised)
    assert again.projects.set_index("id").loc["f", "name"] == "Ring"
    assert again.projects.set_index("name")["cost"]["e"] == pytest.approx(600)


def test_a_dropped_project_frees_its_money_and_can_come_back():
    dropped = gg.revise(in_pairs(), edits=edits(e={"status": "dropped"}), budget=[1000, 1000, 1001])
    assert causes(dropped) == {
        "e": "taken out of the programme, as asked",
        "g": "brought into 2029 with money that is left over",
    }
    assert dropped.projects.set_index("id")["reason"]["e"].startswith("dropped")
    assert years(gg.revise(dropped, budget=5000))["e"] is None
    assert years(gg.revise(dropped, budget=5000, edits=edits(e={"status": "planned"})))["e"] == 2029


def test_a_year_later_what_is_built_stands_and_what_slipped_comes_first():
    revised = gg.revise(in_pairs(), start_year=2028, edits=edits(a={"status": "built"}))
    assert revised.links.set_index("code")["phase"]["a"] == 0
    assert causes(revised)["b"] == "moved to 2028, as it was due in 2027 and is not built"
    assert revised.projects["id"][0] == "b" and revised.phases["budget"].count() == 3
    assert "1 project is now built." in revised.summary["statement"]
    assert not any("marked built" in note for note in revised.summary["warnings"])
    assert gg.revise(revised).links.set_index("code")["phase"]["a"] == 0
    with pytest.warns(gg.GeogrowthWarning, match="nothing is marked built"):
        gg.revise(in_pairs(), start_year=2028)


def test_years_keep_their_budgets_and_rules_their_phases_when_the_start_moves():
    plan = street([500.0] * 3, first=[1, 2, 3], last=[1, None, None])
    terms = {"start_year": 2027, "not_before": "first", "deadline": "last"}
    revised = gg.revise(programme(plan, budget=[500, 1000, 700], **terms), start_year=2028)
    assert revised.phases["budget"].tolist() == [1000, 700, 700]
    assert years(revised) == {"a": 2028, "b": 2028, "c": 2029}
    assert any("which is past: 'a'" in note for note in revised.summary["warnings"])


def test_a_budget_without_an_end_still_builds_everything():
    adopted = programme(street([500.0] * 4), budget=1000, start_year=2027)
    assert sorted(years(gg.revise(adopted, budget=500)).values()) == [2027, 2028, 2029, 2030]
    assert gg.revise(adopted, phases=1).changes["cause"].tolist() == (
        ["taken out of the programme, as the programme now ends sooner"] * 2
    )


def test_edits_that_conflict_are_refused_with_the_few_that_do():
    table = edits(a={"year": 2028}, b={"year": 2028}, c={"year": 2028}, e={"cost": 400})
    with pytest.raises(gg.InputError) as refusal:
        gg.revise(in_pairs(), edits=table)
    message = str(refusal.value)
    assert all(f"'{name}'" in message for name in "abc") and "'e'" not in message
    assert "is set for 2028 (edits=)" in message and "raise the budget by 500" in message
    with pytest.raises(gg.InputError, match=r"'a' is dropped.*'c' requires 'a'"):
        gg.revise(
            in_pairs(), edits=edits(a={"status": "dropped"}, c={"requires": "a", "deadline": 2029})
        )


def test_a_fresh_plan_is_offered_where_it_would_do_better():
    plan = frame([[(0, 0), (100, 0)], [(100, 0), (900, 0)]], code=["a", "b"], price=[500.0, 1500.0])
    adopted = programme(plan, budget=[1000, 1000], balance=1)
    cheaper = edits(b={"cost": 1000})
    stable, fresh = (gg.revise(adopted, edits=cheaper, fresh=each) for each in (False, True))
    assert stable.projects["id"].tolist() == ["a", "b"] and fresh.projects["id"].tolist() == [
        "b",
        "a",
    ]
    gain = fresh.summary["objective"] / stable.summary["objective"] - 1
    assert stable.summary["revision"]["fresh"] == {"gain": pytest.approx(gain), "moved": 2}
    assert any(text.startswith("Planning afresh") for text in stable.summary["statement"])
    assert causes(fresh)["a"] == "moved to phase 2 by planning afresh"


def test_a_redrawn_plan_keeps_ids_names_and_extents():
    plan = frame([[(0, 0), (3000, 0)], [(0, 0), (0, 1000)]], name=["High Street", "Mill Lane"])
    adopted = gg.schedule(plan, project_length=1000, budget=[2100] * 3, buffer=100, moves=20)
    redrawn = frame(
        [[(3000, 4), (1400, 3)], [(1400, 3), (0, 0)], [(3000, 4), (3000, 900)]],
        name=["Hauptstraße", "Hauptstraße", "New Road"],
    )
    revised = gg.revise(adopted, plan=redrawn)
    old, new = (each.projects.set_index("id") for each in (adopted, revised))
    kept = old.index[old["name"].str.startswith("High")]
    assert len(kept) == 3 and new["name"][kept].equals(old["name"][kept])
    assert new["length_m"][kept].to_numpy() == pytest.approx(1000, abs=1)
    assert (new["phase"][kept] <= old["phase"][kept]).all()
    assert new["name"]["P5"] == "New Road, north of Hauptstraße"
    assert "taken out of the programme, as the plan no longer has it" in causes(revised).values()
    assert gg.revise(revised, plan=plan).projects["id"].isin(old.index).sum() == len(old)


def test_a_redrawn_project_is_known_by_its_code_and_a_recoded_one_by_its_lines():
    adopted = in_pairs()
    plan = street([500.0] * 7, first=None)
    plan.loc[0, "geometry"] = frame([[(100, 0), (100, 300)]]).geometry[0]
    plan.loc[1, ["code", "price"]] = ["B-17", 450.0]
    plan.loc[6, "price"] = 501.0
    revised = gg.revise(adopted, plan=plan)
    assert years(revised) == years(adopted)
    assert causes(revised) == {"b": "comes to 450 instead of 500 in the redrawn plan"}


def test_a_result_of_an_early_release_is_revised_once_its_inputs_are_named():
    path = FORMATS / "1-schedule.gpkg"
    old = gg.load(path)
    with pytest.raises(gg.InputError, match="Name them once more: demand="):
        gg.revise(path)
    people = old.links[["geometry"]].set_geometry(old.links.centroid).assign(people=10)
    revised = gg.revise(path, demand=people)
    assert revised.changes.empty
    assert revised.projects[["name", "phase", "cost"]].values.tolist() == (
        old.projects[["name", "phase", "cost"]].values.tolist()
    )
    assert gg.revise(revised).changes.empty


@pytest.mark.parametrize("name", ["grow", "propose", "assess"])
def test_only_a_schedule_is_revised(name):
    with pytest.raises(gg.InputError, match="Only a result of `schedule`"):
        gg.revise(FORMATS / f"1-{name}.gpkg")


def test_what_was_saved_is_kept_when_the_start_moves_on():
    adopted = programme(street([600.0] * 5), budget=[1000] * 3, start_year=2027, carry_over=True)
    done = edits(**{adopted.projects["id"][0]: {"status": "built"}})
    revised = gg.revise(adopted, edits=done, start_year=2028, phases=2)
    assert revised.changes.empty and revised.phases["budget"].tolist()[1:] == [1400, 1000]
    assert_unchanged(revised, gg.revise(revised, phases=2))


def test_phases_with_gaps_keep_their_years_and_their_money():
    plan = street([200.0, 200.0, 100.0, 100.0], own=[2027, 2030, 2031, 2035])
    adopted = programme(plan, baseline="own")
    for start in (2028, 2030):
        phases = gg.revise(adopted, start_year=start, phases=3).phases.iloc[:3]
        assert phases["build_start"].dt.year.tolist() == [2030, 2031, 2035]
        assert phases["budget"].tolist() == [200, 100, 100]
    with pytest.raises(gg.InputError, match="no phase holds 2029"):
        gg.revise(adopted, edits=edits(a={"year": 2029}))
    with pytest.raises(gg.InputError, match="begin in 2027, 2029, 2031"):
        gg.revise(in_pairs(years_per_phase=2), start_year=2028)


def test_districts_that_have_had_their_share_are_not_owed_it_again():
    plan = street([500.0] * 6, ward=list("wweeww"), first=[2027, 2027, 2028, 2028, 2028, 2028])
    terms = {"districts": "ward", "district_share": 0.75, "not_before": "first"}
    adopted = programme(plan, budget=[1000] * 2, start_year=2027, **terms)
    done = edits(a={"status": "built"}, b={"status": "built"})
    assert gg.revise(adopted, edits=done, start_year=2028, phases=1).changes.empty


def test_a_plan_that_is_shifted_a_little_changes_nothing():
    plan = gg.read(Path(__file__).parents[3] / "sample_data" / "helsinki_plan.gpkg")
    adopted = gg.schedule(plan, built="built", buffer=100, budget=[2000] * 2, moves=20)
    assert gg.revise(adopted, plan=plan.set_geometry(plan.translate(5, 5))).changes.empty


def test_new_lines_under_a_built_code_are_yet_to_build_and_lost_ones_are_told_of():
    built = gg.revise(in_pairs(), edits=edits(a={"status": "built"}, b={"status": "built"}))
    plan = street([500.0] * 7, first=None)
    plan.loc[1, ["code", "geometry"]] = ["a", frame([[(0, 0), (0, 900)]]).geometry[0]]
    revised = gg.revise(built, plan=plan)
    assert revised.projects.set_index("id")["length_m"]["P1"] == pytest.approx(900)
    assert any("no longer has 'b'" in note for note in revised.summary["warnings"])


def test_a_set_year_that_has_passed_is_no_longer_the_cause():
    pinned = gg.revise(in_pairs(), edits=edits(a={"year": 2027}))
    assert causes(gg.revise(pinned, start_year=2028))["a"].endswith("due in 2027 and is not built")


def test_a_cost_that_others_pay_is_warned_of():
    plan = frame([[(0, 0), (100, 0)]] * 2, code=["a", "b"], price=100.0)
    adopted = programme(plan, budget=[500])
    free = adopted.projects["id"][1]
    with pytest.warns(gg.GeogrowthWarning, match="now costs 120 but pays 0"):
        gg.revise(adopted, edits=edits(**{free: {"cost": 120}}))


def test_a_project_called_none_is_none_in_a_revision_too():
    plan = gg.stylized("grid", size=4).assign(route=["A", "none", "B", "-"] * 6)
    adopted = gg.schedule(plan, project="route", budget=[700] * 2, buffer=60, moves=20)
    assert gg.revise(adopted).changes.empty
