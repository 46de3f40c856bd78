"""Demand and trips: from the user's files to the arrays that the metrics use."""

from typing import Any

import numpy as np
import shapely

from geogrowth._errors import InputError, listing
from geogrowth.api.progress import Notes
from geogrowth.metrics.reach import Demand
from geogrowth.network.model import Floats, Ints, Plan
from geogrowth.network.trip_ends import attach
from geogrowth.readers.columns import numbers
from geogrowth.readers.sources import load_features, notes_of
from geogrowth.readers.trips import load_trips


def read_demand(source: Any, weight: str | None, plan: Plan, notes: Notes) -> Demand:
    features = load_features(source, what="--demand", crs_to=plan.rows.crs)
    notes.add(*notes_of(features))
    shapes = np.array(features.geometry.array)
    present = ~(shapely.is_missing(shapes) | shapely.is_empty(shapes))
    weights = np.ones(len(shapes))
    if weight is not None:
        weights = numbers(features, weight, "--demand-weight", needed=present)
    dimension = shapely.get_dimensions(shapes)
    if (lines := np.flatnonzero(present & (dimension == 1))).size:
        raise InputError(
            f"--demand takes points or polygons, but rows {listing(lines)} (from 0) are lines. "
            "Remove them, or use --trips for origin-destination lines."
        )
    zoned = np.flatnonzero(present & (dimension == 2))
    zones = shapely.make_valid(shapes[zoned], method="structure", keep_collapsed=False)
    present[zoned[shapely.area(zones) == 0]] = False
    if not present.all():
        notes.add(
            f"{(~present).sum()} demand features have no place or area and are left out: "
            f"rows {listing(np.flatnonzero(~present))} (from 0)."
        )
    dotted = np.flatnonzero(present & (dimension == 0))
    xy, owner = shapely.get_coordinates(shapes[dotted], return_index=True)
    shared = weights[dotted][owner] / np.bincount(owner)[owner]
    keep = present[zoned]
    demand = Demand(xy, shared, zones[keep], weights[zoned][keep])
    if not demand.total > 0:
        raise InputError("--demand holds no weight at all. Check the file and --demand-weight.")
    return demand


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
