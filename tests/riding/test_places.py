"""Riding to the nearest place of each kind, and the table ``access``."""

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

import geogrowth as gg
from geogrowth.readers import places as place_reader
from tests.metrics.test_bikeability import problem_of
from tests.plans import CRS, ORIGIN, frame, points
from tests.riding import oracle
from tests.riding.towns import BUSY, QUIET, random_town, tagged

#: Two quarters, with a busy street between them.
TOWN = tagged(
    ([(0, 0), (400, 0)], QUIET),
    ([(400, 0), (600, 0)], BUSY | {"name": "Main"}),
    ([(600, 0), (1000, 0)], QUIET),
)
HOMES = points([(0, 10), (1000, 10)], people=[300, 700], children=[10, 90], poor=[None, 5])
PLACES = points([(400, 20), (600, 20)], kind=["school", "station"])
PEOPLE = {"demand": HOMES, "demand_weight": "people", "places": PLACES}


def shares(table, **rows):
    for name, value in ({"district": "all"} | rows).items():
        table = table[table[name] == value]
    return table["calm_share"].tolist()


def test_todays_access_by_kind_and_group(tmp_path):
    found = gg.assess(TOWN, groups="children, poor", **PEOPLE)
    assert list(found.access) == ["phase", "kind", "group", "district", "people", "calm_share"]
    assert shares(found.access, kind="school") == [0.3, 0.1, 0]
    assert shares(found.access, kind="station") == [0.7, 0.9, 1]
    assert found.summary["low_stress_share"] == 0.5
    assert (
        "10% of children have a calm route to their nearest school." in found.summary["statement"]
    )
    assert any("'poor' is empty in 1 row," in note for note in found.summary["warnings"])
    saved = gg.load(found.to_file(tmp_path / "a.gpkg"))
    assert saved.access.equals(found.access)
    assert "Who lacks a calm route to their nearest school" in saved.to_html()
    assert saved.to_pdf(tmp_path / "a.pdf").stat().st_size


def test_a_schedule_gives_each_district_its_share_in_each_phase(tmp_path):
    halves = [
        shapely.box(*np.add(ORIGIN, (x, -50)), *np.add(ORIGIN, (x + 550, 50))) for x in (-50, 500)
    ]
    districts = PLACES.set_geometry(halves, crs=CRS).assign(name=["West", "East"])
    plan = TOWN[1:2].assign(year=2)
    terms = {"streets": TOWN, "districts": districts, "not_before": "year", "groups": ["children"]}
    found = gg.schedule(plan, budget=[200, 200], moves=9, **terms, **PEOPLE)
    assert shares(found.access, kind="school", group="children") == [0.1, 0.1, 1]
    assert shares(found.access, kind="school", group="all", district="East") == [0, 0, 1]
    assert (
        "The share of children with a calm route to their nearest school goes from 10% to 100%."
        in found.summary["statement"]
    )
    assert "Who has a calm route" in found.to_html()
    book = openpyxl.load_workbook(found.to_workbook(tmp_path / "a.xlsx"))
    assert book["Access"].max_row == 1 + 2 * 2 * 3


def test_places_join_the_users_trips_as_an_equal_part():
    trips = frame([[(0, 0), (400, 0)]], count=[12])
    found = gg.propose(TOWN, length=200, trips=trips, **PEOPLE)
    assert found.summary["total_trips"] == pytest.approx(24)
    assert found.summary["low_stress_share_before"] == pytest.approx(0.75)


def test_nobody_rides_further_than_5_km():
    town = tagged(*(([(x, 0), (x + 3000, 0)], QUIET) for x in (0, 3000)))
    homes = points([(3000, 0), (6000, 0)], people=[1, 9])
    found = gg.assess(town, demand=homes, places=points([(0, 0)]).buffer(30))
    assert found.access[["kind", "people", "calm_share"]].values.tolist() == [["place", 1, 1]]
    assert any("in no share: 9 (place)" in note for note in found.summary["warnings"])


@settings(max_examples=12)
@given(st.integers(0, 9999))
def test_the_share_is_that_of_networkx(seed):
    rng = np.random.default_rng(seed)
    town = random_town(seed)
    corners = 100 * np.argwhere(np.ones((4, 4)))
    terms = {"demand": points(corners, people=rng.integers(1, 99, 16))}
    terms["places"] = points(rng.choice(corners, 2, replace=False))
    riding = problem_of(town, stress="levels", place_kind=None, groups=None, **terms).riding
    graph = oracle.turn_graph(riding, [])
    ridden = graph.edge_subgraph([(a, b) for a, b, how in graph.edges(data="manner") if how < 2])
    for home, place in riding.errands.trips[["home", "place"]].to_numpy():
        metres = nx.single_source_dijkstra_path_length(ridden, ("from", home), weight="length")
        to_places = [metres.get(("to", node), np.inf) for node in riding.errands.places.index]
        assert metres.get(("to", place), np.inf) == pytest.approx(min(to_places))
    found = gg.assess(town, **terms)
    assert found.summary["low_stress_share"] == pytest.approx(shares(found.access)[0])
    if found.access["people"][0] == riding.trips[2].sum():
        assert shares(found.access) == pytest.approx([oracle.calm_share(riding, [])])


