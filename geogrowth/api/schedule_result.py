"""From a scored programme to a ``Schedule``."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from geogrowth._errors import Notes, listing
from geogrowth.api.schedule_setup import Projects
from geogrowth.export.fields import with_own_column
from geogrowth.kernels.graph import TIE
from geogrowth.metrics.problem import Problem
from geogrowth.network.model import Days
from geogrowth.readers.districts import Districts
from geogrowth.results.derived import coverage_table, network_of
from geogrowth.results.district_table import districts_table
from geogrowth.results.project_table import ProjectFacts, projects_table, work_sites
from geogrowth.results.scenario import GivenOrder
from geogrowth.results.scheduled import Schedule
from geogrowth.results.tables import states_after, summary_of
from geogrowth.scheduling.conflicts import Wording
from geogrowth.scheduling.scheduler import Scored
from geogrowth.scheduling.terms import NEVER


class Additions(NamedTuple):
    """What a verb has to add to a schedule."""

    figures: dict[str, Any]  #: for the summary
    columns: dict[str, Any]  #: for ``projects``, by rank
    layers: dict[str, pd.DataFrame]


def schedule_of(
    command: str,
    projects: Projects,
    scored: Scored,
    words: Wording,
    days: Days | None,
    districts: Districts | None,
    settings: dict[str, Any],
    more: Additions,
) -> Schedule:
    """The result, with the verb's own ``settings``. ``days`` date the phases."""
    scenario, terms, curves = projects.scenario, scored.terms, scored.curves
    problem, order = scenario.problem, curves.order
    phasing = replace(
        scenario.phasing,
        budget=tuple(terms.budgets.tolist()),
        settled=tuple((scored.step_phase + 1).tolist()),
    )
    days = None if days is None else days[: terms.phases]
    of_steps = None
    if days is not None:
        of_steps = np.r_[days, np.full((1, 2), "NaT", days.dtype)][scored.step_phase]
    scenario = replace(scenario, phasing=phasing, given=GivenOrder(order, [], of_steps))
    rules = _rules_in_words(scored, words, scenario.notes)
    summary = summary_of(scenario, curves, command, "additive", scenario.options["seed"])
    result = Schedule._of(command, scenario, curves, summary, settings, more.layers)
    names = np.array([*projects.names, None], object)[problem.claim_item[order.claims]]
    links = result.links = with_own_column(result.links, "project", names)
    result.phases.insert(len(result.phases.columns) - 1, "work_sites", work_sites(links))
    facts = ProjectFacts(projects.names, scored.ranking, scored.programme.phase + 1, rules)
    table = projects_table(scenario, curves, links, facts, settings["balance"], days)
    table = table.assign(**more.columns)[[*table.columns[:-1], *more.columns, "geometry"]]
    count = table["phase"].value_counts().reindex(result.phases["phase"], fill_value=0)
    result.phases.insert(result.phases.columns.get_loc("links"), "projects", count.to_numpy())
    result._tables["projects"], funded = table, table[table["funded"]]
    if districts is not None:
        result._tables["districts"] = districts_table(problem, districts, curves, links)
    building = result.phases[(result.phases["phase"] > 0) & result.phases["funded"]]
    own = {"objective": scored.objective, "coverage_gained": scored.coverage_gained, **more.figures}
    own |= {"projects": len(table), "funded_projects": len(funded), "funded_phases": terms.phases}
    own |= {
        f"funded_{name}": float(funded[name].sum())
        for name in ("length_m", "cost")
        if name in table
    }
    own |= {
        "work_sites": int(building["work_sites"].sum()),
        "project_length_m": projects.corridor_length,
    }
    result.summary |= own
    result._restate()
    return result


