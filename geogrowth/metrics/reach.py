"""People or places to reach: weighted points, and zones whose weight is spread evenly."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely

from geogrowth.kernels.graph import Groups
from geogrowth.kernels.jit import kernel
from geogrowth.kernels.polygons import Shapes, build_shapes
from geogrowth.network.model import Floats, Geometries, Ints


class Reach(NamedTuple):
    """Demand as the links' buffers see it."""

    points: Groups  #: per link, the points in its buffer
    weight: Floats  #: per point
    zones: Shapes | None
    density: Floats  #: per zone, weight per m²


@dataclass(frozen=True, eq=False)
class Demand:
    points: Floats  #: shape (points, 2)
    point_weight: Floats
    zones: Geometries
    zone_weight: Floats

    @property
    def total(self) -> float:
        return float(self.point_weight.sum() + self.zone_weight.sum())

    def reach(self, links: Shapes, corner: Floats) -> Reach:
        zones = None
        if len(self.zones):
            zones = build_shapes(self.zones.__getitem__, len(self.zones), corner)
        density = self.zone_weight / shapely.area(self.zones)
        return Reach(points_within(links, self.points - corner), self.point_weight, zones, density)


def points_within(shapes: Shapes, xy: Floats) -> Groups:
    """Per polygon, the points in it or on its border."""
    # Bands as high as half a typical polygon, each sorted by x, narrow the search both ways.
    height = shapes.grid[2] / 2
    band = np.floor(xy[:, 1] / height).astype(np.int64)
    order = np.lexsort((xy[:, 0], band))
    start = np.zeros(len(shapes.area) + 1, np.int64)
    room = 8 * len(xy) + 1024
    while True:
        found = np.empty(room, np.int64)
        if _within(shapes, xy[order], band[order], height, start, found):
            return Groups(start, order[found[: start[-1]]])
        room *= 4


@kernel
def _within(
    shapes: Shapes, xy: Floats, band: Ints, height: float, start: Ints, found: Ints
) -> bool:
    pieces, box, count, edge = shapes.pieces, shapes.box, 0, 1e-7
    for polygon in range(len(box)):
        first = int(np.floor((box[polygon, 1] - edge) / height))
        for row in range(first, int(np.floor((box[polygon, 3] + edge) / height)) + 1):
            low, high = 0, len(xy)
            while low < high:
                middle = (low + high) // 2
                before = band[middle] == row and xy[middle, 0] < box[polygon, 0] - edge
                low, high = (middle + 1, high) if band[middle] < row or before else (low, middle)
            slab, last = shapes.start[polygon], shapes.start[polygon + 1]
            for point in range(low, len(xy)):
                x, y = xy[point, 0], xy[point, 1]
                if band[point] != row or x > box[polygon, 2] + edge:
                    break
                while slab < last and pieces[slab, 1] < x - edge:
                    slab += 1
                for at in range(slab, last):
                    if pieces[at, 0] > x + edge:
                        break
                    t = min(1.0, max(0.0, (x - pieces[at, 0]) / (pieces[at, 1] - pieces[at, 0])))
                    bottom = pieces[at, 2] + (pieces[at, 3] - pieces[at, 2]) * t
                    top = pieces[at, 4] + (pieces[at, 5] - pieces[at, 4]) * t
                    if bottom - edge <= y <= top + edge:
                        if count == len(found):
                            return False
                        found[count] = point
                        count += 1
                        break
        start[polygon + 1] = count
    return True
