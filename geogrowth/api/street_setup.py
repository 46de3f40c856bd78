"""From the options on streets to the network that people ride on."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import geopandas as gpd
import numpy as np

from geogrowth._errors import InputError, Notes
from geogrowth.api.options import Options
from geogrowth.api.plan_rows import PlanRows, read_rows
from geogrowth.api.rider_setup import Ground, with_riders
from geogrowth.export.names import link_names, name_columns
from geogrowth.metrics.problem import Problem
from geogrowth.network.model import Floats, Ints, Mask, Plan
from geogrowth.readers.demand import Demand
from geogrowth.readers.levels import levels
from geogrowth.readers.osm.streets import is_extract, streets_in
from geogrowth.readers.trips import KeptTrips, Trips, attach_trips, load_trips
from geogrowth.results.scenario import StreetFacts
from geogrowth.riding.joined_network import Joined, joined_to_streets
from geogrowth.riding.joins import JOIN
from geogrowth.riding.network import NO_TRIPS, NodeTrips, Riding
from geogrowth.riding.own_streets import on_open_streets, open_parts, rated_links, riding_on
from geogrowth.riding.rated_streets import LEVEL_OPTIONS, RatedStreets, by_levels, uses_levels
from geogrowth.riding.streets import Streets, read_streets
from geogrowth.riding.stress import stress_factors
from geogrowth.wording.caveats import is_little
from geogrowth.wording.option_names import opt


def has_streets(options: Mapping[str, Any]) -> bool:
    """Whether people ride on ordinary streets, so that there is a bikeability."""
    return any(options.get(name) is not None for name in ("stress", "streets", *LEVEL_OPTIONS))


def own_levels(edges: Any, rows: PlanRows, options: Options, notes: Notes) -> RatedStreets | None:
    """The plan's rows as streets with levels of traffic stress, if that is what they are."""
    if options["streets"] is None and has_streets(options) and uses_levels(options):
        return by_levels(rows.frame, rows.used, edges, options, notes)
    return None


def street_rows(edges: Any, options: Any, notes: Notes) -> PlanRows:
    """The input of a verb that takes streets, which may be an OpenStreetMap extract."""
    only = edges[0] if isinstance(edges, list | tuple) and len(edges) == 1 else edges
    source = streets_in(only, uses_levels(options)) if is_extract(only) else edges
    return read_rows(source, options, notes)


def ridden_streets(
    streets: Streets, built: Mask, demand: Demand | None, options: Any, notes: Notes
) -> tuple[Streets, Riding]:
    """Streets that are all there is to ride, with the trips on them. ``built`` is per row."""
    plan = streets.plan
    reach = options["trips_distance"]
    part = open_parts(plan.network, streets.links.is_open | built[plan.source_row])
    trips = NO_TRIPS
    read = None
    if options["trips"] is not None:
        read = read_trips(options, plan.rows.crs, notes)
        plan, trips = attach_trips(read, reach, plan, notes, cuts_matter=False, part=part)
        streets = streets._replace(plan=plan)
        part = open_parts(plan.network, streets.links.is_open | built[plan.source_row])
    is_built = built[plan.source_row]
    links = rated_links(plan, streets.rows, is_built)
    riding = riding_on(plan.network, links, streets.names, trips)
    riding = replace(_with_trips(riding, read, trips), street=streets.links.place_in_layer)
    ground = Ground(plan.network, part, plan.rows)
    return streets, with_riders(riding, ground, is_built, demand, options, notes)


def _with_trips(riding: Riding, given: Trips | None, routed: NodeTrips) -> Riding:
    left_out = 0.0 if given is None else given.share_left_out(routed[2])
    return replace(riding, trips=routed, left_out=left_out)


def trips_for_plan_and_streets(options: Options, crs: Any, notes: Notes) -> tuple[Trips, Trips]:
    if isinstance(kept := options["trips"], KeptTrips):
        return kept.on_plan, kept.on_streets
    trips = read_trips(options, crs, notes)
    return trips, trips


def read_trips(options: Any, crs: Any, notes: Notes) -> Trips:
    weight = options["trips_weight"]
    return load_trips(options["trips"], crs, notes, weight, options["zones"], options["seed"])


