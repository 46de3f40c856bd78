"""The riding network as a directed graph, on which plain shortest paths keep every rule.

Each chain of like pieces is one *edge*, with an *arc* in each direction. A *run* is one piece in
one direction, or one way through a junction; an arc's weight is the sum of its runs'.

A junction with a hard crossing is taken apart. Each busy street there gets a node to arrive at and
one to leave from, and so do all other arms together. The arcs between these cost what is crossed::

    side street ──► in ───── crossing ─────► out ──► side street
                      ╲                     ╱
                       free             free
                        ╲                 ╱
    main road   ◄── out ◄╯    free      ╰─ in ◄── main road

Trips begin at the junction's own node, which leads to every way out, and end at an *arrival* node,
to which every way in leads. Links that rebuild the junction open an arc from there to its own node.
A node that has *doors* stands apart in the same way, so that no route passes through those.
"""

from itertools import combinations, product
from typing import NamedTuple

import numpy as np
import pandas as pd

from geogrowth.kernels.graph import Graph, directed_graph, grouped, spatial_numbers
from geogrowth.network.drawing import components
from geogrowth.network.model import Floats, Ints
from geogrowth.riding.criteria import CROSSING_METRES
from geogrowth.riding.network import HardCrossings, Manner, Rebuilds, Riding


class Runs(NamedTuple):
    """Every piece forward, then every piece backward, and then the ways through junctions."""

    arc: Ints
    link: Ints  #: the plan's link that changes it; or -1
    length: Floats  #: which is its felt length too, once that link is built
    felt: Floats  #: until then; infinite if it is closed
    manner: Ints


class Arcs(NamedTuple):
    graph: Graph
    runs: Runs
    edge: Ints  #: per piece
    ends: Ints  #: per edge, the nodes of the graph at its two ends
    node: Ints  #: per node of the riding network, its number in the graph; -1 within a chain
    arrival: Ints  #: per node of the graph, where trips to it end


class _Chains(NamedTuple):
    edge: Ints  #: per piece
    arc: Ints  #: per piece forward, and then backward. Arc i + the number of edges runs against i
    #: Per arc, the end of a piece by which it begins. A piece's ``v`` follows all the ``u``.
    first_end: Ints


def arcs_of(riding: Riding, kind: Ints) -> Arcs:
    """``kind`` is per link. Links of different kinds never share an edge."""
    chains = _chains(riding, kind)
    kept, tail = np.unique(np.r_[riding.u, riding.v][chains.first_end], return_inverse=True)
    edges = len(tail) // 2
    node = np.full(len(riding.xy), -1)
    node[kept] = np.arange(len(kept))
    junctions = _Junctions(riding, node, tail, chains.first_end)
    length = np.tile(riding.length, 2)
    factor = riding.factor.T.ravel()
    is_closed = np.isinf(factor)
    felt = np.where(is_closed, np.inf, length * np.where(is_closed, 1, factor))
    turns = junctions.turns()
    runs = Runs(
        np.r_[chains.arc, len(tail) + np.arange(len(turns))],
        np.r_[riding.link, riding.link, turns["link"]],
        np.r_[length, np.zeros(len(turns))],
        np.r_[felt, turns["felt"]],
        np.r_[riding.manner.T.ravel(), turns["manner"]],
    )
    xy = riding.xy[kept][junctions.place]
    number = spatial_numbers(xy)
    graph = directed_graph(
        number[np.r_[junctions.leaving, turns["tail"]]],
        number[np.r_[np.roll(junctions.arriving, edges), turns["head"]]],
        np.bincount(runs.arc, runs.length).astype(float),
        (xy - xy.min(axis=0))[np.argsort(number)],
    )
    arrival = number[junctions.arrival][np.argsort(number)]
    node[kept] = number[: len(kept)]
    return Arcs(graph, runs, chains.edge, number[tail].reshape(2, -1).T, node, arrival)


def _chains(riding: Riding, kind: Ints) -> _Chains:
    count = len(riding.u)
    if riding.stops is None:
        factor = riding.factor.max(axis=1)
        own = np.where(riding.link < 0, kind.min() - 1, kind[riding.link])
        alike = pd.DataFrame({"kind": own, "factor": factor}).groupby(["kind", "factor"]).ngroup()
        like = np.where(np.isinf(factor), -1 - np.arange(count), alike)
    else:
        like = np.where(riding.link < 0, -1, np.arange(count))
    node = np.r_[riding.u, riding.v]
    passing = np.bincount(node, minlength=len(riding.xy)) == 2
    passing[np.r_[riding.trips[0], riding.trips[1]]] = False
    passing[[] if riding.homes is None else riding.homes.index] = False
    ends = np.flatnonzero(passing[node])
    p, q = ends[np.argsort(node[ends], kind="stable")].reshape(-1, 2).T
    joined = like[p % count] == like[q % count]
    p = p[joined]
    q = q[joined]
    edge = components(count, p % count, q % count)
    outer = np.delete(np.arange(2 * count), np.r_[p, q])
    first_end = np.empty((edge.max() + 1, 2), np.int64)
    first_end[edge] = np.arange(count)[:, None]  # which stands for a ring, since that has no end
    pairs = outer[np.argsort(edge[outer % count], kind="stable")].reshape(-1, 2)
    first_end[edge[pairs[:, 0] % count]] = pairs
    # A run is known by the end that it leaves. The one that arrives at end p goes on from end q.
    lane = components(2 * count, (np.r_[p, q] + count) % (2 * count), np.r_[q, p])
    both = np.tile(edge, 2)
    is_against = lane != lane[first_end[both, 0]]
    return _Chains(edge, both + len(first_end) * is_against, first_end.T.ravel())


