"""The verb that sets strategies side by side: ``compare``."""

from collections.abc import Iterable, Mapping
from concurrent.futures import Executor
from dataclasses import replace
from typing import Any, Unpack

import pandas as pd

from geogrowth._errors import InputError, suggest
from geogrowth._validation import whole
from geogrowth.api.compared_strategies import BASELINES, Entry, line_up
from geogrowth.api.limits import free_memory
from geogrowth.api.options import Options, verb
from geogrowth.api.parallel import OPTIMIZED, Place, Series, run_all
from geogrowth.api.problem_setup import Job, set_up
from geogrowth.api.strategy_settings import note_unused
from geogrowth.metrics.auc import AUC_KEYS
from geogrowth.metrics.curves import Curves, measure
from geogrowth.results import run_statistics as scoring
from geogrowth.results.comparison import Comparison
from geogrowth.results.tables import note_coarse, steps_table, summary_of
from geogrowth.strategies.scorer import Recipe

DEFAULT_RUNS = 10

#: Per run and link: its curves, its row of ``run_steps``, and the copies made to write that.
_STEP_BYTES = 300


@verb(Options)
def compare(
    edges: Any,
    strategies: str | Iterable[Any] | Mapping[str, Any] | None = None,
    *,
    runs: int = DEFAULT_RUNS,
    direction: str = "additive",
    order: str | None = None,
    balance: float = 0.5,
    lookahead: int = 1,
    then: str | None = None,
    switch_at: float | None = None,
    score: str | None = None,
    moves: int | None = None,
    choose: int | str | None = None,
    workers: int | None = None,
    executor: Executor | None = None,
    scheduler: str | None = None,
    **options: Unpack[Options],
) -> Comparison:
    """Run several strategies on one plan, and find the orders that no other beats.

    Run i of a strategy is ``grow(..., seed=seed + i)``, wherever it is made.

    Parameters
    ----------
    edges
        Lines, as for ``grow``.
    strategies
        A list of anything that ``grow`` takes, or "optimized"; or names with commas between; or a
        mapping from your own labels to strategies. Default: "balanced" and the paper's.
    runs
        Runs per strategy and direction. One that meets no tie runs once, and so does "optimized".
    direction
        "additive", "subtractive" or "both".
    order
        A column that holds an order of your own. It is scored as the strategy "order:COLUMN".
    balance
        From 0 (directness only) to 1 (coverage only): for "balanced" and "optimized", and to
        choose the run that the result's ``links`` and ``phases`` show.
    lookahead, then, switch_at, score
        As for ``grow``. Each applies to the strategies for which it has a meaning.
    moves
        The effort of "optimized".
    choose
        A run's number, or a strategy's name, to show instead of the best run by ``balance``.
    workers
        The most processes to use, this one included. Default: one per core, as memory allows.
    executor
        A ``concurrent.futures.Executor`` or a Dask client to make the runs on. It is left open.
    scheduler
        The address of a Dask scheduler to make the runs on.
    **options

    Examples
    --------
    >>> import geogrowth as gg
    >>> comparison = gg.compare(gg.stylized("grid"), ["coverage", "random"], runs=3, buffer=152)
    >>> comparison.strategies["runs"].tolist()
    [3, 3]
    """
    settings: dict[str, Any] = {
        "direction": direction,
        "balance": balance,
        "lookahead": lookahead,
        "then": then,
        "switch_at": switch_at,
        "score": score,
    }
    entries = line_up(strategies, **settings)
    place, runs = Place(workers, executor, scheduler), whole("runs", runs, least=1, most=1e7)
    own = [] if order is None else [f"order:{order}"]
    names = list(dict.fromkeys(entry.name for entry in entries))
    if not names + own:
        raise InputError(
            "--strategies names no strategy. Give some, or leave it out for the usual."
        )
    if moves is not None:
        moves = whole("moves", moves, least=1)
        if not any(entry.recipe.strategy == OPTIMIZED for entry in entries):
            raise InputError("--moves is the effort of optimized. Add that to --strategies.")
    choose = _checked_choice(choose, names + own, most=runs * len(entries) + len(own))

    recipes = [entry.recipe for entry in entries]
    job = set_up(edges, options, recipes, score=score, order=None if order is None else str(order))
    made = _run(job, entries, runs, moves, place)
    if job.given_order is not None:
        seed = job.options["seed"]
        given = Series(own[0], job.problem, Recipe(own[0]), range(seed, seed + 1))
        made[given] = [measure(job.problem, job.given_order, job.progress)]
        note_coarse(job, made[given][0])

    settings |= {"strategies": ",".join(names), "runs": runs, "order": order}
    return _result(job, made, settings | {"moves": moves, "choose": choose})