def street_lines(streets: Streets) -> gpd.GeoDataFrame:
    """The layer ``streets`` of a plan's result: those that can be ridden."""
    links = streets.links
    columns = {"stress": links.stress, "name": streets.names, "cycleway": links.cycleway}
    if not any(streets.names):
        del columns["name"]
    plan = streets.plan
    lines = gpd.GeoDataFrame(columns, geometry=plan.network.geometry, crs=plan.rows.crs)
    if links.levels is not None:
        lines.insert(len(columns), "level", links.levels["level"])
    return lines[links.is_open].reset_index(drop=True)


def trips_on_plan(
    trips: Trips, plan: Plan, options: Options, notes: Notes
) -> tuple[Plan, tuple[Ints, Ints, Floats] | None]:
    """The trips as directness sees them: on the plan's own links.

    With streets, most trips may begin far from the plan, and all of them may.
    """
    if options["streets"] is None:
        return attach_trips(trips, options["trips_distance"], plan, notes)
    if not len(trips.counts):
        return plan, None
    try:
        return attach_trips(trips, options["trips_distance"], plan, Notes(quiet=True))
    except InputError:
        return plan, None


def riding_on_plan(
    plan: Plan,
    rows: PlanRows,
    rated: RatedStreets | None,
    problem: Problem,
    given: Trips | None,
    options: Options,
    notes: Notes,
) -> Riding:
    """The plan's own links as the streets: as they are ``rated``, or else by plain factors."""
    if rated is None:
        needed = np.zeros(len(plan.rows), bool)
        needed[plan.pieces["row"][~problem.built[plan.pieces["link"]]]] = True
        factor = stress_factors(rows.values, str(options["stress"]), needed, notes)
        rated = RatedStreets.by_factors(factor, np.zeros_like(needed))
    network = plan.network
    links = rated_links(plan, rated, problem.built)
    reach = options["trips_distance"]
    # With plain factors a closed link is a motorway. With levels it may be one that is yet to be.
    part = open_parts(network, links.is_open)
    if links.levels is not None:
        part = np.where(part >= 0, network.part[network.u], -1)
    trips = NO_TRIPS
    if problem.trips is not None:
        trips = on_open_streets(network, part, problem.trips, reach)
    riding = riding_on(network, links, rows.names(None)[plan.source_row], trips)
    riding = _with_trips(riding, given, trips)
    ground = Ground(network, part, plan.rows)
    return with_riders(riding, ground, problem.built, problem.demand, options, notes)


def riding_around(
    plan: Plan,
    rows: PlanRows,
    problem: Problem,
    trips: Trips | None,
    options: Options,
    notes: Notes,
) -> tuple[Riding, StreetFacts]:
    """The option ``streets`` with the plan joined to them, and the trips on that."""
    around, rated = read_streets(options, rows.frame[rows.used], notes)
    names = np.array(link_names(around.rows, name_columns(around.rows)), object)
    streets = Streets(around, rated, names)
    height = levels(plan.rows).height[plan.source_row]
    joined = joined_to_streets(plan, height, streets)
    _check_joins(plan, joined, notes)
    reach = options["trips_distance"]
    routed = NO_TRIPS
    if trips is not None:
        cut, routed = attach_trips(trips, reach, around, notes, cuts_matter=False, part=joined.part)
        if cut is not around:
            streets = streets._replace(plan=cut)
            joined = joined_to_streets(plan, height, streets)
    ground = Ground(streets.plan.network, joined.part, around.rows)
    riding = _with_trips(joined.riding, trips, routed)
    riding = with_riders(riding, ground, problem.built, problem.demand, options, notes)
    own_trips = None if trips is None else routed
    source = rated.source(around.rows)
    return riding, StreetFacts(joined.share, street_lines(streets), source, own_trips)


def _check_joins(plan: Plan, joined: Joined, notes: Notes) -> None:
    stops = joined.riding.stops
    crossings = joined.riding.crossings
    served = 0 if crossings is None else len(np.unique(crossings.planned[:, 1]))
    if served < plan.rings:
        notes.add(
            f"{plan.rings - served:,} of the plan's crossings lie at no junction that is "
            f"stressful to cross in {opt.streets}, and so gain nothing."
        )
    if not (plan.rings or (stops and len(stops.link) > 2 * plan.network.n_links)):
        raise InputError(
            f"The plan comes nowhere within {JOIN:g} m of {opt.streets}. Check that both show the "
            "same place, and the CRS of each."
        )
    if is_little(joined.share):
        notes.add(
            f"Only {joined.share:.0%} of the plan runs along or between {opt.streets}, within "
            f"{JOIN:g} m. The rest can be ridden only from its ends. Check that the streets cover "
            "the whole plan."
        )
