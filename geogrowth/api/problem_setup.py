"""From a verb's arguments to a problem that the strategies can work on."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from geogrowth._errors import InputError, Notes
from geogrowth._validation import number, refuse_together, require_with, short_text, whole_number
from geogrowth.api.limits import choose_sample, warn_if_slow
from geogrowth.api.options import DocumentOptions, Options
from geogrowth.api.plan_rows import make_plan, read_rows, source_name
from geogrowth.api.prices import prices
from geogrowth.api.street_setup import has_streets, riding_network, trips_on_plan
from geogrowth.metrics.curves import order_of_due
from geogrowth.metrics.directness import MAX_ORIGINS
from geogrowth.metrics.problem import Problem
from geogrowth.network.drawing import BUILT
from geogrowth.network.model import Ints, Plan
from geogrowth.readers import columns
from geogrowth.readers.demand import read_demand
from geogrowth.readers.ranks import Ranks, order_ranks
from geogrowth.readers.row_rules import tiers as read_tiers
from geogrowth.readers.trips import load_trips
from geogrowth.readers.values import as_text, fold
from geogrowth.results.phases import Phasing
from geogrowth.results.scenario import GivenOrder, Scenario
from geogrowth.results.tables import link_frame
from geogrowth.strategies.registry import spec_of, specs_of
from geogrowth.strategies.scorer import StrategySettings

_WIDEST_BUFFER = 1e6


def set_up(
    edges: Any,
    options: Options,
    strategies: list[StrategySettings],
    *,
    order: str | None = None,
    order_option: str = "--order",
    apart: Sequence[Any] = (),
    own_phasing: Phasing | None = None,
) -> Scenario:
    """Check the options, read and clean the lines, and read every column that the options name.

    Segments are merged only where they also agree in those of ``apart`` that are columns.
    """
    options, notes = checked_options(options), Notes()
    on_streets = has_streets(options)
    if not on_streets and any(spec.needs_streets for s in strategies for spec in specs_of(s)):
        raise InputError(
            "The strategy bikeability needs to know how bad the streets are. Give --stress, for a "
            "plan that is itself the streets, or --streets."
        )
    phasing = own_phasing or Phasing.from_options(options, notes)
    rows = read_rows(edges, options, notes)
    table, built = rows.values, rows.meeting(options["built"], "--built", notes)
    wanted = ~built & rows.used
    tiers = projects = scores = ranks = ranked = read = trips = streets = None
    if options["priority"] is not None:
        tiers, said = read_tiers(table, options["priority"], needed=wanted)
        notes.add(*said)
    if options["project"] is not None:
        projects = columns.groups(table, options["project"])
    if order is not None:
        ranks = np.zeros(len(table), np.int64)
        if wanted.any():
            ranked = order_ranks(table, order, order_option, wanted)
            ranks = ranked.rank
            notes.add(*ranked.notes)
    if score := next((each.score for each in strategies if each.score is not None), None):
        scores = columns.numbers(
            table,
            score,
            "--score",
            needed=wanted & (rows.frame.length > 0).to_numpy(),
            allow_negative=True,
        )
    # A stretch that two rows share is built when the first of them is.
    urgency = np.column_stack([key for key in (~built, ranks, tiers) if key is not None])
    prefer = -np.unique(urgency, axis=0, return_inverse=True)[1].ravel()
    owners = None if projects is None else np.where(built, BUILT, projects)
    named = {fold(name) for name in apart if isinstance(name, str)}
    keys = [as_text(table[label]) for label in table.columns if fold(str(label)) in named]
    plan = make_plan(
        rows, options, notes, (built, tiers, projects, scores, ranks, *keys), prefer, owners
    )
    if options["trips"] is not None:
        weight, zones = options["trips_weight"], options["zones"]
        read = load_trips(options["trips"], plan.rows.crs, notes, weight, zones, options["seed"])
        plan, trips = trips_on_plan(read, plan, options, notes)
    pieces, link, row = claims_of(plan, projects)
    problem = Problem(
        plan.network,
        options["buffer"],
        built[plan.source_row],
        shared=link[plan.network.n_links :],
        trips=trips,
        price=prices(plan, pieces, table, options, built, notes),
        project=None if projects is None else projects[row],
        priority=None if tiers is None else tiers[row],
        score=None if scores is None else scores[row],
        connected=not options["allow_disconnected"],
        discount=options["discount"],
        seed=options["seed"],
    )
    # On streets, "balanced" needs no distance matrix of its own.
    by_matrix = [s for s in strategies if not (on_streets and spec_of(s.strategy).rides_streets)]
    problem.sample = choose_sample(
        plan.network, by_matrix, trips is not None, options["sample"], options["exact"], notes
    )
    if options["demand"] is not None:
        problem.demand = read_demand(
            options["demand"],
            options["demand_weight"],
            rows.frame[rows.used],
            problem.buffer,
            notes,
        )
    if on_streets:
        problem.riding, streets = riding_network(plan, rows, problem, read, options, notes)
    if problem.built.all():
        notes.add("Every link is already built, so there is nothing to order. Check --built.")
    if not all(isinstance(settings.strategy, str) for settings in strategies):
        problem.link_table = link_frame(plan, np.arange(plan.network.n_links), {})
    for settings in by_matrix:
        warn_if_slow(problem, settings, notes)
    # A baseline is scored as it is dated, link by link, whatever projects we form.
    dated = problem if order_option == "--order" else replace(problem, project=None)
    given = None if ranks is None else _given_order(dated, ranks[row], ranked, notes)
    return Scenario(
        plan, problem, row, options, phasing, notes, given, streets, source_name(edges), table
    )


def claims_of(plan: Plan, projects: Ints | None) -> tuple[pd.DataFrame, Ints, Ints]:
    """The plan's pieces with the ``claim`` that each is part of, and each claim's link and row."""
    links = plan.network.n_links
    shared = plan.shared.assign(project=0 if projects is None else projects[plan.shared["row"]])
    shared["claim"] = links + shared.groupby(["link", "project"]).ngroup()
    further = shared.sort_values("claim", kind="stable").drop_duplicates("claim")
    pieces = pd.concat([plan.pieces.assign(claim=plan.pieces["link"]), shared])
    return pieces, np.r_[np.arange(links), further["link"]], np.r_[plan.source_row, further["row"]]


def checked_options(given: Options) -> Options:
    """The shared options, each within its bounds and none at odds with another."""
    options = given.copy()
    for name in DocumentOptions.__annotations__:
        short_text(name, given.get(name))
    options["buffer"] = number("buffer", given["buffer"], strict=True, most=_WIDEST_BUFFER)
    options["seed"] = whole_number("seed", given["seed"])
    options["trips_distance"] = number("trips_distance", given["trips_distance"])
    if given["discount"] is not None:
        options["discount"] = number("discount", given["discount"], least=1)
    if given["sample"] is not None:
        options["sample"] = min(whole_number("sample", given["sample"], least=2), MAX_ORIGINS)
    if (rate := given["default_cost_per_m"]) is not None:
        options["default_cost_per_m"] = number("default_cost_per_m", rate, strict=True)
    require_with("zones", given["zones"], "trips", given["trips"])
    refuse_together(sample=given["sample"], exact=given["exact"])
    refuse_together(cost=given["cost"], cost_per_m=given["cost_per_m"])
    require_with("demand_weight", given["demand_weight"], "demand", given["demand"])
    require_with("trips_weight", given["trips_weight"], "trips", given["trips"])
    return options


def _given_order(problem: Problem, rank: Ints, ranked: Ranks | None, notes: Notes) -> GivenOrder:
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
    return GivenOrder(
        order, [ranked.labels[at] for at in used], days, bool((used >= ranked.known).any())
    )
