"""From a verb's arguments to a problem that the strategies can work on."""

from dataclasses import dataclass, replace
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd

from geogrowth._errors import InputError
from geogrowth._progress import Progress, silent
from geogrowth._validation import needs, number, one_of, whole
from geogrowth.api.limits import choose_sample, warn_if_slow
from geogrowth.api.options import InputOptions, Options
from geogrowth.api.progress import Notes
from geogrowth.export.fields import with_input_columns
from geogrowth.metrics.curves import Curves, Order, measure, order_of_due, order_of_items
from geogrowth.metrics.directness import MAX_ORIGINS
from geogrowth.metrics.problem import Problem
from geogrowth.network.drawing import BUILT
from geogrowth.network.model import Days, Floats, Ints, Mask, Plan
from geogrowth.network.preparation import prepare
from geogrowth.readers import columns
from geogrowth.readers.demand import read_demand, read_trips
from geogrowth.readers.sources import load
from geogrowth.results.phases import Phasing
from geogrowth.strategies.registry import order_items
from geogrowth.strategies.scorer import Recipe


@dataclass(frozen=True, eq=False)
class Job:
    plan: Plan
    problem: Problem
    options: Options
    phasing: Phasing
    notes: Notes
    recipes: list[Recipe]  #: as asked for, with the data that they read
    given_order: Order | None  #: from the ``order`` column
    given_values: list[str]  #: that column's value for each step
    given_days: Days | None  #: and each step's first and last day, if those are years or dates
    claim_row: Ints  #: per claim of the problem, its input row

    @property
    def progress(self) -> Progress:
        progress = self.options["progress"]
        return progress if callable(progress) else silent


def run(
    problem: Problem, recipe: Recipe, seed: int, progress: Progress = silent
) -> tuple[Curves, bool]:
    """One order, measured, and whether another seed could give another."""
    items, by_chance = order_items(problem, recipe, seed, progress)
    return measure(problem, order_of_items(problem, items), progress), by_chance


def link_frame(plan: Plan, links: Ints, ours: dict[str, Any]) -> gpd.GeoDataFrame:
    """Some links with their input's attributes and index, ``source_row``, our columns and nodes."""
    network, rows = plan.network, plan.rows.iloc[plan.source_row[links]]
    nodes = {"from_node": network.u[links], "to_node": network.v[links]}
    leading: dict[str, Any] = {name: ours[name] for name in ("step", "phase") if name in ours}
    table: dict[str, Any] = {
        "source_row": plan.source_row[links],
        **leading,
        "length_m": network.length[links],
    }
    table |= ours | nodes
    rows = rows.rename_axis(
        [f"{name}_input" if name in table else name for name in rows.index.names]
    )
    joined = with_input_columns(rows, pd.DataFrame(table, index=rows.index))
    return gpd.GeoDataFrame(joined, geometry=network.geometry[links], crs=rows.crs)


def make_plan(
    rows: gpd.GeoDataFrame,
    options: InputOptions,
    notes: Notes,
    keys: tuple[Any, ...] = (),
    prefer: Ints | None = None,
    project: Ints | None = None,
) -> Plan:
    plan = prepare(
        rows,
        snap=options["snap"],
        junctions=options["junctions"],
        merge_segments=options["merge_segments"],
        keys=[key for key in keys if key is not None],
        prefer=prefer,
        project=project,
    )
    notes.add(*plan.warnings)
    return plan


def read_rows(edges: Any, options: InputOptions, notes: Notes) -> gpd.GeoDataFrame:
    rows, said = load(edges, layer=options["layer"], crs=options["crs"])
    notes.add(*said)
    return rows


