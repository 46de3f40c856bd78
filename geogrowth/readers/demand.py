"""People or places to reach: weighted points, and zones whose weight is spread evenly."""

from dataclasses import dataclass
from typing import Any

import geopandas as gpd
import numpy as np
import shapely

from geogrowth._errors import InputError, Notes, listing
from geogrowth.network.model import Floats, Geometries
from geogrowth.readers.rasters import is_raster, read_raster
from geogrowth.readers.sources import load_features, notes_of
from geogrowth.readers.weights import weights_of


@dataclass(frozen=True, eq=False)
class Demand:
    points: Floats  #: shape (points, 2)
    point_weight: Floats
    zones: Geometries
    zone_weight: Floats

    @property
    def total(self) -> float:
        return float(self.point_weight.sum() + self.zone_weight.sum())


def read_demand(
    source: Any, weight: str | None, plan: gpd.GeoDataFrame, buffer: float, notes: Notes
) -> Demand:
    """The demand in a file or frame, in the plan's CRS. Of a grid, the part around the plan."""
    if is_raster(source):
        features, weight = read_raster(source, weight, plan, buffer, notes), "weight"
    else:
        features = load_features(source, what="--demand", crs_to=plan.crs)
        notes.add(*notes_of(features))
    shapes = np.array(features.geometry.array)
    present = ~(shapely.is_missing(shapes) | shapely.is_empty(shapes))
    weights = weights_of(features, weight, "--demand-weight", present, notes)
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
