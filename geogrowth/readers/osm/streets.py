"""From OpenStreetMap's ways to one row per link."""

import os
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from geogrowth._errors import InputError
from geogrowth.network.links import merge_chains
from geogrowth.network.model import Floats, Ints, Mask, Network
from geogrowth.readers.crs import to_metres
from geogrowth.readers.osm import tags as osm
from geogrowth.readers.osm.nodes import all_but_longest, marks_along
from geogrowth.readers.osm.tags import Way, is_protected, select
from geogrowth.readers.osm.ways import OsmData, download_ways, read_ways
from geogrowth.readers.sources import load_features
from geogrowth.wording.option_names import opt

_DEGREES = "EPSG:4326"
_FILE = re.compile(r".*\.(osm|pbf|xml|osm\.bz2|osm\.gz)", re.IGNORECASE)


def is_extract(source: Any) -> bool:
    """Whether this is the name of a file of raw OpenStreetMap data."""
    is_path = isinstance(source, str | os.PathLike)
    return is_path and os.fspath(source).lower().endswith((".osm", ".pbf", ".osm.bz2", ".osm.gz"))


def from_osm(
    place: str | os.PathLike[str] | None = None,
    *,
    bbox: Sequence[float] | str | None = None,
    polygon: Any = None,
    file: str | os.PathLike[str] | None = None,
    network_type: str = "bike",
    road_classes: Iterable[str] | str | None = None,
    largest_part: bool = False,
    overpass_url: str | None = None,
) -> gpd.GeoDataFrame:
    """Get a street network from OpenStreetMap. This needs the ``osm`` extra.

    The data is © OpenStreetMap contributors, under the ODbL.

    Parameters
    ----------
    place
        The name of an area to download, or the path of a ``file``.
    bbox
        West, south, east and north, in degrees.
    polygon
        A shapely polygon in degrees, or a GeoDataFrame or file of polygons.
    file
        A local ``.osm`` or ``.osm.pbf`` file. ``bbox`` or ``polygon`` then clips it.
    network_type
        Who may use the ways: "bike", "drive", "walk" or "all".
    road_classes
        The values of ``highway`` to keep, such as ``["primary", "cycleway"]``.
    largest_part
        Keep only the longest connected part.
    overpass_url
        Another Overpass server than OSMnx's, as ``https://host/api``.

    Returns
    -------
    GeoDataFrame
        One row per link, in the local UTM zone. The columns are ``name``, ``highway``, ``bridge``,
        ``tunnel``, ``layer``, ``osmid`` (of the link's first way) and ``built``, which is true for
        protected cycleways. Then come the tags that levels of traffic stress need, where any link
        has them, and ``signals`` and ``refuges``.
    """
    if file is None and (isinstance(place, os.PathLike) or _FILE.fullmatch(str(place))):
        place, file = None, place
    selection = select(network_type, road_classes)
    given = sum(option is not None for option in (place, bbox, polygon))
    if given > 1 or (file is None and not given) or (file is not None and place is not None):
        raise InputError(
            f"Give one of a place, {opt.bbox} or {opt.polygon}; or a local .osm or .osm.pbf file, "
            f"which {opt.bbox} or {opt.polygon} may clip."
        )
    area = _box(bbox) if bbox is not None else _polygon(polygon) if polygon is not None else None
    if file is not None:
        data = read_ways(Path(file).expanduser(), selection, area)
    else:
        where = str(place) if area is None else area
        data, area = download_ways(where, selection, overpass_url)
    return _links(data, area, largest_part, cut_at_gates=selection.network_type == "bike")


def streets_in(extract: Any, with_main_roads: bool, area: Any = None) -> gpd.GeoDataFrame:
    """What riders may use in a local file; perhaps with the main roads that they may only cross."""
    selection = replace(select("bike", None), with_main_roads=with_main_roads)
    shape = None if area is None else _polygon(area)
    data = read_ways(Path(extract).expanduser(), selection, shape)
    return _links(data, shape, largest_part=False, cut_at_gates=True)


def _box(bbox: Sequence[float] | str) -> shapely.Geometry:
    try:
        parts = re.split(r"[,\s]+", bbox.strip()) if isinstance(bbox, str) else bbox
        west, south, east, north = (float(part) for part in parts)
        if -180 <= west < east <= 180 and -90 <= south < north <= 90:
            return shapely.box(west, south, east, north)
    except (TypeError, ValueError):
        pass
    raise InputError(
        f"{opt.bbox} must be west,south,east,north in degrees, such as 24.9,60.1,25.0,60.2, "
        f"not {bbox!r}."
    )


