"""From the rules in the plan's rows to those of its projects.

A deadline binds the row's own project. An earliest date or a requirement binds the row's stretch of
street, and so every project that would build it.
"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from geogrowth._errors import Notes, quoted, which_rows
from geogrowth.metrics.problem import Problem
from geogrowth.network.model import Days, Floats, Ints, Mask
from geogrowth.readers.cells.columns import column
from geogrowth.readers.cells.limits import (
    Limits,
    is_set,
    limit_phases,
    read_limits,
    read_requirements,
    refuse_too_many_requirements,
)
from geogrowth.readers.cells.values import name_key
from geogrowth.results.scenario import Scenario
from geogrowth.scheduling.conflicts import Limit, circle_in
from geogrowth.scheduling.constraints import NEVER
from geogrowth.scheduling.projects import ProjectMaker, Projects
from geogrowth.wording.option_names import OptionName, opt

NO_REQUIREMENTS = np.empty((0, 2), np.int64)


class RuleColumns(NamedTuple):
    """The arguments of ``schedule`` that hold rules."""

    not_before: str | None = None
    deadline: str | None = None
    requires: str | None = None
    districts: Any = None
    district_share: float | None = None


class Dates(NamedTuple):
    """Per project, the strictest limit of one kind among its rows."""

    phase: Ints  #: from 0
    year: Ints  #: for a limit that is no year or date, as lax as can be
    limits: Sequence[Limit | None]
    #: What the user calls each of its rows that has such a limit.
    holders: Sequence[Sequence[str]] = ()

    @classmethod
    def without_limits(cls, count: int, is_deadline: bool) -> "Dates":
        lax = np.full(count, NEVER if is_deadline else 0)
        return cls(lax, lax, [None] * count)

    def replaced(self, where: Mask, other: "Dates") -> "Dates":
        """With the other's limits for some projects."""
        sources = [other if is_other else self for is_other in where]
        return Dates(
            np.where(where, other.phase, self.phase),
            np.where(where, other.year, self.year),
            [source.limits[at] for at, source in enumerate(sources)],
            [source.holders[at] if source.holders else () for at, source in enumerate(sources)],
        )

    def tightened(self, other: "Dates", sign: int) -> "Dates":
        """With the other's limits where those are as strict. ``sign`` is -1 for deadlines."""
        later = np.where(
            other.phase == self.phase, other.year - self.year, other.phase - self.phase
        )
        has_limit = np.array([limit is not None for limit in other.limits])
        return self.replaced(has_limit & (sign * later >= 0), other)

    def as_fixed(self) -> "Dates":
        limits = [limit and limit._replace(is_fixed_year=True) for limit in self.limits]
        return self._replace(limits=limits)


class ProjectRules(NamedTuple):
    not_before: Dates
    deadline: Dates
    requires: Ints  #: rows of a project, and one that it needs


class Calendar(NamedTuple):
    days: Days | None  #: the first and last of as many phases as there could be
    #: So many phases have passed since the rules that are numbers of phases were counted.
    passed: int = 0

    def phases(self, limits: Limits, option: OptionName, is_deadline: bool) -> Floats:
        """Per row, the phase from 0 that its limit lies in; NaN for none."""
        numbers = [text for text, period in limits.periods.items() if not period.dated]
        phase = limit_phases(limits, self.days, option, is_deadline)
        phase -= self.passed * np.isin(limits.texts, numbers)
        return phase if is_deadline else phase.clip(min=0)

    def when(self, limits: Limits, text: str) -> str | int:
        """A limit as it is shown."""
        period = limits.periods[text]
        if period.dated and period.first == period.last:
            return period.first.date().isoformat()
        return max(int(text) - self.passed, 1) if text.isdecimal() and not period.dated else text


def dates_in(texts: Any, names: Sequence[str], is_deadline: bool, calendar: Calendar) -> Dates:
    """From each project's edited limit, which may be empty or None."""
    table = pd.DataFrame({"edit": pd.Series(texts, dtype=object)})
    limits = read_limits(table, "edit", opt.edits, np.ones(len(table), bool), Notes(quiet=True))
    lax = NEVER if is_deadline else 0
    phase = calendar.phases(limits, opt.edits, is_deadline)
    return Dates(
        np.nan_to_num(phase, nan=lax).astype(np.int64),
        np.nan_to_num(_years(limits, is_deadline), nan=lax).astype(np.int64),
        [
            Limit(calendar.when(limits, each), is_edit=True) if each else None
            for each in limits.texts
        ],
        [[quoted(name)] for name in names],
    )


