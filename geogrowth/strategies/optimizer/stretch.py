"""A stretch of an order, as a small problem of its own.

What stands before and after a stretch does not depend on the order within it. So stretches can be
improved at the same time, and their gains add up.
"""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array

from geogrowth.metrics.cells import Cells
from geogrowth.metrics.directness import Pairs
from geogrowth.metrics.graph import Groups, distances_from, outward, touched
from geogrowth.metrics.problem import Problem
from geogrowth.network.model import Floats, Ints, Mask

Singles: TypeAlias = NDArray[np.float32]

#: A stretch's matrix has at most this many nodes. Beyond it, the standing ones are sampled.
MOST_NODES = 640
#: Rows are worked on in blocks of this many numbers.
BLOCK = 32
#: Stand-ins for infinity and zero, whose products stay within single precision.
FAR, NEAR = 1e15, 1e-6
NO_TIER = 1 << 30


class Stretch(NamedTuple):
    """Items, links and nodes have local numbers; the nodes that stand before it come first."""

    link_start: Ints  #: item i is the links link_start[i]:link_start[i + 1]
    u: Ints
    v: Ints
    length: Singles
    cost: Floats
    x: Floats  #: per node
    y: Floats
    beside_start: Ints  #: per node, the items that touch it
    beside: Ints
    cell_start: Ints  #: per item, the cells that it covers and that were still uncovered
    cells: NDArray[np.uint32]
    cell_weight: Floats
    numerator: Singles
    tier: Ints  #: per item; empty without tiers
    tier_beyond: Ints  #: per node, and last for all that stands: the best tier waiting after it
    #: Positions are named below.
    facts: Floats


(
    STANDING,  # local nodes that stand before the stretch
    NODES,  # and how many nodes those stand for
    TRIPS,  # all trips, or 0
    CONNECTED,  # 1 or 0
    BALANCE,
    DECAY,  # the logarithm of the discount gap
    START_X,  # the cost and coverage at which the whole order's curves begin
    START_C,
) = range(8)


class Setting:
    """What all stretches of one problem share. Rounded to millimetres, so noise decides nothing."""

    def __init__(self, problem: Problem, cells: Cells) -> None:
        graph = problem.graph
        x, y, length = (np.round(a + 0.000318, 3) for a in (graph.x, graph.y, graph.length))
        self.problem, self.cells = problem, cells
        self.graph = graph._replace(x=x, y=y, length=np.maximum(length, 0.001))
        self.pairs = Pairs(self.graph, problem.trip_matrix)
        self.cost = np.round(problem.item_cost / problem.item_cost.mean() + 3.18e-7, 6) + 1e-6
        self.cell_link = np.repeat(np.arange(len(length)), np.diff(cells.start))

    def links_of(self, items: Ints) -> Mask:
        """Per link, whether it stands once these items are built."""
        chosen = np.zeros(self.problem.n_items + 1, bool)
        chosen[items] = chosen[-1] = True
        return chosen[self.problem.item_of]

    def covered(self, links: Mask) -> Mask:
        return (
            np.bincount(self.cells.items[links[self.cell_link]], None, len(self.cells.weight)) > 0
        )


