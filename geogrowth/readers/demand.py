"""People or places to reach: weighted points, and zones whose weight is spread evenly."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import geopandas as gpd
import numpy as np
import shapely

from geogrowth._errors import InputError, Notes, agreeing, counted, which_rows
from geogrowth.network.model import Floats, Geometries
from geogrowth.readers.cells.columns import column
from geogrowth.readers.cells.densities import area_unit, speaks_of_a_share, speaks_of_density
from geogrowth.readers.cells.values import as_text
from geogrowth.readers.cells.weights import Weights, weights_of
from geogrowth.readers.formats.layer_choice import expanded
from geogrowth.readers.rasters import MARGIN, is_raster, read_rasters
from geogrowth.readers.sources import load_features, notes_of
from geogrowth.wording.option_names import opt

#: Zones wider than this many buffers, and than this many metres, are too coarse to plan by.
_COARSE_BUFFERS = 4
_COARSE_METRES = 1200.0


@dataclass(frozen=True, eq=False)
class Demand:
    points: Floats  #: shape (points, 2)
    point_weight: Floats
    zones: Geometries
    zone_weight: Floats
    #: Each row counts once, so that the weights are no people.
    counts_rows: bool = False
    #: For grids: how many metres the rectangle that was read reaches beyond the plan.
    margin: float | None = None

    @property
    def total(self) -> float:
        return float(self.point_weight.sum() + self.zone_weight.sum())


@dataclass(frozen=True, eq=False)
class KeptDemand:
    """The demand as a result keeps it."""

    everyone: Demand
    groups: Mapping[Any, Demand]


def read_demand(
    source: Any,
    weight: str | None,
    plan: gpd.GeoDataFrame,
    buffer: float,
    notes: Notes,
    is_group: bool = False,
) -> Demand:
    """All the demand in files or frames, in the plan's CRS. Of grids, that around the plan.

    If the ``weight`` ``is_group`` of the people, its column may have gaps.
    """
    if isinstance(source, KeptDemand):
        return source.groups[weight] if is_group else source.everyone
    sources = expanded(source if isinstance(source, list | tuple) else [source])
    if not sources:
        raise InputError(
            f"The list for {opt.demand} is empty. Give at least one file or GeoDataFrame."
        )
    gridded = list(map(is_raster, sources))
    grids = [each for each, is_grid in zip(sources, gridded, strict=True) if is_grid]
    tables = [each for each, is_grid in zip(sources, gridded, strict=True) if not is_grid]
    parts = [_from_features(each, weight, plan, notes, is_group) for each in tables]
    if grids:
        band = None if tables else weight
        parts.append(_placed(*read_rasters(grids, band, plan, buffer, notes), notes))
    if len({part.counts_rows for part in parts}) > 1:
        raise InputError(
            f"Some inputs of {opt.demand} count people and others only rows, so they cannot be "
            f"added. Give each a column of weights, or give {opt.demand_weight(1)}."
        )
    demand = Demand(
        np.concatenate([part.points for part in parts]),
        np.concatenate([part.point_weight for part in parts]),
        np.concatenate([part.zones for part in parts]),
        np.concatenate([part.zone_weight for part in parts]),
        counts_rows=parts[0].counts_rows,
        margin=None if tables else MARGIN * buffer,
    )
    if not demand.total > 0:
        raise InputError(
            f"{opt.demand} holds no weight at all. Check the file and "
            f"{opt.groups if is_group else opt.demand_weight}."
        )
    notes.add(*_too_coarse(demand, buffer))
    return demand


def _too_coarse(demand: Demand, buffer: float) -> list[str]:
    """A warning if most of the demand is in zones that say little of where people live."""
    width = np.sqrt(shapely.area(demand.zones))
    coarse = width > max(_COARSE_BUFFERS * buffer, _COARSE_METRES)
    if not demand.zone_weight[coarse].sum() > demand.total / 2:
        return []
    return [
        f"{opt.demand}: its areas are about {np.median(width[coarse]) / 1000:,.1f} km across, and "
        "each one's weight is spread evenly, over parks and industry too. Blocks or a population "
        "grid would show where people live."
    ]


def _from_features(
    source: Any, weight: str | None, plan: gpd.GeoDataFrame, notes: Notes, is_group: bool
) -> Demand:
    features = load_features(source, what=opt.demand, crs_to=plan.crs)
    notes.add(*notes_of(features))
    shapes = np.array(features.geometry.array)
    present = ~(shapely.is_missing(shapes) | shapely.is_empty(shapes))
    if is_group and (gaps := as_text(column(features, str(weight), opt.groups)) == "").any():
        notes.add(
            f"{opt.groups}: {weight!r} is empty in {counted(gaps.sum(), 'row')}, and counts as 0."
        )
        present = present & ~gaps
    weights = weights_of(
        features, weight, opt.groups if is_group else opt.demand_weight, present, notes
    )
    return _placed(shapes, _as_counts(weights, shapes, notes), notes, weights.column is None)


def _as_counts(weights: Weights, shapes: Geometries, notes: Notes) -> Floats:
    """The weights or, where their column is named as a density, that times each polygon's area."""
    name = str(weights.column)
    area = np.nan_to_num(shapely.area(shapes))
    unit = area_unit(name)
    if unit is not None and area.any():
        notes.add(f"{opt.demand}: {name!r} is read as a density per {unit[0]}, times each area.")
        return weights.values * area / unit[1]
    if unit is not None or speaks_of_density(name):
        notes.add(
            f"{opt.demand}: {name!r} sounds like a density, but is read as a count in each row. "
            "For polygons, name the column with its unit, as in people_per_km2."
        )
    elif speaks_of_a_share(name):
        notes.add(
            f"{opt.demand}: {name!r} sounds like a share, but is read as a count in each row. "
            "Multiply it by the people there."
        )
    return weights.values


def _placed(shapes: Geometries, weights: Floats, notes: Notes, counts_rows: bool = False) -> Demand:
    present = ~(shapely.is_missing(shapes) | shapely.is_empty(shapes))
    dimension = shapely.get_dimensions(shapes)
    if (lines := np.flatnonzero(present & (dimension == 1))).size:
        raise InputError(
            f"{opt.demand} takes points or polygons, but has lines in {which_rows(lines)}. "
            f"Remove them, or use {opt.trips} for origin-destination lines."
        )
    zoned = np.flatnonzero(present & (dimension == 2))
    zones = shapely.make_valid(shapes[zoned], method="structure", keep_collapsed=False)
    present[zoned[shapely.area(zones) == 0]] = False
    if not present.all():
        rows = np.flatnonzero(~present)
        fate = agreeing(len(rows), "has no place or area and is", "have no place or area and are")
        notes.add(f"{counted(len(rows), 'demand feature')} {fate} left out: {which_rows(rows)}.")
    dotted = np.flatnonzero(present & (dimension == 0))
    xy, owner = shapely.get_coordinates(shapes[dotted], return_index=True)
    shared = weights[dotted][owner] / np.bincount(owner)[owner]
    keep = present[zoned]
    return Demand(xy, shared, zones[keep], weights[zoned][keep], counts_rows)
