"""From a measured order to the tables of the output format."""

from collections.abc import Mapping
from dataclasses import replace
from os import PathLike
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from geogrowth._errors import Notes, agreeing, counted, listing
from geogrowth.export.fields import has_own, with_input_columns
from geogrowth.kernels.graph import TIE
from geogrowth.metrics.curves import REASONS, Curves, Order, slow_states_after
from geogrowth.metrics.problem import Problem
from geogrowth.metrics.scores import scores_of
from geogrowth.network.model import Ints, Plan
from geogrowth.network.repairs import DUPLICATE
from geogrowth.results.column_order import in_stored_order
from geogrowth.results.phases import DATES, Phasing
from geogrowth.results.scenario import Scenario, StreetFacts
from geogrowth.riding.routes import NO_ROUTE, Routes
from geogrowth.wording.columns import Detail
from geogrowth.wording.option_names import opt
from geogrowth.wording.tables import declared, gains, states

#: The share of a plan beyond which a first step is probably what already stands.
_LARGE_FIRST_STEP = 0.05
#: If the finished plan reaches less than this share of the demand, the demand may be misplaced.
_LITTLE_DEMAND = 0.5


def link_frame(plan: Plan, links: Ints, ours: dict[str, Any]) -> gpd.GeoDataFrame:
    """Some links with their input's attributes and index, ``source_row``, our columns and nodes."""
    network = plan.network
    row = plan.source_row[links]
    leading: dict[str, Any] = {name: ours[name] for name in ("step", "phase") if name in ours}
    table: dict[str, Any] = {"source_row": row, **leading, "length_m": network.length[links]}
    table |= ours | {"from_node": network.u[links], "to_node": network.v[links]}
    rows = plan.rows.iloc[row]
    rows = rows.rename_axis(
        [f"{name}_input" if name in table else name for name in rows.index.names]
    )
    joined = with_input_columns(rows, pd.DataFrame(table, index=rows.index))
    return gpd.GeoDataFrame(joined, geometry=network.geometry[links], crs=rows.crs)


def _phases_of(problem: Problem, order: Order, phasing: Phasing) -> Ints:
    cost = np.bincount(order.step, problem.claim_cost[order.claims]).astype(float)
    return np.append(0, phasing.of_steps(cost[1:]))[order.step]


def step_columns(problem: Problem, curves: Curves, phasing: Phasing) -> dict[str, Any]:
    """Per link of an order: its step and phase, and the state after that step."""
    order = curves.order
    last = order.ends[np.searchsorted(order.ends, np.arange(len(order.links)))]
    columns = {
        "step": order.step,
        "phase": _phases_of(problem, order, phasing),
        "built_length_m": np.cumsum(problem.network.length[order.links])[last],
        "components": curves.components[last],
    }
    if problem.price is not None:
        columns["built_cost"] = curves.spent[last]
    return columns | {key: values[last] for key, values in curves.states.items()}


def plan_as_built(scenario: Scenario, order: Order) -> Plan:
    """The plan, in which a stretch that projects share belongs to the one that builds it."""
    plan = scenario.plan
    if not len(scenario.problem.shared):
        return plan
    source_row = scenario.claim_row[order.claims[np.argsort(order.links)]]
    displaced = np.setdiff1d(plan.source_row, source_row)
    lost = pd.concat([plan.skipped, pd.DataFrame({"source_row": displaced, "reason": DUPLICATE})])
    lost = lost[~lost["source_row"].isin(source_row)].sort_values("source_row")
    return replace(plan, source_row=source_row, skipped=lost)


def links_table(scenario: Scenario, plan: Plan, curves: Curves) -> gpd.GeoDataFrame:
    """The layer ``links``: one row per link in build order, with what it adds."""
    problem = scenario.problem
    phasing = scenario.phasing
    order = curves.order
    columns = step_columns(problem, curves, phasing)
    for state, gain in gains().items():
        if state in curves.states:
            columns[gain] = np.where(order.step > 0, curves.gains(state), np.nan)
    for score in scores_of(problem).values():
        finished = score.of_links(np.ones_like(problem.built))
        columns |= {key: values[order.links] for key, values in finished.items()}
    columns = in_stored_order(columns, "links")
    columns["reason"] = np.array(REASONS)[curves.reason]
    if problem.price is not None:
        columns["cost"] = problem.price[order.claims]
        if problem.assumed is not None:
            columns["assumed_cost"] = problem.assumed[order.claims]
    if phasing.budget is not None:
        columns["funded"] = phasing.funded(columns["phase"])
    own_days = given.days if (given := scenario.given_as(order)) else None
    if own_days is not None and phasing.start_year is not None and phasing.settled is None:
        scenario.notes.add(
            f"{opt.start_year} is not used: the years or dates in {opt.order} date its phases."
        )
    return link_frame(
        plan, order.links, columns | phasing.dates(columns["phase"], order.step, own_days)
    )


