"""Trips between origins and destinations, from lines or from a table of coordinates."""

from collections.abc import Hashable
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from geogrowth._errors import InputError, Notes, listing
from geogrowth.network.model import Floats, Ints, Plan
from geogrowth.network.trip_ends import attach
from geogrowth.readers import delimited
from geogrowth.readers.columns import numbers
from geogrowth.readers.sources import open_source, to_plan_crs
from geogrowth.readers.values import fold

_ENDS = (
    ("origin", "destination"),
    ("origin", "dest"),
    ("orig", "dest"),
    ("from", "to"),
    ("start", "end"),
    ("source", "target"),
    ("home", "work"),
    ("o", "d"),
    ("0", "1"),
    ("1", "2"),
)
_COUNTS = ("count", "counts", "trips", "flow", "weight")


def load_trips(
    source: Any, *, crs_to: Any, weight: str | None = None
) -> tuple[Floats, Floats, Floats, list[str]]:
    """The origins and destinations in the plan's CRS, the count of each trip, and notes."""
    table, name, notes = open_source(source, None, what="--trips")
    if not len(table):
        raise InputError(f"{name} has no rows. Give one line, or one row, per trip.")
    has_lines = isinstance(table, gpd.GeoDataFrame) and (
        (shapely.get_dimensions(table.geometry.array) == 1).any()
    )
    ends = _line_ends(table, name) if has_lines else _column_ends(table, name)
    placed, more = to_plan_crs(ends, name, crs_to)
    xy = shapely.get_coordinates(placed.geometry.array)
    counts, chosen = _counts(table, weight, name)
    return xy[: len(table)], xy[len(table) :], counts, notes + more + chosen


def _line_ends(table: gpd.GeoDataFrame, name: str) -> gpd.GeoDataFrame:
    """Points: all the origins, then all the destinations."""
    geometry = np.asarray(table.geometry.array)
    bad = np.flatnonzero((shapely.get_dimensions(geometry) != 1) | shapely.is_empty(geometry))
    if len(bad):
        raise InputError(
            f"{name} has no line in row {listing(bad)}, counting from 0. Draw each trip as a "
            "line from its origin to its destination, or remove those rows."
        )
    count = shapely.get_num_coordinates(geometry)
    stop = np.cumsum(count)
    xy = shapely.get_coordinates(geometry)[np.r_[stop - count, stop - 1]]
    return gpd.GeoDataFrame(geometry=shapely.points(xy), crs=table.crs)


def _column_ends(table: pd.DataFrame, name: str) -> gpd.GeoDataFrame:
    labels, in_degrees = _coordinate_columns(table, name)
    xy = np.concatenate(
        [delimited.coordinates(table, labels[i], labels[i + 1], name) for i in (0, 2)]
    )
    return gpd.GeoDataFrame(geometry=shapely.points(xy), crs="EPSG:4326" if in_degrees else None)


def _coordinate_columns(table: pd.DataFrame, name: str) -> tuple[list[Hashable], bool]:
    names = delimited.plain_names(table)
    for x, y, in_degrees in delimited.AXES:
        for ends in _ENDS:
            for form in ("{end}{axis}", "{axis}{end}"):
                wanted = [form.format(end=end, axis=axis) for end in ends for axis in (x, y)]
                if all(label in names for label in wanted):
                    return [names[label] for label in wanted], in_degrees
    raise InputError(
        f"{name} has neither lines nor coordinates, only the columns {listing(table.columns)}. "
        "Name them origin_x, origin_y, destination_x and destination_y, or with lon and lat "
        "in place of x and y."
    )


def _counts(table: pd.DataFrame, weight: str | None, name: str) -> tuple[Floats, list[str]]:
    if weight is not None:
        return numbers(table, weight, name), []
    found = [label for label in table.columns if fold(str(label)) in _COUNTS]
    if len(found) > 1:
        raise InputError(
            f"{name} has several columns that could count its trips: {listing(found)}. "
            "Say which is the weight."
        )
    if not found:
        return np.ones(len(table)), []
    return numbers(table, found[0], name), [f"{name}: trips are counted by column {found[0]!r}."]


def read_trips(
    source: Any, weight: str | None, distance: float, plan: Plan, notes: Notes
) -> tuple[Plan, tuple[Ints, Ints, Floats]]:
    """The plan with any nodes that trips need, and each trip's two nodes and count."""
    origins, destinations, counts, said = load_trips(source, crs_to=plan.rows.crs, weight=weight)
    notes.add(*said)
    rows, total = len(counts), counts.sum()
    made = counts > 0
    cut_plan, near, nodes = attach(plan, origins[made], destinations[made], distance)
    counts, too_far = counts[made][near], counts[made][~near]
    origin, end = nodes.T
    moving = origin != end
    if not moving.any():
        raise InputError(
            f"No trip runs between two places on the lines within {distance:g} m of its ends. "
            "Check the trips' coordinates, or raise --trips-distance."
        )
    part = cut_plan.network.part
    for some, fate in (
        (
            too_far,
            f"have an end over --trips-distance ({distance:g} m) from every line and are left out",
        ),
        (counts[~moving], "begin and end at the same node and are left out"),
        (
            counts[part[origin] != part[end]],
            "have no path even in the finished plan, and count as 0 in directness",
        ),
    ):
        if len(some):
            notes.add(
                f"{len(some):,} of {rows:,} trip rows, with {some.sum() / total:.1%} of the trips, "
                f"{fate}."
            )
    if added := cut_plan.network.n_nodes - plan.network.n_nodes:
        notes.add(
            f"Links were cut at {added:,} place{'s' * (added > 1)} where trips begin or end far "
            "from any junction."
        )
    return cut_plan, (origin[moving], end[moving], counts[moving])
