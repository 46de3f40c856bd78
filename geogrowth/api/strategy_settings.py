"""Which strategy settings go together."""

from typing import Any

from geogrowth._errors import InputError, choice
from geogrowth._validation import flag, needs, number, whole
from geogrowth.api.problem_setup import Job
from geogrowth.strategies.custom import Strategy
from geogrowth.strategies.registry import DIRECTIONS, STRATEGIES
from geogrowth.strategies.scorer import Recipe

BY_DIRECTNESS = ("directness", "relative-directness")
_BY_GAIN = ("balanced", "optimized", "coverage", "adaptive-coverage", *BY_DIRECTNESS)
#: For each option that changes what links are worth, the strategies whose order it changes.
_LISTENERS = {
    "cost": _BY_GAIN,
    "cost_per_m": _BY_GAIN,
    "demand": ("balanced", "optimized", "coverage", "adaptive-coverage"),
    "trips": ("balanced", "optimized", "betweenness", *BY_DIRECTNESS),
}


def make_recipe(
    strategy: Any,
    *,
    direction: str = "additive",
    balance: float = 0.5,
    lookahead: int = 1,
    then: str | None = None,
    switch_at: float | None = None,
    score: str | None = None,
) -> Recipe:
    """Check a strategy's settings before any data is read."""
    if isinstance(strategy, str):
        strategy = choice("strategy", strategy, STRATEGIES)
    elif isinstance(strategy, type) or not (callable(strategy) or isinstance(strategy, Strategy)):
        raise InputError(
            "A strategy is a name, a function of the standing links, or an object (not a class) "
            f"with a method score(standing, candidates); {strategy!r} is none of these."
        )
    recipe = Recipe(
        strategy,
        direction=choice("direction", direction, DIRECTIONS),
        balance=number("balance", balance, most=1),
        lookahead=whole("lookahead", lookahead, least=1, most=8),
        then=None if then is None else choice("strategy for --then", then, STRATEGIES),
        switch_at=None if switch_at is None else number("switch_at", switch_at, most=1),
    )
    needs("switch_at", switch_at, "then", then)
    used = (strategy, recipe.then)
    if recipe.direction == "subtractive" and (then or recipe.lookahead > 1):
        raise InputError("--then and --lookahead are defined for --direction additive only.")
    if recipe.lookahead > 1 and not any(name in BY_DIRECTNESS for name in used):
        raise InputError("--lookahead needs --strategy directness or relative-directness.")
    if ("column" in used) != (score is not None):
        raise InputError("--strategy column and --score COLUMN need each other. Give both.")
    return recipe


def note_unused(job: Job, recipe: Recipe) -> None:
    """Say which options a strategy's order does not depend on."""
    if not isinstance(recipe.strategy, str):
        return
    used = (recipe.strategy, recipe.then)
    for option, listeners in _LISTENERS.items():
        if job.options.get(option) is not None and not any(name in listeners for name in used):
            job.notes.add(
                f"The strategy {recipe.strategy} takes no account of {flag(option)}, which "
                "changes how its order is scored but not the order."
            )
    if recipe.balance != 0.5 and "balanced" not in used and "optimized" not in used:
        job.notes.add(f"--balance has no effect on the strategy {recipe.strategy}.")
    if "balanced" in used and recipe.direction == "additive" and not job.problem.connected:
        job.notes.add(
            "The strategy balanced builds outwards from what stands even with "
            "--allow-disconnected. 'optimize' and the other strategies use that freedom."
        )
