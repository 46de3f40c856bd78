"""Naming a corridor as a planner would: "Rue de Tolbiac, from Avenue d'Italie to Rue Nationale"."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray

from geogrowth.network.drawing import distance
from geogrowth.network.model import Floats, Ints, Network
from geogrowth.readers.cells.values import name_key
from geogrowth.readers.districts import Districts
from geogrowth.wording.language import N_
from geogrowth.wording.numbers import METRES_PER_KM
from geogrowth.wording.phrase_book import keep

#: A second street is named too if it has this share of a corridor's length.
_SECOND_STREET = 0.25
#: Streets that have less than this share of it are named only as its way: "Route …, via …".
_MOST_OF_IT = 0.6
#: A corridor's end is named after another street within this many metres.
_NEAR = 60.0
#: A corridor is "at" a street only if its ends are less than this many metres apart.
_AT_A_PLACE = 300.0
#: A link without a name takes that of a street this near to its middle.
_ALONG = 20.0
#: Where a name begins to list further streets, or to remark on itself.
_TAIL = re.compile(r"(?<=\S)(?:\s*/\s|;|,\s|\s+\().*", re.DOTALL)

#: Directions, anticlockwise from the east.
_BEARINGS = (
    N_("East–west route"),
    N_("South-west to north-east route"),
    N_("North–south route"),
    N_("North-west to south-east route"),
)
_COMPASS = (
    *(N_("east"), N_("north-east"), N_("north"), N_("north-west")),
    *(N_("west"), N_("south-west"), N_("south"), N_("south-east")),
)
#: Within this many metres of the plan's centre, a corridor is at the centre.
_CENTRAL = 100.0


class StreetNames:
    """The plan's named links, and any named streets around them."""

    def __init__(
        self, network: Network, names: list[str], streets: gpd.GeoDataFrame | None
    ) -> None:
        self._network = network
        self.of_link = np.array(names, object)
        lines = network.geometry
        texts = self.of_link
        if streets is not None and "name" in streets:
            named = streets[streets["name"] != ""]
            lines = np.r_[lines, named.geometry.array]
            texts = np.r_[texts, named["name"]]
            middles = shapely.line_interpolate_point(network.geometry, 0.5, normalized=True)
            link, street = named.sindex.nearest(middles, max_distance=_ALONG, return_all=False)
            unnamed = self.of_link[link] == ""
            self.of_link[link[unnamed]] = named["name"].to_numpy()[street[unnamed]]
        spelling = _one_spelling(_short(np.r_[self.of_link, texts]))
        self._short, texts = np.split(spelling, [network.n_links])
        self._texts = texts[texts != ""]
        self._tree = shapely.STRtree(lines[texts != ""])

    @property
    def numbers(self) -> Ints:
        """Per link, a number for its name; -1 for none."""
        return np.where(self.of_link == "", -1, pd.factorize(self._short)[0])

    def titles(self, corridors: Sequence[Ints], districts: Districts | None) -> list[str]:
        """Each corridor's streets or, if none near it has a name, its bearing and its place."""
        titles = [self._by_streets(links) for links in corridors]
        vague = set[int]()
        for at in [at for at, title in enumerate(titles) if not title]:
            titles[at] = keep(self._bearing(corridors[at]))
            district = self._district(corridors[at], districts)
            if district is None:
                vague.add(at)
            else:
                titles[at] = _in_district(titles[at], district)
        counts = Counter(titles)
        centre = self._middle(np.arange(self._network.n_links))
        for at, title in enumerate(titles):
            if counts[title] > 1 or at in vague:
                titles[at] = _with_place(title, self._middle(corridors[at]) - centre)
        return titles

    def crossing_title(self, ring: int) -> str:
        """After the street that is crossed, and another that meets it there."""
        street = self._short[ring]
        met = self._texts[np.sort(self._tree.query(self._network.geometry[ring], "intersects"))]
        others = [name for name in met if name != street]
        if not street:
            return keep("Crossing at {other}", other=others[0]) if others else keep("Crossing")
        if not others:
            return keep("Crossing of {street}", street=street)
        return keep("Crossing of {street} at {other}", street=street, other=others[0])

    def _bearing(self, links: Ints) -> str:
        west, east = self._two_ends(links)
        return _BEARINGS[_eighth(east - west) % len(_BEARINGS)]

    def _middle(self, links: Ints) -> Floats:
        lines = shapely.multilinestrings(self._network.geometry[links])
        return np.array(lines.centroid.coords[0])

    def _district(self, links: Ints, districts: Districts | None) -> str | None:
        if districts is None or not districts.share[:, links].any():
            return None
        metres = districts.share[:, links] @ self._network.length[links]
        return districts.names[metres.round().argmax()]

    def _by_streets(self, links: Ints) -> str:
        """The corridor's main streets and its two ends; empty if nothing near it has a name."""
        network = self._network
        lengths = Counter[str]()
        for name, metres in zip(self._short[links], network.length[links], strict=True):
            lengths[name] += round(metres)
        least = _SECOND_STREET * network.length[links].sum()
        ranked = [name for name, _ in lengths.most_common() if name]
        main = ranked[:1] + [name for name in ranked[1:2] if lengths[name] >= least]
        own = links[np.isin(self._short[links], main)]
        streets = keep("{streets:list}", streets=main)
        if main and network.length[own].sum() >= _MOST_OF_IT * network.length[links].sum():
            return self._by_ends(own, streets, main) or streets
        route = self._by_ends(links, "", ranked)
        if not main:
            return route
        if not route:
            return keep("Route via {streets}", streets=streets)
        return keep("{route}, via {streets}", route=route, streets=streets)

    def _by_ends(self, links: Ints, streets: str, but: list[str]) -> str:
        """The ``streets``, or else a route, by the other streets at its ends; empty if none is."""
        ends = self._two_ends(links)
        start, end = (self._street_at(each, but) for each in ends)
        if not (place := start or end):
            return ""
        if start and end and start != end:
            message = N_("Route from {start} to {end}")
            if streets:
                message = N_("{streets}, from {start} to {end}")
            return keep(message, streets=streets, start=start, end=end)
        onwards = ends[1] - ends[0] if start else ends[0] - ends[1]
        if start == end or np.linalg.norm(onwards) < _AT_A_PLACE:
            message = N_("{streets}, at {place}") if streets else N_("Route at {place}")
            return keep(message, streets=streets, place=place)
        message = N_("Route {direction} of {place}")
        if streets:
            message = N_("{streets}, {direction} of {place}")
        direction = keep(_COMPASS[_eighth(onwards)])
        return keep(message, streets=streets, direction=direction, place=place)

    def _two_ends(self, links: Ints) -> Floats:
        """The two nodes that lie furthest apart, or nearly so; the western first."""
        xy = self._network.xy[np.r_[self._network.u[links], self._network.v[links]]]
        one = xy[distance(xy, xy[:1]).argmax()]
        return np.array(sorted([tuple(one), tuple(xy[distance(xy, one[None]).argmax()])]))

    def _street_at(self, place: Floats, but: list[str]) -> str:
        point = shapely.Point(place)
        near = np.sort(self._tree.query(point, "dwithin", _NEAR))
        near = near[
            np.argsort(shapely.distance(self._tree.geometries[near], point).round(), kind="stable")
        ]
        return next((name for name in self._texts[near] if name not in but), "")


