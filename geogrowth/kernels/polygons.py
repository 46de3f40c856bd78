"""Many polygons as trapezoids, in a grid index, and what they leave uncovered."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import shapely

from geogrowth._progress import Progress, silent
from geogrowth.kernels.graph import grouped
from geogrowth.kernels.jit import allocating, inner
from geogrowth.kernels.threads import each, slices
from geogrowth.kernels.trapezoids import area, decompose, subtract
from geogrowth.network.model import Floats, Geometries, Ints

#: Segments per quarter circle in a buffer's round caps.
QUARTER_SEGMENTS = 16


class Shapes(NamedTuple):
    pieces: Floats
    start: Ints  #: polygon i is pieces[start[i]:start[i + 1]]
    box: Floats  #: per polygon: left, bottom, right, top
    area: Floats
    grid: Floats  #: left, bottom, cell size, columns, rows
    cell_start: Ints
    cell_items: Ints

    def of(self, polygon: int) -> Floats:
        return self.pieces[self.start[polygon] : self.start[polygon + 1]]


def buffers(lines: Geometries, distance: float) -> Geometries:
    return shapely.buffer(lines, distance, quad_segs=QUARTER_SEGMENTS)


def build_shapes(
    polygons: Callable[[slice], Geometries], count: int, corner: Floats, progress: Progress = silent
) -> Shapes:
    """Decompose and index ``count`` polygons, made a slice at a time to spare memory."""

    def some(piece: slice) -> tuple[Floats, Ints, Floats, Floats]:
        made = polygons(piece)
        box = shapely.bounds(made) - np.tile(corner, 2)
        return *decompose(made, corner), box, shapely.area(made)

    parts = []
    for part in each(some, slices(count, 320)):
        parts.append(part)
        progress("Buffers", min(320 * len(parts), count), count)
    pieces, counts, box, areas = (np.concatenate(column) for column in zip(*parts, strict=True))
    low, high = box[:, :2].min(axis=0), box[:, 2:].max(axis=0)
    cell = max(np.median(box[:, 2:] - box[:, :2]), (high - low).max() / 512)
    columns, rows = ((high - low) / cell).astype(int) + 1
    first, last = ((box[:, :2] - low) / cell).astype(int), ((box[:, 2:] - low) / cell).astype(int)
    width, height = (last - first + 1).T
    owner = np.repeat(np.arange(count), width * height)
    within = np.arange(len(owner)) - np.repeat(
        np.cumsum(width * height) - width * height, width * height
    )
    up, across = np.divmod(within, width[owner])
    cells = grouped(
        (first[owner, 1] + up) * columns + first[owner, 0] + across, owner, columns * rows
    )
    start = np.concatenate([[0], np.cumsum(counts)])
    return Shapes(pieces, start, box, areas, np.array([*low, cell, columns, rows]), *cells)


@inner
def _extent(pieces: Floats, box: Floats) -> tuple[float, float]:
    """Fill in the pieces' bounding box; returns the middle of the largest."""
    left, bottom, right, top, largest, x, y = np.inf, np.inf, -np.inf, -np.inf, -1.0, 0.0, 0.0
    for at in range(len(pieces)):
        left, right = min(left, pieces[at, 0]), max(right, pieces[at, 1])
        bottom = min(bottom, min(pieces[at, 2], pieces[at, 3]))
        top = max(top, max(pieces[at, 4], pieces[at, 5]))
        size = (pieces[at, 1] - pieces[at, 0]) * (
            pieces[at, 4] + pieces[at, 5] - pieces[at, 2] - pieces[at, 3]
        )
        if size > largest:
            largest, x = size, (pieces[at, 0] + pieces[at, 1]) / 2
            y = (pieces[at, 2] + pieces[at, 3] + pieces[at, 4] + pieces[at, 5]) / 4
    box[0], box[1], box[2], box[3] = left, bottom, right, top
    return x, y


@inner
def _apart(boxes: Floats, at: int, box: Floats) -> bool:
    return bool(
        (boxes[at, 0] > box[2])
        | (boxes[at, 2] < box[0])
        | (boxes[at, 1] > box[3])
        | (boxes[at, 3] < box[1])
    )


