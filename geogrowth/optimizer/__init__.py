"""Simulated annealing over the orders that the growth rules allow."""

from geogrowth._progress import Progress
from geogrowth.metrics.problem import Problem
from geogrowth.network.model import Ints
from geogrowth.optimizer.effort import Effort
from geogrowth.optimizer.search import Search
from geogrowth.strategies.registry import order_items
from geogrowth.strategies.scorer import Recipe


def optimize_items(
    problem: Problem, balance: float, seed: int, moves: int | None, progress: Progress
) -> Ints:
    """The best order found from the balanced strategy's."""
    start = order_items(problem, Recipe("balanced", balance=balance), seed, progress).items
    search = Search(problem, start, balance, seed, progress, own=False)
    search.improve(balance, Effort(problem.n_items, moves, None, progress), 1)
    return search.best(balance).items
