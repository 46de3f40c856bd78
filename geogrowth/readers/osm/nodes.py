"""Signals, refuges and closed gates, which are nodes in OpenStreetMap and columns of our lines.

The columns ``signals`` and ``refuges`` list where along its line each one stands, as shares of the
line's length: ``0;0.85``. A line that a closed gate shuts has ``gate`` true.
"""

import os
from collections.abc import Hashable
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray

from geogrowth.network.model import Floats, Geometries, Ints, Mask
from geogrowth.readers.cells.values import as_text
from geogrowth.readers.formats.layer_choice import sibling_layer
from geogrowth.readers.formats.networkx_graphs import is_graph
from geogrowth.readers.osm.tag_tables import distinct_tags, labelled
from geogrowth.readers.osm.tags import GATE, NODE_TAGS, REFUGE, SIGNAL, node_roles

#: A node within this many metres of a line lies on it.
_ON_LINE = 0.5
_SHARE_DIGITS = 4
#: What OSMnx and GDAL call the layer of nodes.
_NODE_LAYERS = ("nodes", "points")


def marks_along(lines: Geometries, points: Geometries) -> NDArray[Any]:
    """Per line, the text that says where these points lie on it; None where none does."""
    point, line = shapely.STRtree(lines).query(points, "dwithin", _ON_LINE)
    share = shapely.line_locate_point(lines[line], points[point], normalized=True)
    marks = np.full(len(lines), None, object)
    for at, shares in pd.Series(share.round(_SHARE_DIGITS)).groupby(line):
        marks[at] = ";".join(f"{each:g}" for each in sorted(set(shares)))  # type: ignore[call-overload]
    return marks


def marked_points(rows: gpd.GeoDataFrame, role: str) -> Geometries:
    """The points that the column of a role lists."""
    if (label := labelled(rows, role)) is None:
        return np.empty(0, object)
    listed = pd.Series(as_text(rows[label])).str.split(";").explode()
    share = pd.to_numeric(listed, errors="coerce").dropna()
    lines = np.asarray(rows.geometry.array)[share.index]
    is_line = (shapely.get_dimensions(lines) == 1) & ~shapely.is_empty(lines)
    found = shapely.line_interpolate_point(lines[is_line], share[is_line], normalized=True)
    return np.asarray(found, object)


def all_but_longest(length: Floats, gate: Ints) -> Mask:
    """Of the lines that end at each gate, those that it shuts."""
    return np.asarray(pd.Series(length).groupby(gate).rank(method="first", ascending=False) > 1)


def shut_by(lines: Geometries, gates: Geometries) -> Mask:
    """Per line, whether a gate shuts it. Of those that end at one, the longest stays open."""
    gate, line = shapely.STRtree(lines).query(gates, "dwithin", _ON_LINE)
    length = shapely.length(lines[line])
    along = shapely.line_locate_point(lines[line], gates[gate])
    ends_there = np.minimum(along, length - along) <= _ON_LINE
    shut = np.zeros(len(lines), bool)
    shut[line[~ends_there | all_but_longest(length * ends_there, gate)]] = True
    return shut


def with_node_columns(rows: gpd.GeoDataFrame, source: Any) -> tuple[gpd.GeoDataFrame, Geometries]:
    """The rows with what a graph's nodes, or a layer of nodes in their file, say of them.

    A graph's rows are links, which gates shut. The gates on other rows are given beside them.
    """
    gates = np.empty(0, object)
    nodes = _nodes_of(source)
    if nodes is None or not len(nodes):
        return rows, gates
    if nodes.crs is not None and rows.crs is not None:
        nodes = nodes.to_crs(rows.crs)
    number, kinds = distinct_tags(nodes, NODE_TAGS)
    roles = [node_roles(tags) for tags in kinds]
    lines = np.array(rows.geometry.array)
    lines[shapely.get_dimensions(lines) != 1] = None
    columns: dict[str, Any] = {}
    for role in (SIGNAL, REFUGE, GATE):
        points = np.asarray(nodes.geometry.array)[np.array([role in of for of in roles])[number]]
        if not len(points) or labelled(rows, role) is not None:
            continue
        if role != GATE:
            columns[role] = marks_along(lines, points)
        elif is_graph(source):
            columns[role] = shut_by(lines, points)
        else:
            gates = points
    return rows.assign(**columns), gates


def _nodes_of(source: Any) -> gpd.GeoDataFrame | None:
    if is_graph(source):
        placed = [data for _, data in source.nodes(data=True) if "x" in data and "y" in data]
        keys: list[Hashable] = ["x", "y", *NODE_TAGS]
        table = pd.DataFrame(placed, columns=keys)
        points = gpd.points_from_xy(table["x"], table["y"])
        return gpd.GeoDataFrame(table, geometry=points, crs=source.graph.get("crs"))
    if isinstance(source, str | os.PathLike):
        for name in _NODE_LAYERS:
            if (found := sibling_layer(source, name)) is not None:
                return found[found.geom_type == "Point"]
    return None
