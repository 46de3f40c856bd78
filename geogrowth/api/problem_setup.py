"""From a verb's arguments to a problem that the strategies can work on."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd
from numpy.typing import NDArray

from geogrowth._errors import InputError, Notes, counted, naming_rows
from geogrowth._validation import number, refuse_together, require_with, short_text, whole_number
from geogrowth.api.context_setup import context_layer
from geogrowth.api.limits import choose_sample, warn_if_slow
from geogrowth.api.options import Options
from geogrowth.api.plan_rows import PlanRows, make_plan, read_rows, source_name
from geogrowth.api.search_settings import seeks_calm
from geogrowth.api.street_setup import (
    has_streets,
    own_levels,
    riding_around,
    riding_on_plan,
    trips_for_plan_and_streets,
    trips_on_plan,
)
from geogrowth.metrics.curves import order_of_due
from geogrowth.metrics.directness import MAX_ORIGINS
from geogrowth.metrics.problem import Problem
from geogrowth.network.claims import claims_of
from geogrowth.network.drawing import BUILT, NO_PROJECT
from geogrowth.network.model import Floats, Ints, Mask, Plan
from geogrowth.network.rings import ring_rows, with_ring_rows
from geogrowth.readers import earlier_results
from geogrowth.readers.cells import columns
from geogrowth.readers.cells.ranks import Ranks, order_ranks
from geogrowth.readers.cells.row_rules import other_statuses
from geogrowth.readers.cells.row_rules import tiers as read_tiers
from geogrowth.readers.cells.values import as_text
from geogrowth.readers.cleaning_notes import costs_lost, gaps_closed, upgrades_lost
from geogrowth.readers.demand import Demand, read_demand
from geogrowth.readers.prices import Rates, read_rates
from geogrowth.results.phases import Phasing
from geogrowth.results.scenario import CorridorSize, GivenOrder, Scenario, StreetFacts
from geogrowth.results.tables import link_frame
from geogrowth.scheduling.corridors import cut_long_links
from geogrowth.scheduling.projects import corridor_length_for
from geogrowth.scheduling.revising.recognising import EarlierPlan
from geogrowth.strategies.registry import spec_of, specs_of
from geogrowth.strategies.selector import StrategySettings
from geogrowth.wording.option_names import opt
from geogrowth.wording.phrases import PLACES

_WIDEST_BUFFER = 1e6


class Scheduling(NamedTuple):
    """What ``schedule`` needs of the setup beyond the other verbs."""

    phasing: Phasing
    rules: Sequence[str]  #: the columns that hold rules
    districts: Any  #: perhaps a column too
    names_matter: bool  #: rules may name streets
    project_length: float | None
    earlier: EarlierPlan | None = None  #: in a revision


class _RowValues(NamedTuple):
    """Per input row, what the options' columns hold."""

    built: Mask
    tiers: Ints | None
    projects: Ints | None
    scores: Floats | None
    ranks: Ints | None
    ranked: Ranks | None  #: None too if there is nothing to build


