import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import geogrowth as gg
from geogrowth._errors import Notes
from geogrowth.readers.cells.budgets import read_budget
from geogrowth.results.phases import Phasing
from tests.plans import frame

costs = st.lists(st.floats(0, 100), min_size=1, max_size=30).map(np.array)
ROAD = frame(
    [[(100 * n, 0), (100 * n + 100, 0)] for n in range(6)],
    n=range(6),
    euro=["1 200,50", "300", "500", "2000", "100", "100"],
)


def along_the_road(**options):
    return gg.evaluate(ROAD, order="n", **options)


@given(costs, st.integers(1, 8))
def test_equal_phases_are_consecutive_and_never_empty(cost, count):
    phases = Phasing(count).of_steps(cost)
    assert set(np.diff(phases, prepend=0)) <= {0, 1}
    assert phases[-1] == min(count, len(cost))
    if cost.max() < cost.sum() / count / 2:
        assert np.abs(np.bincount(phases, cost)[1:] - cost.sum() / count).max() <= cost.max() + 1e-6


@given(costs, st.floats(1, 200))
def test_a_phase_is_within_budget_or_one_step_and_as_full_as_it_can_be(cost, budget):
    phases = Phasing(budget=budget).of_steps(cost)
    for phase in range(1, phases[-1] + 1):
        own, later = cost[phases == phase], cost[phases > phase]
        assert own.sum() <= budget + 1e-6 or len(own) == 1
        assert not len(later) or own.sum() + later[0] > budget


def test_five_connected_phases_of_equal_length_by_default():
    growth = gg.grow(gg.stylized("grid"), "coverage", buffer=152)
    assert growth.phases["length_m"].tolist() == pytest.approx([3600] * 5)
    assert growth.phases["components"].tolist() == [1] * 5
    assert growth.phases.length.tolist() == pytest.approx([3600] * 5)
    covered = growth.coverage.area.cumsum().tolist()
    assert covered == pytest.approx(growth.phases["coverage_m2"].tolist(), rel=1e-9)


def test_what_a_list_of_budgets_cannot_pay_for_is_marked_not_dropped():
    growth = along_the_road(cost="euro", budget="1600, 600", start_year=2030, years_per_phase=1.5)
    links, phases = growth.links, growth.phases
    assert links["phase"].tolist() == [1, 1, 2, 3, 3, 3]
    assert links["funded"].tolist() == [True] * 3 + [False] * 3
    assert phases["cost"].tolist() == pytest.approx([1500.5, 500, 2200])
    assert phases["build_start"][:2].tolist() == [
        pd.Timestamp(d) for d in ("2030-01-01", "2031-07-01")
    ]
    assert phases["build_end"][:2].tolist() == [
        pd.Timestamp(d) for d in ("2031-06-30", "2032-12-31")
    ]
    assert pd.isna(phases["build_start"][2])
    assert "do not pay for the last 3 links" in " ".join(growth.summary["warnings"])


def test_a_list_never_pays_more_than_its_sum_and_may_skip_a_phase():
    assert not along_the_road(cost="euro", budget=[100, 100]).links["funded"].any()
    links = along_the_road(cost="euro", budget=[0, 1300, 0, 800]).links
    assert links["phase"].tolist() == [2, 4, 4, 5, 5, 5]


def test_a_stretch_that_two_routes_share_is_built_with_the_earlier():
    plan = frame([[(0, 0), (200, 0)], [(100, 0), (300, 0)]], year=[2040, 2030])
    phases = gg.evaluate(plan, order="year").phases
    assert phases["order"].tolist() == ["2030", "2040"]
    assert phases["length_m"].tolist() == [200, 100]


def test_building_everything_at_once_does_not_win_a_comparison():
    plan = gg.stylized("grid", size=4).assign(year=2030, done=[1] + [0] * 23)
    comparison = gg.compare(plan, "balanced", runs=1, order="year", built="done", buffer=60)
    runs = comparison.runs
    assert runs[["auc_coverage", "raw_auc_coverage"]].iloc[1].tolist() == [1, 0.5]
    assert runs["chosen"].tolist() == [True, False]
    assert comparison.summary["warnings"] == []


