"""Areas as lists of trapezoids with vertical sides, and their exact difference.

Cutting a trapezoid with straight lines is continuous in its input, so shared edges and near misses,
which trouble polygon overlays, only ever leave slivers without area.

A trapezoid is a row (left, right, bottom at left, bottom at right, top at left, top at right).
"""

import numpy as np
import shapely

from geogrowth.kernels.graph import Groups, pop, push
from geogrowth.kernels.jit import allocating, inner, kernel
from geogrowth.network.model import Floats, Geometries, Ints


def decompose(polygons: Geometries, corner: Floats) -> tuple[Floats, Ints]:
    """Each polygon's trapezoids, sorted by x and then y, and how many each has."""
    parts, owner = shapely.get_parts(polygons, return_index=True)
    rings, part = shapely.get_rings(parts, return_index=True)
    xy, ring = shapely.get_coordinates(rings, return_index=True)
    first = np.searchsorted(owner[part][ring], np.arange(len(polygons) + 1))
    xy -= corner
    counts, room = np.zeros(len(polygons), np.int64), 2 * len(xy)
    while True:
        pieces = np.empty((room, 6))
        if _decompose(xy, Groups(first, ring.astype(np.int64)), pieces, counts):
            return pieces[: counts.sum()].copy(), counts
        room *= 2


@allocating
def _decompose(xy: Floats, rings: Groups, pieces: Floats, counts: Ints) -> bool:
    first, ring = rings
    keys, items = np.empty(len(xy) + 1), np.empty(len(xy) + 1, np.int64)
    xs, rank = np.empty(len(xy)), np.empty(len(xy), np.int64)
    ends, done = np.empty(len(xy) + 1, np.int64), 0
    for polygon in range(len(counts)):
        # Vertical slabs between the vertices' distinct x.
        size, slabs = 0, -1
        for vertex in range(first[polygon], first[polygon + 1]):
            size = push(keys, items, size, xy[vertex, 0], vertex)
        while size:
            if slabs < 0 or keys[0] > xs[slabs]:
                slabs += 1
                xs[slabs], ends[slabs] = keys[0], 0
            rank[items[0]] = slabs
            size = pop(keys, items, size)
        for vertex in range(first[polygon], first[polygon + 1] - 1):
            if ring[vertex] == ring[vertex + 1]:
                a, b = rank[vertex], rank[vertex + 1]
                for slab in range(min(a, b), max(a, b)):
                    ends[slab] += 1
        crossings = 0
        for slab in range(slabs):
            items[slab] = crossings
            crossings, ends[slab] = crossings + ends[slab], crossings
        if done + crossings // 2 > len(pieces):
            return False
        # The edges across each slab, sorted upwards, pair off as bottom and top.
        heights = np.empty((crossings, 2))
        for vertex in range(first[polygon], first[polygon + 1] - 1):
            a, b = rank[vertex], rank[vertex + 1]
            if ring[vertex] != ring[vertex + 1]:
                continue
            x, y = xy[vertex, 0], xy[vertex, 1]
            dx, dy = xy[vertex + 1, 0] - x, xy[vertex + 1, 1] - y
            for slab in range(min(a, b), max(a, b)):
                left, right = y + dy * ((xs[slab] - x) / dx), y + dy * ((xs[slab + 1] - x) / dx)
                at = ends[slab]
                ends[slab] += 1
                while at > items[slab] and heights[at - 1, 0] + heights[at - 1, 1] > left + right:
                    heights[at, 0], heights[at, 1] = heights[at - 1, 0], heights[at - 1, 1]
                    at -= 1
                heights[at, 0], heights[at, 1] = left, right
        for slab in range(slabs):
            for at in range(items[slab], ends[slab], 2):
                pieces[done, 0], pieces[done, 1] = xs[slab], xs[slab + 1]
                pieces[done, 2], pieces[done, 3] = heights[at, 0], heights[at, 1]
                pieces[done, 4], pieces[done, 5] = heights[at + 1, 0], heights[at + 1, 1]
                done += 1
        counts[polygon] = crossings // 2
    return True


@kernel
def area(pieces: Floats) -> float:
    total = 0.0
    for at in range(len(pieces)):
        heights = (pieces[at, 4] - pieces[at, 2]) + (pieces[at, 5] - pieces[at, 3])
        total += (pieces[at, 1] - pieces[at, 0]) * heights
    return total / 2


@inner
def _lines(pieces: Floats, at: int, left: float, right: float) -> tuple[float, float, float, float]:
    """A trapezoid's bottom and top at two x."""
    x, width = pieces[at, 0], pieces[at, 1] - pieces[at, 0]
    a, b = (left - x) / width, (right - x) / width
    low, rise = pieces[at, 2], pieces[at, 3] - pieces[at, 2]
    high, climb = pieces[at, 4], pieces[at, 5] - pieces[at, 4]
    return low + rise * a, low + rise * b, high + climb * a, high + climb * b