def test_places_in_an_extract(tmp_path):
    corners = [(8.004, 50.0001), (8.0042, 50.0001), (8.0042, 50.0003)]
    nodes = pd.Series([(8, 50), (8.004, 50), *corners], range(1, 6))
    text = "".join(f'<node id="{n}" lon="{x}" lat="{y}"/>' for n, (x, y) in nodes.items())
    text += '<node id="6" lon="8" lat="50.0001"><tag k="railway" v="station"/></node>'
    for way, refs, tag in ((1, "12", 'highway" v="residential'), (2, "3453", 'amenity" v="school')):
        stops = "".join(f'<nd ref="{ref}"/>' for ref in refs)
        text += f'<way id="{way}">{stops}<tag k="{tag}"/></way>'
    (path := tmp_path / "a.osm").write_text(f'<osm version="0.6">{text}</osm>')
    assert gg.assess(path, places=path).access["kind"].tolist() == ["school", "station"]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"groups": "children"}, "places="),
        ({"places": PLACES, "groups": "children"}, "demand="),
        (PEOPLE | {"groups": "childs"}, "groups="),
        (PEOPLE | {"place_kind": "sort"}, "place_kind="),
        ({"places": PLACES.set_geometry(PLACES.translate(9000))}, "Check its CRS"),
        ({"places": points([(0, 0)] * 51, kind=range(51))}, "the limit is 50"),
    ],
)
def test_refusals(options, words):
    with pytest.raises(gg.InputError, match=words):
        gg.assess(TOWN, **options)


def test_too_many_places_and_places_without_streets_are_refused(monkeypatch):
    with pytest.raises(gg.InputError, match="needs streets="):
        gg.schedule(TOWN, places=PLACES)
    monkeypatch.setattr(place_reader, "MAX_PLACES", 1)
    with pytest.raises(gg.InputError, match="the limit is 1"):
        gg.assess(TOWN, places=PLACES)


def test_untidy_places_are_all_counted():
    both = shapely.MultiPoint(list(PLACES.geometry))
    for places in (
        PLACES.assign(kind=["School", "school "]),
        PLACES[:1].set_geometry([both], crs=CRS),
    ):
        assert gg.assess(TOWN, **PEOPLE | {"places": places}).access["calm_share"].tolist() == [1]


def test_people_far_from_the_streets_are_told_of():
    homes = pd.concat([HOMES, points([(0, 3000)], people=[500])])
    notes = gg.assess(TOWN, **PEOPLE | {"demand": homes}).summary["warnings"]
    assert any(note.startswith("500 of 1,500 in demand=") for note in notes)


def test_groups_in_one_zone_have_the_same_homes():
    zone = points([(500, 0)], people=[900], children=[90])
    zone = zone.set_geometry(zone.buffer(400))
    found = gg.assess(TOWN, groups="children", **PEOPLE | {"demand": zone})
    everyone, children = shares(found.access, kind="school")
    assert 0 < everyone < 1 and children == pytest.approx(everyone)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"demand": HOMES.assign(children=[0.1, 0.3])}, "under 1 in every row"),
        ({"demand": HOMES.assign(children=[900, 900])}, "more than everyone"),
        ({"places": PLACES.assign(kind=["school", None])}, "empty in 1 row"),
    ],
)
def test_implausible_groups_and_kinds_are_told_of(given, words):
    found = gg.assess(TOWN, groups="children", **PEOPLE | given)
    assert words in " ".join(found.summary["warnings"])


def test_people_in_a_one_way_trap_count_with_a_plan_as_without():
    trap = tagged(([(1000, 0), (1200, 0)], QUIET | {"oneway": "yes"}))
    town = pd.concat([TOWN, trap], ignore_index=True)
    people = PEOPLE | {"demand": points([(0, 10), (1200, 10)], people=[300, 700])}
    planned = gg.schedule(TOWN.iloc[[1]], streets=town, moves=9, **people)
    assert (
        set(gg.assess(town, **people).access["people"]) == set(planned.access["people"]) == {1000}
    )