def _short(names: Iterable[str]) -> NDArray[Any]:
    return np.array([_TAIL.sub("", name) for name in names], object)


def _one_spelling(names: NDArray[Any]) -> NDArray[Any]:
    """Names that differ only by accents or case, all in the commonest spelling."""
    counts = Counter(names.tolist())
    usual = dict[str, str]()
    keys = {name: name_key(name) for name in counts}
    for name in sorted(counts, key=lambda name: (-counts[name], name.isascii(), name.isupper())):
        usual.setdefault(keys[name], name)
    return np.array([usual[keys[name]] for name in names], object)


def _eighth(step: Floats) -> int:
    """The direction of a step, in eighths of a turn from the east."""
    return round(float(np.arctan2(step[1], step[0])) / (np.pi / 4)) % len(_COMPASS)


def _in_district(route: str, district: str) -> str:
    if len(district) == 1 or district.isdecimal():
        return keep("{route} in district {district}", route=route, district=district)
    return keep("{route} in {district}", route=route, district=district)


def _with_place(route: str, from_centre: Floats) -> str:
    metres = float(np.linalg.norm(from_centre))
    if metres < _CENTRAL:
        return keep("{route}, at the plan's centre", route=route)
    return keep(
        "{route}, {km:tenths} km {direction} of the plan's centre",
        route=route,
        km=metres / METRES_PER_KM,
        direction=keep(_COMPASS[_eighth(from_centre)]),
    )


def made_distinct(titles: Sequence[str], taken: Iterable[str]) -> list[str]:
    """The titles, numbered where they would repeat each other or what is taken."""
    used = set(taken)
    names = list[str]()
    counts = Counter([*titles, *used])
    for title in titles:
        name = title
        attempt = 0
        while name in used or (not attempt and counts[title] > 1):
            attempt += 1
            name = keep("{name} ({number})", name=title, number=attempt)
        used.add(name)
        names.append(name)
    return names
