"""A network with all that decides what its links are worth, and what runs on it can share."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any, TypeVar, cast

import numpy as np
from scipy.sparse import coo_array, csr_array

from geogrowth._progress import Progress, silent
from geogrowth.metrics.cells import Cells, sample_cells
from geogrowth.metrics.centrality import centralities, peak_closeness
from geogrowth.metrics.demand import Demand, Reach
from geogrowth.metrics.directness import Distances, Pairs
from geogrowth.metrics.graph import Graph, Groups, build_graph, grouped
from geogrowth.metrics.shapes import Shapes, buffers, build_shapes
from geogrowth.network.model import Floats, Ints, Mask, Network

T = TypeVar("T")


@dataclass(eq=False)
class Problem:
    """Arrays are per link. An *item* is what one step builds: a link, or a whole project."""

    network: Network
    buffer: float
    built: Mask
    price: Floats | None = None
    project: Ints | None = None  #: -1 for a link on its own
    priority: Ints | None = None  #: 0 goes first
    demand: Demand | None = None
    trips: tuple[Ints, Ints, Floats] | None = None  #: origin nodes, destination nodes, counts
    connected: bool = True
    discount: float | None = None
    sample: int | None = None
    seed: int = 0  #: for the sampled origins
    _kept: dict[Any, Any] = field(default_factory=dict, init=False, repr=False)

    def __getstate__(self) -> dict[str, Any]:
        """Workers get the centralities, which are small and slow, and rebuild the rest."""
        small = {key: value for key, value in self._kept.items() if isinstance(key, str)}
        return {f.name: getattr(self, f.name) for f in fields(self)} | {"_kept": small}

    @cached_property
    def _numbered(self) -> tuple[Graph, Ints]:
        return build_graph(self.network)

    @property
    def graph(self) -> Graph:
        return self._numbered[0]

    @property
    def cost(self) -> Floats:
        return self.network.length if self.price is None else self.price

    @cached_property
    def corner(self) -> Floats:
        return np.asarray(self.network.xy.min(axis=0))

    @cached_property
    def item_of(self) -> Ints:
        """Per link, its item; -1 if it is built. Items are numbered by their first link."""
        links = np.flatnonzero(~self.built)
        first = links.copy()
        if self.project is not None:
            _, at, group = np.unique(self.project[links], return_index=True, return_inverse=True)
            first = np.where(self.project[links] < 0, links, links[at][group])
        item = np.full(self.network.n_links, -1)
        item[links] = np.unique(first, return_inverse=True)[1]
        return item

    @cached_property
    def items(self) -> Groups:
        links = np.flatnonzero(~self.built)
        return grouped(self.item_of[links], links, self.n_items)

    @cached_property
    def n_items(self) -> int:
        return int(self.item_of.max()) + 1

    def item_sum(self, values: Floats) -> Floats:
        links = self.items.items
        return np.bincount(self.item_of[links], values[links], self.n_items).astype(float)

    @cached_property
    def item_cost(self) -> Floats:
        """Never quite 0, so that it can divide: what is free has an all but infinite rate."""
        cost = self.item_sum(self.cost)
        return np.maximum(cost, 1e-12 * (cost.max(initial=0) or 1))

    @cached_property
    def item_tier(self) -> Ints | None:
        """A project has the best tier among its links."""
        if self.priority is None or not self.n_items:
            return None
        return np.minimum.reduceat(self.priority[self.items.items], self.items.start[:-1])

    @cached_property
    def trip_matrix(self) -> csr_array | None:
        """Trips between the graph's nodes, half of them in each direction."""
        if self.trips is None:
            return None
        origin, destination, count = self.trips
        number, n = self._numbered[1], self.network.n_nodes
        one_way = coo_array((count / 2, (number[origin], number[destination])), shape=(n, n))
        return csr_array(one_way + one_way.T)

    def pairs(self, relative: bool = False) -> Pairs:
        return Pairs(self.graph, self.trip_matrix, relative)

    def distances(
        self, purpose: int, relative: bool = False, progress: Progress = silent
    ) -> Distances:
        """An empty network."""
        return Distances(self.pairs(relative), self.sample, self.lots(purpose), progress)

    def lots(self, purpose: int) -> np.random.Generator:
        """Each purpose draws its own origins, so no order is judged on those that made it."""
        return np.random.default_rng([self.seed, 2, purpose])

    def keep(self, key: str | tuple[str, float], make: Callable[[], T]) -> T:
        """Compute something once for all runs on this problem."""
        if key not in self._kept:
            self._kept[key] = make()
        return cast(T, self._kept[key])

    def shapes(self, buffer: float, progress: Progress = silent) -> Shapes:
        lines = self.network.geometry
        return self.keep(
            ("shapes", buffer),
            lambda: build_shapes(
                lambda piece: buffers(lines[piece], buffer), len(lines), self.corner, progress
            ),
        )

    def reach(self, buffer: float) -> Reach | None:
        """The demand, prepared for links with this buffer."""
        demand = self.demand
        if demand is None:
            return None
        return self.keep(("reach", buffer), lambda: demand.reach(self.shapes(buffer), self.corner))

    def cells(self, per_link: int, progress: Progress = silent) -> Cells:
        shapes, reach = self.shapes(self.buffer, progress), self.reach(self.buffer)
        return self.keep(("cells", per_link), lambda: sample_cells(shapes, reach, per_link))

    def closeness(self, progress: Progress = silent) -> Floats:
        """Per link, the mean of its end nodes'."""
        return self.keep("closeness", lambda: self._centralities(False, progress)[0])

    def centrality_among(self, links: Ints, progress: Progress = silent) -> Floats:
        """Scores for links of one part, highest and tied where their closeness is."""
        if self.network.n_nodes <= 1000 and self.sample is None:
            return self.closeness(progress)[links]
        key = ("peak", hash(links.tobytes()))
        return self.keep(key, lambda: peak_closeness(self.graph, links, progress))

    def betweenness(self, progress: Progress = silent) -> Floats:
        closeness, load = self.keep("both", lambda: self._centralities(True, progress))
        if self.trips is None:
            self.keep("closeness", lambda: closeness)
        return load

    def _centralities(self, paths: bool, progress: Progress) -> tuple[Floats, Floats]:
        graph, number = self._numbered
        closeness, load = centralities(
            graph,
            self.network.part[np.argsort(number)],
            paths=paths,
            trips=self.trip_matrix if paths else None,
            sample=self.sample,
            seed=self.seed,
            progress=progress,
        )
        return (closeness[graph.u] + closeness[graph.v]) / 2, load
