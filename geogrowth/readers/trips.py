"""Trips between origins and destinations: from lines, coordinates or the codes of zones."""

from collections.abc import Hashable
from dataclasses import dataclass
from itertools import product
from typing import Any, NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from geogrowth._errors import InputError, Notes, agreeing, counted, listing, which_rows
from geogrowth.network.model import Floats, Ints, Mask, Plan
from geogrowth.network.trip_ends import attach
from geogrowth.readers.cells.values import words_of
from geogrowth.readers.cells.weights import weights_of
from geogrowth.readers.formats.geometry_columns import AXES, plain_names, points_in
from geogrowth.readers.sources import open_source, to_plan_crs
from geogrowth.readers.zone_trips import read_flows, spread
from geogrowth.wording.option_names import opt

_ENDS = (
    ("origin", "destination"),
    ("origin", "dest"),
    ("orig", "dest"),
    ("from", "to"),
    ("start", "end"),
    ("start", "stop"),
    ("source", "target"),
    ("home", "work"),
    ("pickup", "dropoff"),
    ("departure", "arrival"),
    ("departure", "return"),
    ("o", "d"),
    ("0", "1"),
    ("1", "2"),
)
#: More rows of trips than this are refused.
MAX_TRIP_ROWS = 20_000_000
_SHARE_DECIMALS = 6


class Trips(NamedTuple):
    """Trips in the plan's CRS. A row of trips between zones is spread over several."""

    origins: Floats
    destinations: Floats
    counts: Floats
    row: Ints  #: each one's row in the input
    at_nodes: bool = False  #: they were attached before, and their ends are to stay there
    dropped: float = 0.0  #: the share of the user's trips that was left out then

    def share_left_out(self, counts: Floats) -> float:
        """The share of the user's trips that is not among these, which found a place."""
        if not self.counts.any():
            return self.dropped
        kept = (1 - self.dropped) * counts.sum() / self.counts.sum()
        return round(float(1 - kept), _SHARE_DECIMALS) + 0.0  # which is never -0.0


@dataclass(frozen=True)
class KeptTrips:
    """The trips as a result keeps them."""

    on_plan: Trips
    on_streets: Trips


def load_trips(
    source: Any, crs: Any, notes: Notes, weight: str | None = None, zones: Any = None, seed: int = 0
) -> Trips:
    """The trips in a file or frame. Rows that give no two places are left out, with a note."""
    table, name, said = open_source(source, opt.trips)
    notes.add(*said)
    if not len(table):
        raise InputError(f"{name} has no rows. Give one line, or one row, per trip.")
    if len(table) > MAX_TRIP_ROWS:
        raise InputError(
            f"{name} has {len(table):,} rows, over the limit of {MAX_TRIP_ROWS:,}. "
            "Sum the trips that have the same two ends."
        )
    if zones is not None:
        flows = read_flows(table, name, zones, crs, notes)
        known = _usable(flows.zones.min(axis=1) >= 0, name, "a code that no zone has", notes)
        counts = weights_of(
            flows.table, weight, opt.trips_weight, known, notes, aggregated=True
        ).values
        origins, destinations, row = spread(flows, np.flatnonzero(known), seed)
        return Trips(origins, destinations, counts[row] / np.bincount(row)[row], row)
    has_lines = isinstance(table, gpd.GeoDataFrame) and (
        (shapely.get_dimensions(table.geometry.array) == 1).any()
    )
    ends = _line_ends(table, name) if has_lines else _column_ends(table, name)
    placed, said = to_plan_crs(ends, name, crs)
    notes.add(*said)
    points = np.asarray(placed.geometry.array).reshape(2, -1)
    known = _usable(~shapely.is_missing(points).any(axis=0), name, "no place at one end", notes)
    counts = weights_of(table, weight, opt.trips_weight, known, notes).values
    origins, destinations = (shapely.get_coordinates(end[known]) for end in points)
    return Trips(origins, destinations, counts[known], np.flatnonzero(known))


def _usable(known: Mask, name: str, fault: str, notes: Notes) -> Mask:
    """Say which rows are left out for a fault, or refuse the table if all are."""
    if not known.any():
        raise InputError(f"{name}: every row has {fault}. Check its columns.")
    if not known.all():
        rows = np.flatnonzero(~known)
        fate = agreeing(len(rows), f"has {fault} and is", f"have {fault} and are")
        notes.add(
            f"{name}: {len(rows):,} of {len(known):,} rows {fate} left out: {which_rows(rows)}."
        )
    return known


