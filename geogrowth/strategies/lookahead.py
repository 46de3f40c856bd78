"""Directness that looks several steps ahead, so that it can see a loop before closing it."""

import numpy as np

from geogrowth.network.model import Floats, Ints
from geogrowth.strategies.directness import DirectnessGain, joined
from geogrowth.strategies.scorer import Run


class Lookahead(DirectnessGain):
    """A candidate scores the best directness after a chain of up to K items that begins with it.

    Each later item of a chain touches the one before it. Chains through unrelated places are not
    tried: there are a thousand times more of them, and their items hardly affect each other.
    """

    def __init__(self, run: Run, relative: bool) -> None:
        super().__init__(run, relative)
        problem, graph = run.problem, run.problem.graph
        self._depth = run.recipe.lookahead
        self._open = ~run.standing[self._first]
        self._beside: list[list[int]] = []
        for item in range(problem.n_items):
            links = problem.items.of(item)
            nodes = np.concatenate([graph.u[links], graph.v[links]])
            around = [graph.link[graph.start[node] : graph.start[node + 1]] for node in nodes]
            self._beside.append(sorted(set(problem.item_of[np.concatenate(around)]) - {-1, item}))

    def _chains(self, chain: tuple[int, ...]) -> list[tuple[int, ...]]:
        if len(chain) == self._depth:
            return [chain]
        onward = [
            item for item in self._beside[chain[-1]] if self._open[item] and item not in chain
        ]
        return [whole for item in onward for whole in self._chains((*chain, item))] or [chain]

    def scores(self, items: Ints) -> Floats:
        members, cost = self.problem.items, self.problem.item_cost
        chains = [self._chains((item,)) for item in items.tolist()]
        flat = joined([np.array(chain) for own in chains for chain in own])
        sizes = np.diff(members.start)[flat.items]
        ends = np.cumsum(sizes)
        within = np.arange(ends[-1]) - np.repeat(ends - sizes, sizes)
        links = members.items[np.repeat(members.start[flat.items], sizes) + within]
        lists = flat._replace(start=np.append(0, ends)[flat.start], items=links)
        after = self.distances.trials(lists)[ends - 1]
        spent = np.add.reduceat(cost[flat.items], flat.start[:-1])
        value = self.rate(after[flat.start[1:] - 1], self.distances.value, spent)
        return np.maximum.reduceat(value, np.cumsum([0, *map(len, chains)])[:-1])

    def take(self, item: int) -> None:
        super().take(item)
        self._open[item] = False
