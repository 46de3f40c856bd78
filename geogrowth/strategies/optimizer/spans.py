"""Where an order is cut into stretches."""

import numpy as np

from geogrowth.metrics.problem import Problem
from geogrowth.network.model import Ints
from geogrowth.strategies.optimizer.stretch import MOST_NODES


def free_spans(problem: Problem, order: Ints) -> list[slice]:
    """The stretches between the items that begin a later part, which stay where they are."""
    graph, size = problem.graph, len(order)
    position = np.append(np.argsort(order), -1)[problem.item_of]
    arrival = np.full(len(graph.x), size)
    np.minimum.at(arrival, np.concatenate([graph.u, graph.v]), np.tile(position, 2))
    hangs = (np.minimum(arrival[graph.u], arrival[graph.v]) < position) | (not problem.connected)
    fixed = np.setdiff1d(np.arange(0 if problem.built.any() else 1, size), position[hangs]).tolist()
    edges = zip([-1, *fixed], [*fixed, size], strict=True)
    return [slice(first + 1, last) for first, last in edges if last - first > 2]


def halves(span: slice, rng: np.random.Generator) -> list[slice]:
    size = span.stop - span.start
    cut = span.start + round(size * rng.uniform(0.1, 0.9))
    return [span] if size < 40 else [slice(span.start, cut), slice(cut, span.stop)]


def pieces(problem: Problem, order: Ints) -> list[slice]:
    """The whole order, in stretches whose own nodes leave room for a sample of the others."""
    graph, found = problem.graph, []
    for span in free_spans(problem, order):
        first, nodes = span.start, set[int]()
        for at in range(span.start, span.stop):
            links = problem.items.of(order[at])
            ends = {*graph.u[links].tolist(), *graph.v[links].tolist()}
            nodes |= ends
            if len(nodes) > 0.6 * MOST_NODES:
                found.append(slice(first, at))
                first, nodes = at, ends
        found.append(slice(first, span.stop))
    return [piece for piece in found if piece.stop - piece.start > 1]
