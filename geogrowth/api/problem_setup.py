"""From a verb's arguments to a problem that the strategies can work on."""

from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd

from geogrowth._errors import InputError, Notes
from geogrowth._validation import number, refuse_together, require_with, whole_number
from geogrowth.api.limits import choose_sample, warn_if_slow
from geogrowth.api.options import InputOptions, Options
from geogrowth.metrics.curves import order_of_due
from geogrowth.metrics.directness import MAX_ORIGINS
from geogrowth.metrics.problem import Problem
from geogrowth.network.drawing import BUILT
from geogrowth.network.model import Floats, Ints, Mask, Plan
from geogrowth.network.preparation import prepare
from geogrowth.readers import columns
from geogrowth.readers.demand import read_demand
from geogrowth.readers.levels import levels
from geogrowth.readers.sources import load_plan
from geogrowth.readers.trips import read_trips
from geogrowth.results.phases import Phasing
from geogrowth.results.scenario import GivenOrder, Scenario
from geogrowth.results.tables import link_frame
from geogrowth.strategies.scorer import StrategySettings

_WIDEST_BUFFER = 1e6


def make_plan(
    rows: gpd.GeoDataFrame,
    options: InputOptions,
    notes: Notes,
    keys: tuple[Any, ...] = (),
    prefer: Ints | None = None,
    project: Ints | None = None,
) -> Plan:
    """Clean the rows into a network. The last three arguments are those of ``prepare``."""
    plan = prepare(
        rows,
        level=levels(rows),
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
    """Every row of the plan, in a metric CRS."""
    rows, said = load_plan(edges, layer=options["layer"], crs=options["crs"])
    notes.add(*said)
    return rows


def set_up(
    edges: Any,
    options: Options,
    strategies: list[StrategySettings],
    *,
    order: str | None = None,
) -> Scenario:
    """Check the options, read and clean the lines, and read every column that the options name."""
    options, notes = _checked(options), Notes()
    phasing = Phasing.from_options(options, notes)
    rows = read_rows(edges, options, notes)
    built = columns.built_mask(rows, options["built"])
    tiers = projects = scores = ranks = ranked = trips = None
    if options["priority"] is not None:
        tiers, said = columns.tiers(rows, options["priority"], needed=~built)
        notes.add(*said)
    if options["project"] is not None:
        projects = columns.groups(rows, options["project"])
    if order is not None:
        ranks = np.zeros(len(rows), np.int64)
        if not built.all():
            ranked = columns.order_ranks(rows[~built], order)
            ranks[~built] = ranked.rank
            notes.add(*ranked.notes)
    wanted = ~built & (rows.geometry.length > 0).to_numpy()
    if score := next((each.score for each in strategies if each.score is not None), None):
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
        score=None if scores is None else scores[row],
        connected=not options["allow_disconnected"],
        discount=options["discount"],
        seed=options["seed"],
    )
    problem.sample = choose_sample(
        plan.network, strategies, trips is not None, options["sample"], options["exact"], notes
    )
    if options["demand"] is not None:
        problem.demand = read_demand(options["demand"], options["demand_weight"], rows.crs, notes)
    if problem.built.all():
        notes.add("Every link is already built, so there is nothing to order. Check --built.")
    if not all(isinstance(settings.strategy, str) for settings in strategies):
        problem.link_table = link_frame(plan, np.arange(plan.network.n_links), {})
    for settings in strategies:
        warn_if_slow(problem, settings, notes)
    given = None if ranks is None else _given_order(problem, ranks[row], ranked, notes)
    return Scenario(plan, problem, row, options, phasing, notes, given)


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
    options["buffer"] = number("buffer", given["buffer"], strict=True, most=_WIDEST_BUFFER)
    options["seed"] = whole_number("seed", given["seed"])
    options["trips_distance"] = number("trips_distance", given["trips_distance"])
    if given["discount"] is not None:
        options["discount"] = number("discount", given["discount"], least=1)
    if given["sample"] is not None:
        options["sample"] = min(whole_number("sample", given["sample"], least=2), MAX_ORIGINS)
    refuse_together(sample=given["sample"], exact=given["exact"])
    refuse_together(cost=given["cost"], cost_per_m=given["cost_per_m"])
    require_with("demand_weight", given["demand_weight"], "demand", given["demand"])
    require_with("trips_weight", given["trips_weight"], "trips", given["trips"])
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


def _given_order(
    problem: Problem, rank: Ints, ranked: columns.Ranks | None, notes: Notes
) -> GivenOrder:
    """The user's order, from each claim's rank. ``ranked`` is None if there is nothing to build.

    A project is built when the last of its links is due.
    """
    claims, item = problem.item_claims.items, problem.claim_item
    due = np.zeros(problem.n_items, np.int64)
    np.maximum.at(due, item[claims], rank[claims])
    order = order_of_due(problem, due)
    new = order.claims[order.step > 0]
    if moved := int((due[item[new]] > rank[new]).sum()):
        notes.add(f"{moved} links wait for the rest of their project, later than --order says.")
    if ranked is None:
        return GivenOrder(order, [], None)
    used = np.unique(due[item[new]])
    days = None if ranked.days is None else ranked.days[used]
    return GivenOrder(order, [ranked.labels[at] for at in used], days)
