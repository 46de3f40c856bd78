"""The verb ``optimize``: a better order than any strategy gives, or a front of them."""

from typing import Any, Unpack

import numpy as np
import pandas as pd

from geogrowth._validation import number, one_of, whole
from geogrowth.api.options import Options, verb
from geogrowth.api.problem_setup import Job, set_up
from geogrowth.api.strategy_settings import make_recipe
from geogrowth.kernels.graph import TIE
from geogrowth.kernels.jit import interruptible
from geogrowth.metrics.curves import measure
from geogrowth.network.model import Ints
from geogrowth.optimizer.effort import Effort, default_moves
from geogrowth.optimizer.search import Search, Solution
from geogrowth.optimizer.starts import following
from geogrowth.results.growth import Growth
from geogrowth.results.pareto import non_dominated
from geogrowth.results.tables import steps_table, summary_of
from geogrowth.strategies.registry import order_items


@verb(Options)
def optimize(
    edges: Any,
    *,
    balance: float = 0.5,
    order: str | None = None,
    front: int | None = None,
    moves: int | None = None,
    seconds: float | None = None,
    **options: Unpack[Options],
) -> Growth:
    """Improve an order by simulated annealing. Ctrl-C stops early and keeps the best so far.

    It maximises ``balance * raw_auc_coverage + (1 - balance) * raw_auc_directness`` over the orders
    that the growth rules allow, and never returns less than it began with. Where nothing is built
    it also chooses the first link.

    Parameters
    ----------
    edges
        Lines, as for ``grow``.
    balance
        From 0 (directness only) to 1 (coverage only).
    order
        A column that holds the order to begin with, as for ``evaluate``. Default: our own.
    front
        Seek this many orders along the trade-off; see ``Growth.front`` and ``Growth.links_of``.
    moves
        The effort in all, in tried moves. One seed then gives one order.
    seconds
        The effort in time instead.
    **options

    Examples
    --------
    >>> import geogrowth as gg
    >>> grid = gg.stylized("grid", size=4)
    >>> best = gg.optimize(grid, buffer=100, moves=20_000).summary
    >>> best["objective"] >= best["start_objective"]
    True
    """
    one_of(moves=moves, seconds=seconds)
    count = 1 if front is None else whole("front", front, least=1, most=100)
    moves = None if moves is None else whole("moves", moves)
    seconds = None if seconds is None else number("seconds", seconds, strict=True)
    job = set_up(edges, options, [make_recipe("balanced", balance=balance)], order=order)
    problem, balance, seed = job.problem, job.recipes[0].balance, job.options["seed"]
    if moves is None and seconds is None:
        moves = default_moves(problem.n_items) * (count + 1) // 2
    effort = Effort(problem.n_items, moves, seconds, job.progress)
    search = Search(problem, _start(job), balance, seed, job.progress, own=order is not None)
    # Measured now, so that no long work is left between the search and its result.
    given = None if job.given_order is None else measure(problem, job.given_order, job.progress)
    interrupted = False
    try:
        with interruptible():
            search.explore(balance, count, effort)
    except KeyboardInterrupt:
        interrupted = True
        job.notes.add("Interrupted: the result is the best order found so far.")
        search.gather()

    chosen = search.best(balance)._replace(balance=balance)
    summary = summary_of(job, chosen.curves, "optimized", "additive", seed) | {
        "objective": chosen.value(balance),
        "start_objective": search.found[0].value(balance),
        "interrupted": interrupted,
    }
    if given is not None:
        _note_given(job, chosen._replace(curves=given), chosen)
    settings = {
        "balance": balance,
        "order": order,
        "front": front,
        "moves": moves,
        "seconds": seconds,
    }
    more = None if front is None else _front_tables(job, chosen, search.favourites())
    return Growth._of("optimize", job, chosen.curves, summary, settings, more=more)


def _start(job: Job) -> Ints:
    items = order_items(job.problem, job.recipes[0], job.options["seed"], job.progress).items
    if job.given_order is None:
        return items
    return following(job.problem, job.given_order, items, job.progress)


def _note_given(job: Job, given: Solution, chosen: Solution) -> None:
    if given.value(chosen.balance) > chosen.value(chosen.balance):
        job.notes.add(
            "Your order, as 'evaluate' scores it, beats this result. It builds several links in "
            "one step, or breaks the rule of connected growth or of tiers; the search began from "
            "the nearest order that does not. --allow-disconnected lifts the first rule."
        )


def _front_tables(job: Job, chosen: Solution, others: list[Solution]) -> dict[str, pd.DataFrame]:
    """The chosen order and the others that differ, none of which beats another on both scores."""
    kept = [chosen]
    for other in others:
        scores = np.array([solution.point for solution in (*kept, other)])
        differs = (np.abs(scores[:-1] - scores[-1]).max(axis=1) > TIE).all()
        if differs and non_dominated(scores).all():
            kept.append(other)
    kept.sort(key=lambda solution: solution.point)
    table = pd.DataFrame(
        [{"balance": solution.balance, **solution.curves.aucs} for solution in kept], dtype=float
    )
    table.insert(0, "solution", np.arange(len(kept)))
    table["chosen"] = [solution is chosen for solution in kept]
    steps = steps_table(job, "solution", [solution.curves for solution in kept], chosen.curves)
    return {"front": table, "front_steps": steps}
