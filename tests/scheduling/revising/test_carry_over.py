"""Money that carries over from one phase to the next."""

from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import geogrowth as gg
from tests.plans import frame
from tests.scheduling.revising.programmes import programme, street


def test_three_budgets_of_1000_build_five_projects_of_600():
    plan = street([600.0] * 5)
    without = programme(plan, budget=[1000] * 3)
    assert without.summary["funded_projects"] == 3
    for found in (
        programme(plan, budget=[1000] * 3, carry_over=True),
        gg.revise(without, carry_over=True),
    ):
        assert found.phases["cost"].tolist() == [600, 1200, 1200]
        assert found.phases["carried_over"].tolist() == [400, 200, 0]
        assert not found.phases["over_budget"].any() and not found.summary["warnings"][1:]


def test_phases_save_up_for_a_dear_project_and_the_warning_names_the_flag():
    plan = frame([[(0, 0), (5000, 0)], [(0, 0), (0, 100)], [(0, 100), (0, 200)]], code=list("abc"))
    plan["price"] = [2900.0, 500.0, 500.0]
    without = programme(plan, budget=[1000] * 3)
    assert any("carry_over=True" in note for note in without.summary["warnings"])
    found = programme(plan, budget=[1000] * 3, carry_over=True, balance=1)
    assert found.projects.loc[0, ["id", "phase"]].tolist() == ["a", 3]
    assert programme(plan, budget=1000, carry_over=True).projects["funded"].all()


def test_it_needs_a_budget_and_a_remedy_counts_what_carries_over():
    with pytest.raises(gg.InputError, match="carry_over= has no meaning without budget="):
        programme(street([1.0, 2.0]), carry_over=True)
    plan = street([2400.0, 100.0], due=[2, None])
    with pytest.raises(gg.InputError, match="raise the budget by 200 in each phase"):
        programme(plan, budget=[1000] * 2, carry_over=True, deadline="due")
    assert (
        programme(plan, budget=[1200] * 2, carry_over=True, deadline="due").projects["phase"][0]
        == 2
    )


@settings(max_examples=16)
@given(st.integers(0, 10**6))
def test_the_schedule_is_the_best_there_is(seed):
    rng = np.random.default_rng(seed)
    metres, cost = 100.0 * rng.integers(1, 20, 5), 100.0 * rng.integers(2, 18, 5)
    plan = frame([[(0, 500 * at), (long, 500 * at)] for at, long in enumerate(metres)])
    plan = plan.assign(code=list("abcde"), price=cost)
    found = programme(plan, budget=[1000] * 3, carry_over=True, balance=1, moves=400)
    area = found.projects.set_index("id")["coverage_gain_m2"].sort_index().to_numpy()
    built = np.array(list(product(range(4), repeat=5)))[:, None] <= np.arange(3)[:, None]
    allowed = (built @ cost <= [1000, 2000, 3000]).all(axis=1)
    assert found.summary["objective"] == pytest.approx(
        (built[allowed] @ area).mean(axis=1).max() / area.sum()
    )
