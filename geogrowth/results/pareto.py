"""Which orders no other order beats on both scores."""

import numpy as np

from geogrowth.kernels.graph import TIE
from geogrowth.network.model import Floats, Mask


def non_dominated(points: Floats) -> Mask:
    """Per row of an (n, 2) array, whether no other row is as high in both and higher in one.

    Scores within the tie tolerance are equal, and equal points are all kept. An undefined score
    (NaN) is lower than any other.
    """
    x, y = np.nan_to_num(np.asarray(points, float).reshape(-1, 2), nan=-1e300).T
    return ~(_beaten(x, y) | _beaten(y, x))


def _beaten(x: Floats, y: Floats) -> Mask:
    """Whether another point is clearly higher in ``x`` and not clearly lower in ``y``."""
    rising = np.argsort(x)
    best_from = np.append(np.maximum.accumulate(y[rising][::-1])[::-1], -np.inf)
    higher = np.searchsorted(x[rising], x + TIE * np.abs(x), side="right")
    return np.asarray(best_from[higher] >= y - TIE * np.abs(y))
