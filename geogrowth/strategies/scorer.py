"""What a strategy is to the growth loop."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from geogrowth._progress import Progress
from geogrowth.kernels.graph import TIE
from geogrowth.metrics.problem import Problem
from geogrowth.network.model import Floats, Ints, Mask
from geogrowth.strategies.remaining import Remaining


@dataclass(frozen=True)
class Recipe:
    """A strategy and its settings."""

    strategy: Any  #: a name, or the user's own function or object
    direction: str = "additive"
    balance: float = 0.5
    horizon: float = 0.1  #: for "balanced": the share of the nodes to come that dilute a gain
    first_link: int | None = None  #: to begin with, in place of the most central
    lookahead: int = 1
    then: str | None = None
    switch_at: float | None = None
    score: Floats | None = None  #: per claim, for the strategy "column"
    links: Any = None  #: the links as a GeoDataFrame, for the strategies that read one


@dataclass(frozen=True)
class Run:
    """What a scorer is made from."""

    problem: Problem
    recipe: Recipe
    remaining: Remaining  #: the loop keeps it current
    rng: np.random.Generator
    progress: Progress

    @property
    def standing(self) -> Mask:
        """Per link."""
        return self.remaining.standing

    @property
    def adding(self) -> bool:
        return self.recipe.direction == "additive"


class Scorer:
    """Scores the items that may be added next or, in a subtractive run, removed next."""

    #: Whether the seed matters even when no scores tie.
    by_chance = False

    def scores(self, items: Ints) -> Floats:
        """The highest is taken. A score that cannot tie with it may be any that cannot either."""
        raise NotImplementedError

    def noise(self, item: int) -> float:
        """How far rounding alone may move an item's score, where that exceeds the tie tolerance."""
        return 0.0

    def take(self, item: int) -> None:
        """Note that an item was added, or removed."""


def settle(scores: Floats, bounded: Mask, exact: Callable[[int], float]) -> Floats:
    """Replace upper bounds by exact scores, highest first, until no bound comes near the best."""
    waiting = np.flatnonzero(bounded)
    if not len(waiting):
        return scores
    best = scores.max(where=~bounded, initial=-np.inf)
    top = waiting[scores[waiting].argmax()]
    if scores[top] < _near(best):
        return scores
    scores[top] = exact(top)
    best = max(best, scores[top])
    waiting = waiting[(scores[waiting] >= _near(best)) & (waiting != top)]
    for at in waiting[np.argsort(-scores[waiting], kind="stable")].tolist():
        if scores[at] < _near(best):
            break
        scores[at] = exact(at)
        best = max(best, scores[at])
    return scores


def _near(best: float) -> float:
    return best - 10 * TIE * abs(best)
