"""The names that options choose among. The command line lists them without loading the engine."""

from typing import Literal, get_args

#: In the order of the registry of strategies.
StrategyName = Literal[
    "balanced", "coverage", "adaptive-coverage", "directness", "relative-directness",
    "closeness", "betweenness", "stroke-closeness", "stroke-betweenness",
    "random", "random-frontier", "column", "manual-h", "manual-c", "manual-d", "bikeability",
]  # fmt: skip
STRATEGY_NAMES: tuple[str, ...] = get_args(StrategyName)
#: The optimiser's name among strategies. It begins from "balanced", and shares its entry.
OPTIMIZED = "optimized"
#: What ``compare`` accepts, and the figures of its result.
COMPARABLE = (*STRATEGY_NAMES, OPTIMIZED)
FIGURES = ("plane", "curves", "multiples", "phases")
STYLIZED = ("grid", "grid-diagonal", "three-bridges", "radio-concentric", "distorted-grid")
NETWORK_TYPES = ("bike", "drive", "walk", "all")
LINE_ENDINGS = (".gpkg", ".geojson", ".parquet")

#: The value of the option ``stress`` that rates streets by their levels of traffic stress.
LEVELS = "levels"


def asks_for_levels(stress: object) -> bool:
    """Whether ``stress`` is ``levels`` or ``levels=COLUMN``, as it is by default."""
    word, _, rest = str(LEVELS if stress is None else stress).partition("=")
    return word.strip().casefold() == LEVELS and ":" not in rest