def _rules_in_words(scored: Scored, words: Wording, notes: Notes) -> list[str]:
    """Per project, the rule that bears on its phase. Warns of what the rules leave unfunded."""
    terms, phase, names = scored.terms, scored.programme.phase, words.projects
    unfunded = phase == terms.phases
    dear = unfunded & (terms.cost > terms.budgets.max() * (1 + TIE))
    late = unfunded & ~dear & (terms.not_before >= terms.phases)
    loose = (terms.deadline >= terms.phases) & (terms.deadline < NEVER) & unfunded
    for which, fate in (
        (dear, "cost more than any phase's budget, and stay unfunded"),
        (late, "may not be built before the last phase has ended, and stay unfunded"),
        (loose, "are unfunded, with a --deadline that lies after the last funded phase"),
    ):
        if which.any():
            notes.add(
                f"{which.sum():,} project(s) {fate}: "
                f"{listing(map(repr, np.array(names, object)[which]), 4)}."
            )
    rules = [""] * terms.projects
    for project, needed in terms.requires.tolist():
        if unfunded[needed]:
            rules[project] = f"waits for {names[needed]}"
        elif phase[project] == phase[needed]:
            rules[needed] = f"required by {names[project]}"
    for project in range(terms.projects):
        first, last = words.not_before[project], words.deadline[project]
        if dear[project]:
            rules[project] = "dearer than any phase's budget"
        elif first and last and terms.not_before[project] == terms.deadline[project]:
            rules[project] = f"fixed for {first if first == last else f'{first} to {last}'}"
        elif last and phase[project] == terms.deadline[project] < terms.phases:
            rules[project] = f"due by {last}"
        elif terms.not_before[project] >= max(phase[project], 1):
            rules[project] = f"not before {first}"
    return rules


def chosen_only(whole: Schedule, problem: Problem, scored: Scored, notes: Notes) -> Schedule:
    """Cut a schedule of all candidates down to its funded phase, and add the layer ``benefit``."""
    curves, routes, summary = scored.curves, problem.routes, whole.summary
    assert routes is not None
    steps = np.arange(len(scored.step_phase) + 1)
    states = states_after(problem, curves, np.searchsorted(curves.order.step, steps, side="right"))
    benefit = pd.DataFrame({"rank": steps, "chosen": np.r_[0, scored.step_phase] == 0} | states)
    links, phases, projects = (
        table[table["phase"] == 1] for table in (whole.links, whole.phases, whole.projects)
    )
    network = network_of(links)
    saved = phases["bikeability"].item() * (routes.before - routes.after)
    if not routes.can_gain:
        notes.add("No street makes a trip feel shorter. Check --stress, and where the trips run.")
    # What describes the candidates as a whole would be taken for the proposal's.
    summary = {
        key: value
        for key, value in summary.items()
        if "auc_" not in key and not key.startswith("final_")
    }
    summary |= {"links": len(links), "nodes": network.n_nodes, "components": network.n_parts}
    summary |= {"length_m": summary["funded_length_m"], "projects": len(projects)}
    summary |= {"candidate_length_m": float(problem.network.length[~problem.built].sum())}
    summary |= {
        "bikeability": phases["bikeability"].item(),
        "felt_km_after": (routes.before - saved) / 1000,
    }
    summary |= {
        "low_stress_share_after": phases["low_stress_share"].item(),
        "warnings": list(notes),
    }
    summary |= {"total_cost": summary["funded_cost"]} if "funded_cost" in summary else {}
    layers = whole._layers(with_coverage=False) | {
        "links": links,
        "projects": projects,
        "benefit": benefit,
    }
    layers["phases"] = phases.drop(columns=["budget", "over_budget"]).reset_index(drop=True)
    # Made here, since what is newly covered depends on the cycleways, which the result leaves out.
    covered = coverage_table(
        whole.links[whole.links["phase"] <= 1],
        whole.phases[whole.phases["phase"] <= 1],
        problem.buffer,
    )
    layers["coverage"] = covered[covered["phase"] == 1].reset_index(drop=True)
    summary.pop("budget_unit")
    del layers["run"]
    result = Schedule("propose", layers, summary, whole._options)
    result._restate()
    return result