@allocating
def near(shapes: Shapes, pieces: Floats, when: Ints, since: int, found: Ints) -> int:
    """List the polygons with ``when >= since`` whose boxes meet the pieces' box."""
    if not len(pieces):
        return 0
    box, boxes, grid, count = np.empty(4), shapes.box, shapes.grid, 0
    _extent(pieces, box)
    left, bottom, cell, columns, rows = grid[0], grid[1], grid[2], int(grid[3]), int(grid[4])
    first_column = max(0, int((box[0] - left) / cell))
    first_row = max(0, int((box[1] - bottom) / cell))
    for row in range(first_row, min(rows, int((box[3] - bottom) / cell) + 1)):
        for column in range(first_column, min(columns, int((box[2] - left) / cell) + 1)):
            here = row * columns + column
            for at in range(shapes.cell_start[here], shapes.cell_start[here + 1]):
                polygon = shapes.cell_items[at]
                if when[polygon] < since or _apart(boxes, polygon, box):
                    continue
                # Of all the cells that hold it, only the first reports it.
                if column > first_column and int((boxes[polygon, 0] - left) / cell) < column:
                    continue
                if row > first_row and int((boxes[polygon, 1] - bottom) / cell) < row:
                    continue
                found[count] = polygon
                count += 1
    return count


@allocating
def uncovered(shapes: Shapes, pieces: Floats, polygons: Ints, sliver: float) -> tuple[Floats, int]:
    """The pieces minus some polygons, and how many of those cut them: they are moved to the front.

    The polygon nearest to the largest piece left goes first, so a few cuts empty most pieces.
    """
    box, boxes, count, cuts, tried = np.empty(4), shapes.box, len(polygons), 0, 0
    room = 2 * len(pieces) + 256
    out, spare = np.empty((room, 6)), np.empty((room, 6))
    x, y = _extent(pieces, box)
    moved = True
    while tried < count and len(pieces):
        if moved:
            nearest, best, at = np.inf, tried, tried
            while at < count:
                polygon = polygons[at]
                if _apart(boxes, polygon, box):
                    count -= 1
                    polygons[at] = polygons[count]
                    continue
                off = (boxes[polygon, 0] + boxes[polygon, 2] - 2 * x) ** 2
                off += (boxes[polygon, 1] + boxes[polygon, 3] - 2 * y) ** 2
                if off < nearest:
                    nearest, best = off, at
                at += 1
            if tried == count:
                break
            polygons[tried], polygons[best] = polygons[best], polygons[tried]
        polygon = polygons[tried]
        cutter = shapes.pieces[shapes.start[polygon] : shapes.start[polygon + 1]]
        left = subtract(pieces, cutter, out, sliver)
        if left == -2:
            out = np.empty((2 * len(out), 6))
            continue
        moved = left >= 0
        if moved:
            polygons[cuts] = polygon
            cuts += 1
            pieces, out, spare = out[:left], spare, out
            x, y = _extent(pieces, box)
        tried += 1
    return pieces.copy(), cuts


@allocating
def cut_since(
    shapes: Shapes, pieces: Floats, when: Ints, since: int, found: Ints, sliver: float
) -> tuple[Floats, int]:
    """``uncovered`` by what ``near`` finds, in one call."""
    return uncovered(shapes, pieces, found[: near(shapes, pieces, when, since, found)], sliver)


@allocating
def weight_within(
    zones: Shapes, density: Floats, pieces: Floats, found: Ints, sliver: float
) -> float:
    """The weight that the pieces hold of the zones listed in ``found``."""
    whole, total, out = area(pieces), 0.0, np.empty((2 * len(pieces) + 256, 6))
    for zone in found:
        polygon = zones.pieces[zones.start[zone] : zones.start[zone + 1]]
        left = subtract(pieces, polygon, out, 0.0)
        while left == -2:
            out = np.empty((2 * len(out), 6))
            left = subtract(pieces, polygon, out, 0.0)
        if left >= 0:
            inside = whole - area(out[:left])
            total += density[zone] * inside if inside > sliver else 0.0
    return total
