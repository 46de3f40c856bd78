"""From an adopted programme, its edits and any new inputs to a task that can be done."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from geogrowth._errors import InputError, Notes, counted, listing, quoted
from geogrowth.api.adopted import Adopted
from geogrowth.api.revised_years import Years, revised_years
from geogrowth.api.schedule_request import Request, Setup
from geogrowth.export.documents.editable import programme_key, shown_for_editing
from geogrowth.kernels.graph import TIE
from geogrowth.metrics.problem import Problem
from geogrowth.network.model import Ints
from geogrowth.readers.cells.columns import column, groups
from geogrowth.readers.cells.values import as_text
from geogrowth.readers.edits.tables import EditTable, read_edits
from geogrowth.results.kept_inputs import LAYERS
from geogrowth.results.scenario import KnownProjects, Scenario
from geogrowth.scheduling.constraints import NEVER
from geogrowth.scheduling.revising.amendments import Amendments, amended_problem, rows_of
from geogrowth.scheduling.revising.disruption import Promises
from geogrowth.scheduling.revising.editing import Editor
from geogrowth.scheduling.revising.recognising import NEW, EarlierPlan
from geogrowth.scheduling.tasks import refusal
from geogrowth.wording.changes import BUILT, PLANNED, REMOVED
from geogrowth.wording.option_names import opt


class Revision(NamedTuple):
    adopted: Adopted
    setup: Setup
    years: Years
    register: gpd.GeoDataFrame
    #: Per project, its row of the adopted layer ``projects``, which is empty for a new one.
    before: pd.DataFrame
    editor: Editor  #: which knows what this revision's edits have set

    @property
    def promises(self) -> Promises:
        before = self.before
        phases = len(self.years.now_phase)
        phase = before["phase"].fillna(phases + 1).to_numpy(np.int64).clip(max=phases + 1)
        rank = np.argsort(np.argsort(before["rank"].to_numpy(float), kind="stable"))
        gain = before["gain"].fillna(0).to_numpy(float)
        return Promises(np.append(self.years.now_phase, NEVER)[phase - 1], rank, gain)


def revision_of(adopted: Adopted, given: Mapping[str, Any]) -> Revision:
    """Raises, with the remedies, if the rules and the edits cannot all be kept."""
    notes = Notes()
    edits = _edits(adopted, given["edits"], notes)
    years = revised_years(adopted, given, notes)
    plan, options, earlier = adopted.inputs(given, notes)
    options["budget"] = years.phasing.budget
    request = Request(plan, options)
    # What was said of the inputs when they were first read is no news.
    said = Notes(quiet=all(given[name] is None for name in ("plan", *LAYERS)))
    scenario = request.scenario(years.phasing, said, earlier)
    scenario, editor = _recognised(scenario, earlier, adopted, years, edits, notes)
    register = editor.register
    setup = request.setup_of(scenario, years.calendar, Amendments(register, years.calendar))
    projects = setup.task.projects
    projects = projects._replace(scenario=replace(projects.scenario, notes=notes))
    setup = setup._replace(task=setup.task._replace(projects=projects))
    ids = np.append(register["id"].to_numpy(object), "")[rows_of(projects, register)]
    before = pd.DataFrame(adopted.projects).set_index("id").reindex(ids)
    revision = Revision(adopted, setup, years, register, before, editor)
    revision = _owed_what_can_be_had(revision, notes)
    task = revision.setup.task
    constraints = task.constraints
    if not task.is_possible:
        raise refusal(
            task,
            lambda more: replace(constraints, budgets=constraints.budgets + more),
            is_revision=True,
        )
    notes.add(*task.notes)
    notes.extend(note for note in said if note not in notes)
    return revision


def _edits(adopted: Adopted, source: Any, notes: Notes) -> EditTable:
    if source is None:
        return EditTable([], is_ours=False)
    edits = read_edits(source, list(adopted.projects.columns), notes)
    if edits.key not in (None, programme_key(adopted.projects)):
        raise InputError(
            f"{opt.edits} is the workbook of another programme, or of another version of this "
            "one. Revise the result that it was written from, or write this one's workbook with "
            "`geogrowth report` and edit that."
        )
    return edits


def _recognised(
    scenario: Scenario,
    earlier: EarlierPlan,
    adopted: Adopted,
    years: Years,
    edits: EditTable,
    notes: Notes,
) -> tuple[Scenario, Editor]:
    """The scenario with the register's projects, and what has entered the edits in that."""
    codes = np.full(len(scenario.values), "", object)
    if (label := scenario.options["project"]) is not None:
        codes = as_text(column(scenario.values, label, opt.project))
        codes = np.where(groups(scenario.values, label) < 0, "", codes)  # such as "none"
    earlier = earlier.aligned_with(scenario.plan)
    register, row = earlier.recognised(scenario, codes)
    stands = earlier.stands(scenario.plan)
    problem = amended_problem(scenario.problem, register, row, stands)
    metres = _metres_paid_for(problem, register, adopted) if problem.price is not None else None
    editor = Editor(_with_statuses(register, problem), metres, years.calendar, notes)
    editor.enter(edits, shown_for_editing(adopted.projects))
    problem = amended_problem(scenario.problem, editor.register, row, stands)
    register = _with_statuses(editor.register, problem)
    if problem.built.all():
        raise InputError("Every project is built, so there is nothing left to revise.")
    editor.settle(register)
    _note_what_is_built(register, adopted, years, notes)
    _note_what_is_gone(register, adopted, problem, notes)
    known = KnownProjects(register["code"].tolist(), register["corridor"].tolist())
    phasing = replace(scenario.phasing, carried_in=_carried_in(editor, adopted, years, notes))
    return replace(scenario, problem=problem, known=known, phasing=phasing), editor


