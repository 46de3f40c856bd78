"""Strategies that rank every item once, and the one that draws lots at every step."""

import numpy as np

from geogrowth.network.model import Floats, Ints
from geogrowth.strategies.scorer import Run, Scorer


class Fixed(Scorer):
    """The highest score is added first, and the lowest removed first."""

    def __init__(self, run: Run, item_scores: Floats) -> None:
        self._scores = item_scores if run.adding else -item_scores

    def scores(self, items: Ints) -> Floats:
        return self._scores[items]


def by_link(run: Run, link_scores: Floats) -> Scorer:
    """A project scores the mean of its links, weighted by length."""
    return by_claim(run, link_scores[run.problem.claim_link])


def by_claim(run: Run, claim_scores: Floats) -> Scorer:
    """As ``by_link``, where each project has its own score for a link that it shares."""
    length, item_sum = run.problem.network.length[run.problem.claim_link], run.problem.item_sum
    return Fixed(run, item_sum(claim_scores * length) / item_sum(length))


def shuffled(run: Run) -> Scorer:
    scorer = Fixed(run, run.rng.permutation(run.problem.n_items).astype(float))
    scorer.by_chance = True
    return scorer


class FreshDraw(Scorer):
    by_chance = True

    def __init__(self, run: Run) -> None:
        self._rng = run.rng

    def scores(self, items: Ints) -> Floats:
        scores = np.zeros(len(items))
        scores[self._rng.integers(len(items))] = 1
        return scores
