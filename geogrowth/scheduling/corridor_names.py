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

#: A second street is named too if it has this share of a corridor's length.
_SECOND_STREET = 0.25
#: A corridor's end is named after another street within this many metres.
_NEAR = 60.0
#: A link without a name takes that of a street this near to its middle.
_ALONG = 20.0
#: Where a name begins to list further streets, or to remark on itself.
_TAIL = re.compile(r"(?<=\S)(?:\s*/\s|;|,\s|\s+\().*", re.DOTALL)


class StreetNames:
    """The plan's named links, and any named streets around them."""

    def __init__(
        self, network: Network, names: list[str], streets: gpd.GeoDataFrame | None
    ) -> None:
        self._network, self.of_link = network, np.array(names, object)
        lines, texts = network.geometry, self.of_link
        if streets is not None and "name" in streets:
            named = streets[streets["name"] != ""]
            lines, texts = np.r_[lines, named.geometry.array], np.r_[texts, named["name"]]
            middles = shapely.line_interpolate_point(network.geometry, 0.5, normalized=True)
            link, street = named.sindex.nearest(middles, max_distance=_ALONG, return_all=False)
            unnamed = self.of_link[link] == ""
            self.of_link[link[unnamed]] = named["name"].to_numpy()[street[unnamed]]
        self._texts, self._tree = _short(texts[texts != ""]), shapely.STRtree(lines[texts != ""])
        self._short = _short(self.of_link)

    @property
    def numbers(self) -> Ints:
        """Per link, a number for its name; -1 for none."""
        return np.where(self.of_link == "", -1, pd.factorize(self._short)[0])

    def title(self, links: Ints) -> str:
        """The corridor's main streets and its two ends; empty if nothing near it has a name."""
        network, lengths = self._network, Counter[str]()
        for name, metres in zip(self._short[links], network.length[links], strict=True):
            lengths[name] += round(metres)
        least = _SECOND_STREET * network.length[links].sum()
        ranked = [name for name, _ in lengths.most_common() if name]
        main = ranked[:1] + [name for name in ranked[1:2] if lengths[name] >= least]
        own = links[np.isin(self._short[links], main)] if main else links
        ends = (self._street_at(end, main) for end in self._two_ends(own))
        match list(dict.fromkeys(filter(None, ends))):
            case [start, end]:
                where = f"from {start} to {end}"
            case [one]:
                where = f"at {one}"
            case _:
                return " and ".join(main)
        return f"{' and '.join(main)}, {where}" if main else f"Route {where}"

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


def made_distinct(titles: Sequence[str], taken: Iterable[str]) -> list[str]:
    """The titles, numbered where they would repeat each other or what is taken."""
    used, names = set(taken), list[str]()
    counts = Counter([*titles, *used])
    for title in titles:
        name, attempt = title, 0
        while not name or name in used or (not attempt and counts[title] > 1):
            attempt += 1
            name = f"{title} ({attempt})" if title else f"Corridor {len(names) + attempt}"
        used.add(name)
        names.append(name)
    return names
