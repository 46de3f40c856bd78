"""From a revised programme to a ``Schedule`` that says what has changed."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd

from geogrowth._errors import quoted
from geogrowth.api.context_setup import CONTEXT
from geogrowth.api.plan_rows import source_name
from geogrowth.api.revision_setup import Revision
from geogrowth.api.schedule_result import VerbOutputs, schedule_of
from geogrowth.export.documents.outcome import outcome_of
from geogrowth.export.names import readable
from geogrowth.network.model import Ints
from geogrowth.results.changes_table import changes_table
from geogrowth.results.retelling import PHRASES
from geogrowth.results.scheduled import Schedule
from geogrowth.results.tables import recorded
from geogrowth.scheduling.constraints import NEVER
from geogrowth.scheduling.revising.causes import Causes
from geogrowth.scheduling.revising.register import REGISTER
from geogrowth.scheduling.revising.reviser import FreshPlan
from geogrowth.scheduling.scheduler import Evaluation
from geogrowth.wording.changes import BUILT, KINDS


class Outcome(NamedTuple):
    evaluation: Evaluation
    settled: Ints | None  #: per project, its phase before free money was spent
    fresh: FreshPlan | None
    interrupted: bool


def revised_schedule(revision: Revision, outcome: Outcome, given: Mapping[str, Any]) -> Schedule:
    task, days, districts, _ = revision.setup
    scenario = task.projects.scenario
    evaluation = outcome.evaluation
    more = VerbOutputs({"interrupted": outcome.interrupted}, {}, {})
    result = schedule_of("revise", task, evaluation, days, districts, {}, more, revision.register)
    _inherit(result, revision.adopted.layers)
    result.summary["project_length_m"] = revision.adopted.result.summary["project_length_m"]
    changes = result._tables["changes"] = _changes(revision, outcome, result, given)
    result.summary["revision"] = _summary(revision, outcome, result, changes)
    result.summary["warnings"] = list(scenario.notes)
    result._restate(language=given["language"])
    result._options = _settings(revision, given)
    return result


def _inherit(result: Schedule, layers: Mapping[str, Any]) -> None:
    """Keep the surroundings unless there are new ones, and the recipes of the earlier names."""
    tables = result._tables
    if CONTEXT in layers:
        tables.setdefault(CONTEXT, layers[CONTEXT])
    if PHRASES in layers:
        tables[PHRASES] = pd.concat([layers[PHRASES], tables.get(PHRASES)], ignore_index=True)


def _settings(revision: Revision, given: Mapping[str, Any]) -> dict[str, Any]:
    """The adopted settings, with what has replaced them."""
    phasing = revision.years.phasing
    own = {name: value for name, value in given.items() if value is not None}
    if own.pop("plan", None) is not None:
        own["input"] = source_name(given["plan"])
    used = revision.setup.task.projects.scenario.options
    own |= {
        name: used[name] for name in ("built", "where") if not isinstance(used[name], np.ndarray)
    }
    own |= {
        "budget": phasing.budget,
        "phases": None,
        "start_year": phasing.start_year,
        "carry_over": phasing.carry_over,
        "min_piece": used["min_piece"],
    }
    gone = dict.fromkeys(("baseline", "variants", "moves", "seconds", "edits"))
    return dict(revision.adopted.settings) | gone | recorded(own)


def _changes(
    revision: Revision, outcome: Outcome, result: Schedule, given: Mapping[str, Any]
) -> gpd.GeoDataFrame:
    evaluation = outcome.evaluation
    constraints = evaluation.constraints
    years = revision.years
    amount = "cost" if "cost" in result.projects else "length_m"
    rank = np.argsort(evaluation.ranking)

    def with_never(phase: Ints) -> Ints:
        return np.where(phase < constraints.phases, phase, NEVER)

    promised = revision.promises.phase
    phase = with_never(evaluation.programme.phase)
    causes = Causes(
        constraints,
        revision.setup.task.words,
        promised,
        None if outcome.settled is None else with_never(outcome.settled),
        phase,
        revision.before[amount].fillna(0).to_numpy(float),
        result.projects[amount].to_numpy(float)[rank],
        years.budgets_before(constraints.phases),
        years.when,
    )
    ids = result.projects["id"].to_numpy()[rank]
    asked = _costs_as_asked(revision, result)
    otherwise = "cost_shared" if given["plan"] is None else "cost_redrawn"
    before = revision.adopted.projects
    position = before["phase"].clip(upper=len(years.now_phase)) - 1
    return changes_table(
        before.assign(promised=years.now_phase[position] + 1),
        result.projects,
        result._tables[REGISTER],
        lambda own: causes.of(int(np.argmax(ids == own))),
        {own: "cost_asked" if own in asked else otherwise for own in ids},
    )


def _costs_as_asked(revision: Revision, result: Schedule) -> set[str]:
    """The projects that pay what an edit has said. The others are warned of."""
    projects = result.projects.set_index("id")
    asked = {own: cost for own, cost in revision.editor.costs.items() if own in projects.index}
    met = {own for own, cost in asked.items() if np.isclose(projects["cost"][own], cost)}
    for own in sorted(asked.keys() - met):
        revision.setup.task.projects.scenario.notes.add(
            f"{quoted(projects['name'][own])} now costs {asked[own]:,.0f} but pays "
            f"{projects['cost'][own]:,.0f}, since a shared stretch is paid for by the first "
            "project to build it. Edit the costs of the projects that it shares with too."
        )
    return met


def _summary(
    revision: Revision, outcome: Outcome, result: Schedule, changes: gpd.GeoDataFrame
) -> dict[str, Any]:
    old = revision.adopted.result
    before = revision.adopted.projects.set_index("id")
    register = result._tables[REGISTER].set_index("id")
    known = register.reindex(before.index)
    built = int((known["status"] == BUILT).sum())
    new = len(register) - len(revision.adopted.register)
    # Objectives are shares of what is left to gain, over given phases.
    is_comparable = (
        not revision.years.shift
        and result.summary["funded_phases"] == old.summary["funded_phases"]
        and np.isclose(result.projects["length_m"].sum(), before["length_m"].sum())
        and result.summary.get("total_demand") == old.summary.get("total_demand")
        and old.summary["objective"] > 0
    )
    change = result.summary["objective"] / old.summary["objective"] - 1 if is_comparable else None
    return {
        "changes": {kind: int((changes["change"] == kind).sum()) for kind in KINDS},
        "built": built,
        "new": new,
        "renamed": int((known["name"] != before["name"].map(readable)).sum()),
        "state_before": dict(outcome_of(old.links, old.phases, old.summary).after),
        "objective_change": change,
        "fresh": outcome.fresh and outcome.fresh._asdict(),
        "carried_in": revision.setup.task.projects.scenario.phasing.carried_in,
        "phases_passed": revision.years.calendar.passed,
    }
