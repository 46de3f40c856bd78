"""The balanced strategy: build the whole path or loop that gains most per metre, and repeat."""

import heapq
from collections import deque

import numpy as np

from geogrowth.kernels.distance_matrix import Matrix
from geogrowth.kernels.graph import Graph, Groups, outward, scratch, touched
from geogrowth.metrics.directness import Distances
from geogrowth.network.model import Floats, Ints
from geogrowth.strategies.balanced_paths import (
    Forest,
    Trace,
    Worth,
    grow_forest,
    rate_path,
    rate_paths,
)
from geogrowth.strategies.greedy_coverage import CoverageLoss
from geogrowth.strategies.greedy_directness import DirectnessLoss, joined
from geogrowth.strategies.openings import central_openings
from geogrowth.strategies.scorer import Run, Scorer, settle

#: The origins that stand for all nodes, and the sample points in each link's buffer.
_ORIGINS, _POINTS = 192, 48
#: From this many nodes on, half the origins do: keeping them current is then most of the work.
_HUGE = 50_000
#: A survey serves until what has been added has grown by this share.
_RESURVEY = 0.02
#: The most links that the paths rated in one survey may have in all.
_SURVEY_LINKS = 60_000


class Balanced(Scorer):
    """Paths are valued on sampled origins and sampled coverage. The result is scored exactly."""

    by_chance = True

    def __init__(self, run: Run) -> None:
        self._run, problem = run, run.problem
        graph, n = problem.graph, problem.network.n_nodes
        slots = min(n, _ORIGINS if n < _HUGE else _ORIGINS // 2)
        self._distances = Distances(problem.pairs(), slots, run.rng)
        self._distances.stand(run.standing, run.progress)
        cells = problem.cells(_POINTS, run.progress)
        left = cells.weight.copy()
        left[cells.items[run.standing.repeat(np.diff(cells.start))]] = 0
        promise = np.zeros(n)
        if problem.trip_matrix is not None:
            promise = 0.5 * problem.trip_matrix.sum(axis=1)
        # A trace of the other aim settles what the chosen one leaves open.
        balance = min(max(run.recipe.balance, 1e-3), 1 - 1e-3)
        terms = np.array([balance / (left.sum() or 1), 1 - balance, 1, 0, 0, 0])
        terms[5] = self._distances.pairs.all_trips
        self._worth = Worth(
            cells,
            left,
            problem.items,
            problem.link_items,
            problem.item_of,
            run.remaining.cost,
            self._distances.origin,
            promise,
            terms,
        )
        self._forest = Forest(*(np.empty(n, kind) for kind in (float, int, int, int, bool)))
        self._trace = Trace(
            links=np.empty(2 * n + 2, np.int64),
            items=np.empty(2 * n + 2, np.int64),
            nodes=np.empty(2 * n + 2, np.int64),
            along=np.empty(2 * n + 2),
            cell_mark=np.zeros(len(left), np.int64),
            item_mark=np.zeros(problem.n_items, np.int64),
            clock=np.zeros(1, np.int64),
            side=np.empty((3, slots)),
            side_slots=np.empty(slots, np.int64),
        )
        self._work = scratch(graph)
        # Whole numbers add exactly, so equally cheap ways are equal whatever the rounding noise.
        self._cost = 1 + np.floor(problem.cost / (problem.cost.mean() or 1) * 1e4 + 0.318)
        self._openings = np.flatnonzero(central_openings(problem, run.progress))
        self._planned: deque[tuple[int, int]] = deque()  # links, each with the item to build it
        self._offers: list[tuple[float, int]] = []
        self._quota = 0.0
        self._tier = -1

    def scores(self, items: Ints) -> Floats:
        problem = self._run.problem
        tier = 0 if problem.item_tier is None else problem.item_tier[items[0]]
        if tier != self._tier:
            self._tier, self._quota = tier, 0
            self._planned.clear()
        while True:
            while self._planned:
                link, item = self._planned.popleft()
                scores = items == item
                if not self._run.standing[link] and scores.any():
                    return scores.astype(float)
            if self._quota <= 0 or not self._offers:
                self._survey(items)
                if not self._offers:  # no candidate touches what stands
                    return (
                        problem.item_sum(problem.closeness()[problem.claim_link])[items]
                        / np.diff(problem.items.start)[items]
                    )
            self._plan()

    def _state(self) -> tuple[Graph, Matrix, Forest, Worth, Trace]:
        distances, terms = self._distances, self._worth.terms
        waiting = len(distances.graph.x) - distances.n_nodes
        terms[2:5] = distances.scale, distances.value, self._run.recipe.horizon * waiting
        return distances.graph, distances.matrix, self._forest, self._worth, self._trace

    def _survey(self, candidates: Ints) -> None:
        """Rate the paths, and the projects, that could be built from what stands now."""
        run, forest = self._run, self._forest
        problem, graph = run.problem, run.problem.graph
        usable = ~run.standing
        if problem.item_tier is not None:
            usable &= problem.item_tier[problem.item_of] <= self._tier
        has_node, part = self._distances.matrix.has_node, problem.link_part
        openings = self._openings[usable[self._openings]]
        openings = openings[~np.isin(part[openings], part[run.standing])]
        openings = openings[np.unique(part[openings], return_index=True)[1]]
        grow_forest(graph, has_node, usable, openings, self._cost, forest, self._work)
        links = np.flatnonzero(usable & np.isfinite(forest.reach[graph.u]))
        u, v = graph.u[links], graph.v[links]
        to_u, to_v = forest.came_by[u] == links, forest.came_by[v] == links
        apart = (forest.branch[u] != forest.branch[v]) | (forest.branch[u] < 0)
        keep = np.where(to_u | to_v, forest.is_tip[np.where(to_u, u, v)], apart) | (to_u & to_v)
        size = np.where(
            to_u | to_v, forest.hops[np.where(to_u, u, v)], forest.hops[u] + forest.hops[v] + 1
        )
        links, size = links[keep], size[keep]
        # Long paths share most of their links, so a sample of them serves when there are many.
        if size.sum() > _SURVEY_LINKS:
            order = np.argsort(run.rng.random(len(links)) * size)
            links = links[order[: 1 + np.searchsorted(np.cumsum(size[order]), _SURVEY_LINKS)]]
        rates = rate_paths(*self._state(), links)
        # A path sees only its own stretch of a project. Projects are offered as -1 - their item.
        projects = candidates[~problem.is_single[candidates]]
        if len(projects):
            rates, links = np.r_[rates, self._rate_projects(projects)], np.r_[links, -1 - projects]
        self._offers = sorted(zip(map(_rank, rates.tolist()), links.tolist(), strict=True))
        self._quota = max(_RESURVEY * (run.standing.sum() - problem.built.sum()), 1)

    def _rate_projects(self, projects: Ints) -> Floats:
        """What each project gains per cost, in the terms of a path, with all its links tried."""
        graph, matrix, _, worth, _ = self._state()
        for_coverage, for_directness, _, now, horizon, trips = worth.terms
        lists = [
            outward(graph, self._run.remaining.links.of(item), matrix.has_node) for item in projects
        ]
        tried, cells = joined(lists), Groups(worth.cells.start, worth.cells.items)
        change = self._distances.trials(tried)[tried.start[1:] - 1] - now
        if not trips:
            size = np.array([(matrix.has_node | touched(graph, links)).sum() for links in lists])
            change *= (size - 1) / (size + horizon)
        covered = np.array(
            [worth.left[np.unique(cells.only(links).items)].sum() for links in lists]
        )
        return (for_coverage * covered + for_directness * change) / worth.item_cost[projects]

    def _plan(self) -> None:
        """Plan the best offer. Rates go stale as paths are built, so the top one is rated again."""
        state, offers, trace = self._state(), self._offers, self._trace
        while offers:
            last = heapq.heappop(offers)[1]
            if last < 0:
                own = self._run.remaining.links.of(-1 - last)
                if self._run.standing[own].all():
                    continue
                rate, count = float(self._rate_projects(np.array([-1 - last]))[0]), len(own)
            elif self._run.standing[last]:
                continue
            else:
                rate, count = rate_path(*state, last)
            if offers and _rank(rate) > offers[0][0]:
                heapq.heappush(offers, (_rank(rate), last))
                continue
            self._quota -= count
            if last < 0:
                self._planned.append((own[0], -1 - last))
                return
            # Outwards from both ends of a loop, so that the paths along it stay short.
            links, along = trace.links[:count], trace.along[1 : count + 1]
            order = np.arange(count)
            if state[1].has_node[trace.nodes[count]]:
                inward = np.minimum(along, along[-1] - trace.along[:count])
                order = np.argsort(np.round(inward + 0.000318, 3), kind="stable")
            self._planned.extend(
                zip(links[order].tolist(), trace.items[order].tolist(), strict=True)
            )
            if not state[1].has_node[trace.nodes[count]] and last != links[-1]:
                heapq.heappush(offers, (_rank(rate), last))  # the rest of it is still on offer
            return

    def take(self, item: int) -> None:
        cells = self._worth.cells
        for link in self._run.remaining.links.of(item):
            self._distances.add(link)
            self._worth.left[cells.items[cells.start[link] : cells.start[link + 1]]] = 0


def _rank(rate: float) -> float:
    """Low for good rates, and cut to five digits so that rounding noise decides nothing."""
    return -float(f"{rate:.4e}") if abs(rate) > 1e-18 else 0.0


class BalancedLoss(Scorer):
    """Subtractively: the least weighted loss of coverage and directness per metre, link by link."""

    def __init__(self, run: Run) -> None:
        problem, self._cost = run.problem, run.remaining.cost
        self._noise = float(1e-10 / problem.item_cost().mean())
        self._coverage = CoverageLoss(run, problem.buffer)
        self._directness = DirectnessLoss(run, relative=False)
        whole = problem.cells(_POINTS).weight.sum()
        self._weights = run.recipe.balance / (whole or 1), 1 - run.recipe.balance

    def _rate(self, items: Ints | int, lost: Floats | float, after: Floats | float) -> Floats:
        change = self._weights[1] * (after - self._directness.now) - self._weights[0] * lost
        return np.where(np.abs(change) > 1e-10, change, 0) / self._cost[items]

    def scores(self, items: Ints) -> Floats:
        def exact(at: int) -> float:
            item = items[at]
            return float(
                self._rate(item, self._coverage.loss(item), self._directness.exactly(item))
            )

        bounds = self._rate(items, self._coverage.worth[items], self._directness.at_most(items))
        return settle(bounds, np.ones(len(items), bool), exact)

    def noise(self, item: int) -> float:
        return self._noise

    def take(self, item: int) -> None:
        self._coverage.take(item)
        self._directness.take(item)
