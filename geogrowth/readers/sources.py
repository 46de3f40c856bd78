"""Plans and side inputs, from files, frames and graphs, as rows in a metric CRS."""

import os
from collections.abc import Sequence
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from geogrowth._errors import InputError, Notes, listing, which_rows
from geogrowth.network.lines import line_parts, why_no_line
from geogrowth.readers.crs import impossible, is_usable, looks_like_degrees, name_of, to_metres
from geogrowth.readers.formats import geometry_columns, networkx_graphs
from geogrowth.readers.formats.gdal_layers import refuse_too_many
from geogrowth.readers.formats.layer_choice import LayerChoice, Part, expanded, read_file
from geogrowth.readers.formats.stacking import origins, stacked
from geogrowth.wording.option_names import OptionName, opt

_NOTES = "geogrowth_notes"
#: The rows looked at to say why a layer has no lines.
_REASONS_FROM = 1000


def read(
    source: Any, *, layer: str | Sequence[str] | None = None, crs: Any = None
) -> gpd.GeoDataFrame:
    """Read every row of a plan, with its attributes, into a CRS whose units are true metres.

    Lines are not yet joined or split; ``check`` and ``grow`` do that. What had to be assumed or
    changed, such as the projection, is warned of.

    Parameters
    ----------
    source
        A file, a GeoDataFrame or GeoSeries, or a networkx, OSMnx or momepy graph; or a list of
        these, whose rows then say in ``source_layer`` where they are from.
    layer
        The layers to read, where a file has more than one of lines; "*" for all of those.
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
    source: Any, *, layer: str | Sequence[str] | None = None, crs: Any = None
) -> tuple[gpd.GeoDataFrame, list[str]]:
    """What ``read`` gives, and its notes in place of warnings."""
    sources = expanded(source if isinstance(source, list | tuple) else [source])
    if not sources:
        raise InputError("The list of inputs is empty. Give at least one file or GeoDataFrame.")
    choice = LayerChoice(layer)
    parts = list[Part]()
    for number, each in enumerate(sources, 1):
        what = f"input {number}" if sources[1:] else "The plan"
        parts += _parts(each, choice, what, plan=True, alone=not sources[1:])
        refuse_too_many(sum(len(part.table) for part in parts), "The plan")
    choice.refuse_missing("The input")
    tables, notes = _in_one_crs(parts, crs)
    rows = stacked(tables, origins(parts)) if parts[1:] or choice.several else tables[0]
    return rows, list(dict.fromkeys(notes))


def _in_one_crs(parts: list[Part], crs: Any) -> tuple[list[gpd.GeoDataFrame], list[str]]:
    """Each part's rows in the metric CRS of the first that has lines, and all the notes."""
    tables = []
    notes = []
    common = None
    for part in parts:
        table = part.table
        if not isinstance(table, gpd.GeoDataFrame):
            raise InputError(
                f"{part.file} has no geometry, only the columns {listing(table.columns)}. Give a "
                "layer of lines, or a table with a column of WKT such as LINESTRING (0 0, 100 0)."
            )
        notes += part.notes
        lines, _ = line_parts(np.asarray(table.geometry.array))
        if np.isfinite(shapely.get_coordinates(lines)).all(axis=1).any():
            try:
                table, more = to_metres(table, lines, crs)
            except InputError as error:
                raise InputError(f"{part.file}: {error}") if parts[1:] else error from None
            notes += more if common in (None, table.crs) else []
            common = common or table.crs
        tables.append(table)
    if common is None:
        shapes = np.asarray(tables[0].geometry.array)[:_REASONS_FROM]
        found = listing(dict.fromkeys(why_no_line(shapes))) or "it has no rows"
        raise InputError(
            f"{parts[0].file} has no usable line: {found}. Give a layer of lines, one or more per "
            "street."
        )
    if len({table.crs for table in tables} - {None}) > 1:
        notes.append(f"The inputs were brought into one CRS, {name_of(common)}.")
    return [
        table.to_crs(common) if is_usable(table.crs) else table.set_crs(common, allow_override=True)
        for table in tables
    ], notes


