"""Whoever turns back halfway along a block crosses its street.

Joining a plan makes nodes on the streets. Beside a hard crossing, a rider could turn onto the main
road, turn back at such a node a few metres on, and so cross for nothing. So the node becomes a hard
crossing itself, in which each of its two arms is a street. To ride on crosses neither, and to turn
back crosses the other. A link that is built there lifts this, as it does any crossing.
"""

import numpy as np

from geogrowth.network.drawing import components
from geogrowth.network.model import Ints, Mask
from geogrowth.riding.criteria import CROSSING_METRES
from geogrowth.riding.network import HardCrossings, Rebuilds

_HARDEST = len(CROSSING_METRES)


def without_turning_back(crossings: HardCrossings, ends: Ints, is_street: Mask) -> HardCrossings:
    """``ends`` are each piece's two nodes. The pieces that are no street are a plan's."""
    is_guarded = _mid_block_beside(crossings, ends, is_street)
    is_guarded &= np.isin(ends, ends[~is_street])
    is_arm = is_guarded & is_street[:, None]
    along = crossings.along.copy()
    along[is_arm] = len(crossings.node) + np.arange(is_arm.sum())
    is_connector = is_guarded.any(axis=1) & ~is_street
    is_connector[crossings.doors] = False
    return crossings._replace(
        node=np.r_[crossings.node, ends[is_arm]],
        level=np.r_[crossings.level, np.full(is_arm.sum(), _HARDEST)],
        along=along,
        rebuilds=np.where(is_connector, Rebuilds.ALONE, crossings.rebuilds),
    )


def _mid_block_beside(crossings: HardCrossings, ends: Ints, is_street: Mask) -> Mask:
    """Per end of a piece, whether it lies within a block that is an arm of a hard crossing."""
    nodes = ends.max() + 1
    is_mid_block = np.bincount(ends[is_street].ravel(), minlength=nodes) == 2
    piece, end = np.nonzero(is_mid_block[ends] & is_street[:, None])
    block = components(nodes + len(ends), ends[piece, end], nodes + piece)
    arms = np.flatnonzero(is_street & (crossings.along >= 0).any(axis=1))
    return np.asarray(is_mid_block & np.isin(block[:nodes], block[nodes + arms]))[ends]
