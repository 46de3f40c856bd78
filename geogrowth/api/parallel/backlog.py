"""The runs still to make, handed out in batches to whoever is free."""

import threading
from dataclasses import dataclass, field
from typing import NamedTuple

from geogrowth.metrics.curves import Curves
from geogrowth.metrics.problem import Problem
from geogrowth.strategies.scorer import Recipe

OPTIMIZED = "optimized"

#: Long enough to be worth sending, and short enough to share the work evenly.
_BATCH_SECONDS = 0.3


@dataclass(frozen=True, eq=False)
class Series:
    """One strategy's runs on one problem. If the first meets no tie, it is the only one."""

    name: str
    problem: Problem
    recipe: Recipe
    seeds: range
    moves: int | None = None  #: the effort of the strategy "optimized"


class Batch(NamedTuple):
    series: Series
    seeds: range


class Made(NamedTuple):
    """A batch's runs."""

    curves: list[Curves]
    by_chance: bool
    seconds: float


@dataclass
class _State:
    rank: int  #: of its problem: one is finished before the next, so that caches stay in use
    waiting: list[range]
    expected: int
    home_only: bool = False
    seconds: float = 0.0  #: per run
    curves: dict[int, Curves] = field(default_factory=dict)


class Backlog:
    """Safe to use from several threads."""

    def __init__(self, everything: list[Series]) -> None:
        self._changed = threading.Condition()
        ranks: dict[Problem, int] = {}
        self._states = {
            s: _State(ranks.setdefault(s.problem, len(ranks)), [s.seeds[:1]], len(s.seeds))
            for s in everything
        }
        self.done, self.total = 0, sum(len(series.seeds) for series in everything)

    def __bool__(self) -> bool:
        return bool(self._states)

    def take(self, *, home: bool, shared: bool = True, wait: float = 0) -> Batch | None:
        """The next batch. Only ``home`` gets what cannot travel; without ``shared``, only that."""
        with self._changed:
            series = self._changed.wait_for(lambda: self._next(home, shared), wait)
            if series is None:
                return None
            state = self._states[series]
            seeds = state.waiting.pop()
            size = max(1, int(_BATCH_SECONDS / max(state.seconds, 1e-3)))
            if seeds[size:]:
                state.waiting.append(seeds[size:])
            return Batch(series, seeds[:size])

    def _next(self, home: bool, shared: bool) -> Series | None:
        """First runs go first: they show a mistake early, and whether more runs are needed."""
        free = [
            (state.rank, bool(state.curves), not state.home_only, position, series)
            for position, (series, state) in enumerate(self._states.items())
            if state.waiting and (home if state.home_only else shared)
        ]
        return min(free)[-1] if free else None

    def keep_home(self, series: Series) -> None:
        with self._changed:
            if series in self._states:
                self._states[series].home_only = True

    def give_back(self, batch: Batch, *, home_only: bool) -> None:
        with self._changed:
            state = self._states[batch.series]
            state.waiting.append(batch.seeds)
            state.home_only |= home_only
            self._changed.notify_all()

    def finish(self, batch: Batch, made: Made) -> None:
        with self._changed:
            state, later = self._states[batch.series], batch.series.seeds[1:]
            if not state.curves and later:
                if made.by_chance:
                    state.waiting.append(later)
                else:
                    state.expected = 1
                    self.done += len(later)
            state.curves.update(zip(batch.seeds, made.curves, strict=True))
            state.seconds = made.seconds / len(batch.seeds)
            self.done += len(batch.seeds)
            self._changed.notify_all()

    def collect(self) -> list[tuple[Series, list[Curves]]]:
        """Remove the series that are complete, each with its runs in the order of their seeds."""
        with self._changed:
            complete = [
                s for s, state in self._states.items() if len(state.curves) == state.expected
            ]
            found = [(series, self._states.pop(series).curves) for series in complete]
            return [(series, [runs[seed] for seed in sorted(runs)]) for series, runs in found]

    def untried(self) -> list[Series]:
        """The series that have no run yet."""
        with self._changed:
            return [series for series, state in self._states.items() if not state.curves]