def load_features(source: Any, *, what: OptionName, crs_to: Any) -> gpd.GeoDataFrame:
    """A side input, such as demand, in the plan's CRS. ``notes_of`` it tells what was assumed.

    A table without geometry gives points, from columns such as x and y, or lon and lat.
    """
    table, name, notes = open_source(source, what)
    if not isinstance(table, gpd.GeoDataFrame):
        table = _points(table, name)
    features, more = to_plan_crs(table, name, crs_to)
    features.attrs[_NOTES] = notes + more
    return features


def notes_of(frame: pd.DataFrame) -> list[str]:
    """The notes that were made when this frame was read."""
    return list(frame.attrs.get(_NOTES, ()))


def open_source(source: Any, option: OptionName) -> tuple[pd.DataFrame, str, list[str]]:
    """A side input as a new frame, with geometry if it has any; its name for messages; notes."""
    what = str(option)
    parts = _parts(source, LayerChoice(None), what, plan=False, alone=True)
    table = stacked([part.table for part in parts], origins(parts)) if parts[1:] else parts[0].table
    name = what if parts[0].file == what else f"{what} ({parts[0].file})"
    return table, name, [note for part in parts for note in part.notes]


def _parts(source: Any, choice: LayerChoice, what: str, *, plan: bool, alone: bool) -> list[Part]:
    """The tables of one source. ``what`` names it unless it is a file."""
    if isinstance(source, str | os.PathLike):
        parts = read_file(source, choice, plan=plan, alone=alone)
    elif choice.names and alone:
        raise InputError(f"{opt.layer} applies only to files. Leave it out.")
    else:
        notes = notes_of(source) if isinstance(source, pd.DataFrame | gpd.GeoSeries) else []
        parts = [Part(_copy_of(source, what, plan), what, None, notes)]
    return [part._replace(table=_with_geometry(part.table, part.file)) for part in parts]


def _copy_of(source: Any, what: str, plan: bool) -> pd.DataFrame:
    if isinstance(source, gpd.GeoSeries):
        return gpd.GeoDataFrame(geometry=source.rename("geometry"))
    if isinstance(source, pd.DataFrame):
        refuse_too_many(len(source) * plan, what)
        return source.copy()
    if networkx_graphs.is_graph(source):
        refuse_too_many(source.number_of_edges() * plan, what)
        return networkx_graphs.edge_frame(source)
    raise InputError(
        f"{what} must be a file's path, a GeoDataFrame or a networkx graph, "
        f"not a {type(source).__name__}."
    )


def _with_geometry(table: pd.DataFrame, name: str) -> pd.DataFrame:
    """The table with distinct column names, and with any column of WKT as its geometry."""
    if table.columns.has_duplicates:
        repeat = pd.Series(0, table.columns).groupby(level=0, sort=False).cumcount()
        table.columns = [f"{label}_{n + 1}" if n else label for label, n in repeat.items()]
    if getattr(table, "active_geometry_name", None) not in list(table.columns):
        table = pd.DataFrame(table)
        spatial = geometry_columns.with_wkt(table, name)
        table = table if spatial is None else spatial
    return table


def to_plan_crs(
    frame: gpd.GeoDataFrame, name: str, crs_to: Any
) -> tuple[gpd.GeoDataFrame, list[str]]:
    """A side input in the plan's CRS. One without a CRS is in that already, or in degrees."""
    if not len(frame):
        raise InputError(f"{name} has no rows. Give a layer or table that has some.")
    geometry = np.asarray(frame.geometry.array)
    notes = []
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
            f"{name}: {which_rows(bad)}, cannot be placed on the plan's map. "
            "Mend or remove those rows."
        )
    return placed, notes


def _points(table: pd.DataFrame, name: str) -> gpd.GeoDataFrame:
    names = geometry_columns.plain_names(table)
    for x, y, in_degrees in geometry_columns.AXES:
        if x in names and y in names:
            points = geometry_columns.points_in(table, names[x], names[y], name)
            rest = table.drop(columns=[names[x], names[y]])
            rest = rest.rename(columns={"geometry": "geometry_input"})
            return gpd.GeoDataFrame(rest, geometry=points, crs="EPSG:4326" if in_degrees else None)
    raise InputError(
        f"{name} has no geometry, only the columns {listing(table.columns)}. "
        "Add columns x and y, or lon and lat, or one of WKT."
    )
