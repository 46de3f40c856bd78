"""Levels of traffic stress: every cell of the tables, and tags as they are really written."""

import pytest

from geogrowth.riding.criteria import crossing_level, speed_of, street_level
from geogrowth.riding.tagged_ways import rate
from tests.riding.towns import BUSY, QUIET

#: The slowest and the fastest of each band.
SPEEDS = [(5, 37.8), (37.9, 45.9), (46, 53.9), (54, 62), (62.1, 70), (70.1, 78.1), (78.2, 130)]
#: Lanes each way, centre line, paint, the least and most vehicles a day, and the levels.
STREETS = [
    (1, False, False, (0, 750), "1122333"),
    (1, False, False, (751, 1500), "1123333"),
    (1, False, False, (1501, 3000), "2223344"),
    (1, False, False, (3001, 4000), "2233444"),
    (1, False, False, (4001, 50_000), "3333444"),
    (1, True, False, (0, 1000), "1122333"),
    (1, True, False, (1001, 1500), "2223344"),
    (1, True, False, (1501, 4000), "2333444"),
    (1, True, False, (4001, 50_000), "3333444"),
    (2, True, False, (0, 8000), "3333444"),
    (2, True, False, (8001, 50_000), "3344444"),
    (3, True, False, (0, 50_000), "3344444"),
    (5, True, False, (0, 50_000), "3344444"),
    (1, True, True, (1501, 4000), "2222334"),
    (2, True, True, (0, 4000), "2222344"),
    (3, True, True, (0, 50_000), "3333444"),
    (1, True, True, (4001, 50_000), "2333334"),
    (2, True, True, (4001, 50_000), "2333344"),
    (1, False, True, (0, 750), "1122333"),  # paint makes no street worse
]
CROSSINGS = {
    (5, 45.9): ("124", "112"),
    (46, 53.9): ("124", "123"),
    (54, 62): ("234", "234"),
    (62.1, 130): ("344", "344"),
}


@pytest.mark.parametrize(("lanes", "centre_line", "painted", "traffic", "levels"), STREETS)
def test_every_cell_for_streets(lanes, centre_line, painted, traffic, levels):
    for band, level in zip(SPEEDS, levels, strict=True):
        found = {street_level(s, lanes, t, centre_line, painted) for s in band for t in traffic}
        assert found == {int(level)}, band


@pytest.mark.parametrize("has_refuge", [False, True])
def test_every_cell_for_crossings(has_refuge):
    for band, levels in CROSSINGS.items():
        for widths, level in zip([(1, 3), (4, 5), (6, 12)], levels[has_refuge], strict=True):
            assert {crossing_level(s, n, has_refuge) for s in band for n in widths} == {int(level)}


@pytest.mark.parametrize(
    ("road", "speed", "lanes", "vehicles", "level"),
    [
        ("living_street", 20, "no centre line", "100", 1),
        ("service", 20, "no centre line", "100", 1),
        ("residential", 50, "no centre line", "600", 2),
        ("unclassified", 50, "no centre line", "1,000", 2),
        ("tertiary", 50, "one lane each way", "3,000", 3),
        ("secondary_link", 50, "one lane each way", "8,000", 3),
        ("primary", 50, "one lane each way", "15,000", 3),
        ("trunk", 70, "two lanes each way", "15,000", 4),
    ],
)
def test_what_is_assumed_of_each_class(road, speed, lanes, vehicles, level):
    rating = rate({"highway": road}, 50)
    assert rating.level == level
    assert rating.level_reason == (
        f"{speed} km/h assumed, {lanes} assumed, no facility, {vehicles} vehicles a day assumed"
    )


def test_speeds_as_they_are_tagged():
    written = {"30": 30, "20 mph": 32, "de:urban": 50, "de:zone30": 30, "de:zone:30": 30}
    written |= {"zone30": 30, "walk": 7, "gb:nsl_single": 97, "gb:zone20": 32, "none": 130}
    assert {text: round(speed_of(text)) for text in written} == written
    assert [speed_of(text) for text in ("signals", "0", "999", "")] == [None] * 4


@pytest.mark.parametrize(
    ("tags", "levels"),
    [
        (QUIET | {"oneway": "yes"}, (1, 0)),
        (QUIET | {"oneway": "-1"}, (0, 1)),
        (QUIET | {"junction": "roundabout"}, (1, 0)),
        (QUIET | {"oneway": "yes", "oneway:bicycle": "no"}, (1, 1)),
        (QUIET | {"oneway": "yes", "cycleway": "opposite"}, (1, 1)),
        (BUSY | {"oneway": "yes", "cycleway:left": "opposite_track"}, (4, 1)),
        (BUSY | {"cycleway:right": "track"}, (1, 3)),
        (BUSY | {"cycleway:left": "track", "cycleway:left:oneway": "no"}, (1, 1)),
        (BUSY | {"cycleway": "lane", "maxspeed": "100"}, (4, 4)),
        (BUSY | {"motor_vehicle": "no"}, (1, 1)),
        (BUSY | {"bicycle": "no"}, (0, 0)),
        (QUIET | {"maxspeed:backward": "70"}, (1, 3)),
        ({"highway": "residential", "zone:maxspeed": "de:30"}, (1, 1)),
        ({"highway": "tertiary", "bicycle_road": "yes"}, (1, 1)),
        (
            {"highway": "primary", "oneway": "yes", "cycleway": "track", "cycleway:oneway": "-1"},
            (3, 1),
        ),
        ({"highway": "busway"}, (0, 0)),
        ({"highway": "busway", "bicycle": "yes"}, (1, 1)),
        ({"route": "ferry", "bicycle": "yes"}, (1, 1)),
        ({"highway": "footway"}, (0, 0)),
        ({"highway": "steps"}, (0, 0)),
        ({"highway": "proposed"}, (0, 0)),
        ({"highway": "path", "sac_scale": "alpine_hiking"}, (0, 0)),
        (QUIET | {"access": "private"}, (0, 0)),
        (QUIET | {"vehicle:backward": "no"}, (1, 0)),
        (QUIET | {"vehicle:backward": "no", "bicycle": "yes"}, (1, 1)),
        (QUIET | {"bicycle": "no", "bicycle:backward": "yes"}, (0, 1)),
        (QUIET | {"bicycle:forward": "dismount"}, (0, 1)),
        (BUSY | {"vehicle": "no", "vehicle:forward": "yes"}, (3, 0)),
        ({"highway": "footway", "bicycle:forward": "yes"}, (1, 0)),
        (QUIET | {"access": "private", "bicycle": "yes"}, (1, 1)),
    ],
)
def test_access_and_directions(tags, levels):
    rating = rate(tags, 50)
    assert (rating.level_forward, rating.level_backward) == levels


def test_a_closed_way_names_a_tag_that_it_has():
    both = {"bicycle:forward": "no", "bicycle:backward": "no"}
    assert rate(QUIET | both, 50).level_reason == "bicycle:forward=no"
