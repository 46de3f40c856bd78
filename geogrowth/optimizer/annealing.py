"""Simulated annealing within one stretch.

A move changes a window of the order, and only that window is scored again: first for coverage, and
for directness only if the move can still be accepted. By the Metropolis rule it is accepted if it
gains more than temperature × log(a random number), which is drawn beforehand for that reason.
"""

from typing import NamedTuple

import numpy as np

from geogrowth.kernels.graph import TIE
from geogrowth.kernels.jit import inner, kernel
from geogrowth.network.model import Floats, Ints
from geogrowth.optimizer.moves import ACCEPTANCE, DRAWS, Layout, mend, propose
from geogrowth.optimizer.replay import (
    COVERAGE,
    DIRECTNESS,
    NOW,
    SPENT,
    TRIAL,
    Replay,
    replay_of,
    rescore,
)
from geogrowth.optimizer.stretch import (
    BALANCE,
    DECAY,
    NODES,
    STANDING,
    START_COVERAGE,
    START_SPENT,
    TRIPS,
    RoundedProblem,
    Stretch,
    cut_out,
)
from geogrowth.optimizer.tuning import TUNING

_SO_FAR, _HIGHEST = range(2)
_NOT_ZERO = 1e-300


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
        self,
        rounded: RoundedProblem,
        order: Ints,
        span: slice,
        balance: float,
        rng: np.random.Generator,
    ) -> None:
        self.span, self._items, self._rng = span, order[span].copy(), rng
        self._stretch, distance, (before, last) = cut_out(rounded, order, span, balance, rng)
        size, width, cells = len(self._items), len(distance), len(self._stretch.cell_weight)
        self._replay = replay_of(distance, before[DIRECTNESS], size)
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
        curves[:, DIRECTNESS, 0] /= facts[TRIPS] or max(facts[NODES] * (facts[NODES] - 1), 1)
        self._score = Score(
            curves, np.full(cells, size), np.zeros(cells, np.int64), np.zeros(2), np.arange(size)
        )
        state = self._stretch, self._layout, self._replay, self._score
        _cover(self._stretch, self._layout, self._score, 0, size)
        rescore(self._stretch, self._replay, self._layout, 0, size, curves, -np.inf)
        _accept(*state, 0, size)
        curves[:, DIRECTNESS, -1] = curves[NOW, DIRECTNESS, -2]

    def anneal(self, temperature: float, moves: int, work: float) -> int:
        """Try moves until there have been that many, or that much work; returns their number."""
        draws = self._rng.random((moves, DRAWS))
        state = self._stretch, self._layout, self._replay, self._score
        return _anneal(*state, draws, temperature, work)

    @property
    def now(self) -> tuple[Ints, float]:
        """The items in their present order, and its gain."""
        return self._items[self._layout.order], self._score.gains[_SO_FAR]

    @property
    def best(self) -> tuple[Ints, float]:
        return self._items[self._score.best], self._score.gains[_HIGHEST]


@kernel
def _cover(stretch: Stretch, layout: Layout, score: Score, first: int, last: int) -> None:
    """Fill in the trial's cost and coverage in ``score``, within a window."""
    trial, first_cover = score.curves[TRIAL], score.first_cover
    mark, clock = score.cell_mark, layout.clock[0]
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
        trial[SPENT, position + 1] = trial[SPENT, position] + cost
        trial[COVERAGE, position + 1] = trial[COVERAGE, position] + gain


@inner
def _area(facts: Floats, curves: Floats, which: int, first: int, last: int) -> float:
    """A window's part of a raw AUC, times its weight in the objective."""
    start_x, start_c = facts[START_SPENT], facts[START_COVERAGE]
    if first == 0 and facts[STANDING] == 0:  # the first item moves the curves' start
        start_x = curves[SPENT, 1]
        start_c = curves[COVERAGE, 1]
        first = 1
        last = curves.shape[1] - 1
    span, floor, weight = curves[SPENT, -1] - start_x, 0.0, 1 - facts[BALANCE]
    if which == COVERAGE:
        growth = curves[COVERAGE, -1] - start_c
        floor, weight = start_c, facts[BALANCE] / growth if growth > TIE * start_c else 0.0
    total = before = 0.0
    for at in range(first, last + 1):
        height = curves[which, at] - floor
        if facts[DECAY]:
            height *= np.exp(-facts[DECAY] * (curves[SPENT, at] - start_x) / span)
        if at > first:
            total += (curves[SPENT, at] - curves[SPENT, at - 1]) * (height + before)
        before = height
    return weight * total / (2 * span)