def _line_ends(table: gpd.GeoDataFrame, name: str) -> gpd.GeoDataFrame:
    """Points: all the origins, then all the destinations. A row without geometry has none."""
    geometry = np.asarray(table.geometry.array)
    count = shapely.get_num_coordinates(geometry)
    if len(bad := np.flatnonzero((shapely.get_dimensions(geometry) != 1) & (count > 0))):
        raise InputError(
            f"{name} has no line in {which_rows(bad)}. Draw each trip as a "
            "line from its origin to its destination, or remove those rows."
        )
    stop = np.cumsum(count)
    xy = shapely.get_coordinates(geometry).take(np.r_[stop - count, stop - 1], axis=0, mode="clip")
    points = shapely.points(xy)
    points[np.tile(count == 0, 2)] = None
    return gpd.GeoDataFrame(geometry=points, crs=table.crs)


def _column_ends(table: pd.DataFrame, name: str) -> gpd.GeoDataFrame:
    labels, in_degrees = _coordinate_columns(table, name)
    points = [points_in(table, labels[at], labels[at + 1], name) for at in (0, 2)]
    crs = "EPSG:4326" if in_degrees else None
    return gpd.GeoDataFrame(geometry=np.concatenate(points), crs=crs)


def _coordinate_columns(table: pd.DataFrame, name: str) -> tuple[list[Hashable], bool]:
    """The columns whose names are an end and an axis or, failing that, hold both among words."""
    names = plain_names(table)
    words = {label: set(words_of(label)) for label in table.columns}

    def exactly(end: str, axis: str) -> list[Hashable]:
        return [names[form] for form in (end + axis, axis + end) if form in names][:1]

    def among_words(end: str, axis: str) -> list[Hashable]:
        return [label for label in words if {end, axis} <= words[label]]

    for find, (x, y, in_degrees), ends in product((exactly, among_words), AXES, _ENDS):
        found = [find(end, axis) for end in ends for axis in (x, y)]
        if all(len(labels) == 1 for labels in found):
            return [labels[0] for labels in found], in_degrees
    raise InputError(
        f"{name} has neither lines nor coordinates, only the columns {listing(table.columns)}. "
        f"If they hold the codes of zones, give {opt.zones}. Otherwise name them origin_x, "
        "origin_y, destination_x and destination_y, or with lon and lat in place of x and y."
    )


def attach_trips(
    trips: Trips,
    distance: float,
    plan: Plan,
    notes: Notes,
    cuts_matter: bool = True,
    part: Ints | None = None,
) -> tuple[Plan, tuple[Ints, Ints, Floats]]:
    """The plan with any nodes that trips need, and each trip's two nodes and count.

    ``part`` is as for ``attach``.
    """
    origins, destinations = (ends[trips.counts > 0] for ends in trips[:2])
    cut_plan, near, nodes, apart = attach(
        plan, origins, destinations, distance, part, trips.at_nodes
    )
    kept = _on_nodes(trips, near, nodes, apart, distance, notes)
    if cuts_matter and (added := cut_plan.network.n_nodes - plan.network.n_nodes):
        notes.add(
            f"Links were cut at {counted(added, 'place')} where trips begin or end far from any "
            "junction."
        )
    return cut_plan, kept


def _on_nodes(
    trips: Trips, near: Mask, nodes: Ints, apart: Mask, distance: float, notes: Notes
) -> tuple[Ints, Ints, Floats]:
    """The nodes and counts of the trips that go somewhere, with notes on the others.

    ``near`` is per trip with a count, and ``nodes`` and ``apart`` per near trip.
    """
    rows = len(np.unique(trips.row))
    total = trips.counts.sum()
    made = trips.counts > 0
    counts = trips.counts[made][near]
    row = trips.row[made][near]
    origin, end = nodes.T
    moving = origin != end
    if not moving.any():
        raise InputError(
            f"No trip runs between two places on the lines within {distance:g} m of its ends. "
            f"Check the trips' coordinates, or raise {opt.trips_distance}."
        )
    # Where two places of a row's zones fall on one node, the row's other trips take their share.
    whole = np.bincount(row, counts)[row]
    going = np.bincount(row, counts * moving)[row]
    lost = going == 0
    counts = counts * np.where(lost, 1, whole / np.where(lost, 1, going))
    for which, some, fate in (
        (
            trips.row[made][~near],
            trips.counts[made][~near],
            f"have an end over {opt.trips_distance} ({distance:g} m) from every line and are left "
            "out",
        ),
        (row[lost], counts[lost], "begin and end at the same node and are left out"),
        (row[apart], counts[apart], "have no path even in the finished plan, and count as 0"),
    ):
        if len(some):
            share = f"{some.sum() / total:.1%} of the trips"
            if rows == len(trips.row):
                notes.add(f"{len(which):,} of {rows:,} trip rows, with {share}, {fate}.")
            else:
                notes.add(f"{share} {fate}.")
    return origin[moving], end[moving], counts[moving]
