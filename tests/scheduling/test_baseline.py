"""The gain over the office's own programme, and how sure a schedule is."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import geogrowth as gg
from tests.plans import frame, points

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
    assert "5,600 more" in people and "16,600 against 11,000" in people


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
    theirs = gg.schedule(road, baseline="own", budget=[400], **terms).summary["baseline"][
        "baseline"
    ]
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