@kernel
def _accept(
    stretch: Stretch, layout: Layout, replay: Replay, score: Score, first: int, last: int
) -> None:
    """Make the trial the order, within a window. Changes ``layout``, ``replay`` and ``score``."""
    for position in range(last - 1, first - 1, -1):
        item = layout.order[position] = layout.trial[position]
        layout.position[item] = position
        for which in range(3):
            score.curves[NOW, which, position + 1] = score.curves[TRIAL, which, position + 1]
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
    draws: Floats,
    temperature: float,
    work: float,
) -> int:
    """Try a move per row of ``draws`` until ``work`` is done, and return how many were tried.

    Changes ``layout``, ``replay`` and ``score``, and the start of the curves in ``stretch.facts``.
    """
    order, trial, facts = layout.order, layout.trial, stretch.facts
    now, tried, replay.work[0] = score.curves[NOW], score.curves[TRIAL], 0
    for move in range(len(draws)):
        if replay.work[0] > work:
            return move
        low, high = propose(stretch, layout, draws[move])
        replay.work[0] += TUNING.work_per_move + TUNING.work_per_proposed_item * (high - low)
        first, last = low, high if mend(stretch, layout, low, high) else low
        while first < last and trial[first] == order[first]:
            first += 1
        while first < last and trial[last - 1] == order[last - 1]:
            last -= 1
        if first < last:
            _cover(stretch, layout, score, first, last)
            replay.work[0] += TUNING.work_per_covered_item * (last - first)
            ahead = 1 - now[SPENT, first] / now[SPENT, -1]
            heat = temperature * (ahead**TUNING.late_power + TUNING.late_floor)
            needed = heat * np.log(draws[move, ACCEPTANCE] + _NOT_ZERO)
            gain = _area(facts, tried, COVERAGE, first, last)
            gain -= _area(facts, now, COVERAGE, first, last)
            # Directness is the costly part. Skip it if even a large rise would not make up.
            own_rise = now[DIRECTNESS, last] - now[DIRECTNESS, first]
            rise = TUNING.hoped_rise + max(TUNING.hoped_rise, own_rise / 2)
            worth = (1 - facts[BALANCE]) * np.exp(
                -facts[DECAY] * now[SPENT, first] / now[SPENT, -1]
            )
            area = (needed - gain) * now[SPENT, -1] / worth
            hopeful = rise * (now[SPENT, last] - now[SPENT, first]) > area
            if hopeful and rescore(stretch, replay, layout, first, last, score.curves, area):
                # The same links stand at the window's end, so rounding may not differ there.
                tried[DIRECTNESS, last] = now[DIRECTNESS, last]
                gain += _area(facts, tried, DIRECTNESS, first, last)
                gain -= _area(facts, now, DIRECTNESS, first, last)
                if gain > needed:
                    _accept(stretch, layout, replay, score, first, last)
                    score.gains[_SO_FAR] += gain
                    if first == 0 and facts[STANDING] == 0:
                        facts[START_SPENT], facts[START_COVERAGE] = now[SPENT, 1], now[COVERAGE, 1]
                    if score.gains[_SO_FAR] > score.gains[_HIGHEST]:
                        score.gains[_HIGHEST] = score.gains[_SO_FAR]
                        for position in range(len(order)):
                            score.best[position] = order[position]
        for position in range(low, high):
            trial[position] = order[position]
            for which in range(3):
                tried[which, position + 1] = now[which, position + 1]
    return len(draws)
