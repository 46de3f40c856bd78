"""The search for the best order at one balance, and for a front of them."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from geogrowth._progress import Progress
from geogrowth.metrics.curves import Curves, measure, order_of_items
from geogrowth.metrics.problem import Problem
from geogrowth.network.model import Ints
from geogrowth.optimizer.chains import Chain, anneal
from geogrowth.optimizer.effort import Effort
from geogrowth.optimizer.exhaustive import Exhaustive, is_tiny
from geogrowth.optimizer.spans import halves, pieces
from geogrowth.optimizer.starts import variety
from geogrowth.optimizer.stretch import MOST_NODES, Setting
from geogrowth.strategies.registry import order_items
from geogrowth.strategies.scorer import Recipe

#: The tournament's stages: how many orders, the share of the effort left, and the first and last
#: heat. The wide one is for efforts large enough to let that many orders settle.
_WIDE = ((8, 0.25, (0.15, 0.01)), (4, 0.35, (0.08, 0.01)), (2, 0.4, (0.08, 0.01)))
_NARROW = ((2, 0.65, (0.4, 0.04)),)
#: The first heat for polishing, and for the pieces of a large order.
_POLISH, _PIECE = 0.045, 0.02


class Solution(NamedTuple):
    items: Ints
    curves: Curves
    balance: float  #: what it was sought for

    @property
    def point(self) -> tuple[float, float]:
        """The raw AUCs of coverage and directness; 0 where undefined."""
        aucs = self.curves.aucs
        return aucs["raw_auc_coverage"] or 0.0, aucs["raw_auc_directness"] or 0.0

    def value(self, balance: float) -> float:
        """The objective, rounded so that noise decides nothing."""
        return round(balance * self.point[0] + (1 - balance) * self.point[1], 10)


class Search:
    """Every order in ``found`` is measured exactly. It begins with the start, and only grows."""

    def __init__(
        self,
        problem: Problem,
        start: Ints,
        balance: float,
        seed: int,
        progress: Progress,
        own: bool,
    ) -> None:
        """With ``own``, the start is the user's, and no other is tried."""
        self._problem, self._own, self._progress = problem, own, progress
        self._seed = seed
        self._rng = np.random.default_rng([seed, 5])
        self._chains: list[Chain] = []
        self._tried: list[float] = []
        self._exhaustive = Exhaustive(problem) if is_tiny(problem) else None
        self.found: list[Solution] = []
        self._keep(start, balance)

    def _keep(self, items: Ints, balance: float) -> Solution:
        def alive(stage: str, done: int, total: int) -> None:
            if self._problem.network.n_nodes > MOST_NODES:
                self._progress(stage, done, total)

        curves = measure(self._problem, order_of_items(self._problem, items), alive)
        self.found.append(Solution(items, curves, balance))
        return self.found[-1]

    def best(self, balance: float) -> Solution:
        return max(self.found, key=lambda solution: solution.value(balance))

    def gather(self) -> None:
        """Measure the best orders of the chains under way. After Ctrl-C it can be called again."""
        while self._chains:
            chain = self._chains[0]
            if chain.best_gain > 0:
                self._keep(chain.best, chain.balance)
            self._chains = self._chains[1:]

    def improve(self, balance: float, effort: Effort, until: float) -> None:
        problem = self._problem
        if problem.n_items < 2:
            return
        if self._exhaustive is not None:
            self._keep(self._exhaustive.best(balance), balance)
            return
        small = problem.network.n_nodes <= MOST_NODES
        if not self._own:
            if balance != self.found[0].balance:
                recipe = Recipe("balanced", balance=balance)
                self._keep(order_items(problem, recipe, self._seed).items, balance)
            self._try_starts(balance, effort, effort.point(0.1 if small else 0.5, until))
        if effort.used < until:
            per_link = int(np.clip(2e6 / problem.network.n_links, 48, 1500))
            setting = Setting(problem, problem.cells(per_link))
            # A trace of the other aim settles what the chosen one leaves open.
            aim = min(max(balance, 1e-4), 1 - 1e-4)
            (self._tournament if small else self._piecewise)(setting, aim, effort, until)
            self.gather()

    def _try_starts(self, balance: float, effort: Effort, until: float) -> None:
        starts = variety(self._problem, balance, self._rng)
        for _ in range(48):
            if effort.used >= until:
                break
            self._keep(next(starts), balance)
            effort.spend(6 * self._problem.n_items)  # about as long as that many moves take

    def _tournament(self, setting: Setting, aim: float, effort: Effort, until: float) -> None:
        """Anneal many orders briefly and the better ones longer; polish the winner in halves."""
        rng, problem = self._rng, self._problem
        whole = slice(0, problem.n_items)
        ranked = {s.value(aim): s for s in self.found}  # mirror images count once
        field = list(ranked.values())
        plenty = effort.moves * (until - effort.used) > 15 * problem.n_items**2
        for size, share, heat in _WIDE if plenty else _NARROW:
            field = sorted(field, key=lambda solution: -solution.value(aim))[:size]
            self._chains = chains = [Chain(field[at % len(field)].items, aim) for at in range(size)]
            end = effort.point(share, until)
            for at in range(0, size, 2):
                jobs = [(chain, whole) for chain in chains[at : at + 2]]
                anneal(setting, jobs, effort, effort.point(2 / (size - at), end), heat, rng)
            self.gather()
            field = [self._keep(chain.order, aim) for chain in chains]  # still warm
        chain = Chain(max(field, key=lambda solution: solution.value(aim)).items, aim)
        self._chains = [chain]
        heats = list(pairwise(np.geomspace(_POLISH, _POLISH / 100, 17)))
        for at, cooling in enumerate(heats):
            end = effort.point(1 / (len(heats) - at), until)
            anneal(setting, [(chain, cut) for cut in halves(whole, rng)], effort, end, cooling, rng)

    def _piecewise(self, setting: Setting, aim: float, effort: Effort, until: float) -> None:
        """One pass along an order too large for one matrix. Early stretches get more effort."""
        chain = Chain(self.best(aim).items, aim)
        self._chains = [chain]
        spans = pieces(self._problem, chain.order)
        pairs = [spans[at : at + 2] for at in range(0, len(spans), 2)]
        shares = np.array(
            [sum(s.stop - s.start for s in pair) / (2 + at) for at, pair in enumerate(pairs)]
        )
        for at, pair in enumerate(pairs):
            heat = _PIECE * (pair[0].stop - pair[0].start) / self._problem.n_items
            end = effort.point(shares[at] / shares[at:].sum(), until)
            anneal(
                setting, [(chain, span) for span in pair], effort, end, (heat, heat / 40), self._rng
            )
            chain.return_to_best()

    def explore(self, balance: float, count: int, effort: Effort) -> None:
        """Seek ``count`` orders: at ``balance``, near both ends, then across the widest gaps."""
        tried = self._tried
        for at in range(count):
            ends = [end for end in (0.995, 0.0) if all(abs(end - other) > 0.02 for other in tried)]
            tried.append(balance if not at else ends[0] if ends else self._widest_gap(tried))
            self.improve(tried[-1], effort, effort.point(1 / (count - at), 1))

    def favourites(self) -> list[Solution]:
        """The best order for each balance explored."""
        return [self.best(aim)._replace(balance=aim) for aim in self._tried]

    def _widest_gap(self, tried: list[float]) -> float:
        """The balance that rates the two most different neighbouring orders as equal."""

        def width(pair: tuple[float, float]) -> float:
            low, high = (np.array(self.best(aim).point) for aim in pair)
            return float((np.hypot(*(high - low)) + 1e-6) * (pair[1] - pair[0]) ** 0.25)

        low, high = max(pairwise(sorted(tried)), key=width)
        coverage, directness = np.abs(np.subtract(self.best(high).point, self.best(low).point))
        even, margin = directness / (coverage + directness or 1), (high - low) / 5
        return round(float(np.clip(even, low + margin, high - margin)), 4)