@inner
def _between(
    out: Floats,
    count: int,
    left: float,
    right: float,
    one: tuple[float, float, float, float],
    two: tuple[float, float, float, float],
    sliver: float,
) -> int:
    """Append what lies above both bottoms and below both tops: at most three trapezoids."""
    first = second = 1.0  # where the bottoms cross, and the tops, as shares of the width
    if (one[0] - two[0]) * (one[1] - two[1]) < 0:
        first = (one[0] - two[0]) / ((one[0] - two[0]) - (one[1] - two[1]))
    if (one[2] - two[2]) * (one[3] - two[3]) < 0:
        second = (one[2] - two[2]) / ((one[2] - two[2]) - (one[3] - two[3]))
    x, low, high = left, max(one[0], two[0]), min(one[2], two[2])
    for share in (min(first, second), max(first, second), 1.0):
        x0, low0, high0 = x, low, high
        x = right if share == 1 else left + (right - left) * share
        low = max(one[0] + (one[1] - one[0]) * share, two[0] + (two[1] - two[0]) * share)
        high = min(one[2] + (one[3] - one[2]) * share, two[2] + (two[3] - two[2]) * share)
        x1, low1, high1 = x, low, high
        if high0 > low0 or high1 > low1:
            if high0 < low0 or high1 < low1:  # it closes to a point
                t = (high0 - low0) / ((high0 - low0) - (high1 - low1))
                tip_x, tip_y = x0 + (x1 - x0) * t, low0 + (low1 - low0) * t
                if high0 < low0:
                    x0, low0, high0 = tip_x, tip_y, tip_y
                else:
                    x1, low1, high1 = tip_x, tip_y, tip_y
            if (x1 - x0) * ((high0 - low0) + (high1 - low1)) > 2 * sliver:
                out[count, 0], out[count, 1], out[count, 2] = x0, x1, low0
                out[count, 3], out[count, 4], out[count, 5] = low1, high0, high1
                count += 1
        if share == 1:
            break
    return count


@inner
def subtract(pieces: Floats, polygon: Floats, out: Floats, sliver: float) -> int:
    """Write the pieces minus a decomposed polygon to ``out``, dropping areas up to ``sliver``.

    Returns how many there are, -1 if the polygon misses them all, or -2 if ``out`` is too small.
    """
    count, slab, hit_any, last = 0, 0, False, len(polygon)
    for piece in range(len(pieces)):
        if count + 8 > len(out):
            return -2
        x0, x1 = pieces[piece, 0], pieces[piece, 1]
        lowest = min(pieces[piece, 2], pieces[piece, 3])
        highest = max(pieces[piece, 4], pieces[piece, 5])
        while slab > 0 and polygon[slab - 1, 1] > x0:
            slab -= 1
        while slab < last and polygon[slab, 1] <= x0:
            slab += 1
        whole_from, at = x0, slab
        while at < last and polygon[at, 0] < x1:
            left, right = max(x0, polygon[at, 0]), min(x1, polygon[at, 1])
            slab_x, hit, floor0, floor1 = polygon[at, 0], False, 0.0, 0.0
            own = (0.0, 0.0, 0.0, 0.0)
            while at < last and polygon[at, 0] == slab_x:
                at += 1
                if max(polygon[at - 1, 4], polygon[at - 1, 5]) <= lowest:
                    continue
                if min(polygon[at - 1, 2], polygon[at - 1, 3]) >= highest:
                    continue
                own, cut = _lines(pieces, piece, left, right), _lines(polygon, at - 1, left, right)
                if (cut[2] <= own[0] and cut[3] <= own[1]) or (
                    cut[0] >= own[2] and cut[1] >= own[3]
                ):
                    continue
                if count + 12 > len(out):
                    return -2
                if not hit:
                    hit, floor0, floor1 = True, own[0], own[1]
                    if whole_from < left:
                        whole = _lines(pieces, piece, whole_from, left)
                        count = _between(out, count, whole_from, left, whole, whole, sliver)
                if cut[0] > floor0 or cut[1] > floor1:
                    below = (floor0, floor1, cut[0], cut[1])
                    count = _between(out, count, left, right, own, below, sliver)
                floor0, floor1 = cut[2], cut[3]
            if hit:
                hit_any, whole_from = True, right
                if floor0 < own[2] or floor1 < own[3]:
                    above = (floor0, floor1, own[2], own[3])
                    count = _between(out, count, left, right, own, above, sliver)
        if whole_from == x0:
            for column in range(6):
                out[count, column] = pieces[piece, column]
            count += 1
        elif whole_from < x1:
            whole = _lines(pieces, piece, whole_from, x1)
            count = _between(out, count, whole_from, x1, whole, whole, sliver)
    return count if hit_any else -1
