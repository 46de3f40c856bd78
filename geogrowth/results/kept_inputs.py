"""The inputs that a schedule keeps among its layers, so that it can be revised with no other file.

Each is written by a function here, and read again by the one below it.
"""

from collections.abc import Mapping
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from geogrowth.export.fields import attributes
from geogrowth.network.model import Floats
from geogrowth.readers.demand import Demand, KeptDemand
from geogrowth.readers.districts import Districts
from geogrowth.readers.trips import KeptTrips, Trips
from geogrowth.results.coarse_points import Fingerprint, coarsened
from geogrowth.results.scenario import Scenario
from geogrowth.riding.crossings import Aids
from geogrowth.riding.network import NodeTrips
from geogrowth.riding.rated_streets import AidedLines
from geogrowth.wording.access import EVERYONE

PLAN = "input_plan"
#: By option, the layer that holds it. The places are those that every result with any has.
LAYERS = {
    "demand": "input_people",
    "trips": "input_trips",
    "streets": "input_streets",
    "districts": "input_districts",
    "places": "places",
}
_AIDS = "input_crossings"
_KINDS_OF_AIDS = ("signal", "refuge", "gate", "corrected")
#: By option, the column of the plan that holds it where it was given as a mask.
_MASKS = {"built": "geogrowth_built", "where": "geogrowth_kept"}
_ENDS = ["from_x", "from_y", "to_x", "to_y"]
#: A GeoPackage keeps these names to itself.
_RESERVED = {"fid_input": "fid", "geom_input": "geom"}


def kept_inputs(scenario: Scenario, districts: Districts | None) -> dict[str, pd.DataFrame]:
    problem = scenario.problem
    crs = scenario.plan.rows.crs
    streets = scenario.streets
    source = streets and streets.source
    rows = scenario.plan.rows
    layers = {}
    if source and scenario.options["streets"] is None:
        rows = source.rows
    elif source:
        layers[LAYERS["streets"]] = _as_stored(source.rows)
    if source and source.aids is not None:
        layers[_AIDS] = _aids_table(source.aids, crs)
    masks = {_MASKS[option]: mask for option, mask in scenario.masks.items()}
    layers[PLAN] = _as_stored(rows).assign(**masks)
    areas = districts and districts.shapes
    if districts and areas is not None:
        names = {"name": districts.names}
        layers[LAYERS["districts"]] = gpd.GeoDataFrame(names, geometry=areas, crs=crs)
    if problem.demand is not None:
        groups = {EVERYONE: problem.demand} | dict(problem.riding.groups if problem.riding else {})
        layers[LAYERS["demand"]] = _people_table(groups, Fingerprint(problem, areas), crs)
    trips = [] if problem.trips is None else [_ends(problem.trips, problem.network.xy, False)]
    if streets and streets.trips is not None and problem.riding is not None:
        trips.append(_ends(streets.trips, problem.riding.xy, True))
    if trips:
        layers[LAYERS["trips"]] = pd.concat(trips, ignore_index=True)
    return layers


def _as_stored(rows: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    return gpd.GeoDataFrame(attributes(rows), geometry=rows.geometry.array, crs=rows.crs)


def kept_plan(layers: Mapping[str, Any], are_streets: bool) -> tuple[AidedLines, dict[str, Any]]:
    """The plan's rows, which may be the streets too; and the options that were masks."""
    rows = layers[PLAN].rename(columns=_RESERVED)
    masks = {option: rows.pop(name).to_numpy() for option, name in _MASKS.items() if name in rows}
    return AidedLines(rows, _kept_aids(layers) if are_streets else None), masks


def kept_streets(layers: Mapping[str, Any]) -> AidedLines:
    return AidedLines(layers[LAYERS["streets"]].rename(columns=_RESERVED), _kept_aids(layers))


def _aids_table(aids: Aids, crs: Any) -> gpd.GeoDataFrame:
    points = aids[: len(_KINDS_OF_AIDS)]
    kind = np.repeat(_KINDS_OF_AIDS, [len(each) for each in points])
    plain = len(kind) - len(aids.corrected)
    columns = {
        "kind": kind,
        "level": np.r_[np.zeros(plain, np.int64), aids.corrected_level],
        "level_reason": np.r_[np.full(plain, "", object), aids.corrected_reason],
    }
    return gpd.GeoDataFrame(columns, geometry=np.concatenate(points), crs=crs)


def _kept_aids(layers: Mapping[str, Any]) -> Aids | None:
    if (table := layers.get(_AIDS)) is None:
        return None
    signals, refuges, gates, corrected = (table[table["kind"] == kind] for kind in _KINDS_OF_AIDS)
    return Aids(
        signals.geometry.to_numpy(),
        refuges.geometry.to_numpy(),
        gates.geometry.to_numpy(),
        corrected.geometry.to_numpy(),
        corrected["level"].to_numpy(np.int64),
        corrected["level_reason"].to_numpy(object),
    )


def _people_table(
    groups: Mapping[str, Demand], fingerprint: Fingerprint, crs: Any
) -> gpd.GeoDataFrame:
    """A row for each group and place. Points are coarsened, and then added up."""
    tables = []
    for group, demand in groups.items():
        is_grid = demand.margin is not None
        xy = demand.points if is_grid else coarsened(demand.points, fingerprint)
        places, place = np.unique(xy, axis=0, return_inverse=True)
        people = np.bincount(place.ravel(), demand.point_weight, len(places))
        columns = {"group": group, "people": np.r_[people, demand.zone_weight]}
        shapes = np.r_[shapely.points(places), demand.zones]
        tables.append(gpd.GeoDataFrame(columns, geometry=shapes, crs=crs))
    return pd.concat(tables, ignore_index=True)


def kept_demand(layers: Mapping[str, Any], counts_rows: bool, margin: float | None) -> KeptDemand:
    groups = {}
    for group, rows in layers[LAYERS["demand"]].groupby("group", sort=False):
        shapes = rows.geometry.to_numpy()
        people = rows["people"].to_numpy(float)
        is_zone = shapely.get_dimensions(shapes) == 2
        points = shapely.get_coordinates(shapes[~is_zone])
        groups[group] = Demand(
            points, people[~is_zone], shapes[is_zone], people[is_zone], counts_rows, margin
        )
    return KeptDemand(groups.pop(EVERYONE), groups)


def _ends(trips: NodeTrips, xy: Floats, on_streets: bool) -> pd.DataFrame:
    """The trips between each two nodes, at which the scores take them to begin and end."""
    origin, destination, count = trips
    summed = pd.Series(count).groupby([origin, destination], sort=False).sum()
    first, last = (summed.index.get_level_values(level) for level in (0, 1))
    table = pd.DataFrame(np.c_[xy[first], xy[last]], columns=_ENDS)
    return table.assign(trips=summed.to_numpy(), on_streets=on_streets)


def kept_trips(layers: Mapping[str, Any], dropped: float) -> KeptTrips:
    """``dropped`` is the share of the user's trips that found no place, and so was not kept."""
    table = layers[LAYERS["trips"]]

    def trips(rows: pd.DataFrame) -> Trips:
        origins, destinations = np.hsplit(rows[_ENDS].to_numpy(float), 2)
        counts = rows["trips"].to_numpy(float)
        row = np.arange(len(rows))
        return Trips(origins.copy(), destinations.copy(), counts, row, True, dropped)

    return KeptTrips(trips(table[~table["on_streets"]]), trips(table[table["on_streets"]]))
