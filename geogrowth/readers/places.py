"""The places that people ride to: schools, stations or any others, each of a kind."""

from pathlib import Path
from typing import Any, NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray

from geogrowth._errors import InputError, Notes, agreeing, counted, which_rows
from geogrowth.network.model import Geometries
from geogrowth.readers.cells.columns import column
from geogrowth.readers.cells.values import as_text, name_key
from geogrowth.readers.osm.amenities import AMENITIES, read_amenities
from geogrowth.readers.osm.streets import is_extract
from geogrowth.readers.osm.tag_tables import labelled
from geogrowth.readers.sources import load_features, notes_of
from geogrowth.wording.access import ANY_PLACE
from geogrowth.wording.option_names import opt

#: More than these are refused.
MAX_PLACES = 100_000
MAX_KINDS = 50
#: Columns that may hold kinds, but are not taken unasked.
_LIKELY_KINDS = ("type", "typ", "tipo", "art", "category", "kategorie", "catégorie", "amenity")


class Places(NamedTuple):
    shapes: Geometries
    kind: NDArray[Any]


def read_places(source: Any, kind_column: str | None, crs: Any, notes: Notes) -> Places:
    """From points or polygons, or from an OpenStreetMap extract."""
    features = _in_extract(source).to_crs(crs) if is_extract(source) else None
    if features is None:
        features = load_features(source, what=opt.places, crs_to=crs)
        notes.add(*notes_of(features))
    if len(features) > MAX_PLACES:
        raise InputError(
            f"{opt.places} has {len(features):,} rows, and the limit is {MAX_PLACES:,}. Keep only "
            "those in the town."
        )
    kind = _kinds(features, kind_column or labelled(features, "kind"))
    if kind_column is None and (kind == ANY_PLACE).all():
        for label in filter(None, (labelled(features, name) for name in _LIKELY_KINDS)):
            notes.add(
                f"{opt.places}: all count as one kind. To tell them apart, give "
                f"{opt.place_kind(label)}."
            )
    if 0 < (blank := int((kind == ANY_PLACE).sum())) < len(kind):
        notes.add(
            f"{opt.places}: the kind is empty in {counted(blank, 'row')}. Such places count as a "
            f"kind of their own, {ANY_PLACE!r}."
        )
    shapes = np.array(features.geometry.array)
    present = ~(shapely.is_missing(shapes) | shapely.is_empty(shapes))
    if not present.all():
        rows = np.flatnonzero(~present)
        fate = agreeing(len(rows), "has no geometry, and is", "have no geometry, and are")
        notes.add(f"{opt.places}: {which_rows(rows)}, {fate} left out.")
    shapes = shapes[present]
    # Several points are several places, but several polygons are one campus.
    is_dotted = shapely.get_dimensions(shapes) == 0
    points, row = shapely.get_parts(shapes[is_dotted], return_index=True)
    kind = kind[present]
    return Places(np.r_[points, shapes[~is_dotted]], np.r_[kind[is_dotted][row], kind[~is_dotted]])


def _in_extract(source: Any) -> gpd.GeoDataFrame:
    found = read_amenities(Path(source).expanduser())
    if found.empty:
        raise InputError(
            f"{opt.places}: {Path(source).name} has no {' or '.join(AMENITIES)}. It may hold only "
            "streets. Give a whole extract, or a file of points."
        )
    return found


def _kinds(features: gpd.GeoDataFrame, name: str | None) -> NDArray[Any]:
    if name is None:
        return np.full(len(features), ANY_PLACE, object)
    kind = as_text(column(features, name, opt.place_kind))
    kind = pd.Series(kind).groupby(list(map(name_key, kind))).transform("first").to_numpy(object)
    if (count := len(set(kind))) > MAX_KINDS:
        raise InputError(
            f"{opt.places} has {count:,} kinds in the column {name!r}, and the limit is "
            f"{MAX_KINDS}. Give {opt.place_kind} a column of words such as school or station."
        )
    return np.where(kind == "", ANY_PLACE, kind)
