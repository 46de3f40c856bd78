"""Where trips attach to the plan."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import geogrowth as gg
from tests.plans import frame

ROAD = [[(500 * n, 0), (500 * n + 500, 0)] for n in range(4)]


def warnings_of(growth):
    return " ".join(growth.summary["warnings"])


def test_a_scrap_does_not_capture_a_trip_that_the_main_part_can_carry():
    plan = frame([*ROAD, [(0, 150), (20, 150)]])
    growth = gg.grow(plan, trips=frame([[(0, 100), (2000, 0)]]))
    assert growth.summary["final_directness"] == pytest.approx(1)
    assert "no path" not in warnings_of(growth)


def test_trips_without_a_path_in_the_finished_plan_are_counted():
    plan = frame([*ROAD, [(0, 1500), (20, 1500)]])
    trips = frame([[(0, 1500), (2000, 0)], [(0, 0), (2000, 0)]], count=[1, 3])
    growth = gg.grow(plan, trips=trips)
    assert growth.summary["final_directness"] == pytest.approx(0.75)
    assert "1 of 2 trip rows, with 25.0% of the trips, have no path" in warnings_of(growth)


@pytest.mark.parametrize(
    ("piece", "merge"), [(100, False), (100, True), (3000, False), (3000, True)]
)
def test_a_trip_that_starts_on_a_line_is_kept_however_the_line_is_cut(piece, merge):
    lines = [[(x, 0), (x + piece, 0)] for x in range(0, 3000, piece)] + [[(3000, 0), (3000, 3000)]]
    trips = frame([[(1500, 0), (3000, 3000)], [(0, 0), (3000, 0)]], count=[900, 100])
    plan = frame(lines).assign(rate=2)
    summary = gg.grow(plan, trips=trips, merge_segments=merge, cost_per_m="rate").summary
    assert summary["total_trips"] == 1000
    assert summary["final_directness"] == pytest.approx(0.1 + 0.9 * np.hypot(1500, 3000) / 4500)
    assert (summary["length_m"], summary["total_cost"]) == pytest.approx((6000, 12_000))


@given(st.lists(st.tuples(st.integers(0, 5000), st.integers(201, 3000)), min_size=1, max_size=8))
def test_no_trip_of_over_200_m_along_a_line_is_lost(spans):
    trips = frame([[(start, 30), (start + length, -30)] for start, length in spans])
    growth = gg.grow(frame([[(0, 0), (4000, 0), (8000, 0)]]), "coverage", trips=trips)
    assert growth.summary["total_trips"] == len(spans)
    assert growth.summary["final_directness"] == pytest.approx(1)
    assert growth.links["length_m"].min() > 100
