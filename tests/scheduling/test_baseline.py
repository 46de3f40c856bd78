"""The gain over the office's own programme, and how sure a schedule is."""

import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import geogrowth as gg
from geogrowth.metrics.scores import Coverage, Directness
from geogrowth.wording.against_baseline import against_baseline
from geogrowth.wording.phrases import Phrases
from tests.conftest import ROOT
from tests.plans import AS_DRAWN, frame, points, random_plan

ROW = frame([[(x, 0), (x + 500, 0)] for x in range(0, 2000, 500)], route=list("abcd"), euro=1000)
PLACES = [(x, 10) for x in range(250, 2000, 500)]
TERMS = {"project": "route", "cost": "euro", "buffer": 100, "balance": 1, "moves": 100}


def scheduled(people, own, **more):
    homes = points(PLACES, people=people)
    terms = TERMS | {"demand": homes, "demand_weight": "people"} | more
    return gg.schedule(ROW.assign(own=own), **{"baseline": "own"} | terms)


def test_the_gain_is_what_one_works_out_by_hand():
    words = {"currency": "€", "demand_label": "residents"}
    result = scheduled([900, 40, 20, 10], [None, 2032, 2031, 2030], **words)
    assert result.phases["budget"].dropna().tolist() == [1000] * 3
    assert result.projects["name"].tolist() == list("abcd")
    assert result.projects["baseline"].tolist() == ["Unfunded", "2032", "2031", "2030"]
    assert result.projects["phases_earlier"].tolist() == [3, 1, -1, -3]
    gain = result.summary["baseline"]
    assert (gain["years_gained"], gain["money_saved"]) == (2, 2000)
    people, sooner, _ = result.summary["statement"]
    assert "890 more residents" in people and "960 against 70" in people
    assert "two years earlier, for 33% of the money: €1,000 instead of €3,000" in sooner


def test_the_figures_of_a_sentence_add_up():
    people = scheduled([5649, 5531, 1, 5428], [None, 1, 2, 3]).summary["statement"][0]
    assert "5,648 more" in people and "16,608 against 10,960" in people


def test_where_it_is_no_better_it_says_so():
    result = scheduled([40, 30, 20, 10], [2030, 2031, 2032, None])
    people, sooner, routes = result.summary["statement"]
    assert "no more people" in people and "saves no money" in sooner and "no more direct" in routes
    assert result.summary["baseline_objective"] == pytest.approx(result.summary["objective"])


@given(st.permutations([1, 2, 3, None]), st.lists(st.integers(1, 99), min_size=4, max_size=4))
def test_both_are_scored_alike_and_ours_is_never_worse(own, people):
    summary = scheduled(people, own).summary
    built = [people[own.index(phase)] for phase in (1, 2, 3)]
    assert summary["baseline_objective"] == pytest.approx(np.cumsum(built).mean() / sum(people))
    assert summary["objective"] >= summary["baseline_objective"] - 1e-9


def test_a_baseline_in_words_with_a_budget_of_our_own():
    own = ["Long", "Long", "Short", "Short"]
    result = scheduled([900, 40, 20, 10], own, baseline="own=Short,Long", budget=[1000, 1000])
    gain = result.summary["baseline"]
    assert gain["spending"] == 2000
    assert (gain["schedule"]["demand_reached"], gain["baseline"]["demand_reached"]) == (940, 30)


def test_a_budget_that_ends_within_the_baselines_first_phase_meets_it_there():
    lines = [[(x, 0), (x + 100, 0)] for x in range(0, 3000, 100)]
    # Too many steps for a phase each, so the first phase holds six.
    road, trips = frame(lines, own=range(1, 31), highway="primary"), frame(lines)
    terms = {"stress": "highway", "trips": trips, "buffer": 50, "moves": 100}
    summary = gg.schedule(road, baseline="own", budget=[400], project="own", **terms).summary
    theirs = summary["baseline"]["baseline"]
    assert theirs["built_length_m"] == pytest.approx(400)
    assert theirs["low_stress_share"] == pytest.approx(4 / 30)


