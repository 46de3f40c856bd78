"""From the arguments of ``schedule`` to projects, and the constraints that they must keep."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from geogrowth._errors import InputError, Notes, quoted
from geogrowth._validation import whole_number
from geogrowth.kernels.graph import TIE
from geogrowth.metrics.parts import Parts, parts_of
from geogrowth.metrics.problem import Problem
from geogrowth.network.model import Floats, Ints, Mask
from geogrowth.readers.districts import Districts
from geogrowth.results.phases import DEFAULT_PHASES, Phasing
from geogrowth.results.scenario import Scenario
from geogrowth.scheduling.conflicts import RuleTexts, circle_error, circle_in, conflict_in, in_words
from geogrowth.scheduling.constraints import MOST_PHASES, Constraints
from geogrowth.scheduling.first_programme import can_be_kept, too_many_phases
from geogrowth.scheduling.projects import MOST_HALVINGS, ProjectMaker, Projects
from geogrowth.scheduling.remedies import Raising, remedies_for
from geogrowth.scheduling.revising.amendments import Amendments
from geogrowth.scheduling.row_rules import (
    NO_REQUIREMENTS,
    Calendar,
    DateRule,
    Dates,
    ProjectRules,
    Requirements,
    RuleColumns,
    note_idle_rules,
)
from geogrowth.wording.option_names import opt


class Task(NamedTuple):
    """What there is to schedule."""

    projects: Projects
    constraints: Constraints
    words: RuleTexts
    #: Per project, the first year that its rules allow; 0 for any.
    first_year: Ints
    #: Per project, whether that is after the year of its deadline.
    too_late: Mask
    circle: list[int]  #: projects that require each other, if any do
    notes: Notes  #: what is to be said if this task is the one that is taken
    #: The rules as the plan and the edits state them, without the years that edits have set.
    stated: ProjectRules

    @property
    def is_possible(self) -> bool:
        return not (self.circle or self.too_late.any()) and can_be_kept(self.constraints)


def schedule_phasing(options: Mapping[str, Any], notes: Notes) -> Phasing:
    """As for ``grow``, but that a number of phases and one budget give that many of those."""
    if options["phases"] is None or options["budget"] is None:
        return Phasing.from_options(options, notes)
    count = whole_number("phases", options["phases"], least=1, most=MOST_PHASES)
    phasing = Phasing.from_options({**options, "phases": None}, notes)
    listed = phasing.budget if isinstance(phasing.budget, tuple) else (phasing.budget or 0,) * count
    if len(listed) != count:
        raise InputError(
            f"{opt.budget} lists {len(listed)} phases, but {opt.phases} is {count}. Give one."
        )
    return replace(phasing, budget=listed)


def task_without_rules(projects: Projects) -> Task:
    """The projects within their scenario's budgets."""
    count = len(projects.names)
    dates = (Dates.without_limits(count, is_deadline) for is_deadline in (False, True))
    return _task(projects, ProjectRules(next(dates), next(dates), NO_REQUIREMENTS), Notes(True))


class TaskMaker:
    """Forms projects and gives them their rules, so that no corridor of ours makes a conflict."""

    def __init__(
        self,
        scenario: Scenario,
        given: RuleColumns,
        districts: Districts | None,
        calendar: Calendar,
        min_piece: float,
        amendments: Amendments | None = None,
    ) -> None:
        assert scenario.corridors is not None
        self._scenario = scenario
        self._districts = districts
        self._min_piece = min_piece
        self._days = calendar.days
        self._amendments = amendments
        self._share = given.district_share or 0.0
        self._maker = ProjectMaker(scenario, scenario.corridors, districts)
        self._not_before = DateRule(scenario, given.not_before, False, calendar)
        self._deadline = DateRule(scenario, given.deadline, True, calendar)
        links = scenario.problem.network.n_links
        self._dates = [self._not_before.of_links(links), self._deadline.of_links(links)]
        self._usual = self._maker.projects(self._dates)
        self._requirements = Requirements(given.requires, self._maker, self._usual)
        note_idle_rules(scenario, given, scenario.row_names)

    def task(self, fit_budget: bool) -> Task:
        """The task with the longest corridors that allow the rules; else with the shortest.

        To ``fit_budget``, corridors that no phase could pay for are made shorter too.
        """
        halvings = np.zeros(self._scenario.problem.network.n_links, np.int64)
        task = self._with_rules(self._usual)
        while fit_budget and (dear := _links_of_dear_corridors(task) & self._maker.free).any():
            halvings += dear
            task = self._formed(self._dates, halvings)
        if task.is_possible or not self._maker.free.any():
            return task
        requirements = self._requirements.of_links(self._scenario.problem)
        kinds = [*self._dates, requirements]
        bound = (self._dates[1] != "") | (requirements != "") | (self._share > 0)
        finest = self._formed(kinds, halvings + MOST_HALVINGS * bound)
        if not finest.is_possible:
            return finest
        coarser = (self._formed(kinds, halvings + more * bound) for more in range(MOST_HALVINGS))
        return next((task for task in coarser if task.is_possible), finest)

    def _formed(self, kinds: Sequence[Any], halvings: Ints) -> Task:
        return self._with_rules(self._maker.projects(kinds, halvings))

    def _with_rules(self, projects: Projects) -> Task:
        problem = projects.scenario.problem
        names = self._scenario.row_names
        notes = Notes(True)
        stated = rules = ProjectRules(
            self._not_before.of_projects(problem, names),
            self._deadline.of_projects(problem, names),
            self._requirements.of_projects(projects, notes),
        )
        if self._amendments is not None:
            projects = self._amendments.renamed(projects)
            stated = self._amendments.restated(projects, rules)
            rules = self._amendments.bound(projects, stated, notes)
        task = _task(projects, rules, notes)._replace(stated=stated)
        constraints = replace(task.constraints, min_piece=self._min_piece)
        if self._days is not None:
            begins = pd.DatetimeIndex(
                self._days[constraints.earliest.clip(max=len(self._days) - 1), 0]
            )
            constraints = replace(
                constraints, years_late=(task.first_year - begins.year.to_numpy()).clip(0)
            )
        if self._districts is not None:
            shares = _district_shares(problem, constraints.parts, self._districts)
            constraints = replace(constraints, districts=shares, district_share=self._share)
        return task._replace(constraints=constraints)


