"""Choosing the snap and the junction rule, and applying them."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import shapely

from geogrowth.network.crossings import find_crossings, join_crossings
from geogrowth.network.drawing import TOUCH, Drawing, components
from geogrowth.network.links import Links, cut
from geogrowth.network.model import Mask
from geogrowth.network.overlaps import align_overlaps, drop_duplicates
from geogrowth.network.snapping import snap_ends

#: The snaps that ``auto`` tries, in metres.
SNAPS = (TOUCH, 0.5, 1.0, 2.0, 3.0, 5.0, 10.0, 15.0, 20.0, 25.0)
#: A plan with this share of its length in one part is connected, but for strays.
CONNECTED = 0.98
#: With more crossings than this per node, they cannot all be bridges.
_BRIDGES_PER_NODE = 0.1


@dataclass(frozen=True)
class Noding:
    """The links, and the rule that gave them."""

    links: Links
    snap: float
    junctions: str
    parts_before: int = 0  #: if the rule was chosen to connect the plan, its parts without it
    strays_only: bool = False  #: the rule was applied only around parts cut off from the main one
    too_many_crossings: bool = False


def node(drawing: Drawing, snap: float | None, junctions: str | None) -> Noding:
    """Make links of a drawing. ``None`` leaves that setting to be chosen."""
    touch = TOUCH if snap is None else min(snap, TOUCH)
    drawing = drop_duplicates(align_overlaps(drop_duplicates(drawing), touch))
    drawing = _snapped(drawing, touch, None)
    plain = _apply(drawing, touch if snap is None else snap, junctions or "vertices")
    if junctions is None:
        links = plain.links
        crossings = find_crossings(links.drawing).at_grade(links.drawing).places()
        if len(crossings.s) > _BRIDGES_PER_NODE * links.n_nodes:
            plain = replace(_apply(drawing, plain.snap, "crossings"), too_many_crossings=True)
    if plain.links.n_parts == 1 or (snap is not None and junctions is not None):
        return plain
    return _connect(drawing, plain, SNAPS if snap is None else (snap,), junctions or "crossings")


def _connect(drawing: Drawing, plain: Noding, snaps: tuple[float, ...], junctions: str) -> Noding:
    """The smallest snap that connects the plan with the fewest strays, or else ``plain``."""
    links = plain.links
    nearly = links.largest_share >= CONNECTED
    parts, share = _at_best(links, snaps[-1])
    if share < CONNECTED or (nearly and parts > 1):
        return plain
    scope = None
    if nearly:  # A few strays are no reason to turn every bridge into a junction.
        scope = np.zeros(len(drawing.row_level), bool)
        scope[links.row[links.part != links.part_length.argmax()]] = True
        drawing = links.drawing
    best = plain
    for snap in snaps:
        tried = _apply(drawing, snap, junctions, scope)
        tried = replace(tried, parts_before=links.n_parts, strays_only=nearly)
        connects = tried.links.n_parts == 1 if nearly else tried.links.largest_share >= CONNECTED
        if connects and tried.links.n_parts < best.links.n_parts:
            best = tried
            if best.links.n_parts <= parts:
                break
    return best


def _at_best(links: Links, snap: float) -> tuple[int, float]:
    """The parts, and the share of the longest, if all that comes within ``snap`` were joined."""
    geometry, part = links.network.geometry, links.part
    minor = np.flatnonzero(part != links.part_length.argmax())
    i, j = shapely.STRtree(geometry).query(geometry[minor], "dwithin", snap + TOUCH)
    joined = components(links.n_parts, part[minor[i]], part[j])
    lengths = np.bincount(joined, links.part_length)
    return len(lengths), float(lengths.max() / lengths.sum())


def _apply(drawing: Drawing, snap: float, junctions: str, scope: Mask | None = None) -> Noding:
    if snap > TOUCH:
        drawing = _snapped(drawing, snap, scope)
    if junctions == "crossings":
        found = find_crossings(drawing).at_grade(drawing)
        if scope is not None:
            found = found.where(scope[drawing.row[found.s]] | scope[drawing.row[found.t]])
        drawing = drop_duplicates(join_crossings(drawing, found, min(snap, TOUCH)))
    return Noding(cut(drawing, at_vertices=junctions != "ends"), snap, junctions)


def _snapped(drawing: Drawing, snap: float, scope: Mask | None) -> Drawing:
    snapped = snap_ends(drawing, snap, scope)
    if snapped is drawing:
        return drawing
    return drop_duplicates(align_overlaps(snapped, TOUCH) if snap > TOUCH else snapped)