def set_up(
    edges: Any,
    options: Options,
    recipes: list[Recipe],
    *,
    score: str | None = None,
    order: str | None = None,
) -> Job:
    """Check the options, read and clean the lines, and read every column that the options name."""
    options, notes = _checked(options), Notes()
    phasing = Phasing.from_options(options, notes)
    rows = read_rows(edges, options, notes)
    built = columns.built_mask(rows, options["built"])
    tiers = projects = scores = ranks = days = trips = None
    labels: list[str] = []
    if options["priority"] is not None:
        tiers, said = columns.tiers(rows, options["priority"], needed=~built)
        notes.add(*said)
    if options["project"] is not None:
        projects = columns.groups(rows, options["project"])
    if order is not None:
        ranks = np.zeros(len(rows), np.int64)
        if not built.all():
            ranks[~built], labels, days, said = columns.order_ranks(rows[~built], order)
            notes.add(*said)
    wanted = ~built & (rows.geometry.length > 0).to_numpy()
    if score is not None:
        scores = columns.numbers(rows, score, "--score", needed=wanted, allow_negative=True)
    # A stretch that two rows share is built when the first of them is.
    urgency = np.column_stack([key for key in (~built, ranks, tiers) if key is not None])
    prefer = -np.unique(urgency, axis=0, return_inverse=True)[1].ravel()
    owners = None if projects is None else np.where(built, BUILT, projects)
    plan = make_plan(rows, options, notes, (built, tiers, projects, scores, ranks), prefer, owners)
    if options["trips"] is not None:
        plan, trips = read_trips(
            options["trips"], options["trips_weight"], options["trips_distance"], plan, notes
        )

    pieces, link, row = _claims(plan, projects)
    problem = Problem(
        plan.network,
        options["buffer"],
        built[plan.source_row],
        shared=link[plan.network.n_links :],
        trips=trips,
        price=_prices(plan, pieces, options, built),
        project=None if projects is None else projects[row],
        priority=None if tiers is None else tiers[row],
        connected=not options["allow_disconnected"],
        discount=options["discount"],
        seed=options["seed"],
    )
    problem.sample = choose_sample(
        plan.network, recipes, trips is not None, options["sample"], options["exact"], notes
    )
    if options["demand"] is not None:
        problem.demand = read_demand(options["demand"], options["demand_weight"], plan, notes)
    if problem.built.all():
        notes.add("Every link is already built, so there is nothing to order. Check --built.")
    links = None
    if not all(isinstance(recipe.strategy, str) for recipe in recipes):
        links = link_frame(plan, np.arange(plan.network.n_links), {})
    score_of_link = None if scores is None else scores[row]
    recipes = [replace(recipe, score=score_of_link, links=links) for recipe in recipes]
    for recipe in recipes:
        warn_if_slow(problem, recipe, notes)
    given, due = (None, []) if ranks is None else _given_order(problem, ranks[row], notes)
    labels, days = [labels[at] for at in due], None if days is None else days[due]
    return Job(plan, problem, options, phasing, notes, recipes, given, labels, days, row)


def _claims(plan: Plan, projects: Ints | None) -> tuple[pd.DataFrame, Ints, Ints]:
    """The plan's pieces with the ``claim`` that each is part of, and each claim's link and row."""
    links = plan.network.n_links
    shared = plan.shared.assign(project=0 if projects is None else projects[plan.shared["row"]])
    shared["claim"] = links + shared.groupby(["link", "project"]).ngroup()
    further = shared.sort_values("claim", kind="stable").drop_duplicates("claim")
    pieces = pd.concat([plan.pieces.assign(claim=plan.pieces["link"]), shared])
    return pieces, np.r_[np.arange(links), further["link"]], np.r_[plan.source_row, further["row"]]


def _checked(given: Options) -> Options:
    options = given.copy()
    options["buffer"] = number("buffer", given["buffer"], strict=True, most=1e6)
    options["seed"] = whole("seed", given["seed"])
    options["trips_distance"] = number("trips_distance", given["trips_distance"])
    if given["discount"] is not None:
        options["discount"] = number("discount", given["discount"], least=1)
    if given["sample"] is not None:
        options["sample"] = min(whole("sample", given["sample"], least=2), MAX_ORIGINS)
    one_of(sample=given["sample"], exact=given["exact"])
    one_of(cost=given["cost"], cost_per_m=given["cost_per_m"])
    needs("demand_weight", given["demand_weight"], "demand", given["demand"])
    needs("trips_weight", given["trips_weight"], "trips", given["trips"])
    return options


def _prices(plan: Plan, pieces: pd.DataFrame, options: Options, built: Mask) -> Floats | None:
    """Per claim, its share of its rows' costs, by their drawn length."""
    total, per_metre = options["cost"], options["cost_per_m"]
    if total is None and per_metre is None:
        return None
    claim, row, length = (pieces[name].to_numpy() for name in ("claim", "row", "length_m"))
    needed = ~built & (np.bincount(row, minlength=len(built)) > 0)
    if total is not None:
        rate = (
            columns.numbers(plan.rows, total, "--cost", needed=needed)[row] / plan.drawn_length[row]
        )
    else:
        rate = columns.numbers(plan.rows, per_metre, "--cost-per-m", needed=needed)[row]
    price = np.bincount(claim, rate * length).astype(float)
    if needed.any() and not rate[needed[row]].any():
        raise InputError(f"Every cost in {total or per_metre!r} is 0. Choose another column.")
    return price


def _given_order(problem: Problem, rank: Ints, notes: Notes) -> tuple[Order, list[int]]:
    """The order, and each step's rank, from that of each claim.

    A project is built when the last of its links is due.
    """
    claims, item = problem.item_claims.items, problem.claim_item
    due = np.zeros(problem.n_items, np.int64)
    np.maximum.at(due, item[claims], rank[claims])
    order = order_of_due(problem, due)
    new = order.claims[order.step > 0]
    if moved := int((due[item[new]] > rank[new]).sum()):
        notes.add(f"{moved} links wait for the rest of their project, later than --order says.")
    return order, np.unique(due[item[new]]).tolist()
