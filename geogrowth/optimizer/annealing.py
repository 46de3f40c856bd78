"""Simulated annealing within one stretch."""

from typing import NamedTuple

import numpy as np

from geogrowth.kernels.jit import inner, kernel
from geogrowth.network.model import Floats, Ints
from geogrowth.optimizer.moves import DRAWS, Layout, mend, propose
from geogrowth.optimizer.replay import C, D, Replay, X, replay_of, rescore
from geogrowth.optimizer.stretch import (
    BALANCE,
    DECAY,
    NODES,
    STANDING,
    START_C,
    START_X,
    TRIPS,
    Setting,
    Stretch,
    cut_out,
)


class Score(NamedTuple):
    #: For the order and the trial: cost, coverage and directness before the stretch, after each
    #: of its positions, and at the very end.
    curves: Floats
    first_cover: Ints  #: per cell, the first position that covers it
    cell_mark: Ints
    gains: Floats  #: the gain so far, and the highest that it has been
    best: Ints  #: the order at that time


class Annealer:
    def __init__(
        self, setting: Setting, order: Ints, span: slice, balance: float, rng: np.random.Generator
    ) -> None:
        self.span, self._items, self._rng = span, order[span].copy(), rng
        self._stretch, distance, (before, last) = cut_out(setting, order, span, balance, rng)
        size, width, cells = len(self._items), len(distance), len(self._stretch.cell_weight)
        self._replay = replay_of(distance, before[D], size)
        facts = self._stretch.facts
        stood = np.r_[np.arange(width) < facts[STANDING], self._stretch.part_begun]
        self._layout = Layout(
            order=np.arange(size),
            position=np.arange(size),
            arrival=np.where(stood, -1, size),
            trial=np.arange(size),
            wish=np.empty(size, np.int64),
            moving=np.empty(size, np.int64),
            item_mark=np.zeros(size, np.int64),
            node_mark=np.zeros(len(stood), np.int64),
            clock=np.ones(1, np.int64),
        )
        curves = np.zeros((2, 3, size + 2))
        curves[:, :, 0], curves[:, :, -1] = before, last
        curves[:, D, 0] /= facts[TRIPS] or max(facts[NODES] * (facts[NODES] - 1), 1)
        self._score = Score(
            curves, np.full(cells, size), np.zeros(cells, np.int64), np.zeros(2), np.arange(size)
        )
        state = self._stretch, self._layout, self._replay, self._score
        _cover(self._stretch, self._layout, self._score, 0, size)
        rescore(self._stretch, self._replay, self._layout, 0, size, curves, -np.inf)
        _accept(*state, 0, size)
        curves[:, D, -1] = curves[0, D, -2]

    def anneal(self, temperature: float, moves: int, work: float) -> int:
        """Try moves until there have been that many, or that much work; returns their number."""
        luck = self._rng.random((moves, DRAWS))
        state = self._stretch, self._layout, self._replay, self._score
        return _anneal(*state, luck, temperature, work)

    @property
    def now(self) -> tuple[Ints, float]:
        """The items in their present order, and its gain."""
        return self._items[self._layout.order], self._score.gains[0]

    @property
    def best(self) -> tuple[Ints, float]:
        return self._items[self._score.best], self._score.gains[1]


@kernel
def _cover(stretch: Stretch, layout: Layout, score: Score, first: int, last: int) -> None:
    """The trial's cost and coverage within a window."""
    trial, first_cover, mark, clock = (
        score.curves[1],
        score.first_cover,
        score.cell_mark,
        layout.clock[0],
    )
    cells, shared, weight = stretch.cells, stretch.shared, stretch.cell_weight
    for position in range(first, last):
        item, gain = layout.trial[position], 0.0
        for cell in cells[stretch.cell_start[item] : stretch.cell_start[item + 1]]:
            gain += weight[cell] * ((first_cover[cell] >= first) & (mark[cell] != clock))
            mark[cell] = clock
        cost = stretch.cost[item]
        for cell in shared.items[shared.start[item] : shared.start[item + 1]]:
            cost += weight[cell] * ((first_cover[cell] >= first) & (mark[cell] != clock))
            mark[cell] = clock
        trial[X, position + 1] = trial[X, position] + cost
        trial[C, position + 1] = trial[C, position] + gain


