"""From the options ``stress`` and ``streets`` to the network that people ride on."""

from collections.abc import Mapping
from typing import Any

import geopandas as gpd
import numpy as np
from scipy.spatial import KDTree

from geogrowth._errors import InputError, Notes
from geogrowth.api.options import Options
from geogrowth.api.plan_rows import PlanRows
from geogrowth.export.names import link_names, name_columns
from geogrowth.metrics.problem import Problem
from geogrowth.network.model import Floats, Ints, Mask, Network, Plan
from geogrowth.network.riding import JOIN, Riding, joined_to_streets, own_links
from geogrowth.readers.demand import Demand
from geogrowth.readers.gravity import DECAY, gravity_trips
from geogrowth.readers.levels import levels
from geogrowth.readers.streets import read_streets
from geogrowth.readers.stress import stress_factors
from geogrowth.readers.trips import Trips, attach_trips
from geogrowth.results.scenario import StreetFacts

#: A plan of which less than this share is joined to the streets probably does not lie on them.
_LITTLE_JOINED = 0.7
#: A link's mean factor is kept to this many digits, so that equal rows give exactly their own.
_DIGITS = 9


def has_streets(options: Options) -> bool:
    """Whether people ride on ordinary streets, so that there is a bikeability."""
    return options["stress"] is not None or options["streets"] is not None


def trips_on_plan(
    trips: Trips, plan: Plan, options: Options, notes: Notes
) -> tuple[Plan, tuple[Ints, Ints, Floats] | None]:
    """The trips as directness sees them: on the plan's own links.

    With streets, most trips may begin far from the plan, and all of them may.
    """
    if options["streets"] is None:
        return attach_trips(trips, options["trips_distance"], plan, notes)
    try:
        return attach_trips(trips, options["trips_distance"], plan, Notes(quiet=True))
    except InputError:
        return plan, None


def riding_network(
    plan: Plan,
    rows: PlanRows,
    problem: Problem,
    trips: Trips | None,
    options: Options,
    notes: Notes,
) -> tuple[Riding, StreetFacts]:
    """The streets with the plan joined to them, or the plan alone, and the trips on that."""
    reach, seed = options["trips_distance"], options["seed"]
    if options["streets"] is None:
        needed = np.zeros(len(plan.rows), bool)
        needed[plan.pieces["row"][~problem.built[plan.pieces["link"]]]] = True
        factor = stress_factors(rows.values, str(options["stress"]), needed, notes)
        riding = riding_on(
            plan, factor, problem.built, problem.trips, problem.demand, options, notes
        )
        return riding, StreetFacts(trips is None)
    streets = read_streets(options["streets"], options["stress"], rows.frame[rows.used], notes)
    around = streets.plan
    if trips is None:
        routed = _made_up(around.network, problem.demand, reach, seed, notes)
    else:
        around, routed = attach_trips(trips, reach, around, notes, cuts_matter=False)
    factor, height = streets.factor[around.source_row], streets.height[around.source_row]
    own_height = levels(plan.rows).height[plan.source_row]
    riding, joined = joined_to_streets(
        plan.network, own_height, around.network, height, factor, routed
    )
    if not (riding.stops and len(riding.stops.link) > 2 * plan.network.n_links):
        raise InputError(
            f"The plan comes nowhere within {JOIN:g} m of --streets. Check that both show the same "
            "place, and the CRS of each."
        )
    if joined < _LITTLE_JOINED:
        notes.add(
            f"Only {joined:.0%} of the plan runs along or between --streets, within {JOIN:g} m. "
            f"The rest can be ridden only from its ends. Check that the streets cover the whole "
            f"plan."
        )
    lines = gpd.GeoDataFrame(
        {"stress": factor}, geometry=around.network.geometry, crs=plan.rows.crs
    )
    if named := name_columns(around.rows):
        lines["name"] = np.array(link_names(around.rows, named), object)[around.source_row]
    return riding, StreetFacts(trips is None, joined, lines)


def riding_on(
    plan: Plan,
    row_factor: Floats,
    built: Mask,
    trips: tuple[Ints, Ints, Floats] | None,
    demand: Demand | None,
    options: Mapping[str, Any],
    notes: Notes,
) -> Riding:
    """A plan's own links as the streets, with the trips on its nodes or else made-up ones."""
    reach = options["trips_distance"]
    link, row, length = (plan.pieces[name].to_numpy() for name in ("link", "row", "length_m"))
    factor = np.bincount(link, length * row_factor[row]) / np.bincount(link, length)
    factor = np.where(built, 1, factor.round(_DIGITS))
    ridden, nodes = plan.network.only(np.isfinite(factor) | np.isinf(factor).all())
    if trips is None:
        origin, destination, count = _made_up(ridden, demand, reach, options["seed"], notes)
        return own_links(plan.network, factor, (nodes[origin], nodes[destination], count))
    # A trip that begins beside a motorway begins on the nearest street.
    gap, nearest = KDTree(ridden.xy).query(plan.network.xy)
    moved = np.where((gap > 0) & (gap <= reach), nodes[nearest], np.arange(len(gap)))
    return own_links(plan.network, factor, (moved[trips[0]], moved[trips[1]], trips[2]))


def _made_up(
    network: Network, demand: Demand | None, reach: float, seed: int, notes: Notes
) -> tuple[Ints, Ints, Floats]:
    between = "junctions" if demand is None else "the places of --demand"
    notes.add(
        f"There are no --trips, so bikeability is measured on made-up ones between {between}, by a "
        f"gravity model whose pull fades over {DECAY / 1000:g} km."
    )
    return gravity_trips(network, demand, reach, seed)
