"""Where an order is cut into stretches."""

import numpy as np

from geogrowth.metrics.problem import Problem
from geogrowth.network.model import Ints
from geogrowth.optimizer.stretch import MOST_NODES


def halves(span: slice, rng: np.random.Generator) -> list[slice]:
    size = span.stop - span.start
    cut = span.start + round(size * rng.uniform(0.1, 0.9))
    return [span] if size < 40 else [slice(span.start, cut), slice(cut, span.stop)]


def pieces(problem: Problem, order: Ints) -> list[slice]:
    """The whole order, in stretches whose own nodes leave room for a sample of the others."""
    graph, found = problem.graph, []
    first, nodes = 0, set[int]()
    for at, item in enumerate(order):
        links = problem.items.of(item)
        ends = {*graph.u[links].tolist(), *graph.v[links].tolist()}
        nodes |= ends
        if len(nodes) > 0.6 * MOST_NODES:
            found.append(slice(first, at))
            first, nodes = at, ends
    found.append(slice(first, len(order)))
    return [piece for piece in found if piece.stop - piece.start > 1]
