"""Which strategies a comparison runs, and with which of its settings."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from geogrowth._errors import InputError, choice
from geogrowth._validation import needs, number, whole
from geogrowth.api.parallel import OPTIMIZED
from geogrowth.api.strategy_settings import BY_DIRECTNESS, make_recipe
from geogrowth.strategies.custom import name_of
from geogrowth.strategies.registry import DIRECTIONS, STRATEGIES
from geogrowth.strategies.scorer import Recipe

GREEDY = ("coverage", "adaptive-coverage", *BY_DIRECTNESS, "closeness", "betweenness")
DEFAULT = ("balanced", *GREEDY, "random")
BASELINES = ("random", "random-frontier")
NAMES = (*STRATEGIES, OPTIMIZED)


class Entry(NamedTuple):
    name: str
    recipe: Recipe


def line_up(
    strategies: Any,
    *,
    direction: str,
    balance: float,
    lookahead: int,
    then: str | None,
    switch_at: float | None,
    score: str | None,
) -> list[Entry]:
    """Each strategy in each direction, with those of the settings that have a meaning for it."""
    direction = choice("direction", direction, (*DIRECTIONS, "both"))
    balance = number("balance", balance, most=1)
    lookahead = whole("lookahead", lookahead, least=1, most=8)
    then = None if then is None else choice("strategy for --then", then, STRATEGIES)
    needs("switch_at", switch_at, "then", then)
    if strategies is None:
        strategies = [*DEFAULT, *(["column"] if score is not None and then != "column" else [])]
    named = _named(strategies)
    if direction == "subtractive" and OPTIMIZED in named.values():
        raise InputError("The strategy optimized has no subtractive form. Use --direction both.")

    def recipe(strategy: Any, way: str) -> Recipe:
        if strategy == OPTIMIZED:
            return Recipe(OPTIMIZED, balance=balance)
        adding = way == "additive"
        later = then if adding and strategy not in (then, *BASELINES) else None
        looks = adding and (strategy in BY_DIRECTNESS or later in BY_DIRECTNESS)
        return make_recipe(
            strategy,
            direction=way,
            balance=balance,
            lookahead=lookahead if looks else 1,
            then=later,
            switch_at=switch_at if later else None,
            score=score if "column" in (strategy, later) else None,
        )

    entries = [
        Entry(name, recipe(strategy, way))
        for way in (DIRECTIONS if direction == "both" else [direction])
        for name, strategy in named.items()
        if way == "additive" or strategy != OPTIMIZED
    ]
    recipes = [entry.recipe for entry in entries]
    if lookahead > 1 and all(r.lookahead == 1 for r in recipes):
        raise InputError("--lookahead needs additive directness or relative-directness to act on.")
    if then is not None and not any(r.then for r in recipes):
        raise InputError(
            f"--then {then} needs another additive strategy to follow, such as coverage. "
            "The random strategies and optimized do not switch."
        )
    if score is not None and not any("column" in (r.strategy, r.then) for r in recipes):
        raise InputError("--score is read by the strategy column. Add that to --strategies.")
    return entries


def _named(given: Any) -> dict[str, Any]:
    """The strategies by the names that the tables show, none of which is used twice."""
    if isinstance(given, Mapping):
        return {str(name): _known(strategy) for name, strategy in given.items()}
    if isinstance(given, str):
        given = [name for name in given.split(",") if name.strip()]
    elif not isinstance(given, Iterable):
        given = [given]
    named: dict[str, Any] = {}
    for strategy in map(_known, given):
        name = first = name_of(strategy)
        count = 1
        while not isinstance(strategy, str) and (name in named or name in NAMES):
            count += 1
            name = f"{first} {count}"
        named[name] = strategy
    return named


def _known(strategy: Any) -> Any:
    return choice("strategy", strategy, NAMES) if isinstance(strategy, str) else strategy
