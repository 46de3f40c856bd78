import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from geogrowth.metrics.auc import RAW_AUCS
from geogrowth.results.pareto import non_dominated
from geogrowth.results.run_statistics import distance_from_front, favoured

clouds = st.lists(st.tuples(st.integers(0, 5), st.integers(0, 5)), min_size=1, max_size=25)


@given(clouds, st.integers(0, 99))
def test_the_front_is_what_the_definition_says_whatever_the_rounding(points, seed):
    expected = [not any(q != p and q[0] >= p[0] and q[1] >= p[1] for q in points) for p in points]
    noise = 1 + 1e-13 * np.random.default_rng(seed).normal(size=(len(points), 2))
    assert non_dominated(np.array(points) / 5 * noise).tolist() == expected


def test_an_undefined_score_is_the_lowest():
    assert non_dominated([[np.nan, 0.5], [np.nan, 0.6]]).tolist() == [False, True]
    assert non_dominated([[np.nan, 0.5], [0, 0.5]]).tolist() == [False, True]
    assert non_dominated(np.full((2, 2), np.nan)).all()
    assert non_dominated(np.empty((0, 2))).shape == (0,)


@given(clouds, st.sampled_from([0, 0.3, 0.5, 1]))
def test_the_favoured_run_is_the_best_and_on_the_front(points, balance):
    points = np.array(points) / 5
    at, worth = (
        favoured(pd.DataFrame(points, columns=RAW_AUCS).assign(strategy="random"), balance),
        points @ [balance, 1 - balance],
    )
    assert non_dominated(points)[at]
    assert worth[at] == pytest.approx(worth.max())


def test_distance_is_to_runs_that_are_no_worse_in_the_other_measure():
    chance = pd.DataFrame([[0.4, 0.3], [0.5, 0.5], [0.6, 0.7]], columns=RAW_AUCS)
    others = pd.DataFrame([[0.8, 0.5], [0.99, 0.4], [0.5, 0.9], [0.1, 1.0]], columns=RAW_AUCS)
    runs = pd.concat([chance, others])
    assert distance_from_front(chance, runs) == pytest.approx({"coverage": 3, "directness": 2})
    assert distance_from_front(chance[:1], runs) == {"coverage": None, "directness": None}
