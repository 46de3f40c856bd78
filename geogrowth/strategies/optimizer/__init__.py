"""Simulated annealing over the orders that the growth rules allow."""

from geogrowth._progress import silent
from geogrowth.metrics.problem import Problem
from geogrowth.network.model import Ints
from geogrowth.strategies.optimizer.effort import Effort, default_moves
from geogrowth.strategies.optimizer.search import Search
from geogrowth.strategies.registry import order_items
from geogrowth.strategies.scorer import Recipe


def optimize_items(problem: Problem, balance: float, seed: int, *, moves: int | None = None) -> Ints:
    """The best order found from the balanced strategy's."""
    start = order_items(problem, Recipe("balanced", balance=balance), seed).items
    search = Search(problem, start, balance, seed, silent, own=False)
    moves = default_moves(problem.n_items) if moves is None else moves
    search.improve(balance, Effort(moves, None, silent), 1)
    return search.best(balance).items