def rows_to_build(scenario: Scenario) -> pd.DataFrame:
    """Each input ``row`` with each ``link`` that it runs along, and its ``claim`` on that."""
    pieces = scenario.pieces
    return pieces.loc[~scenario.problem.built[pieces["link"]], ["row", "link", "claim"]]


def _with_all_claims(rows: pd.DataFrame, problem: Problem) -> pd.DataFrame:
    """Each row with every claim on its links; ``own`` tells its own from those of others."""
    claims = pd.DataFrame({"link": problem.claim_link, "any": np.arange(len(problem.claim_link))})
    every = rows.merge(claims, on="link")
    return every.assign(own=every["claim"] == every["any"], claim=every["any"])


class DateRule:
    """A column of earliest dates, or of deadlines."""

    def __init__(
        self, scenario: Scenario, name: str | None, is_deadline: bool, calendar: Calendar
    ) -> None:
        self._calendar = calendar
        option = opt.deadline if is_deadline else opt.not_before
        rows = rows_to_build(scenario)
        needed = np.bincount(rows["row"], minlength=len(scenario.values)) > 0
        self._limits = read_limits(scenario.values, name, option, needed, scenario.notes)
        self._sign, self._lax = (-1, NEVER) if is_deadline else (1, 0)
        self._phase = calendar.phases(self._limits, option, is_deadline)
        self._year = _years(self._limits, is_deadline)
        rows = rows[self._limits.texts[rows["row"]] != ""].assign(own=True)
        self._rows = rows if is_deadline else _with_all_claims(rows, scenario.problem)

    def _strictest(self, owner: Ints) -> tuple[Ints, pd.DataFrame]:
        """The owners that have a limit, and the entry of ``_rows`` with each one's strictest."""
        row = self._rows["row"].to_numpy()
        year = np.nan_to_num(self._sign * self._year[row], nan=-np.inf)
        order = np.lexsort((self._rows["own"], year, self._sign * self._phase[row], owner))
        last = order[np.diff(owner[order], append=-1) != 0]
        return owner[last], self._rows.iloc[last]

    def of_links(self, links: int) -> Any:
        """Per link, its limit as written; empty for none."""
        texts = np.full(links, "", object)
        link, strictest = self._strictest(self._rows["link"].to_numpy())
        texts[link] = self._limits.texts[strictest["row"]]
        return texts

    def of_projects(self, problem: Problem, row_names: Any) -> Dates:
        count = problem.n_items
        phase = np.full(count, self._lax)
        year = np.full(count, self._lax)
        limits: list[Limit | None] = [None] * count
        project, strictest = self._strictest(problem.claim_item[self._rows["claim"]])
        row = strictest["row"].to_numpy()
        phase[project] = self._phase[row].clip(max=NEVER)
        year[project] = np.nan_to_num(self._year[row], nan=self._lax)
        for at, source, own in zip(project, row, strictest["own"], strict=True):
            other = None if own else row_names[source] or f"row {source}"
            limits[at] = Limit(self._calendar.when(self._limits, self._limits.texts[source]), other)
        holders = [list[str]() for _ in range(count)]
        for at, source in zip(
            problem.claim_item[self._rows["claim"]], self._rows["row"], strict=True
        ):
            holders[at].append(quoted(row_names[source]) if row_names[source] else f"row {source}")
        return Dates(phase, year, limits, holders)


def _years(limits: Limits, is_deadline: bool) -> Floats:
    """Per row, the year of its limit; NaN if that is no year or date."""
    years = {
        text: (period.last if is_deadline else period.first).year
        for text, period in limits.periods.items()
        if period.dated
    }
    return np.array([years.get(text, np.nan) for text in limits.texts], float)


