"""Which of a search's orders are shown as its front."""

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

import geogrowth as gg
from geogrowth.optimizer.front import select_front

RAW = ["raw_auc_coverage", "raw_auc_directness"]

# Sixteenths, so that equal scores are common and areas are exact.
scores = st.lists(st.tuples(st.integers(0, 16), st.integers(0, 16)), min_size=1, max_size=25).map(
    lambda rows: np.array(rows) / 16
)


def matches(one, other):
    return one[0] >= other[0] and one[1] >= other[1]


def unbeaten(points):
    distinct = set(map(tuple, points))
    return {p for p in distinct if not any(matches(q, p) for q in distinct - {p})}


def area(points, rows):
    """The area that these rows dominate, drawn as rectangles."""
    return shapely.union_all([shapely.box(*points.min(axis=0), *points[row]) for row in rows]).area


@given(scores, st.integers(1, 8), st.data())
def test_the_places_are_filled_with_different_unbeaten_orders(points, count, data):
    rows = st.lists(st.integers(0, len(points) - 1), max_size=4)
    best = int(points.sum(axis=1).argmax())
    kept = select_front(points, count, [best, *data.draw(rows)], data.draw(rows), data.draw(rows))
    shown = {tuple(points[row]) for row in kept}
    assert kept[0] == best
    assert shown <= unbeaten(points)
    assert len(kept) == len(shown) == min(count, len(unbeaten(points)))


@given(scores, st.data())
def test_a_place_for_each_greedy_order_is_enough_to_match_them_all(points, data):
    rows = st.lists(st.integers(0, len(points) - 1), max_size=4)
    greedy, best = data.draw(rows), int(points.sum(axis=1).argmax())
    kept = select_front(points, 1 + len(greedy), [best], greedy, data.draw(rows))
    assert all(any(matches(points[row], points[other]) for row in kept) for other in greedy)


@given(scores)
def test_each_spare_place_goes_to_the_order_that_adds_the_most_area(points):
    kept = select_front(points, len(points), [int(points.sum(axis=1).argmax())], [], [])
    for n in range(1, len(kept)):
        most = max(area(points, [*kept[:n], row]) for row in range(len(points)))
        assert area(points, kept[: n + 1]) == pytest.approx(most)


def test_the_best_orders_of_the_balances_come_before_those_that_add_more_area():
    points = np.array([[0.0, 1.0], [1.0, 0.0], [0.5, 0.5], [0.1, 0.9]])
    assert select_front(points, 3, [0, 1], [], []) == [0, 1, 2]
    assert select_front(points, 3, [0, 1], [], [3]) == [0, 1, 3]


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("name", ["radio-concentric", "grid-diagonal"])
def test_a_front_fills_its_places_and_no_greedy_order_shows_it_up(name, seed):
    plan = gg.stylized(name, size=4)
    front = gg.optimize(plan, buffer=152, front=6, moves=150_000, seed=seed).front
    assert len(front) == 6
    for strategy, then in [("directness", None), ("coverage", "directness")]:
        greedy = gg.grow(plan, strategy, then=then, buffer=152).summary
        assert (front[RAW] >= [greedy[key] - 1e-9 for key in RAW]).all(axis=1).any(), strategy