def set_up(
    edges: Any,
    options: Options,
    strategies: list[StrategySettings],
    *,
    order: str | None = None,
    scheduling: Scheduling | None = None,
    notes: Notes | None = None,
) -> Scenario:
    """Check the options, read and clean the lines, and read every column that the options name.

    When ``scheduling``, the ``order`` is the baseline.
    """
    options = checked_options(options)
    notes = Notes() if notes is None else notes
    on_streets = has_streets(options)
    if not on_streets and any(spec.needs_streets for s in strategies for spec in specs_of(s)):
        raise InputError(
            f"The strategy bikeability needs to know how bad the streets are. Give {opt.stress}, "
            f"for a plan that is itself the streets, or {opt.streets}."
        )
    phasing = scheduling.phasing if scheduling else Phasing.from_options(options, notes)
    rows = read_rows(edges, options, notes)
    table = earlier_results.undated(rows.values) if scheduling else rows.values
    names = rows.names(options["project"])
    with naming_rows(names):
        values = _row_values(rows, table, options, strategies, order, scheduling, notes)
        rated = own_levels(edges, rows, options, notes)
        kind = None if rated is None else rated.kind
        is_ring = _crossings(rows, options, notes)
        routes = rows._replace(kept=rows.kept & ~is_ring) if (rows.used & ~is_ring).any() else rows
        plan = _cleaned(routes, table, values, kind, options, scheduling, Notes(quiet=True))
        priced = with_ring_rows(plan, is_ring)
        notes.add(*priced.warnings)
        pieces = claims_of(priced, values.projects)[0]
        rates = read_rates(priced, pieces, table, options, values.built, notes)
    to_build = rows.used & ~values.built
    notes.add(*gaps_closed(plan, to_build, rates))
    notes.add(*upgrades_lost(plan, to_build, rates, names))
    notes.add(*costs_lost(priced, pieces, to_build, rates))
    corridors = read = trips = streets = None
    if scheduling:
        plan, corridors = _with_long_links_cut(plan, values, rates, options, scheduling)
    if options["trips"] is not None:
        on_plan, read = trips_for_plan_and_streets(options, plan.rows.crs, notes)
        if not is_ring[plan.source_row].any():
            plan, trips = trips_on_plan(on_plan, plan, options, notes)
    plan = with_ring_rows(plan, is_ring)
    problem, pieces, row = _problem_of(plan, values, rates, options)
    problem.trips = trips
    # On streets, "balanced" needs no distance matrix of its own.
    by_matrix = [s for s in strategies if not (on_streets and spec_of(s.strategy).rides_streets)]
    problem.sample = choose_sample(
        plan.network, by_matrix, trips is not None, options["sample"], options["exact"], notes
    )
    problem.demand = demand_of(options, rows.frame[rows.used], options["buffer"], notes)
    if options["streets"] is not None:
        problem.riding, streets = riding_around(plan, rows, problem, read, options, notes)
        problem.cycleways = streets.cycleways
    elif on_streets:
        problem.riding = riding_on_plan(plan, rows, rated, problem, read, options, notes)
        streets = StreetFacts(source=None if rated is None else rated.source(rows.frame))
    if problem.built.all():
        notes.add(f"Every link is already built, so there is nothing to order. Check {opt.built}.")
    if not all(isinstance(settings.strategy, str) for settings in strategies):
        problem.link_table = link_frame(plan, np.arange(plan.network.n_links), {})
    for settings in by_matrix:
        warn_if_slow(problem, settings, notes)
    # A baseline is scored as it is dated, link by link, whatever projects we form.
    dated = replace(problem, project=None) if scheduling else problem
    given = None
    if values.ranks is not None:
        given = _given_order(dated, values.ranks[row], values.ranked, notes)
    source = source_name(edges)
    scenario = Scenario(plan, problem, row, options, phasing, notes, given, streets, source, table)
    said = {"built": values.built, "where": rows.kept}
    masks = {
        name: mask for name, mask in said.items() if not isinstance(options.get(name), str | None)
    }
    return replace(
        scenario,
        masks=masks,
        pieces=pieces,
        row_streets=rows.names(None),
        row_names=names,
        corridors=corridors,
        context=context_layer(options, edges, rows.frame[rows.used], notes),
    )


def demand_of(options: Any, plan: gpd.GeoDataFrame, buffer: float, notes: Notes) -> Demand | None:
    """The demand, if there is any. Where it counts rows, the ``options`` get a word for those."""
    if options["demand"] is None:
        return None
    weight = options["demand_weight"]
    demand = read_demand(options["demand"], weight, plan, buffer, notes)
    if demand.counts_rows:
        options["demand_label"] = options.get("demand_label") or PLACES
    return demand


def _crossings(rows: PlanRows, options: Options, notes: Notes) -> Mask:
    """Per row, whether it is a crossing to be built."""
    is_ring = ring_rows(rows.frame) & rows.used
    if options["streets"] is not None:
        return is_ring
    if is_ring.any():
        notes.add(
            f"The plan has {counted(is_ring.sum(), 'crossing')}. Each counts as a small loop of "
            f"route unless {opt.streets} is given."
        )
    return np.zeros_like(is_ring)