def _polygon(polygon: Any) -> shapely.Geometry:
    if isinstance(polygon, shapely.Geometry):
        polygon = gpd.GeoSeries([polygon], crs="EPSG:4326")
    features = load_features(polygon, what=opt.polygon, crs_to="EPSG:4326")
    shapes = np.asarray(features.geometry.array)
    shapes = shapes[shapely.get_dimensions(shapes) == 2]
    area = shapely.union_all(shapely.make_valid(shapes, method="structure", keep_collapsed=False))
    if area.is_empty:
        raise InputError(f"{opt.polygon} holds no polygon. Give the outline of the area as one.")
    return area


def _links(
    data: OsmData, area: shapely.Geometry | None, largest_part: bool, cut_at_gates: bool
) -> gpd.GeoDataFrame:
    """Cut ways into segments, and join those again between junctions where their tags agree."""
    ways = data.ways
    table = _tag_table(ways)
    keys = list(table.columns.drop("osmid"))
    kind = table.groupby(keys, dropna=False, sort=False).ngroup().to_numpy()
    owner = np.repeat(np.arange(len(ways)), [len(way.nodes) for way in ways])
    node = np.array([node for way in ways for node in way.nodes], np.int64)
    xy = np.array([place for way in ways for place in way.places]).reshape(-1, 2)

    def has_role(role: str) -> Mask:
        return np.isin(node, [number for number, roles in data.roles.items() if role in roles])

    # A segment is known by the position of its first node.
    start = np.flatnonzero((owner[:-1] == owner[1:]) & (node[:-1] != node[1:]))
    start = start[np.argsort(~table["built"].to_numpy(bool)[owner[start]], kind="stable")]
    pairs = np.sort(np.c_[node[start], node[start + 1]], axis=1)
    start = np.sort(start[np.unique(pairs, axis=0, return_index=True)[1]])  # ways may overlap
    lines = shapely.linestrings(np.stack([xy[start], xy[start + 1]], axis=1))
    is_shut = _shut(np.c_[start, start + 1], shapely.length(lines), node, has_role(osm.GATE))
    kept = ~(is_shut & cut_at_gates)
    if area is not None:
        kept &= np.isin(np.arange(len(lines)), shapely.STRtree(lines).query(area, "intersects"))
    if not kept.any():
        raise InputError(
            "OpenStreetMap has no such streets there. Check the area (longitude comes first), "
            f"or widen {opt.network_type} or {opt.road_classes}."
        )
    start = start[kept]
    lines = lines[kept]
    is_shut = is_shut[kept]

    ends = np.r_[start, start + 1]
    _, first, number = np.unique(node[ends], return_index=True, return_inverse=True)
    u, v = number.reshape(2, -1)
    segments = Network(u, v, shapely.length(lines), xy[ends[first]], lines)
    is_directed = np.array([not way.tags.keys().isdisjoint(osm.DIRECTED) for way in ways])
    network, link = merge_chains(
        segments, 2 * kind[owner[start]] + is_shut, is_directed[owner[start]]
    )
    first_segment = np.unique(link, return_index=True)[1]
    rows = table.iloc[owner[start[first_segment]]].reset_index(drop=True)
    if is_shut.any():
        rows[osm.GATE] = is_shut[first_segment]
    links = gpd.GeoDataFrame(rows, geometry=network.geometry, crs=_DEGREES)
    if largest_part:
        metres = to_metres(links, network.geometry, None)[0].length
        part = network.part[network.u]
        links = links[part == np.bincount(part, metres).argmax()].reset_index(drop=True)
    links = to_metres(links, np.asarray(links.geometry.array), None)[0]
    for role in (osm.SIGNAL, osm.REFUGE):
        points = gpd.GeoSeries(shapely.points(xy[has_role(role)]), crs=_DEGREES).to_crs(links.crs)
        marks = marks_along(links.geometry.to_numpy(), points.to_numpy())
        if any(marks):
            links.insert(len(links.columns) - 1, role, marks)
    return links


def _tag_table(ways: list[Way]) -> pd.DataFrame:
    """A row per way. Tags that bear on nothing are left out, so that they split no link."""
    table = pd.DataFrame({key: [way.tags.get(key) for way in ways] for key in osm.COLUMNS})
    table["built"] = [is_protected(way.tags) for way in ways]
    table["osmid"] = [way.id for way in ways]
    for key in osm.USED[len(osm.COLUMNS) :]:
        values = [way.tags.get(key) for way in ways]
        if key in osm.ROUGH:
            values = [value if value in osm.ROUGH[key] else None for value in values]
        if any(values):
            table[key.replace(":", "_")] = values
    return table


def _shut(ends: Ints, length: Floats, node: Ints, is_gate: Mask) -> Mask:
    """Per segment, whether a gate shuts it."""
    segment, side = np.nonzero(is_gate[ends])
    is_shut = np.zeros(len(ends), bool)
    is_shut[segment[all_but_longest(length[segment], node[ends[segment, side]])]] = True
    return is_shut
