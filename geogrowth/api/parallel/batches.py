"""Making a batch of runs, in this process or from a parcel sent to another."""

import functools
import pickle  # nosec B403: parcels pass only between the user's own processes
import threading
import time
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely

from geogrowth._progress import Progress, silent
from geogrowth._version import __version__
from geogrowth.api.parallel.backlog import OPTIMIZED, Batch, Made, Series
from geogrowth.api.problem_setup import run
from geogrowth.metrics.curves import Curves, measure, order_of_items
from geogrowth.metrics.problem import Problem
from geogrowth.metrics.reach import Demand
from geogrowth.network.model import Network
from geogrowth.network.preparation import prepare
from geogrowth.network.stylized import stylized
from geogrowth.optimizer import optimize_items
from geogrowth.strategies.manual import MANUAL
from geogrowth.strategies.scorer import Recipe


def make(batch: Batch, progress: Progress = silent) -> Made:
    start = time.perf_counter()
    runs = [_one(batch.series, seed, progress) for seed in batch.seeds]
    return Made([curves for curves, _ in runs], runs[0][1], time.perf_counter() - start)


def _one(series: Series, seed: int, progress: Progress) -> tuple[Curves, bool]:
    shared = problem = series.problem
    if problem.sample is not None and seed != problem.seed:  # the seed draws the origins too
        problem = replace(shared, seed=seed)
        problem.keep(("shapes", shared.buffer), lambda: shared.shapes(shared.buffer))
    if series.recipe.strategy != OPTIMIZED:
        return run(problem, series.recipe, seed, progress)
    items = optimize_items(problem, series.recipe.balance, seed, series.moves, progress)
    return measure(problem, order_of_items(problem, items), progress), True


class Parcel(NamedTuple):
    """A batch without its problem, in a form that any executor can send."""

    version: str
    recipe: bytes
    seeds: range
    moves: int | None


class Packer:
    """Packs each problem and each recipe once."""

    def __init__(self) -> None:
        self.problem = functools.cache(pickle.dumps)
        self._recipe = functools.cache(_pack_recipe)

    def can_pack(self, series: Series) -> bool:
        return self._recipe(series) is not None

    def parcel(self, batch: Batch) -> Parcel:
        recipe = self._recipe(batch.series)
        assert recipe is not None
        return Parcel(__version__, recipe, batch.seeds, batch.series.moves)


def _pack_recipe(series: Series) -> bytes | None:
    """None for a strategy of the user's own that cannot leave this process."""
    if isinstance(series.recipe.strategy, str):
        return pickle.dumps(replace(series.recipe, links=None))
    try:
        import cloudpickle

        return bytes(cloudpickle.dumps(series.recipe))
    except Exception:  # pickling runs the user's code, which may raise anything
        return None


_last = threading.local()


def make_parcel(problem: bytes, parcel: Parcel) -> Made:
    """What a worker runs. Each thread keeps its last problem, with all that was derived from it."""
    if parcel.version != __version__:
        raise RuntimeError(f"the worker has geogrowth {__version__}, not {parcel.version}")
    if getattr(_last, "packed", None) != problem:
        _last.problem, _last.packed = pickle.loads(problem), problem  # nosec B301
    recipe = pickle.loads(parcel.recipe)  # nosec B301
    return make(Batch(Series("", _last.problem, recipe, parcel.seeds, parcel.moves), parcel.seeds))


def compile_for(everything: list[Series]) -> None:
    """Try each strategy on a miniature, so that workers find its kernels compiled on disk."""
    if not everything:
        return
    problem = _miniature(everything[0].problem)
    recipes = {_stand_in(series.recipe) for series in everything}
    for recipe in recipes:
        make(Batch(Series("", problem, recipe, range(1), moves=200), range(1)))


def _stand_in(recipe: Recipe) -> Recipe:
    """The recipe, less what needs its own data and has no kernel of its own."""

    def plain(name: object) -> bool:
        return isinstance(name, str) and name not in ("column", *MANUAL) and "stroke" not in name

    return Recipe(
        recipe.strategy if plain(recipe.strategy) else "random",
        recipe.direction,
        lookahead=min(recipe.lookahead, 2),
        then=recipe.then if plain(recipe.then) else None,
    )


def _miniature(like: Problem) -> Problem:
    network: Network = prepare(stylized("distorted-grid", size=4)).network
    nodes, xy = np.arange(network.n_nodes), network.xy
    problem = Problem(network, 60.0, np.zeros(network.n_links, bool))
    if like.sample is not None:
        problem.sample = len(nodes) // 2
    if like.trips is not None:
        problem.trips = nodes[1:], nodes[:-1], np.ones(len(nodes) - 1)
    if like.demand is not None:
        zones = shapely.buffer(shapely.points(xy[: min(len(like.demand.zones), 3)]), 90)
        problem.demand = Demand(xy, np.ones(len(xy)), zones, np.ones(len(zones)))
    return problem