def phases_table(
    scenario: Scenario, links: gpd.GeoDataFrame, order: Order, values: list[str]
) -> gpd.GeoDataFrame:
    """The layer ``phases``. ``values`` label each step, if the order is the user's own."""
    phase, first, count = np.unique(links["phase"], return_index=True, return_counts=True)
    last = first + count - 1
    step = links["step"].to_numpy()
    problem = scenario.problem
    phasing = scenario.phasing
    table = {"phase": phase, "first_step": step[first], "last_step": step[last], "links": count}
    table["length_m"] = np.add.reduceat(links["length_m"].to_numpy(), first)
    table |= {name: links[name].to_numpy()[last] for name in states() if has_own(links, name)}
    for name in ("cost", "assumed_cost"):
        if has_own(links, name):
            table[name] = np.add.reduceat(links[name].to_numpy(), first)
    for state, gain in gains().items():
        if state in table and declared()[gain].phases < Detail.NEVER:
            at_start = table[state][0] - links[gain].to_numpy()[: count[0]].sum() if phase[0] else 0
            table[gain] = np.diff(table[state], prepend=at_start)
    table |= slow_states_after(problem, order, last + 1)
    if values:
        ends = (np.array(["", *values])[table[end]] for end in ("first_step", "last_step"))
        table["order"] = np.array(
            [a if a == b else f"{a} to {b}" for a, b in zip(*ends, strict=True)]
        )
    if phasing.budget is not None:
        limit = np.array([phasing.limit(number) if number else np.inf for number in phase])
        table["budget"] = np.where(np.isfinite(limit), limit, np.nan)
        is_over = table.get("cost", table["length_m"]) > limit * (1 + TIE)
        table["over_budget"] = is_over & (not phasing.carry_over)
        table["funded"] = phasing.funded(phase)
        _note_budgets(scenario, table)
    elif phasing.count and 0 < phase[-1] < phasing.count:
        scenario.notes.add(f"There are only {phase[-1]} steps, so there are {phase[-1]} phases.")
    lines = shapely.multilinestrings(
        np.array(links.geometry.array), indices=np.repeat(np.arange(len(phase)), count)
    )
    table |= {name: links[name].to_numpy()[first] for name in DATES if has_own(links, name)}
    return gpd.GeoDataFrame(table, geometry=lines, crs=links.crs)


def _note_budgets(scenario: Scenario, phases: Mapping[str, Any]) -> None:
    """Warn of a phase over its budget, of a budget that pays for all, and of what none pays for."""
    notes = scenario.notes
    phase = phases["phase"]
    if phases["over_budget"].any():
        notes.add(
            "A single link, project or step costs more than the budget, and has a phase to "
            f"itself: phase {listing(phase[phases['over_budget']])}."
        )
    if scenario.phasing.settled is not None:
        return  # a schedule says for itself what is funded
    if not phases["funded"][-1]:
        links = phases["links"][-1]
        notes.add(
            f"The budgets do not pay for the last {counted(links, 'link')} "
            f"({phases['length_m'][-1] / 1000:,.1f} km). "
            f"{agreeing(links, 'It forms', 'They form')} "
            f"phase {phase[-1]}, marked as not funded."
        )
    elif (phase > 0).sum() == 1 and phases["last_step"][-1] > 1:
        in_metres = scenario.problem.price is None
        unit = f" Without costs, {opt.budget} is in metres." if in_metres else ""
        notes.add(f"The budget of one phase pays for the whole plan.{unit}")


def skipped_table(plan: Plan) -> gpd.GeoDataFrame:
    """The layer ``skipped``: the input rows that are in no link, each with its reason."""
    rows = plan.rows.iloc[plan.skipped["source_row"].to_numpy(np.int64)]
    joined = with_input_columns(rows, plan.skipped.set_axis(rows.index))
    return gpd.GeoDataFrame(joined, geometry=rows.geometry.array, crs=rows.crs)