def _links_of_dear_corridors(task: Task) -> Mask:
    """The links of the corridors that cost more than any budget, and have several links."""
    problem = task.projects.scenario.problem
    constraints = task.constraints
    dear = task.projects.formed & (constraints.cost > constraints.budgets.max() * (1 + TIE))
    dear &= (np.diff(problem.items.start) > 1) & (constraints.funding != "equal")
    return np.append(dear, False)[problem.claim_item[: problem.network.n_links]]


def _task(projects: Projects, rules: ProjectRules, notes: Notes) -> Task:
    not_before, deadline, requires = rules
    problem = projects.scenario.problem
    parts = parts_of(problem)
    tier = np.zeros(problem.n_items, np.int64) if problem.item_tier is None else problem.item_tier
    no_districts = np.zeros((0, parts.number))
    constraints = Constraints(
        parts, np.ones(1), not_before.phase, deadline.phase, requires, tier, no_districts
    )
    constraints = _funded(constraints, projects.scenario.phasing)
    unit = " m" * (problem.price is None)
    words = RuleTexts(projects.names, not_before.limits, deadline.limits, deadline.holders, unit)
    first_year = constraints.passed_on(not_before.year, np.maximum, to_needed=False)
    too_late = (first_year > deadline.year) & (deadline.phase < constraints.phases)
    return Task(
        projects, constraints, words, first_year, too_late, circle_in(requires), notes, rules
    )


def _district_shares(problem: Problem, parts: Parts, districts: Districts) -> Floats:
    """Per district and part, the share of the part's cost that lies there."""
    links = parts.links.items
    firsts = parts.links.start[:-1]
    cost = problem.cost[links].clip(problem.least_cost)
    within = np.add.reduceat(districts.share[:, links] * cost, firsts, 1)
    return np.asarray(within / np.add.reduceat(cost, firsts))


def _funded(constraints: Constraints, phasing: Phasing) -> Constraints:
    """The constraints with their budgets. Equal ones are yet to be worked out."""
    budget = phasing.budget
    constraints = replace(constraints, carry_over=phasing.carry_over)
    total = constraints.part_price(np.minimum).sum()
    if isinstance(budget, tuple):
        count = len(budget)
        constraints = replace(constraints, budgets=np.array(budget))
    elif budget is None:
        wait = int(min(constraints.not_before.max(), MOST_PHASES - 1)) + 1
        count = phasing.count or max(DEFAULT_PHASES, wait)
        budgets = np.full(min(count, MOST_PHASES), constraints.cost.sum())
        constraints = replace(constraints, budgets=budgets, funding="equal")
    else:
        fits = (constraints.cost <= budget) | phasing.carry_over
        count = math.ceil(min(constraints.cost[fits].sum(), total) / budget)
        constraints = replace(constraints, budgets=np.full(MOST_PHASES, budget), funding="open")
    if count > MOST_PHASES:
        raise too_many_phases()
    is_first = np.arange(constraints.phases) == 0
    return replace(constraints, budgets=constraints.budgets + phasing.carried_in * is_first)


def refusal(task: Task, raising: Raising | None, is_revision: bool = False) -> InputError:
    """The error for a task that is not possible."""
    constraints = task.constraints
    words = task.words
    if task.circle:
        return circle_error(task.circle, words.projects)
    if can_be_kept(constraints):  # the dates clash within one phase of several years
        project = int(task.too_late.argmax())
        conflict = (
            f"These rules cannot all be kept: {quoted(words.projects[project])} is due by "
            f"{in_words(words.deadline[project])} ({opt.deadline}), but it, or a project that it "
            f"requires, may not be built before {task.first_year[project]} ({opt.not_before})."
        )
    else:
        conflict = conflict_in(constraints, words)
    constraints = replace(constraints, deadline=np.where(task.too_late, -1, constraints.deadline))
    return InputError(f"{conflict} {remedies_for(constraints, words, raising, is_revision)}")
