import pytest

import geogrowth as gg
from tests.export.tables import NAMES
from tests.plans import frame, points


@pytest.fixture(scope="package")
def programme():
    """Six projects in a row, of which the office builds the least useful first."""
    plan = frame(
        [[(x, 0), (x + 500, 0)] for x in range(0, 3000, 500)],
        route=NAMES,
        euro=[1000, 1010, 1020, 1030, 1040, 1050],
        year=[None, None, None, 2032, 2031, 2030],
        side=["West"] * 3 + ["=East"] * 3,
    )
    places = [(x, 10) for x in range(250, 3000, 500)]
    homes = points([*places, (0, 9000)], people=[5000, 900, 400, 30, 20, 10, 640])
    return gg.schedule(
        plan,
        project="route",
        cost="euro",
        demand=homes,
        demand_weight="people",
        baseline="year",
        budget=[1300] * 3,
        start_year=2030,
        districts="side",
        variants=3,
        workers=1,
        buffer=100,
        balance=1,
        moves=100,
        title="=Cycling 2030",
        currency="€",
        demand_label="residents",
    )