def nothing_skipped(links: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    return gpd.GeoDataFrame({"source_row": [], "reason": []}, geometry=[], crs=links.crs)


def network_summary(plan: Plan) -> dict[str, Any]:
    network = plan.network
    return {
        "links": network.n_links,
        "nodes": network.n_nodes,
        "components": network.n_parts,
        "length_m": float(network.length.sum()),
    } | ({"name_columns": list(map(str, plan.name_columns))} if plan.name_columns else {})


def summary_of(
    scenario: Scenario, curves: Curves, strategy: str, direction: str, seed: int
) -> dict[str, Any]:
    """A result's summary, without the warnings: those are complete only once its tables are."""
    problem = scenario.problem
    summary = {
        "strategy": strategy,
        "direction": direction,
        "seed": seed,
        "buffer_m": problem.buffer,
        **network_summary(scenario.plan),
        "final_directness": float(curves.directness[-1]),
        "final_coverage_m2": float(curves.area[-1]),
        **curves.aucs,
        "exact": problem.sample is None,
    }
    if problem.sample is not None:
        summary |= {"sample": problem.sample, "standard_error": curves.standard_error}
    if problem.price is not None:
        summary["total_cost"] = float(curves.spent[-1])
    if scenario.phasing.budget is not None:
        summary["budget_unit"] = "metres" if problem.price is None else "cost"
    if problem.demand is not None:
        summary["total_demand"] = problem.demand.total
        summary["final_demand_reached"] = float(curves.reached[-1])
        if problem.demand.margin is not None:
            summary["demand_margin_m"] = problem.demand.margin
        elif (share := curves.reached[-1] / problem.demand.total) < _LITTLE_DEMAND:
            scenario.notes.add(
                f"Only {share:.0%} of the demand lies within {opt.buffer} of the finished plan. If "
                "you expected more, check the demand's CRS."
            )
    if problem.trips is not None:
        summary["total_trips"] = float(problem.trips[2].sum())
    if problem.routes is not None and scenario.streets is not None:
        summary |= _street_summary(problem.routes, scenario.streets, scenario.notes)
    return summary | {"repairs": scenario.plan.report}


def _street_summary(routes: Routes, streets: StreetFacts, notes: Notes) -> dict[str, Any]:
    """The keys that bikeability adds. Also notes what makes it mean less than it seems to."""
    if routes.cut_off:
        notes.add(
            f"{routes.cut_off / routes.trips.counts.sum():.1%} of the trips have no route until "
            f"part of the plan is built. Until then the missing links count {NO_ROUTE:g} times."
        )
    if not routes.can_gain and not routes.built.all():
        notes.add(
            "The plan makes no trip feel shorter, so bikeability is undefined. Check "
            f"{opt.stress}, and that the trips run where the plan does."
        )
    return {
        "total_trips": float(routes.riding.trips[2].sum()),
        "made_up_trips": routes.riding.made_up,
        "trips_left_out_share": routes.riding.left_out,
        "felt_km_before": routes.before / 1000,
        "felt_km_after": routes.after / 1000,
        "low_stress_share_before": float(routes.low_stress_share([routes.built])[0]),
    } | ({} if streets.joined_share is None else {"joined_share": streets.joined_share})


def note_large_first_step(scenario: Scenario, curves: Curves) -> None:
    """Warn if the user's order begins with a large step, which the AUCs leave out."""
    first = curves.order.ends[0]
    share = curves.spent[first] / (curves.spent[-1] or 1)
    if first and curves.order.step[0] and share > _LARGE_FIRST_STEP:
        scenario.notes.add(
            f"The AUCs begin after your order's first step, which is {share:.0%} of the plan. "
            f"If that already stands, say so with {opt.built}; other orders then begin there too."
        )


def recorded(options: Mapping[str, Any]) -> dict[str, Any]:
    """The options as JSON values. Data passed in memory is noted by its kind."""

    def plain(value: Any) -> Any:
        if isinstance(value, np.generic):
            return value.item()
        if value is None or isinstance(value, str | int | float):
            return value
        return str(value) if isinstance(value, PathLike) else f"<{type(value).__name__}>"

    settings = {name: plain(value) for name, value in options.items() if name != "progress"}
    if np.ndim(options.get("budget", 0)):
        settings["budget"] = [float(amount) for amount in options["budget"]]
    if isinstance(options.get("demand"), list | tuple):
        settings["demand"] = list(map(plain, options["demand"]))
    for name in ("layer", "groups"):
        if isinstance(options.get(name), list | tuple):
            settings[name] = list(map(str, options[name]))
    if options.get("crs") is not None:
        settings["crs"] = str(options["crs"])
    return settings


def steps_table(scenario: Scenario, key: str, orders: list[Curves], chosen: Curves) -> pd.DataFrame:
    """``front_steps`` or ``run_steps``: each order's steps, by position in the chosen one."""
    position = np.argsort(chosen.order.links)
    parts = []
    for number, curves in enumerate(orders):
        columns = step_columns(scenario.problem, curves, scenario.phasing)
        _, phase, count = np.unique(columns["phase"], return_inverse=True, return_counts=True)
        at_ends = slow_states_after(scenario.problem, curves.order, np.cumsum(count))
        columns |= {name: values[phase] for name, values in at_ends.items()}
        which = {key: np.full(len(position), number), "link": position[curves.order.links]}
        parts.append(which | in_stored_order(columns, "steps"))
    return pd.DataFrame({name: np.concatenate([part[name] for part in parts]) for name in parts[0]})
