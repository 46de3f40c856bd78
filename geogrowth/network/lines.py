"""What each row holds: its lines, if it has any, and the level they run on."""

from __future__ import annotations

import re

import numpy as np
import pandas as pd
import shapely

from geogrowth.network.model import Geometries, Ints
from geogrowth.readers.values import FALSE_WORDS, as_text, fold

_LINES = (shapely.GeometryType.LINESTRING, shapely.GeometryType.LINEARRING)
_NESTED = (shapely.GeometryType.MULTILINESTRING, shapely.GeometryType.GEOMETRYCOLLECTION)


def line_parts(geometry: Geometries) -> tuple[Geometries, Ints]:
    """Every single line in the geometries, in order, and the position that each came from."""
    row = np.arange(len(geometry))
    while (nested := np.isin(shapely.get_type_id(geometry), _NESTED)).any():
        parts, index = shapely.get_parts(geometry[nested], return_index=True)
        row = np.r_[row[~nested], row[nested][index]]
        order = np.argsort(row, kind="stable")
        geometry, row = np.r_[geometry[~nested], parts][order], row[order]
    keep = np.isin(shapely.get_type_id(geometry), _LINES) & ~shapely.is_empty(geometry)
    return geometry[keep], row[keep]


def why_no_line(geometry: Geometries) -> list[str]:
    """For geometries that gave no segment, the reason."""
    reasons = []
    for shape in geometry:
        if shape is None or shape.is_empty:
            reasons.append("no geometry")
        elif shapely.get_dimensions(shape) != 1:
            reasons.append(f"not a line ({shape.geom_type})")
        elif not np.isfinite(shapely.get_coordinates(shape)).all():
            reasons.append("invalid coordinates")
        else:
            reasons.append("zero length")
    return reasons


def levels(rows: pd.DataFrame) -> Ints:
    """Per row, a number shared by rows on the same level; 0 is the ground.

    The level is the ``layer`` attribute where that is a small whole number other than 0, as in
    OpenStreetMap. Otherwise a ``bridge`` is one above the ground and a ``tunnel`` one below.
    """
    height = np.zeros(len(rows), np.int64)
    for name in ("tunnel", "bridge", "layer"):
        for position, label in enumerate(rows.columns):
            # A capitalised Layer is a CAD drawing's, which says nothing about height.
            if fold(str(label)) == name and label != "Layer":
                code, texts = pd.factorize(as_text(rows.iloc[:, position]))
                found = np.array([_height(name, fold(text)) for text in texts], np.int64)[code]
                height = np.where(found != 0, found, height)
    return pd.factorize(np.r_[0, height])[0][1:]


def _height(attribute: str, text: str) -> int:
    if attribute == "layer":
        return int(text) if re.fullmatch(r"[+-]?[0-5]", text) else 0
    if text in FALSE_WORDS or text == "building_passage":
        return 0
    return 1 if attribute == "bridge" else -1
