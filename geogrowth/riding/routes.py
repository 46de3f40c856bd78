"""Bikeability, exactly (after Steinacker, Storch, Timme and Schröder, 2022).

    felt length     = length × stress factor; a built link's is its length
    felt distance F = Σ over trips of count × shortest felt path
    bikeability     = (F at the start − F now) / (F at the start − F with the whole plan)

A trip that has no route even with the whole plan is left out. One that has none until something is
built counts as its route in the finished plan, with ``NO_ROUTE`` as the factor of the links that
are missing at the start; and never as more.
"""

from functools import reduce

import numpy as np
import pandas as pd

from geogrowth._progress import Progress, silent
from geogrowth.kernels.graph import TIE, reversed_graph, scratch
from geogrowth.kernels.route_trees import Demands, Shortenings, follow_trees, trace_routes
from geogrowth.kernels.threads import thread_map
from geogrowth.network.model import Floats, Ints, Mask
from geogrowth.riding.network import Riding
from geogrowth.riding.route_graph import RouteGraph

#: As bad as riding on a main road.
NO_ROUTE = 7.0
_NO_DISTANCES = np.empty((0, 0))


class Routes(RouteGraph):
    """The trips, with how long they feel."""

    def __init__(self, riding: Riding, built: Mask, kind: Ints) -> None:
        super().__init__(riding, built, kind)
        trips = self.all_trips
        whole = self.distances(trips, self.weights(np.ones_like(built)))
        trips = trips._replace(counts=np.where(np.isinf(whole), 0, trips.counts))
        start = self.distances(trips, self.weights(built))
        is_cut_off = np.isinf(start) & np.isfinite(whole)
        #: The trips that have no route until something is built.
        self.cut_off = float(trips.counts[is_cut_off].sum())
        if is_cut_off.any():
            start[is_cut_off] = self.felt_without_route(trips)[is_cut_off]
        start[np.isinf(whole)] = 0
        self.trips = trips._replace(most=start)
        self.before = float(trips.counts @ start)
        self.after = float(trips.counts @ np.where(np.isinf(whole), 0, whole))

    @property
    def can_gain(self) -> bool:
        return self.before - self.after > TIE * self.before

    def weights(self, standing: Mask) -> Floats:
        """Per arc, its felt length while these links stand."""
        return self.summed(np.where(self.is_rebuilt(standing), self.runs.length, self.runs.felt))

    def _traced(self, trips: Demands, standing: Mask, values: Floats) -> tuple[Floats, Floats]:
        """The trips on each arc while these links stand, and each one's sum of the arcs' values."""
        graph = self.graph._replace(length=self.weights(standing))
        backward = reversed_graph(graph)
        sums = np.zeros(len(trips.end))

        def load(some: slice) -> Floats:
            work = scratch(graph)
            return trace_routes(graph, backward, trips, some.start, some.stop, values, sums, work)

        return reduce(np.add, thread_map(load, self.origins(trips))), sums

    def felt_without_route(self, trips: Demands) -> Floats:
        """Per trip, the felt distance that it counts for as long as it has no route."""
        runs = self.runs
        felt = self.summed(np.where(np.isinf(runs.felt), NO_ROUTE * runs.length, runs.felt))
        return self._traced(trips, np.ones_like(self.built), felt)[1]

    def curve(self, links: Ints, progress: Progress = silent) -> Floats:
        """The bikeability after each of these links, built in turn."""
        if not self.can_gain:
            return np.zeros(len(links))
        start, run = self.link_runs.only(links)
        arc = self.runs.arc[run]
        length = self.runs.length[run]
        felt = self.runs.felt[run]
        weights = self.weights(self.built)
        closed = np.isinf(felt)  # such a run is an arc by itself
        relief = pd.Series(np.where(closed, 0, felt - length)).groupby(arc).cumsum()
        after = np.where(closed, length, np.maximum(weights[arc] - relief.to_numpy(), 0))
        changes = Shortenings(start, arc, after)
        saved = np.zeros(len(links))

        def follow(some: slice) -> Floats:
            return follow_trees(
                self.graph, weights, changes, self.trips, some.start, some.stop, _NO_DISTANCES
            )

        origins = self.origins(self.trips)
        for done, part in enumerate(thread_map(follow, origins), 1):
            saved += part
            progress("Bikeability", done, len(origins))
        return np.minimum(np.cumsum(saved) / (self.before - self.after), 1.0)

    def flows(self, standing: Mask) -> Floats:
        """Per run, the trips that ride it while these links stand."""
        return self._traced(self.trips, standing, np.empty(0))[0][self.runs.arc]

    def link_flows(self, standing: Mask) -> Floats:
        """Per link, the trips in both directions on its busiest piece while these links stand."""
        flows = self.flows(standing)
        pieces = len(self.riding.u)
        flows[:pieces] += flows[pieces : 2 * pieces]
        busiest = np.zeros(len(standing) + 1)
        np.maximum.at(busiest, self.arcs.runs.link, flows)
        if (crossings := self.riding.crossings) is not None:
            # A link's pieces that leave a junction along one street all lie on its first metres.
            piece, end = np.nonzero(crossings.along >= 0)
            keys = [self.riding.link[piece], crossings.along[piece, end]]
            together = pd.Series(flows[piece]).groupby(keys).transform("sum").to_numpy()
            np.maximum.at(busiest, keys[0], together)
        return busiest[:-1].clip(max=self.trips.counts.sum())  # a few ride there and back