class Requirements:
    """The column of requirements, with each name resolved to claims, whatever the corridors."""

    def __init__(self, name: str | None, maker: ProjectMaker, projects: Projects) -> None:
        """A name may be that of one of these ``projects``, or of a street."""
        scenario = projects.scenario
        self._rows = rows_to_build(scenario)
        self._claims: dict[str, Ints] = {}
        self._own_projects: set[str] = set()
        pairs: list[tuple[int, str]] = []
        if name is not None:
            self._learn_names(maker, projects)
            needed = np.bincount(self._rows["row"], minlength=len(scenario.values)) > 0
            pairs = read_requirements(scenario.values, name, needed, self._claims)
        self._pairs = pd.DataFrame(pairs, columns=["row", "name"]).astype({"row": np.int64})

    def _learn_names(self, maker: ProjectMaker, projects: Projects) -> None:
        problem = projects.scenario.problem
        claims = defaultdict[str, list[int]](list)
        known = projects.scenario.known.codes
        for name in {*maker.row_street, *maker.row_project, *maker.streets.of_link, *known}:
            claims[name_key(name)] = []  # so that what already stands is known too
        for row, link, claim in self._rows.to_numpy().tolist():
            claims[name_key(maker.row_street[row] or maker.streets.of_link[link])].append(claim)
        for project, name in enumerate(projects.names):
            own = problem.item_claims.of(project).tolist()
            if projects.formed[project]:
                claims[name_key(name)] += own
            else:
                claims[name_key(name)] = own
                self._own_projects.add(name_key(name))
        self._claims = {name: np.array(claims[name], np.int64) for name in sorted(claims) if name}

    def of_links(self, problem: Problem) -> Any:
        """Per link, what it requires and the names by which it is required; empty for neither."""
        said = [list[str]() for _ in range(problem.network.n_links)]
        for link, name in self._rows.merge(self._pairs)[["link", "name"]].to_numpy().tolist():
            said[link].append(f"needs {name}")
        for name in self._pairs["name"].unique():
            for link in problem.claim_link[self._claims[name]]:
                said[link].append(f"is {name}")
        return np.array(["\n".join(sorted(set(each))) for each in said], object)

    def of_projects(self, projects: Projects, notes: Notes) -> Ints:
        """Rows of a project and one that it requires. They may run in a circle."""
        problem = projects.scenario.problem
        rows = _with_all_claims(self._rows.merge(self._pairs), problem)
        rows["project"] = problem.claim_item[rows["claim"]]
        own = [NO_REQUIREMENTS]
        passed_on = [NO_REQUIREMENTS]
        count = 0
        for name, asking in rows.groupby("name"):
            needed = np.unique(problem.claim_item[self._claims[name]])
            owners = np.unique(asking["project"][asking["own"]])
            sharers = np.setdiff1d(asking["project"], np.r_[owners, needed])
            count += (len(owners) + len(sharers)) * len(needed)
            refuse_too_many_requirements(count)
            pairs = _every_pair(owners, needed)
            if name not in self._own_projects:
                # Rows may name their own street, and then wait for the rest of it.
                pairs = pairs[~(np.isin(pairs[:, 0], needed) & np.isin(pairs[:, 1], owners))]
            own.append(pairs)
            passed_on.append(_every_pair(sharers, needed))
        return _without_closing_circles(
            np.concatenate(own), np.concatenate(passed_on), projects.names, notes
        )


def _every_pair(first: Ints, second: Ints) -> Ints:
    return np.c_[first.repeat(len(second)), np.tile(second, len(first))].astype(np.int64)


def _without_closing_circles(own: Ints, passed_on: Ints, names: list[str], notes: Notes) -> Ints:
    """All requirements, but for those passed on along a stretch that would close a circle."""
    pairs = {(project, needed) for project, needed in np.r_[own, passed_on].tolist()}
    optional = pairs - {(project, needed) for project, needed in own.tolist()}
    while True:
        requires = np.array(sorted(pairs), np.int64).reshape(-1, 2)
        circle = circle_in(requires) if optional else []
        closing = sorted(optional & set(pairwise(circle)))
        if not closing:
            return requires
        pairs.remove(closing[0])
        project, needed = (quoted(names[at]) for at in closing[0])
        notes.add(
            f"{project} shares a stretch with a project that requires {needed}, but {needed} "
            f"requires {project}. That stretch is built with {project}, and does not wait."
        )


def note_idle_rules(scenario: Scenario, given: RuleColumns, names: Any) -> None:
    """Warn of rows to build that hold a rule, but of which no link is left."""
    plan = scenario.plan
    table = scenario.values
    gone: Mask = np.bincount(scenario.pieces["row"], minlength=len(table)) == 0
    gone &= plan.length_on_built == 0
    for option, name in zip((opt.not_before, opt.deadline, opt.requires), given, strict=False):
        if name is not None and len(
            rows := np.flatnonzero(gone & is_set(column(table, name, option)))
        ):
            said = [f"{row} ({quoted(names[row])})" if names[row] else row for row in rows]
            scenario.notes.add(
                f"{option} binds nothing in {which_rows(said)}, since no line of "
                "it is left to build. The layer skipped says why."
            )
