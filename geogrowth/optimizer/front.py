"""Which of the many orders that a search has measured make up its front."""

from collections.abc import Sequence

import numpy as np

from geogrowth.kernels.graph import TIE
from geogrowth.network.model import Floats, Mask
from geogrowth.results.pareto import non_dominated


def select_front(
    points: Floats, count: int, first: Sequence[int], greedy: Sequence[int], then: Sequence[int]
) -> list[int]:
    """Up to ``count`` rows of ``points`` that differ, none of which beats another on both scores.

    The places go to the rows ``first``; to rows as good on both scores as the rows ``greedy``, so
    that no plain strategy shows the front up; to the rows ``then``; and last to the rows that add
    the most area under the front, which is known as its hypervolume.
    """
    kept: list[int] = []
    free = non_dominated(points)

    def keep(row: int) -> None:
        if len(kept) < count and (free[row] or not kept):
            kept.append(row)
            free[_matching(points, points[row]) | _matching(-points, -points[row])] = False

    def keep_widest(among: Mask) -> None:
        keep(int(np.where(among, _added_area(points, kept), -np.inf).argmax()))

    for row in first:
        keep(row)
    for row in sorted(greedy, key=lambda row: -points[row].sum()):
        matching = _matching(points, points[row])
        if not matching[kept].any() and (matching & free).any():
            keep_widest(matching & free)
    for row in then:
        keep(row)
    while len(kept) < count and free.any():
        keep_widest(free)
    return kept


def _matching(points: Floats, point: Floats) -> Mask:
    """Whether each row is at least as high as ``point`` in both scores."""
    return np.asarray((points >= point - TIE).all(axis=1))


def _added_area(points: Floats, kept: list[int]) -> Floats:
    """Per row, the area that it dominates and no kept row does, above the lowest scores of all.

    It holds for the rows that neither beat a kept row nor are beaten by one.
    """
    x, y = (points - points.min(axis=0)).T
    rising = sorted(kept, key=lambda row: x[row])
    place = np.searchsorted(x[rising], x)
    return np.asarray((x - np.r_[0, x[rising]][place]) * (y - np.r_[y[rising], 0][place]))