class _Junctions:
    """Takes apart the junctions that have a hard crossing."""

    def __init__(self, riding: Riding, node: Ints, tail: Ints, first_end: Ints) -> None:
        #: Per arc, the node that it leaves; and the node at which its opposite arrives.
        self.leaving = tail.copy()
        self.arriving = tail.copy()
        #: Per node, the junction at which it lies, and its arrival node.
        self.place = list(range(node.max() + 1))
        self.arrival = list(self.place)
        self._turns: list[tuple[int, int, float, int, int]] = []
        crossings = riding.crossings
        if crossings is None:
            return
        is_door = np.isin(first_end, len(riding.u) + crossings.doors)
        #: Per node, where its other arms meet.
        inner = np.arange(len(self.place))
        doorsteps = np.unique(tail[is_door]).tolist()
        inner[doorsteps] = [self._new_node(each) for each in doorsteps]
        self.leaving = np.where(is_door, tail, inner[tail])
        self.arriving = self.leaving.copy()
        self._add_crossings(riding, crossings, inner[node], first_end)
        for doorstep in doorsteps:
            arrival = self.arrival[doorstep] = self._new_node(doorstep)
            self._turn(doorstep, inner[doorstep], [])
            self._turn(self.arrival[inner[doorstep]], arrival, [])
        self.arriving[is_door] = np.array(self.arrival)[tail[is_door]]

    def _add_crossings(
        self, riding: Riding, crossings: HardCrossings, node: Ints, first_end: Ints
    ) -> None:
        arms = grouped(self.leaving, np.arange(len(first_end)), len(self.place))
        along = crossings.along.T.ravel()[first_end]
        piece = first_end % len(riding.u)
        for junction in np.unique(node[crossings.node]).tolist():
            own = arms.of(junction)
            if self._take_apart(junction, own, along[own], crossings):
                self._let_rebuild(junction, riding.link[piece[own]], crossings.rebuilds[piece[own]])
        for junction, link in zip(
            node[crossings.planned[:, 0]], crossings.planned[:, 1], strict=True
        ):
            if self.arrival[junction] != junction:
                self._opened_by(link, self.arrival[junction], junction)

    def turns(self) -> pd.DataFrame:
        """The arcs within the junctions."""
        types = {"tail": int, "head": int, "felt": float, "manner": int, "link": int}
        return pd.DataFrame(self._turns, columns=list(types)).astype(types)

    def _new_node(self, junction: int) -> int:
        self.arrival.append(len(self.place))
        self.place.append(self.place[junction])
        return len(self.place) - 1

    def _turn(self, tail: int, head: int, crossed: list[int]) -> None:
        """An arc that crosses streets of these levels. The hardest counts."""
        if crossed:
            felt = CROSSING_METRES[max(crossed) - 1]
            self._turns.append((tail, head, felt, Manner.STRESSFUL, -1))
        else:
            self._turns.append((tail, head, 0.0, Manner.CALM, -1))

    def _take_apart(self, junction: int, arms: Ints, along: Ints, crossings: HardCrossings) -> bool:
        """False, with nothing done, if no route can cross a street there."""
        groups = np.unique(along).tolist()
        streets = [street for street in groups if street >= 0 and (along != street).sum() >= 2]
        if not streets:
            return False
        arrival = self._new_node(junction)
        self.arrival[junction] = arrival
        self._turn(junction, arrival, [])
        way_in = {group: self._new_node(junction) for group in groups}
        way_out = {group: self._new_node(junction) for group in groups}
        for group in groups:
            self.arriving[arms[along == group]] = way_in[group]
            self.leaving[arms[along == group]] = way_out[group]
            self._turn(junction, way_out[group], [])
            self._turn(way_in[group], arrival, [])
        for source, target in product(groups, repeat=2):
            crossed = [street for street in streets if street not in (source, target)]
            self._turn(way_in[source], way_out[target], crossings.level[crossed].tolist())
        return True

    def _let_rebuild(self, junction: int, links: Ints, rebuilds: Ints) -> None:
        arrival = self.arrival[junction]
        alone = np.unique(links[rebuilds == Rebuilds.ALONE])
        for link in alone.tolist():
            self._opened_by(link, arrival, junction)
        ending = np.setdiff1d(links[rebuilds == Rebuilds.WITH_ANOTHER], alone)
        for first, second in combinations(ending.tolist(), 2):
            between = self._new_node(junction)
            self._opened_by(first, arrival, between)
            self._opened_by(second, between, junction)

    def _opened_by(self, link: int, tail: int, head: int) -> None:
        self._turns.append((tail, head, np.inf, Manner.UNRIDDEN, link))