def test_a_baseline_without_any_date_is_refused():
    with pytest.raises(gg.InputError, match="no numbers, years or dates"):
        scheduled([1] * 4, [2020, None, None, None], built="own=2020")


def test_variants_tell_a_clear_choice_from_a_close_one():
    terms = {"baseline": None, "budget": [1300] * 3, "variants": 12}
    here = scheduled([900, 100, 100, 1], 1, workers=1, **terms)
    projects = here.projects.set_index("name")
    assert projects["safe"].to_dict() == {"a": True, "b": False, "c": False, "d": False}
    assert projects["first_phase_share"]["a"] == 1
    spans = projects[["earliest_phase", "latest_phase"]].T.to_dict("list")
    assert spans == {"a": [1, 1], "b": [2, 3], "c": [2, 3], "d": [4, 4]}
    assert scheduled([900, 100, 100, 1], 1, workers=2, **terms).projects.equals(here.projects)


APART = frame([[(x, 0), (x + 300, 0)] for x in range(0, 4000, 1000)], route=list("abcd"))
YEARLY = APART.assign(year=range(2027, 2031), first=2030)
DATED = {"project": "route", "buffer": 100, "baseline": "year", "start_year": 2027, "moves": 100}


def test_a_late_start_is_judged_by_date():
    homes = points([(x, 50) for x in range(150, 4000, 1000)], people=[100, 200, 300, 400])
    terms = {"not_before": "first", "budget": [300, 300, 300, 1200], "demand": homes}
    first = gg.schedule(YEARLY, **terms, **DATED).summary["statement"][0]
    assert first.startswith("By the end of 2028") and first.endswith("0 against 300.")


def test_a_gain_from_earlier_money_is_called_that():
    summary = gg.schedule(YEARLY, budget=600, **DATED).summary
    said = " ".join(summary["statement"])
    assert "no gain from the order" in said and "twice as fast" in said
    assert "years earlier" not in said
    assert (summary["baseline"]["money_saved"], summary["baseline"]["years_by_order"]) == (0, 0)


@settings(max_examples=16)
@given(
    st.integers(0, 10**6),
    st.sampled_from([{}, {"budget": 350}, {"budget": [300, 0, 400]}, {"budget": [250, 450]}]),
    st.sampled_from(["year", "phase", "build_end"]),
    st.sampled_from([1, 3]),
    st.booleans(),
)
def test_a_schedule_gains_nothing_over_itself(seed, money, column, years, same_money):
    plan = random_plan(seed, 12, lattice=True).assign(route=range(12))
    terms = {"project": "route", "buffer": 60, "start_year": 2027, "years_per_phase": years}
    terms |= AS_DRAWN | {"moves": 30, "min_piece": 0}
    first = gg.schedule(plan.assign(built=plan.index == 0), built="built", **terms, **money)
    links = first.links.reset_index(drop=True)
    terms |= {"not_before": "pin", "deadline": "pin"}  # which hold the result given back as it is
    links["pin"] = links["phase"]
    if same_money:
        terms["budget"] = first.phases["budget"].dropna().tolist()
    summary = gg.schedule(links, baseline=column, **terms).summary
    gain, said = summary["baseline"], " ".join(summary["statement"])
    assert summary["funded_length_m"] == pytest.approx(first.summary["funded_length_m"])
    assert gain["schedule"] == pytest.approx(gain["baseline"])
    assert gain["by_date"]["schedule"] == gain["schedule"]
    assert not (gain["money_saved"] or gain["years_gained"] or gain["phases_gained"])
    assert summary["baseline_objective"] == pytest.approx(summary["objective"])
    assert not re.search("earlier|later|fewer|less|km² more|% of", said), said


def test_what_is_unfunded_in_a_result_given_back_is_not_built():
    terms = {"project": "route", "buffer": 100, "moves": 9, "start_year": 2027}
    links = gg.schedule(APART, built="route=a", budget=[300, 300], **terms).links
    assert links["year"].fillna(0).tolist() == [0, 2027, 2028, 0]
    for rule, left in (("phase<=3", 300), ("year<=2027", 600), (None, 900)):
        assert gg.schedule(links, built=rule, **terms).summary["funded_length_m"] == left


