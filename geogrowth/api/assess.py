"""The verb ``assess``: where people can ride calmly today."""

from typing import Any, Unpack

import numpy as np

from geogrowth._choices import LEVELS
from geogrowth._errors import InputError, Notes
from geogrowth.api.context_setup import context_layer
from geogrowth.api.options import AssessOptions, verb
from geogrowth.api.plan_rows import PlanRows, make_plan, source_name
from geogrowth.api.problem_setup import checked_people, demand_of
from geogrowth.api.street_setup import ridden_streets, street_rows
from geogrowth.network.model import Mask, Plan
from geogrowth.results import access_table as access
from geogrowth.results import street_tables
from geogrowth.results.assessment import Assessment
from geogrowth.results.tables import recorded
from geogrowth.riding.network import Riding
from geogrowth.riding.rated_streets import uses_levels
from geogrowth.riding.route_graph import RouteGraph
from geogrowth.riding.streets import Streets, rate_streets, rows_to_join
from geogrowth.wording.option_names import opt

_STAGES = 3


@verb(AssessOptions)
def assess(edges: Any, **options: Unpack[AssessOptions]) -> Assessment:
    """Give every street and crossing its level of traffic stress, and find the calm islands.

    Correct ``level`` in the result's file, and any verb takes that file as its streets.

    Parameters
    ----------
    edges
        The streets: lines as for ``grow``, or an OpenStreetMap extract.
    **options

    Returns
    -------
    Assessment
        The ``streets`` and ``crossings``, and the share of trips that have a calm route.

    Examples
    --------
    >>> import geogrowth as gg
    >>> streets = gg.stylized("grid", size=4).assign(highway="residential", maxspeed="30")
    >>> gg.assess(streets).summary["low_stress_share"]
    1.0
    """
    settings = checked_people(options)
    if not uses_levels(settings):
        raise InputError(
            f"Plain factors, as in {opt.stress(str(settings['stress']))}, give no levels. Leave "
            f"that out, or name a column of levels with {opt.stress(f'{LEVELS}=COLUMN')}."
        )
    notes = Notes()
    progress = settings["progress"]
    progress("Assessing", 0, _STAGES)
    rows = street_rows(edges, settings, notes)
    progress("Assessing", 1, _STAGES)
    whole = _streets(edges, rows, settings, notes)
    streets = whole._replace(plan=whole.rows.open_part(whole.plan))
    layers = _layers(streets, whole.plan, rows)
    layers |= context_layer(settings, edges, layers["streets"], notes)
    progress("Assessing", 2, _STAGES)
    summary = street_tables.street_summary(
        layers["streets"], layers["crossings"], streets.rows.calm_level
    )
    riding, today = _riders(streets, rows, settings, notes)
    summary |= _trip_summary(riding, today)
    if riding.errands is not None:
        is_calm = access.calm_errands(riding, [today])
        layers["access"] = access.access_table(riding, is_calm)
        layers["homes"] = access.homes_table(riding, is_calm[0], rows.frame.crs)
        layers["places"] = access.places_table(riding, rows.frame.crs)
        summary["access"] = access.access_summary(layers["access"])
    progress("Assessing", _STAGES, _STAGES)
    summary |= {"repairs": streets.plan.report, "warnings": list(notes)}
    result = Assessment(layers, summary, recorded({"input": source_name(edges), **settings}))
    result._restate()
    return result


def _streets(edges: Any, rows: PlanRows, options: Any, notes: Notes) -> Streets:
    rated = rate_streets(rows.frame, rows.used, np.zeros_like(rows.used), edges, options, notes)
    joined = rows._replace(kept=rows.kept & (rows_to_join(rows.frame, rated) | ~rows.used))
    plan = make_plan(joined, options, notes, (rated.kind,), rated.calmest_first)
    return Streets(plan, rated, rows.names(None))


def _layers(streets: Streets, whole: Plan, rows: PlanRows) -> dict[str, Any]:
    crossings = streets.links.crossings(streets.plan.network, streets.names)
    assert crossings is not None and streets.rows.levels is not None
    is_closed = rows.used & ~streets.rows.is_street
    reasons = streets.rows.levels["level_reason"]
    gone = np.setdiff1d(whole.source_row, streets.plan.source_row)
    return {
        "streets": street_tables.streets_table(streets, crossings),
        "crossings": street_tables.crossings_table(streets, crossings),
        "skipped": street_tables.not_streets(streets.plan, is_closed, reasons, gone),
    }


def _riders(streets: Streets, rows: PlanRows, options: Any, notes: Notes) -> tuple[Riding, Mask]:
    """The streets with their trips, and the state in which none of their links is built."""
    demand = demand_of(options, rows.frame[rows.used], options["trips_distance"], notes)
    ridden, riding = ridden_streets(streets, np.zeros_like(rows.used), demand, options, notes)
    return riding, np.zeros(ridden.plan.network.n_links, bool)


def _trip_summary(riding: Riding, today: Mask) -> dict[str, Any]:
    routes = RouteGraph(riding, today, today.astype(np.int64))
    return {
        "low_stress_share": float(routes.low_stress_share([today])[0]),
        "total_trips": float(riding.trips[2].sum()),
        "made_up_trips": riding.made_up,
        "trips_left_out_share": riding.left_out,
    }
