"""Coverage on sample points: quick enough to search with, and never reported."""

from typing import NamedTuple

import numpy as np

from geogrowth.metrics.demand import Reach, points_within
from geogrowth.metrics.graph import Groups, grouped
from geogrowth.metrics.jit import kernel
from geogrowth.metrics.shapes import Shapes
from geogrowth.network.model import Floats, Ints

_GOLDEN = (np.sqrt(5) - 1) / 2
_ROWS = 1 << 32


class Cells(NamedTuple):
    """Points that the same links cover are one cell."""

    start: Ints  #: link i covers items[start[i]:start[i + 1]]
    items: Ints
    weight: Floats  #: per cell


def sample_cells(shapes: Shapes, reach: Reach | None, per_link: int) -> Cells:
    """Demand points as they are; area and zones as about ``per_link`` points in each buffer."""
    links, cells, weights = [], [], []
    count = len(shapes.area)
    if reach is not None:
        links.append(np.repeat(np.arange(count), np.diff(reach.points.start)))
        cells.append(reach.points.items)
        weights.append(reach.weight)
    if reach is None or reach.zones is not None:
        each = shapes.area.mean() / per_link
        within, xy = _lattice(shapes, each)
        weight = np.full(len(xy), each)
        if reach is not None and reach.zones is not None:
            zoned = points_within(reach.zones, xy)
            weight *= np.bincount(zoned.items, reach.density.repeat(np.diff(zoned.start)), len(xy))
        links.append(np.repeat(np.arange(count), np.diff(within.start)))
        cells.append(within.items + sum(map(len, weights)))
        weights.append(weight)
    link, cell, weight = np.concatenate(links), np.concatenate(cells), np.concatenate(weights)
    signature = np.zeros(len(weight), np.int64)
    np.add.at(signature, cell, np.random.default_rng(0).integers(1 << 62, size=count)[link])
    _, first, merged = np.unique(signature, return_index=True, return_inverse=True)
    number = np.argsort(np.argsort(first))  # neighbours stay close in memory
    weight = np.bincount(number[merged], weight, len(first)).astype(float)
    keep = (first[merged[cell]] == cell) & (weight[number[merged[cell]]] > 0)
    return Cells(*grouped(link[keep], number[merged[cell[keep]]], count), weight)


def _lattice(shapes: Shapes, each: float) -> tuple[Groups, Floats]:
    """Narrow columns with golden-ratio offsets: even everywhere, and in step with no streets."""
    width, height = np.sqrt(each) / 16, np.sqrt(each) * 16
    start = np.zeros(len(shapes.area) + 1, np.int64)
    room = int(1.2 * shapes.area.sum() / each) + 1024
    while not _lattice_points(shapes, width, height, start, keys := np.empty(room, np.int64)):
        room *= 2
    keys, items = np.unique(keys[: start[-1]], return_inverse=True)
    column, row = np.divmod(keys, _ROWS)
    xy = np.column_stack(
        [(column + 0.5) * width, (row - _ROWS // 2 + column * _GOLDEN % 1) * height]
    )
    return Groups(start, items), xy


@kernel
def _lattice_points(shapes: Shapes, width: float, height: float, start: Ints, keys: Ints) -> bool:
    pieces, count = shapes.pieces, 0
    for polygon in range(len(start) - 1):
        for at in range(shapes.start[polygon], shapes.start[polygon + 1]):
            left, right = pieces[at, 0], pieces[at, 1]
            for column in range(
                int(np.ceil(left / width - 0.5)), int(np.ceil(right / width - 0.5))
            ):
                t, offset = ((column + 0.5) * width - left) / (right - left), column * _GOLDEN % 1
                bottom = (pieces[at, 2] + (pieces[at, 3] - pieces[at, 2]) * t) / height - offset
                top = (pieces[at, 4] + (pieces[at, 5] - pieces[at, 4]) * t) / height - offset
                for row in range(int(np.ceil(bottom)), int(np.ceil(top))):
                    if count == len(keys):
                        return False
                    keys[count] = column * _ROWS + row + _ROWS // 2
                    count += 1
        start[polygon + 1] = count
    return True