def cut_out(
    setting: Setting, order: Ints, span: slice, balance: float, rng: np.random.Generator
) -> tuple[Stretch, Singles, Floats]:
    """The stretch, the distances before it, and the states before it and at the very end.

    A state is a cost, a coverage and the sum over pairs.
    """
    problem, graph, items = setting.problem, setting.graph, order[span]
    standing = setting.links_of(order[: span.start])
    has_node = touched(graph, standing)
    lists = [problem.items.of(item) for item in items]
    lists = [own if len(own) == 1 else outward(graph, own, has_node) for own in lists]
    links, sizes = np.concatenate(lists), list(map(len, lists))
    ends = np.column_stack([graph.u[links], graph.v[links]]).ravel()
    own = ends[np.sort(np.unique(ends, return_index=True)[1])]  # as they arrive

    others = np.setdiff1d(np.intersect1d(np.flatnonzero(has_node), setting.pairs.ends()), own)
    room = max(MOST_NODES - len(own), MOST_NODES // 4)
    weight = max(1, len(others) / room)
    if len(others) > room:
        others = others[((np.arange(room) + rng.random()) * weight).astype(np.int64)]
    old = np.sort(np.concatenate([others, own[has_node[own]]]))
    nodes = np.concatenate([old, own[~has_node[own]]])
    local = np.zeros(len(graph.x), np.int64)
    local[nodes] = np.arange(len(nodes))

    width = -(-len(nodes) // BLOCK) * BLOCK
    distance, numerator = (
        np.full((width, width), FAR, np.float32),
        np.zeros((width,) * 2, np.float32),
    )
    for first in range(0, len(nodes), 16):
        rows = slice(first, min(first + 16, len(nodes)))
        numerator[rows, : len(nodes)] = setting.pairs.numerators(nodes[rows])[:, nodes]
        found = distances_from(graph, standing, old[rows])[:, old]
        distance[first : first + len(found), : len(old)] = found.clip(NEAR, FAR)
    numerator[local[others]] *= weight
    numerator[:, local[others]] *= weight

    cells, covered = setting.cells, setting.covered(standing)
    item_at = np.full(len(graph.u), -1)
    item_at[links] = np.repeat(np.arange(len(items)), sizes)
    useful = (item_at[setting.cell_link] >= 0) & ~covered[cells.items]
    kept, cell = np.unique(cells.items[useful], return_inverse=True)
    within = _unique_groups(item_at[setting.cell_link[useful]], cell, len(items), len(kept))
    beside = _unique_groups(local[ends], item_at[links].repeat(2), width, len(items))

    tier, beyond = np.empty(0, np.int64), np.full(width + 1, NO_TIER)
    if problem.item_tier is not None:
        tier, waiting = problem.item_tier[items], np.flatnonzero(~standing & (item_at < 0))
        at_node = np.full(len(graph.x), NO_TIER)
        for end in (graph.u, graph.v):
            np.minimum.at(at_node, end[waiting], problem.item_tier[problem.item_of[waiting]])
        beyond[: len(nodes)], beyond[-1] = (
            at_node[nodes],
            at_node.min(where=has_node, initial=NO_TIER),
        )

    first_items = order[: 0 if problem.built.any() else 1]
    facts = np.zeros(8)
    facts[[STANDING, NODES, TRIPS]] = len(old), has_node.sum(), setting.pairs.all_trips
    facts[[CONNECTED, BALANCE, DECAY]] = problem.connected, balance, np.log(problem.discount or 1)
    facts[START_X] = setting.cost[first_items].sum()
    facts[START_C] = cells.weight[setting.covered(setting.links_of(first_items))].sum()
    stretch = Stretch(
        np.cumsum([0, *sizes]),
        local[graph.u[links]],
        local[graph.v[links]],
        graph.length[links].astype(np.float32),
        setting.cost[items],
        graph.x[nodes],
        graph.y[nodes],
        *beside,
        within.start,
        within.items.astype(np.uint32),
        cells.weight[kept],
        numerator,
        tier,
        beyond,
        facts,
    )
    total = (numerator / distance).sum(dtype=np.float64)
    before = setting.cost[order[: span.start]].sum(), cells.weight[covered].sum(), total
    last = setting.cost.sum(), cells.weight[setting.covered(setting.links_of(order))].sum(), 0
    return stretch, distance, np.array([before, last])


def _unique_groups(group: Ints, items: Ints, groups: int, most: int) -> Groups:
    table = coo_array((np.ones(len(group), bool), (group, items)), shape=(groups, most)).tocsr()
    return Groups(table.indptr.astype(np.int64), table.indices.astype(np.int64))
