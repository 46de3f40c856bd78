"""The verbs that give one order: ``grow`` and ``evaluate``."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, Unpack

import geopandas as gpd

from geogrowth._validation import flag
from geogrowth.api.options import Options, verb
from geogrowth.api.problem_setup import run, set_up
from geogrowth.api.strategy_settings import make_recipe, note_unused
from geogrowth.metrics.curves import measure
from geogrowth.results.growth import Growth
from geogrowth.results.tables import note_coarse, summary_of
from geogrowth.strategies.custom import Strategy, name_of

#: An order with up to this many distinct values gets one phase for each.
_MOST_OWN_PHASES = 50


@verb(Options)
def grow(
    edges: Any,
    strategy: str | Strategy | Callable[[gpd.GeoDataFrame], float] = "balanced",
    *,
    direction: str = "additive",
    balance: float = 0.5,
    lookahead: int = 1,
    then: str | None = None,
    switch_at: float | None = None,
    score: str | None = None,
    **options: Unpack[Options],
) -> Growth:
    """Order a plan's links so that the network is useful early, and cut the order into phases.

    At each step the strategy scores the links that touch what stands, and the best is built
    (Algorithm 1 of Sebastiao et al., doi:10.1007/s41109-026-00792-5).

    Parameters
    ----------
    edges
        Lines: a GeoDataFrame, a file, or a networkx, OSMnx or momepy graph. Never changed.
    strategy
        A strategy's name; or a function of the standing links, to be maximised; or a ``Strategy``.
    direction
        "additive" builds up; "subtractive" takes the whole plan apart and reverses that.
    balance
        For "balanced": from 0 (directness only) to 1 (coverage only).
    lookahead
        For the directness strategies: how many steps to look ahead.
    then
        The strategy to switch to once coverage is complete.
    switch_at
        Switch at this share of the length to build instead.
    score
        For "column": the column to rank by, highest first.
    **options

    Examples
    --------
    >>> import geogrowth as gg
    >>> growth = gg.grow(gg.stylized("grid"), "directness", buffer=152)
    >>> len(growth.at(40))
    40
    """
    settings: dict[str, Any] = {
        "direction": direction,
        "balance": balance,
        "lookahead": lookahead,
        "then": then,
        "switch_at": switch_at,
        "score": score,
    }
    job = set_up(edges, options, [make_recipe(strategy, **settings)], score=score)
    recipe, seed = job.recipes[0], job.options["seed"]
    note_unused(job, recipe)
    curves, _ = run(job.problem, recipe, seed, job.progress)
    summary = summary_of(job, curves, name_of(recipe.strategy), recipe.direction, seed)
    return Growth._of("grow", job, curves, summary, settings)


@verb(Options)
def evaluate(edges: Any, *, order: str, **options: Unpack[Options]) -> Growth:
    """Score an order of your own. It need not be connected.

    Equal values are one step. Each is also one phase, unless there are over 50 of them or
    ``phases`` or ``budget`` is given. Empty values and words go last.

    Parameters
    ----------
    edges
        Lines, as for ``grow``.
    order
        A column of numbers, years or dates; the lowest is built first.
    **options

    Examples
    --------
    >>> import geogrowth as gg
    >>> grid = gg.stylized("grid").assign(year=[2030, 2035] * 90)
    >>> gg.evaluate(grid, order="year").phases["links"].tolist()
    [90, 90]
    """
    job = set_up(edges, options, [], order=str(order))
    assert job.given_order is not None
    for name in ("priority", "allow_disconnected"):
        if options.get(name):
            job.notes.add(f"{flag(name)} has no effect when the order is given.")
    phasing, steps = job.phasing, int(job.given_order.step[-1])
    if phasing.count is None and steps <= _MOST_OWN_PHASES:
        phasing = replace(phasing, count=steps)
    curves = measure(job.problem, job.given_order, job.progress)
    note_coarse(job, curves)
    summary = summary_of(job, curves, f"order:{order}", "additive", job.options["seed"])
    return Growth._of("evaluate", job, curves, summary, {"order": order}, phasing=phasing)