def _row_values(
    rows: PlanRows,
    table: pd.DataFrame,
    options: Options,
    strategies: list[StrategySettings],
    order: str | None,
    scheduling: Scheduling | None,
    notes: Notes,
) -> _RowValues:
    built = rows.built(options["built"], notes)
    if scheduling and options["built"] is None:
        built = earlier_results.stood_before(rows.frame) & rows.kept
        if built.any():
            notes.add("The plan is an earlier result, so its phase 0 counts as already built.")
    wanted = ~built & rows.used
    if scheduling and scheduling.earlier is None:
        notes.add(*other_statuses(rows.frame, options["built"], options["where"], wanted))
    tiers = projects = scores = ranks = ranked = None
    if options["priority"] is not None:
        tiers, said = read_tiers(table, options["priority"], needed=wanted)
        notes.add(*said)
    if options["project"] is not None:
        projects = columns.groups(table, options["project"])
        notes.add(*columns.other_spellings(table, options["project"]))
    if order is not None:
        ranks = np.zeros(len(table), np.int64)
        if wanted.any():
            ranked = order_ranks(table, order, opt.baseline if scheduling else opt.order, wanted)
            ranks = ranked.rank
            notes.add(*ranked.notes)
    if score := next((each.score for each in strategies if each.score is not None), None):
        needed = wanted & (rows.frame.length > 0).to_numpy()
        scores = columns.numbers(table, score, opt.score, needed=needed, allow_negative=True)
    return _RowValues(built, tiers, projects, scores, ranks, ranked)


def _cleaned(
    rows: PlanRows,
    table: pd.DataFrame,
    values: _RowValues,
    street_kind: Floats | None,
    options: Options,
    scheduling: Scheduling | None,
    notes: Notes,
) -> Plan:
    """The network. Segments are merged only where they agree in every column that is in use."""
    built, tiers, projects, scores, ranks, _ = values
    # A stretch that two rows share is built when the first of them is.
    urgency = np.column_stack([key for key in (~built, ranks, tiers) if key is not None])
    prefer = -np.unique(urgency, axis=0, return_inverse=True)[1].ravel()
    owners = np.full(len(table), NO_PROJECT) if projects is None else projects
    keys = []
    if scheduling:
        rules = [_texts_of(table, name) for name in scheduling.rules]
        keys = [*rules, _texts_of(table, scheduling.districts)]
        # A row that is drawn over another is remembered there, if it says anything of its own.
        rules += [rows.names(None)] if scheduling.names_matter else []
        rules += [] if tiers is None or ranks is None else [tiers.astype(str)]
        if rules:
            has_a_say = (owners >= 0) | np.any([texts != "" for texts in rules], axis=0)
            kinds = pd.MultiIndex.from_arrays([owners, *rules]).factorize()[0]
            owners = np.where(has_a_say, kinds, NO_PROJECT)
    apart = (built, tiers, projects, scores, ranks, street_kind, *keys)
    return make_plan(rows, options, notes, apart, prefer, np.where(built, BUILT, owners))


def _texts_of(table: pd.DataFrame, name: Any) -> NDArray[Any]:
    """A column as text; all empty if there is none of that name, which is for its reader to say."""
    if isinstance(name, str):
        with suppress(InputError):
            return as_text(columns.column(table, name, opt.districts))
    return np.full(len(table), "", object)


def _problem_of(
    plan: Plan, values: _RowValues, rates: Rates | None, options: Options
) -> tuple[Problem, pd.DataFrame, Ints]:
    """The problem without people, trips or streets; the plan's pieces; and each claim's row."""
    pieces, link, row = claims_of(plan, values.projects)
    price, assumed = (None, None) if rates is None else rates.of_claims(pieces)
    priority = None
    if values.tiers is not None:
        priority = values.tiers[row]
        np.minimum.at(priority, pieces["claim"], values.tiers[pieces["row"]])
    problem = Problem(
        plan.network,
        options["buffer"],
        values.built[plan.source_row],
        shared=link[plan.network.n_links :],
        price=price,
        assumed=assumed,
        project=None if values.projects is None else values.projects[row],
        priority=priority,
        score=None if values.scores is None else values.scores[row],
        connected=not options["allow_disconnected"],
        seeks_calm=seeks_calm(options),
        discount=options["discount"],
        seed=options["seed"],
    )
    return problem, pieces, row


