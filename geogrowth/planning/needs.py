"""Demand and trips: from the user's files to the arrays that the metrics use."""

from typing import Any

import numpy as np
import shapely
from scipy.spatial import KDTree

from geogrowth._errors import InputError, listing
from geogrowth.metrics.demand import Demand
from geogrowth.network.columns import numbers
from geogrowth.network.model import Floats, Ints, Plan
from geogrowth.network.reading import load_features, notes_of
from geogrowth.network.trips import load_trips
from geogrowth.planning.reporting import Notes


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
) -> tuple[Ints, Ints, Floats]:
    """Each trip's nearest nodes, and its count."""
    origins, destinations, counts, said = load_trips(source, crs_to=plan.rows.crs, weight=weight)
    notes.add(*said)
    tree = KDTree(plan.network.xy)
    (off_origin, origin), (off_end, end) = tree.query(origins), tree.query(destinations)
    far = np.maximum(off_origin, off_end) > distance
    local = ~far & (origin == end)
    keep = ~far & ~local & (counts > 0)
    if not keep.any():
        raise InputError(
            f"No trip runs between two nodes that lie within {distance:g} m of its ends. "
            "Check the trips' coordinates, or raise --trips-distance."
        )
    for lost, why in (
        (far, f"have an end over {distance:g} m from every node (see --trips-distance)"),
        (local, "begin and end at the same node"),
    ):
        if lost.any():
            notes.add(
                f"{lost.sum():,} of {len(counts):,} trip rows, with "
                f"{counts[lost].sum() / counts.sum():.1%} of the trips, {why} and are left out."
            )
    return origin[keep], end[keep], counts[keep]