def test_a_result_given_back_keeps_its_idle_years_and_its_assumed_costs():
    terms = {"project": "route", "buffer": 100, "moves": 9, "cost": "cost"}
    money = {"default_cost_per_m": 1, "budget": [300, 0, 300], "start_year": 2027}
    links = gg.schedule(APART.assign(cost=[300, None, None, 900]), **money, **terms).links
    again = gg.schedule(links, baseline="year", **terms)
    assert again.phases["build_start"].dt.year.dropna().tolist() == [2027, 2028, 2029]
    assert again.projects["assumed_cost"].sum() == pytest.approx(600)


def test_spending_is_compared_where_it_is_alike():
    result = scheduled([1] * 4, [1, 2, 3, 4], budget=[3000, 1000], project="route")
    assert result.summary["baseline"]["spending"] == 3000


def test_the_manuals_example_claims_only_what_its_phases_show():
    samples = ROOT / "sample_data"
    terms = {"built": "built", "buffer": 100, "cost": "cost", "budget": [1.5e6] * 3}
    terms |= {"start_year": 2027, "baseline": "year", "demand": samples / "helsinki_homes.gpkg"}
    schedule = gg.schedule(samples / "helsinki_plan.gpkg", moves=200, **terms)
    ours, theirs = re.findall(r"([\d,]+) against ([\d,]+)\.$", schedule.summary["statement"][0])[0]
    assert ours in {f"{people:,.0f}" for people in schedule.phases["demand_reached"]}
    assert theirs in {f"{people:,.0f}" for people in schedule._tables["baseline"]["demand_reached"]}
    assert f">{ours}<" in schedule.to_html()


@given(st.floats(0, 2e6), st.floats(-3, 3), st.floats(0, 1), st.floats(-0.02, 0.02))
def test_a_verdict_agrees_with_its_figures_as_they_are_written(people, more, direct, directer):
    ours = {
        "demand_reached": people + abs(more) + more,
        "directness": direct + abs(directer) + directer,
    }
    theirs = {"demand_reached": people + abs(more), "directness": direct + abs(directer)}
    gain = {"schedule": ours, "baseline": theirs, "spending": 9, "year": None, "end_year": None}
    words = Phrases("", "", "people", 100, True)
    first, _, last = against_baseline(
        gain | {"spending_to_match": None}, [Coverage.words, Directness.words], words
    )
    for sentence in (first, last):
        here, there = re.findall(r"(\d[\d,.]*) against ([\d,.]*\d)", sentence)[0]
        assert ("no more" in sentence) == (here == there)


def test_variants_give_the_gain_its_range():
    plan = gg.stylized("grid", size=5)
    programme = gg.schedule(plan, budget=[700] * 2, buffer=60, variants=4, workers=1, moves=50)
    least, most = programme.summary["variants"]["states"]["built_length_m"]
    assert least <= programme.summary["funded_length_m"] <= most <= 1400 / 0.8
    least, most = programme.summary["variants"]["states"]["coverage_m2"]
    assert least < most and least <= programme.phases["coverage_m2"][1] <= most
    assert programme.summary["statement"][-1].endswith(f"{least / 1e6:.2f} and {most / 1e6:.2f}.")


def test_money_that_buys_nothing_more_is_not_called_the_cause_of_a_lead():
    plan = ROW.assign(euro=[1000, 1000, 1000, 1500], year=[None, None, None, 2027])
    people = points(PLACES[:1], n=[100])
    terms = {"baseline": "year", "start_year": 2027, "demand": people, "demand_weight": "n"}
    schedule = gg.schedule(plan, budget=[1000, 1000], **terms, **TERMS)
    gain = schedule.summary["baseline"]
    gain["by_date"] |= {
        "schedule_spending": 2000,
        "schedule": gain["schedule"] | {"built_cost": 2000},
    }
    words = Phrases.of("schedule", schedule.summary, {})
    said = " ".join(against_baseline(gain, [Coverage.words], words))
    assert "By then it has spent 2,000 against 1,500" in said and "faster" not in said
    assert "coverage" in said
    assert "coverage" not in " ".join(against_baseline(gain, [Directness.words], words))