def _carried_in(editor: Editor, adopted: Adopted, years: Years, notes: Notes) -> float:
    """Where money carries over, what the phases that have passed have left."""
    before = adopted.revision.get("carried_in", 0.0) * years.phasing.carry_over
    if years.shift <= 0 or not (years.phasing.carry_over and adopted.settings.get("carry_over")):
        return float(before)
    projects = adopted.projects.set_index("id")
    cost = projects.get("cost", projects["length_m"]).to_dict() | editor.costs
    built = editor.register["id"][editor.register["status"] == BUILT]
    spent = sum(cost[own] for own in built if own in projects.index)
    left = max(before + years.old_budgets[: years.shift].sum() - spent, 0.0)
    if left:
        notes.add(
            f"The phases that have passed leave {left:,.0f}, which is added to the first budget."
        )
    return float(left)


def _owed_what_can_be_had(revision: Revision, notes: Notes) -> Revision:
    """A district is owed no more than the dates and budgets allow.

    Once phases have passed, it may have had much of its share, and is owed no more than it is
    still promised.
    """
    task = revision.setup.task
    constraints = task.constraints
    most = constraints.in_districts(constraints.may_be_built)
    owed = np.full(len(most), np.inf)
    if revision.years.calendar.passed > 0:
        owed = constraints.in_districts(revision.promises.is_promised)
    if short := int((most * (1 + TIE) < np.minimum(owed, constraints.floors)).sum()):
        notes.add(
            f"{counted(short, 'district')} will get less than the share, as too many projects "
            "there are dropped, too dear, or dated after the last phase."
        )
    task = task._replace(constraints=replace(constraints, most_owed=np.minimum(owed, most)))
    return revision._replace(setup=revision.setup._replace(task=task))


def _note_what_is_gone(
    register: gpd.GeoDataFrame, adopted: Adopted, problem: Problem, notes: Notes
) -> None:
    was_there = adopted.register["status"].reindex(register.index, fill_value=REMOVED) != REMOVED
    assert problem.project is not None
    if (gone := was_there & ~register.index.isin(problem.project)).any():
        notes.add(
            f"The plan no longer has {listing(map(quoted, register['name'][gone]))}. Those are no "
            "part of the network, even if they are built, and nothing waits for them."
        )


def _rows_of_claims(problem: Problem, built: bool) -> Ints:
    assert problem.project is not None
    return np.where(problem.built[problem.claim_link] == built, problem.project, NEW)


def _with_statuses(register: gpd.GeoDataFrame, problem: Problem) -> gpd.GeoDataFrame:
    """A project with nothing left to build is built if its lines stand, and otherwise removed."""
    is_left, stands = (
        np.isin(register.index, _rows_of_claims(problem, built)) for built in (False, True)
    )
    status = register["status"].mask(is_left & (register["status"] == REMOVED), PLANNED)
    status = status.mask(~is_left & (status != BUILT), np.where(stands, BUILT, REMOVED))
    return register.assign(status=status)


def _metres_paid_for(
    problem: Problem, register: gpd.GeoDataFrame, adopted: Adopted
) -> dict[str, float]:
    """By id: a project's length, less the stretches that others built in the adopted programme."""
    length = pd.Series(problem.network.length[problem.claim_link])
    whole = length.groupby(_rows_of_claims(problem, built=False)).sum().reindex(register.index)
    own = register["id"].map(adopted.projects.set_index("id")["length_m"])
    by_others = (shapely.length(register.geometry.array) - own).fillna(0).clip(lower=0).round(3)
    metres = (whole - by_others).where(own.fillna(1) > 0, whole)
    return dict(zip(register["id"], metres.where(metres > 0, whole).fillna(0), strict=True))


def _note_what_is_built(
    register: gpd.GeoDataFrame, adopted: Adopted, years: Years, notes: Notes
) -> None:
    projects = adopted.projects
    is_built = projects["id"].isin(register["id"][register["status"] == BUILT])
    phase = np.append(years.now_phase, NEVER)[
        projects["phase"].clip(upper=len(years.now_phase) + 1) - 1
    ]
    if (phase < 0).any() and not is_built.any():
        notes.add(
            f"The start has moved on, but nothing is marked built, so what was due has slipped: "
            f"{counted((phase < 0).sum(), 'project')}. Give those that stand the status {BUILT} in "
            f"{opt.edits}."
        )
    is_counted = years.shift > 0 and adopted.settings.get("carry_over")
    if (early := is_built & (phase >= 0) & (phase < NEVER)).any() and not is_counted:
        notes.add(
            f"{listing(map(quoted, projects['name'][early]), 4)}: built, so the money that was "
            f"planned for that is free again. If it is spent, lower {opt.budget} or move "
            f"{opt.start_year} on."
        )
