"""What the study runs."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from geogrowth.api.compared_strategies import GREEDY
from geogrowth.api.parallel import OPTIMIZED, Series
from geogrowth.metrics.problem import Problem
from geogrowth.network.preparation import prepare
from geogrowth.network.stylized import stylized
from geogrowth.strategies.manual import MANUAL
from geogrowth.strategies.registry import DIRECTIONS
from geogrowth.strategies.scorer import Recipe

#: The paper states 150 m, but its figures come out at this.
BUFFER = 152.0
GAP = 10.0
NETWORKS = ("grid", "grid-diagonal", "three-bridges", "radio-concentric")
GRID, DIAGONAL, BRIDGES, RADIAL = NETWORKS
DISTORTED = "distorted-grid"
PAPER = (*GREEDY, "random", *MANUAL)
LOOKAHEAD, SWITCH = "directness-lookahead-3", "coverage-then-directness"


@dataclass(frozen=True)
class Settings:
    seed: int = 0
    runs: int = 50
    random_runs: int = 1000
    distorted_grids: int = 5
    moves: int | None = None  #: the optimiser's effort; None for its default


QUICK = Settings(runs=3, random_runs=100, distorted_grids=1, moves=10_000)


class Part(NamedTuple):
    """One strategy in one direction on one network: what is saved, and resumed, as a whole."""

    network: str
    series: Series

    @property
    def key(self) -> str:
        return f"{self.network}_{self.series.name}_{self.series.recipe.direction}"


def problems(settings: Settings) -> dict[str, Problem]:
    lines = {name: stylized(name) for name in NETWORKS}
    for number in range(settings.distorted_grids):
        lines[f"{DISTORTED}-{number + 1}"] = stylized(DISTORTED, seed=settings.seed + number)
    networks = {name: prepare(rows).network for name, rows in lines.items()}
    return {
        name: Problem(network, BUFFER, np.zeros(network.n_links, bool), seed=settings.seed)
        for name, network in networks.items()
    }


def parts(settings: Settings, networks: dict[str, Problem]) -> list[Part]:
    counts = {"random": settings.random_runs, OPTIMIZED: 1} | dict.fromkeys(MANUAL, 1)
    found = []
    for network, problem in networks.items():
        for name, recipe in _recipes(network):
            seeds = range(settings.seed, settings.seed + counts.get(name, settings.runs))
            found.append(Part(network, Series(name, problem, recipe, seeds, settings.moves)))
    return found


def _recipes(network: str) -> list[tuple[str, Recipe]]:
    recipes = [(name, Recipe(name, way)) for way in DIRECTIONS for name in (*GREEDY, "random")]
    if network in NETWORKS:
        recipes += [(SWITCH, Recipe("coverage", then="directness"))]
        recipes += [(name, Recipe(name)) for name in ("balanced", OPTIMIZED)]
    if network == GRID:
        recipes += [(name, Recipe(name)) for name in MANUAL]
        recipes += [(LOOKAHEAD, Recipe("directness", lookahead=3))]
    return recipes
