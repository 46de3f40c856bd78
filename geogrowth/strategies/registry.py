"""The strategies by name."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from geogrowth._progress import Progress, silent
from geogrowth.metrics.problem import Problem
from geogrowth.strategies import ranking as fixed
from geogrowth.strategies.balanced import Balanced, BalancedLoss
from geogrowth.strategies.custom import Custom
from geogrowth.strategies.greedy_coverage import AdaptiveCoverage, coverage
from geogrowth.strategies.greedy_directness import DirectnessGain, DirectnessLoss
from geogrowth.strategies.lookahead import Lookahead
from geogrowth.strategies.loop import Grown, follow, run_loop
from geogrowth.strategies.manual import MANUAL, manual
from geogrowth.strategies.openings import central_openings, openings_by
from geogrowth.strategies.scorer import Recipe, Run, Scorer
from geogrowth.strategies.strokes import stroke_centrality
from geogrowth.strategies.switching import Switching

DIRECTIONS = ("additive", "subtractive")


def _directness(run: Run, relative: bool) -> Scorer:
    if not run.adding:
        return DirectnessLoss(run, relative)
    return (Lookahead if run.recipe.lookahead > 1 else DirectnessGain)(run, relative)


def _column(run: Run) -> Scorer:
    assert run.recipe.score is not None
    return fixed.by_claim(run, run.recipe.score)


STRATEGIES: dict[str, Callable[[Run], Scorer]] = {
    "balanced": lambda run: Balanced(run) if run.adding else BalancedLoss(run),
    "coverage": coverage,
    "adaptive-coverage": AdaptiveCoverage,
    "directness": lambda run: _directness(run, relative=False),
    "relative-directness": lambda run: _directness(run, relative=True),
    "closeness": lambda run: fixed.by_link(run, run.problem.closeness(run.progress)),
    "betweenness": lambda run: fixed.by_link(run, run.problem.betweenness(run.progress)),
    "stroke-closeness": lambda run: fixed.by_link(run, stroke_centrality(run.problem)[0]),
    "stroke-betweenness": lambda run: fixed.by_link(run, stroke_centrality(run.problem)[1]),
    "random": fixed.shuffled,
    "random-frontier": fixed.FreshDraw,
    "column": _column,
    **dict.fromkeys(MANUAL, manual),
}


def _scorer(run: Run) -> Scorer:
    strategy, then = run.recipe.strategy, run.recipe.then
    first = STRATEGIES[strategy](run) if isinstance(strategy, str) else Custom(run)
    if then is None:
        return first
    later = replace(run, recipe=replace(run.recipe, strategy=then))
    return Switching(run, first, lambda: STRATEGIES[then](later))


def order_items(problem: Problem, recipe: Recipe, seed: int, progress: Progress = silent) -> Grown:
    """Order the problem's items by a strategy."""
    own_start = isinstance(recipe.strategy, str) and recipe.strategy in MANUAL
    if recipe.direction == "additive":
        openings = central_openings(problem, progress) if _parts_compete(problem, recipe) else None
        return run_loop(problem, recipe, _scorer, seed, progress, own_start, openings)
    grown = run_loop(problem, recipe, _scorer, seed, progress, own_start)
    if problem.item_tier is None:
        return grown
    # Reversed, removals can pass over a better tier: one that had to go to free a worse.
    earliness = -np.argsort(grown.items).astype(float)
    openings = openings_by(problem, lambda links: earliness[problem.item_of[links]])
    return grown._replace(items=follow(problem, grown.items, openings, progress))


def _parts_compete(problem: Problem, recipe: Recipe) -> bool:
    """Whether anything is known by which a separate part could deserve to begin early."""
    if any(name in ("balanced", "column") for name in (recipe.strategy, recipe.then)):
        return True
    return any(known is not None for known in (problem.priority, problem.demand, problem.trips))
