"""Choosing the snap and the junction rule, and applying them."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely

from geogrowth.network.crossings import find_crossings, join_crossings
from geogrowth.network.drawing import SAME_PLACE, TOUCH, Drawing, components
from geogrowth.network.links import Links, cut
from geogrowth.network.model import Mask
from geogrowth.network.overlaps import align_overlaps, drop_duplicates
from geogrowth.network.snapping import near_misses, snap_ends

#: The snaps that ``auto`` tries, in metres.
SNAPS = (TOUCH, 0.5, 1.0, 2.0, 3.0, 5.0, 10.0, 15.0, 20.0, 25.0)
#: A plan with this share of its length in one part is connected, but for strays.
CONNECTED = 0.98
#: With more crossings than this per node, they cannot all be bridges.
_BRIDGES_PER_NODE = 0.1
#: With more half-made junctions than this per node, they are a habit of drawing.
_OPEN_PER_NODE = 0.02


@dataclass(frozen=True)
class Noding:
    """The links, and the rule that gave them."""

    links: Links
    snap: float
    junctions: str
    parts_before: int = 0  #: if the rule was chosen to connect the plan, its parts without it
    strays_only: bool = False  #: the rule was applied only around parts cut off from the main one
    too_many_crossings: bool = False


class _Joiner:
    """Applies a rule to a drawing; ``scope``, per row, limits it to joins with those rows."""

    def __init__(self, drawing: Drawing, scope: Mask | None = None) -> None:
        self.drawing, self.scope = drawing, scope
        self._snapped: tuple[float, Drawing] | None = None

    @cached_property
    def _as_drawn(self) -> Drawing:
        """Only the joins beyond doubt: an end may lie near a line yet be meant for its end."""
        if self.scope is not None:
            return self.drawing
        return snap_ends(self.drawing, TOUCH, SAME_PLACE)

    def snapped(self, snap: float) -> Drawing:
        if self._snapped is None or self._snapped[0] != snap:
            start = self.drawing if snap <= TOUCH else self._as_drawn
            drawing = snap_ends(start, snap, snap, self.scope)
            if drawing is not self.drawing:
                drawing = drop_duplicates(
                    align_overlaps(drawing, TOUCH) if snap > TOUCH else drawing
                )
            self._snapped = snap, drawing
        return self._snapped[1]

    def apply(self, snap: float, junctions: str) -> Noding:
        drawing, scope = self.snapped(snap), self.scope
        if junctions == "crossings":
            found = find_crossings(drawing).at_grade(drawing)
            if scope is not None:
                found = found.where(scope[drawing.row[found.s]] | scope[drawing.row[found.t]])
            drawing = drop_duplicates(join_crossings(drawing, found, min(snap, TOUCH)))
        return Noding(cut(drawing, at_vertices=junctions != "ends"), snap, junctions)


def node(drawing: Drawing, snap: float | None, junctions: str | None) -> Noding:
    """Make links of a drawing. ``None`` leaves that setting to be chosen."""
    touch = TOUCH if snap is None else min(snap, TOUCH)
    joiner = _Joiner(drop_duplicates(align_overlaps(drop_duplicates(drawing), touch)))
    plain = joiner.apply(TOUCH if snap is None else snap, junctions or "vertices")
    if junctions is None:
        links = plain.links
        crossings = find_crossings(links.drawing).at_grade(links.drawing).places()
        if len(crossings.s) > _BRIDGES_PER_NODE * links.n_nodes:
            plain = replace(joiner.apply(plain.snap, "crossings"), too_many_crossings=True)
    if plain.links.n_parts == 1 or (snap is not None and junctions is not None):
        return plain
    return _connect(joiner, plain, SNAPS if snap is None else (snap,), junctions or "crossings")


def _connect(joiner: _Joiner, plain: Noding, snaps: tuple[float, ...], junctions: str) -> Noding:
    """The smallest snap that connects the plan with the fewest strays, or else ``plain``."""
    links = plain.links
    nearly = links.largest_share >= CONNECTED
    parts, share = _at_best(links, snaps[-1])
    # Two towns, each drawn by hand, cannot be one part but should not stay hundreds.
    worthwhile = share >= CONNECTED or parts <= links.n_parts / 10
    if not worthwhile or (nearly and parts > 1):
        return plain
    goal = CONNECTED if share >= CONNECTED else CONNECTED * share
    if nearly:  # A few strays are no reason to turn every bridge into a junction.
        scope = np.zeros(len(links.drawing.row_level), bool)
        scope[links.row[links.part != links.part_length.argmax()]] = True
        joiner = _Joiner(links.drawing, scope)
    best = plain
    for snap in snaps:
        tried = joiner.apply(snap, junctions)
        tried = replace(tried, parts_before=links.n_parts, strays_only=nearly)
        connects = tried.links.n_parts == 1 if nearly else tried.links.largest_share >= goal
        if connects and tried.links.n_parts < best.links.n_parts:
            best = tried
            if best.links.n_parts <= parts:
                break
    return best if best is plain or nearly else _finish(joiner, best, snaps)


def _finish(joiner: _Joiner, best: Noding, snaps: tuple[float, ...]) -> Noding:
    """A slightly larger snap, if ``best`` leaves many junctions open and it closes nearly all.

    A shakily drawn grid is in one piece well before every one of its corners is.
    """

    larger = [snap for snap in snaps if snap > best.snap][:2]
    if larger and (left := _flaws(best)) >= max(3, _OPEN_PER_NODE * best.links.n_nodes):
        for snap in larger:
            links = joiner.apply(snap, best.junctions).links
            tried = replace(best, links=links, snap=snap)
            if links.n_parts <= best.links.n_parts and _flaws(tried) <= left / 20:
                return tried
    return best


def _flaws(noding: Noding) -> int:
    """How many ends still fall just short, or have joined a line just beside its own end."""
    links, reach = noding.links, 2 * noding.snap
    scraps = (links.length < reach) & (np.bincount(links.row)[links.row] > 1)
    return len(near_misses(links.drawing, reach).row) + int(scraps.sum())


def _at_best(links: Links, snap: float) -> tuple[int, float]:
    """The parts, and the share of the longest, if all that comes within ``snap`` were joined."""
    geometry, part = links.network.geometry, links.part
    minor = np.flatnonzero(part != links.part_length.argmax())
    i, j = shapely.STRtree(geometry).query(geometry[minor], "dwithin", snap + TOUCH)
    joined = components(links.n_parts, part[minor[i]], part[j])
    lengths = np.bincount(joined, links.part_length)
    return len(lengths), float(lengths.max() / lengths.sum())
