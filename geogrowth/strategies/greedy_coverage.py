"""Most coverage gained, or least lost, per metre or per unit of cost."""

from collections import defaultdict

import numpy as np

from geogrowth.kernels.trapezoids import area
from geogrowth.metrics.coverage import Cover
from geogrowth.network.model import Floats, Ints
from geogrowth.strategies.scorer import Run, Scorer, settle

#: Coordinates are good to about a nanometre, which is this share of a buffer's area.
_NOISE = 1e-11


class _Coverage(Scorer):
    """Keeps each item's last known worth, which is still a bound when it is ``outdated``."""

    def __init__(self, run: Run, buffer: float) -> None:
        self.problem = problem = run.problem
        self.remaining = run.remaining
        self.cover = Cover(problem.shapes(buffer, run.progress), problem.reach(buffer))
        self.worth = np.zeros(problem.n_items)
        # One spare entry, which the built links' item number of -1 falls on.
        self.outdated = np.ones(problem.n_items + 1, bool)

    def noise(self, item: int) -> float:
        if self.cover.reach is not None or not self.worth[item]:
            return 0.0
        size = self.cover.shapes.area[self.remaining.links.of(item)[0]]
        return float(_NOISE * size / self.remaining.cost[item])

    def move(self, item: int) -> Floats:
        """Take an item; returns the region that it newly covers, or uncovers."""
        raise NotImplementedError

    def take(self, item: int) -> None:
        self.move(item)


class CoverageGain(_Coverage):
    """Gains only shrink, so an item's uncovered region is cut further only when it might win."""

    def __init__(self, run: Run, buffer: float) -> None:
        super().__init__(run, buffer)
        self.worth[:] = np.inf
        self._regions: dict[int, tuple[Floats, int]] = {}
        links = np.flatnonzero(run.standing)
        for at in range(len(links)):
            self.cover.add(links[at : at + 1])

    def scores(self, items: Ints) -> Floats:
        cost, worth = self.remaining.cost[items], self.worth[items]
        bounded = self.outdated[items] & (worth > 0)
        return settle(worth / cost, bounded, lambda at: self._gain(items[at]) / cost[at])

    def _region(self, item: int) -> Floats:
        cover = self.cover
        region, since = self._regions.get(item) or (cover.region(self.remaining.links.of(item)), 0)
        region = cover.cut(region, since)[0]
        self._regions[item] = region, cover.clock
        return region

    def _gain(self, item: int) -> float:
        region = self._region(item) if self.cover.by_area else np.empty((0, 6))
        self.worth[item] = worth = self.cover.worth(region, self.remaining.links.of(item))
        self.outdated[item] = False
        return worth

    def move(self, item: int) -> Floats:
        current = item in self._regions and not self.outdated[item]
        region = self._regions[item][0] if current else self._region(item)
        del self._regions[item]
        self.cover.stand(self.remaining.links.of(item), needed=len(region) > 0)
        if len(region):
            self.outdated[self.problem.items_on(self.cover.neighbours(region))] = True
        return region


class CoverageLoss(_Coverage):
    """Losses only grow, and only when a link goes that helped to cover the item."""

    def __init__(self, run: Run, buffer: float) -> None:
        super().__init__(run, buffer)
        self.cover.stand(np.flatnonzero(run.standing))
        self._relying: dict[int, set[int]] = defaultdict(set)
        run.remaining.listeners.append(lambda items: self.outdated.put(items, True))

    def scores(self, items: Ints) -> Floats:
        cost = self.remaining.cost[items]
        bounds = -self.worth[items] / cost
        return settle(bounds, self.outdated[items], lambda at: -self.loss(items[at]) / cost[at])

    def loss(self, item: int) -> float:
        if self.outdated[item]:
            cover, links = self.cover, self.remaining.links.of(item)
            cover.lift(links)
            region = np.empty((0, 6))
            if cover.by_area:
                region, cutters = cover.cut(cover.region(links))
                for link in cutters.tolist():
                    self._relying[link].add(item)
            self.worth[item], self.outdated[item] = cover.worth(region, links), False
            cover.stand(links)
        return float(self.worth[item])

    def move(self, item: int) -> Floats:
        cover, links = self.cover, self.remaining.links.of(item)
        cover.lift(links)
        for link in links.tolist():
            self.outdated[list(self._relying.pop(link, ()))] = True
        region = cover.cut(cover.region(links))[0]
        if cover.reach is not None:  # points have no cutters on record
            self.outdated[self.problem.items_on(cover.neighbours(cover.region(links)))] = True
        return region


def coverage(run: Run, buffer: float | None = None) -> _Coverage:
    return (CoverageGain if run.adding else CoverageLoss)(run, buffer or run.problem.buffer)


class AdaptiveCoverage(Scorer):
    """Coverage at a buffer that halves once steps add little, or doubles once they lose much."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self._buffer = run.problem.buffer * (2 if run.adding else 0.5)
        self._changes_left = 2
        self._now = coverage(run, self._buffer)

    def scores(self, items: Ints) -> Floats:
        return self._now.scores(items)

    def noise(self, item: int) -> float:
        return self._now.noise(item)

    def take(self, item: int) -> None:
        changed = area(self._now.move(item))
        if not self._changes_left:
            return
        whole = area(self._now.cover.region(self._run.remaining.links.of(item)))
        possible = whole - np.pi * self._buffer**2
        adding = self._run.adding
        if possible > 0 and (changed < 0.1 * possible if adding else changed > 0.9 * possible):
            self._buffer *= 0.5 if adding else 2
            self._changes_left -= 1
            self._now = coverage(self._run, self._buffer)