def test_people_are_shown_the_raw_aucs():
    plan = gg.stylized("grid", size=4).assign(year=2030, done=[1] + [0] * 23)
    growth = gg.evaluate(plan, order="year", built="done", buffer=60)
    assert "AUC coverage 0.500" in repr(growth)
    assert re.search(r"Coverage score</th><td[^>]*>0\.50*<", growth.to_html())


def test_one_item_over_the_budget_is_reported():
    growth = along_the_road(cost="euro", budget=1600)
    assert growth.phases["over_budget"].tolist() == [False, False, True, False]
    assert "phase 3" in " ".join(growth.summary["warnings"])


def test_without_costs_a_budget_is_in_metres():
    growth = along_the_road(budget=250)
    assert growth.phases["links"].tolist() == [2, 2, 2]
    assert growth.summary["budget_unit"] == "metres"
    assert "Budget (km)" in growth.to_html()
    with pytest.warns(gg.GeogrowthWarning, match="pays for the whole plan. Without costs"):
        along_the_road(budget=500_000)


@pytest.mark.parametrize(
    ("text", "amounts"),
    [
        ("500 000,00", 500_000),
        ("500000,00", 500_000),
        ("€ 1.200,50", 1200.5),
        ("1,500,000", 1_500_000),
        ("1'500'000.50", 1_500_000.5),
        ("2e6", 2e6),
        ("500000,", (500_000,)),
        ("500000,750000", (500_000, 750_000)),
        ("500 000,750 000", (500_000, 750_000)),
        ("500 000,00; 750 000,50", (500_000, 750_000.5)),
        ("1,500,000, 2,000,000", (1_500_000, 2_000_000)),
        ("4000,0,4000", (4000, 0, 4000)),
    ],
)
def test_budgets_as_people_write_them(text, amounts):
    notes = Notes()
    assert (read_budget(text, notes), notes) == (amounts, [])


def test_a_list_that_could_be_one_amount_says_how_it_was_read():
    with pytest.warns(gg.GeogrowthWarning, match="read as a list"):
        assert read_budget("300,300", Notes()) == (300, 300)


@pytest.mark.parametrize("start_year", [None, 2022])
def test_given_years_date_their_own_phases(start_year):
    plan = ROAD.assign(year=["2023", "2023", "2026", "2027-05-02", None, "No"])
    growth = gg.evaluate(plan, order="year", start_year=start_year)
    days = growth.phases[["build_start", "build_end"]].map(lambda day: str(day)[:10])
    assert days.to_numpy().tolist() == [
        ["2023-01-01", "2023-12-31"],
        ["2026-01-01", "2026-12-31"],
        ["2027-05-02", "2027-05-02"],
        ["NaT", "NaT"],
    ]
    for label in ("Phase 1 (2023)", "Phase 3 (2 May 2027)", "Phase 4 (no date)"):
        assert label in growth.to_html()
    assert "Phase 1 (2023–2026)" in gg.evaluate(plan, order="year", phases=2).to_html()


@pytest.mark.parametrize(
    "budget",
    ["1,500", "100,000", "500.000", "1500,5", "1,250,500", "1.500, 2", "1,,2", "lots", "-5", [], 0],
)
def test_unclear_budgets_are_refused(budget):
    with pytest.raises(gg.InputError, match="budget="):
        along_the_road(budget=budget)


def test_equal_values_are_one_step_and_one_phase_and_words_go_last():
    plan = ROAD.assign(year=["2031", "No", "2029", "2031", None, "2029"])
    with pytest.warns(gg.GeogrowthWarning, match="2 rows have no number or date"):
        links = gg.evaluate(plan, order="year").links.sort_index()
    assert links["step"].tolist() == links["phase"].tolist() == [2, 3, 1, 2, 3, 1]


def test_a_given_order_keeps_projects_whole():
    growth = gg.evaluate(ROAD.assign(job=["a", "", "a", "", "", ""]), order="n", project="job")
    assert growth.links.sort_index()["step"].tolist() == [2, 1, 2, 3, 4, 5]
    assert "1 link must wait" in " ".join(growth.summary["warnings"])
