"""Plans and side inputs, from files, frames and graphs, as rows in a metric CRS."""

import os
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from geogrowth._errors import InputError, Notes, listing
from geogrowth.network.lines import line_parts, why_no_line
from geogrowth.readers import delimited, formats, networkx_graphs
from geogrowth.readers.crs import impossible, is_usable, looks_like_degrees, name_of, to_metres

_NOTES = "geogrowth_notes"


def read(source: Any, *, layer: str | None = None, crs: Any = None) -> gpd.GeoDataFrame:
    """Read every row of a plan, with its attributes, into a CRS whose units are true metres.

    Lines are not yet joined or split; ``check`` and ``grow`` do that. What had to be assumed or
    changed, such as the projection, is warned of.

    Parameters
    ----------
    source
        A file, a GeoDataFrame or GeoSeries, or a networkx, OSMnx or momepy graph.
    layer
        The layer, where the file has more than one of lines.
    crs
        The CRS of the coordinates, where the source has none.

    Returns
    -------
    GeoDataFrame
        One row for each of the source's.
    """
    rows, notes = load_plan(source, layer=layer, crs=crs)
    Notes().add(*notes)
    if notes:
        rows.attrs[_NOTES] = notes
    return rows


def load_plan(
    source: Any, *, layer: str | None = None, crs: Any = None
) -> tuple[gpd.GeoDataFrame, list[str]]:
    """What ``read`` gives, and its notes in place of warnings."""
    table, name, notes = open_source(source, layer, what="The plan", plan=True)
    formats.refuse_too_many(len(table), name)
    if not isinstance(table, gpd.GeoDataFrame):
        raise InputError(
            f"{name} has no geometry, only the columns {listing(table.columns)}. Give a layer "
            "of lines, or a table with a column of WKT such as LINESTRING (0 0, 100 0)."
        )
    geometry = np.asarray(table.geometry.array)
    lines, _ = line_parts(geometry)
    if not np.isfinite(shapely.get_coordinates(lines)).all(axis=1).any():
        found = listing(dict.fromkeys(why_no_line(geometry[:1000]))) or "it has no rows"
        raise InputError(
            f"{name} has no usable line: {found}. Give a layer of lines, one or more per street."
        )
    rows, more = to_metres(table, lines, crs)
    return rows, list(dict.fromkeys(notes + more))


def load_features(
    source: Any, *, what: str, crs_to: Any, layer: str | None = None
) -> gpd.GeoDataFrame:
    """A side input, such as demand, in the plan's CRS. ``notes_of`` it tells what was assumed.

    A table without geometry gives points, from columns such as x and y, or lon and lat.
    """
    table, name, notes = open_source(source, layer, what=what)
    if not isinstance(table, gpd.GeoDataFrame):
        table = _points(table, name)
    features, more = to_plan_crs(table, name, crs_to)
    features.attrs[_NOTES] = notes + more
    return features


def notes_of(frame: pd.DataFrame) -> list[str]:
    """The notes that were made when this frame was read."""
    return list(frame.attrs.get(_NOTES, ()))


def open_source(
    source: Any, layer: str | None, *, what: str, plan: bool = False
) -> tuple[pd.DataFrame, str, list[str]]:
    """A source as a new frame, a GeoDataFrame if it has geometry; its name for messages; notes."""
    name = what
    notes: list[str] = []
    if isinstance(source, str | os.PathLike):
        name = os.path.basename(source) if plan else f"{what} ({os.path.basename(source)})"
        table, notes = formats.read_file(source, layer, plan=plan)
    elif layer is not None:
        raise InputError("--layer applies only to files. Leave it out.")
    elif isinstance(source, gpd.GeoSeries):
        table, notes = gpd.GeoDataFrame(geometry=source.rename("geometry")), notes_of(source)
    elif isinstance(source, pd.DataFrame):
        if plan:
            formats.refuse_too_many(len(source), name)
        table, notes = source.copy(), notes_of(source)
    elif networkx_graphs.is_graph(source):
        if plan:
            formats.refuse_too_many(source.number_of_edges(), name)
        table = networkx_graphs.edge_frame(source)
    else:
        raise InputError(
            f"{what} must be a file's path, a GeoDataFrame or a networkx graph, "
            f"not a {type(source).__name__}."
        )
    if table.columns.has_duplicates:
        repeat = pd.Series(0, table.columns).groupby(level=0, sort=False).cumcount()
        table.columns = [f"{label}_{n + 1}" if n else label for label, n in repeat.items()]
    if getattr(table, "active_geometry_name", None) not in list(table.columns):
        table = pd.DataFrame(table)
        spatial = delimited.with_wkt(table, name)
        table = table if spatial is None else spatial
    return table, name, notes


def to_plan_crs(
    frame: gpd.GeoDataFrame, name: str, crs_to: Any
) -> tuple[gpd.GeoDataFrame, list[str]]:
    """A side input in the plan's CRS. One without a CRS is in that already, or in degrees."""
    if not len(frame):
        raise InputError(f"{name} has no rows. Give a layer or table that has some.")
    geometry, notes = np.asarray(frame.geometry.array), []
    if not is_usable(frame.crs):
        xy = shapely.get_coordinates(geometry)
        degrees = looks_like_degrees(xy) and bool((xy % 1 > 0).any())
        frame = frame.set_crs("EPSG:4326" if degrees else crs_to, allow_override=True)
        taken = "longitude and latitude" if degrees else f"in the plan's, {name_of(frame.crs)}"
        notes.append(f"{name} has no CRS; its coordinates were taken to be {taken}.")
    if problem := impossible(frame.crs, geometry):
        raise InputError(f"{name}: {problem} Save it with its true CRS.")
    placed = frame.to_crs(crs_to)
    xy, row = shapely.get_coordinates(placed.geometry.array, return_index=True)
    if len(bad := np.unique(row[~np.isfinite(xy).all(axis=1)])):
        raise InputError(
            f"{name}: row {listing(bad)}, counting from 0, cannot be placed on the plan's map. "
            "Mend or remove those rows."
        )
    return placed, notes


def _points(table: pd.DataFrame, name: str) -> gpd.GeoDataFrame:
    names = delimited.plain_names(table)
    for x, y, in_degrees in delimited.AXES:
        if x in names and y in names:
            points = shapely.points(delimited.coordinates(table, names[x], names[y], name))
            rest = table.rename(columns={"geometry": "geometry_input"})
            return gpd.GeoDataFrame(rest, geometry=points, crs="EPSG:4326" if in_degrees else None)
    raise InputError(
        f"{name} has no geometry, only the columns {listing(table.columns)}. "
        "Add columns x and y, or lon and lat, or one of WKT."
    )
