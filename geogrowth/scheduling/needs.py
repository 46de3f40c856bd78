"""The links that riders need. Corridors end with them, lest one be bought for half its length."""

from dataclasses import replace

import numpy as np

from geogrowth._progress import Progress
from geogrowth.metrics.problem import Problem
from geogrowth.network.model import Ints, Mask
from geogrowth.results.scenario import CorridorSize, Scenario
from geogrowth.scheduling.calm.peeling import peeled_order
from geogrowth.scheduling.corridors import form_corridors

#: A stretch under this many metres goes the way of the street on either side of it.
_SCRAP = 100.0
#: Stretches are followed for about so many metres.
_STRETCH = 900.0


def calm_order(problem: Problem, progress: Progress) -> Ints:
    """The items by calm routes and, where those need none, by their riders."""
    busiest_first = np.argsort(-problem.finished_flows()[problem.first_link], kind="stable")
    return peeled_order(problem, busiest_first, progress)


def with_calm_needs(scenario: Scenario) -> Scenario:
    """A schedule's scenario, whose corridors end with what calm routes need within its budgets."""
    problem = scenario.problem.in_practice
    phasing = scenario.phasing
    size = scenario.corridors
    if not (problem.seeks_calm and size and size.length and isinstance(phasing.budget, tuple)):
        return scenario
    order = calm_order(problem, scenario.progress)
    within = order[np.cumsum(problem.item_cost()[order]) <= sum(phasing.budget)]
    needed = without_scraps(problem, np.isin(problem.item_of, within))
    return replace(scenario, corridors=size._replace(needed=needed))


def without_scraps(problem: Problem, needed: Mask) -> Mask:
    """The links that are needed, less any scraps on their own, and with any short gaps between."""
    network = problem.network
    free = ~problem.built
    unnamed = np.full(network.n_links, -1)
    kind = needed.astype(np.int64)
    size = CorridorSize(_STRETCH)
    stretch = form_corridors(network, free, problem.built, unnamed, kind, size)[free]
    is_scrap = np.zeros(network.n_links, bool)
    is_scrap[free] = np.bincount(stretch, network.length[free])[stretch] < _SCRAP
    ends = np.c_[network.u, network.v]
    touches = np.isin(ends[free], ends[free & needed & ~is_scrap]).any(axis=1)
    smooth = needed.copy()
    smooth[is_scrap] = (np.bincount(stretch, touches)[stretch] > 0)[is_scrap[free]]
    return smooth