def _checked_choice(choose: int | str | None, names: list[str], most: int) -> int | str | None:
    if not isinstance(choose, str):
        return None if choose is None else whole("choose", choose, most=most - 1)
    for name in sorted(names, key=lambda name: name != choose):
        if name.casefold() == choose.strip().casefold():
            return name
    if choose.strip().isdecimal():
        return whole("choose", int(choose), most=most - 1)
    raise InputError(
        f"--choose {choose!r} is neither a run's number nor a strategy that is compared. "
        + suggest(choose, names)
    )


def _run(
    job: Job, entries: list[Entry], runs: int, moves: int | None, place: Place
) -> dict[Series, list[Curves]]:
    seed, links = job.options["seed"], job.problem.network.n_links
    everything = []
    for entry, recipe in zip(entries, job.recipes, strict=True):
        note_unused(job, replace(recipe, balance=0.5))  # here balance always has an effect
        seeds = range(seed, seed + (1 if recipe.strategy == OPTIMIZED else runs))
        everything.append(Series(entry.name, job.problem, recipe, seeds, moves))
    count, free = sum(len(series.seeds) for series in everything), free_memory()
    if runs > 1 and _STEP_BYTES * count * links > free:
        raise InputError(
            f"Keeping {count:,} orders of {links:,} links needs "
            f"{_STEP_BYTES * count * links / 1e9:,.1f} GB and {max(free, 0) / 1e9:.1f} GB is free. "
            "Lower --runs, or name fewer --strategies."
        )
    made: dict[Series, list[Curves]] = {series: [] for series in everything}
    run_all(everything, place, made.__setitem__, job.progress, job.notes)
    return made


def _runs_table(made: dict[Series, list[Curves]]) -> tuple[pd.DataFrame, list[str]]:
    """The table, and the columns that tell its strategies apart."""
    recipes = [series.recipe for series in made]
    varied = ["lookahead"] * any(r.lookahead > 1 for r in recipes)
    varied += ["then"] * any(r.then for r in recipes)
    rows = [
        {"strategy": series.name, "direction": series.recipe.direction}
        | {name: getattr(series.recipe, name) for name in varied}
        | {"seed": seed}
        | curves.aucs
        for series, runs in made.items()
        for seed, curves in zip(series.seeds, runs, strict=False)
    ]
    table = pd.DataFrame(rows).astype(dict.fromkeys(AUC_KEYS, float))
    table.insert(0, "run", range(len(table)))
    return table.assign(pareto=scoring.on_front(table)), ["strategy", "direction", *varied]


def _chosen(job: Job, table: pd.DataFrame, choose: int | str | None, balance: float) -> int:
    if isinstance(choose, int):
        if choose < len(table):
            return choose
        job.notes.add(
            f"There is no run {choose} to choose, as there are only {len(table)}: a strategy that "
            "meets no tie runs once. The best run by --balance is shown instead."
        )
    among = table[table["strategy"] == choose] if isinstance(choose, str) else table
    return int(among["run"].iloc[scoring.favoured(among, balance)])


def _result(job: Job, made: dict[Series, list[Curves]], settings: dict[str, Any]) -> Comparison:
    table, by = _runs_table(made)
    orders = [curves for runs in made.values() for curves in runs]
    chosen = _chosen(job, table, settings["choose"], settings["balance"])
    table["chosen"] = table["run"] == chosen
    strategies = scoring.per_strategy(table, by)

    row = table.iloc[chosen]
    summary = summary_of(job, orders[chosen], row["strategy"], row["direction"], int(row["seed"]))
    summary |= {"runs": len(table), "pareto_runs": int(table["pareto"].sum()), "chosen_run": chosen}
    summary["random_sds_from_front"] = None
    if baselines := [series for series in made if series.recipe.strategy in BASELINES]:
        name, way = baselines[0].name, baselines[0].recipe.direction
        chance = table[(table["strategy"] == name) & (table["direction"] == way)]
        summary["random_sds_from_front"] = scoring.distance_from_front(chance, table)
    steps = steps_table(job, "run", orders, orders[chosen])
    more = {"runs": table, "strategies": strategies, "run_steps": steps}
    return Comparison._of("compare", job, orders[chosen], summary, settings, more=more)