def _with_long_links_cut(
    plan: Plan, values: _RowValues, rates: Rates | None, options: Options, scheduling: Scheduling
) -> tuple[Plan, CorridorSize]:
    """The plan in which no link without a project is too long to be a corridor."""
    earlier = scheduling.earlier and scheduling.earlier.aligned_with(plan)
    plan = plan if earlier is None else earlier.cut(plan)
    problem = _problem_of(plan, values, rates, options)[0]
    budget = scheduling.phasing.budget
    free = ~problem.built
    if problem.project is not None:
        free &= problem.project[: len(free)] < 0
    if not free.any() and (earlier is None or problem.built.all()):
        return plan, CorridorSize(0.0)
    length = scheduling.project_length or corridor_length_for(problem, scheduling.phasing)
    largest = None if budget is None else float(np.max(budget))
    asked = scheduling.project_length is not None
    if earlier is not None:
        free &= ~earlier.is_known(plan)
    return cut_long_links(plan, free, problem.cost, length, asked, largest)


def check_words(given: Any) -> None:
    for name in ("title", "currency", "demand_label"):
        short_text(name, given.get(name))


def checked_people(given: Any) -> Any:
    """Any verb's options, with its words, its seed and those on people checked."""
    check_words(given)
    require_with("zones", given["zones"], "trips", given["trips"])
    require_with("demand_weight", given["demand_weight"], "demand", given["demand"])
    require_with("trips_weight", given["trips_weight"], "trips", given["trips"])
    require_with("place_kind", given.get("place_kind"), "places", given.get("places"))
    require_with("groups", given.get("groups"), "places", given.get("places"))
    require_with("groups", given.get("groups"), "demand", given["demand"])
    return given | {
        "seed": whole_number("seed", given["seed"]),
        "trips_distance": number("trips_distance", given["trips_distance"]),
    }


def checked_options(given: Options) -> Options:
    """The shared options, each within its bounds and none at odds with another."""
    options: Options = checked_people(given)
    options["buffer"] = number("buffer", given["buffer"], strict=True, most=_WIDEST_BUFFER)
    if given["discount"] is not None:
        options["discount"] = number("discount", given["discount"], least=1)
    if given["sample"] is not None:
        options["sample"] = min(whole_number("sample", given["sample"], least=2), MAX_ORIGINS)
    if (rate := given["default_cost_per_m"]) is not None:
        options["default_cost_per_m"] = number("default_cost_per_m", rate, strict=True)
    refuse_together(sample=given["sample"], exact=given["exact"])
    if "=" not in str(given["cost_per_m"]):  # rates by type may fill the gaps in a column of costs
        refuse_together(cost=given["cost"], cost_per_m=given["cost_per_m"])
    return options


def _given_order(problem: Problem, rank: Ints, ranked: Ranks | None, notes: Notes) -> GivenOrder:
    """The user's order, from each claim's rank. ``ranked`` is None if there is nothing to build.

    A project is built when the last of its links is due.
    """
    claims = problem.item_claims.items
    item = problem.claim_item
    due = np.zeros(problem.n_items, np.int64)
    np.maximum.at(due, item[claims], rank[claims])
    order = order_of_due(problem, due)
    new = order.claims[order.step > 0]
    if moved := int((due[item[new]] > rank[new]).sum()):
        notes.add(
            f"{counted(moved, 'link')} must wait for the rest of a project, later than "
            f"{opt.order} says."
        )
    if ranked is None:
        return GivenOrder(order, [], None)
    used = np.unique(due[item[new]])
    days = None if ranked.days is None else ranked.days[used]
    return GivenOrder(
        order, [ranked.labels[at] for at in used], days, bool((used >= ranked.known).any())
    )