@inner
def _area(facts: Floats, curves: Floats, which: int, first: int, last: int) -> float:
    """A window's part of a raw AUC, times its weight in the objective."""
    start_x, start_c = facts[START_X], facts[START_C]
    if first == 0 and facts[STANDING] == 0:  # the first item moves the curves' start
        start_x, start_c, first, last = curves[X, 1], curves[C, 1], 1, curves.shape[1] - 1
    span, floor, weight = curves[X, -1] - start_x, 0.0, 1 - facts[BALANCE]
    if which == C:
        growth = curves[C, -1] - start_c
        floor, weight = start_c, facts[BALANCE] / growth if growth > 1e-9 * start_c else 0.0
    total = before = 0.0
    for at in range(first, last + 1):
        height = curves[which, at] - floor
        if facts[DECAY]:
            height *= np.exp(-facts[DECAY] * (curves[X, at] - start_x) / span)
        if at > first:
            total += (curves[X, at] - curves[X, at - 1]) * (height + before)
        before = height
    return weight * total / (2 * span)


@kernel
def _accept(
    stretch: Stretch, layout: Layout, replay: Replay, score: Score, first: int, last: int
) -> None:
    for position in range(last - 1, first - 1, -1):
        item = layout.order[position] = layout.trial[position]
        layout.position[item] = position
        for which in range(3):
            score.curves[0, which, position + 1] = score.curves[1, which, position + 1]
        for cell in stretch.cells[stretch.cell_start[item] : stretch.cell_start[item + 1]]:
            if score.first_cover[cell] >= first:
                score.first_cover[cell] = position
        for link in stretch.shared.items[
            stretch.shared.start[item] : stretch.shared.start[item + 1]
        ]:
            if score.first_cover[link] >= first:
                score.first_cover[link] = position
        for link in range(stretch.link_start[item], stretch.link_start[item + 1]):
            for node in (stretch.u[link], stretch.v[link], stretch.part[link]):
                if layout.arrival[node] >= first:
                    layout.arrival[node] = position
    for copy in range(first // replay.every + 1, (last - 1) // replay.every + 1):
        replay.saved_width[copy] = 0


@kernel
def _anneal(
    stretch: Stretch,
    layout: Layout,
    replay: Replay,
    score: Score,
    luck: Floats,
    temperature: float,
    work: float,
) -> int:
    order, trial, facts = layout.order, layout.trial, stretch.facts
    now, tried, replay.work[0] = score.curves[0], score.curves[1], 0
    for move in range(len(luck)):
        if replay.work[0] > work:
            return move
        low, high = propose(stretch, layout, luck[move])
        replay.work[0] += 2000 + 600 * (high - low)
        first, last = low, high if mend(stretch, layout, low, high) else low
        while first < last and trial[first] == order[first]:
            first += 1
        while first < last and trial[last - 1] == order[last - 1]:
            last -= 1
        if first < last:
            _cover(stretch, layout, score, first, last)
            replay.work[0] += 1500 * (last - first)
            # Late moves change the score far less than early ones, so they are held cooler.
            ahead = 1 - now[X, first] / now[X, -1]
            needed = temperature * (ahead**4 + 0.02) * np.log(luck[move, -1] + 1e-300)
            gain = _area(facts, tried, C, first, last)
            gain -= _area(facts, now, C, first, last)
            # Directness is the costly part. Skip it if even a large rise would not make up.
            rise = 0.01 + max(0.01, (now[D, last] - now[D, first]) / 2)
            worth = (1 - facts[BALANCE]) * np.exp(-facts[DECAY] * now[X, first] / now[X, -1])
            area = (needed - gain) * now[X, -1] / worth
            hopeful = rise * (now[X, last] - now[X, first]) > area
            if hopeful and rescore(stretch, replay, layout, first, last, score.curves, area):
                tried[D, last] = now[D, last]  # the same links stand, so rounding may not differ
                gain += _area(facts, tried, D, first, last)
                gain -= _area(facts, now, D, first, last)
                if gain > needed:
                    _accept(stretch, layout, replay, score, first, last)
                    score.gains[0] += gain
                    if first == 0 and facts[STANDING] == 0:
                        facts[START_X], facts[START_C] = now[X, 1], now[C, 1]
                    if score.gains[0] > score.gains[1]:
                        score.gains[1] = score.gains[0]
                        for position in range(len(order)):
                            score.best[position] = order[position]
        for position in range(low, high):
            trial[position] = order[position]
            for which in range(3):
                tried[which, position + 1] = now[which, position + 1]
    return len(luck)
