"""The geometry that a table holds in its columns: as WKT, or as two coordinates."""

import re
import tempfile
import warnings
from collections.abc import Hashable
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pyogrio
import shapely

from geogrowth._errors import InputError, listing, which_rows
from geogrowth.network.model import Geometries
from geogrowth.readers.cells.values import EMPTY_WORDS, TOTAL_WORDS, as_text, fold, read_numbers
from geogrowth.readers.crs import parse_crs

_WKT = re.compile(
    r"\s*(?:SRID=(\d+);)?\s*((?:(?:MULTI)?(?:POINT|LINESTRING|POLYGON|CURVE)|GEOMETRYCOLLECTION"
    r"|CIRCULARSTRING|COMPOUNDCURVE)\s*(?:ZM?|M)?\s*(?:\(|EMPTY).*)",
    re.IGNORECASE | re.DOTALL,
)
_GEOMETRY_NAMES = ("geometry", "wkt", "geom", "the_geom", "shape")
#: Names for a pair of coordinates, and whether those names mean longitude and latitude.
AXES = (
    ("lon", "lat", True),
    ("lng", "lat", True),
    ("long", "lat", True),
    ("longitude", "latitude", True),
    ("x", "y", False),
    ("easting", "northing", False),
)


def plain_names(table: pd.DataFrame) -> dict[str, Hashable]:
    """Column labels by their letters and digits alone, so that ``From X`` is ``fromx``."""
    return {_plain(str(label)): label for label in reversed(table.columns)}


def _plain(heading: str) -> str:
    return re.sub(r"[\W_]", "", fold(heading))


def named_geometry(headings: list[str]) -> list[int]:
    """The columns whose headings are those of WKT or, failing that, of two coordinates."""
    plain = list(map(_plain, headings))
    wkt = [[at] for at, heading in enumerate(headings) if fold(heading) in _GEOMETRY_NAMES]
    pairs = [[plain.index(x), plain.index(y)] for x, y, _ in AXES if x in plain and y in plain]
    return next(iter(wkt + pairs), [])


def holds_wkt(cells: list[str]) -> bool:
    return any("(" in cell and _WKT.match(cell) for cell in cells)


def points_in(table: pd.DataFrame, x: Hashable, y: Hashable, name: str) -> Geometries:
    """Two columns as points, with None for a row that is blank or holds a total.

    A lone comma is a decimal mark, since coordinates have no other.
    """
    axes = []
    for label in (x, y):
        cells = table[label]
        if not pd.api.types.is_numeric_dtype(cells):
            texts = pd.Series(as_text(cells)).map(fold)
            cells = pd.to_numeric(texts.str.replace(",", "."), errors="coerce")
            if (odd := cells.isna()).any():
                cells = cells.where(~odd, texts.map(read_numbers(texts[odd].unique())[0]))
        axes.append(cells.to_numpy(float, na_value=np.nan))
        blank = np.flatnonzero(~np.isfinite(axes[-1]))
        # What has digits was meant for a coordinate, and must not vanish as a blank does.
        garbled = blank[[bool(re.match(r"[^#]*\d", t)) for t in as_text(table[label].iloc[blank])]]
        if len(bad := blank if len(blank) == len(table) else garbled):
            raise InputError(
                f"{name}: column {label!r} has no coordinate in {which_rows(bad)}. "
                "Write plain numbers, such as 24.9384, or remove those rows."
            )
    xy = np.column_stack(axes)
    found = shapely.points(np.nan_to_num(xy))
    found[~np.isfinite(xy).all(axis=1)] = None
    if _ends_in_a_total(table):
        found[-1] = None
    return found


def _ends_in_a_total(table: pd.DataFrame) -> bool:
    """Not so where other rows have the same word, as a census has it for "both sexes"."""
    return any(
        isinstance(last, str) and fold(last) in TOTAL_WORDS and (cells == last).sum() == 1
        for _, cells in table.items()
        for last in cells.iloc[-1:]
    )


def with_wkt(table: pd.DataFrame, name: str) -> gpd.GeoDataFrame | None:
    """The table with its column of WKT, or of shapely objects, as the geometry, if it has one."""
    found = []
    for label in table.columns:
        cells = table[label].dropna().iloc[:20]
        if any(isinstance(c, shapely.Geometry) or _WKT.match(str(c)) for c in cells):
            found.append(label)
    if not found:
        return None
    if len(found) > 1:
        named = [label for label in found if fold(str(label)) in _GEOMETRY_NAMES]
        if len(named) != 1:
            raise InputError(
                f"{name} has geometry in several columns: {listing(found)}. "
                "Name the one to use 'geometry'."
            )
        found = named
    cells = table[found[0]]
    if any(isinstance(cell, shapely.Geometry) for cell in cells):
        return gpd.GeoDataFrame(table, geometry=found[0])
    texts = as_text(cells)
    matches = [_WKT.match(text) for text in texts]
    geometry = _shapes([match[2] if match else None for match in matches])
    unread = np.flatnonzero(shapely.is_missing(geometry))
    if bad := [row for row in unread if fold(texts[row]) not in EMPTY_WORDS | TOTAL_WORDS]:
        raise InputError(
            f"{name}: column {found[0]!r} is not readable WKT in {which_rows(bad)}: "
            f"{texts[bad[0]][:60]!r}. Mend or remove those rows, or use a GeoPackage: "
            "spreadsheets cut long cells short."
        )
    codes = {match[1] for match in matches if match and match[1]} - {"0"}
    if len(codes) > 1:
        raise InputError(f"{name} mixes the SRIDs {listing(sorted(codes))}. Export it in one CRS.")
    rest = table.drop(columns=found[0]).rename(columns={"geometry": "geometry_input"})
    return gpd.GeoDataFrame(rest, geometry=geometry, crs=parse_crs(int(*codes)) if codes else None)


def _shapes(texts: list[str | None]) -> Geometries:
    """Geometries from WKT, or None where it cannot be read. Curves become short segments."""
    curved = [i for i, wkt in enumerate(texts) if wkt and re.search("CURVE|CIRCULAR", wkt.upper())]
    straight = np.array(texts, object)
    straight[curved] = None
    with np.errstate(invalid="ignore"):
        geometry = shapely.from_wkt(straight, on_invalid="ignore")
    for i in np.flatnonzero(shapely.is_missing(geometry)):
        if lone := re.fullmatch(r"LINESTRING\s*\(([^,()]+)\)", texts[i] or "", re.IGNORECASE):
            geometry[i] = shapely.from_wkt(f"LINESTRING ({lone[1]}, {lone[1]})", "ignore")
    if curved:  # GDAL reads curves; shapely does not
        with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
            warnings.simplefilter("ignore")
            path = Path(folder, "curves.csv")
            pd.DataFrame({"WKT": [texts[i] for i in curved]}).to_csv(path)
            geometry[curved] = pyogrio.read_dataframe(path, on_invalid="ignore").geometry.array
    return geometry
