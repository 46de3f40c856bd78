"""From the arguments of ``schedule`` to projects, and the terms that they must keep."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from geogrowth._errors import InputError, Notes
from geogrowth._validation import whole_number
from geogrowth.export.names import link_names
from geogrowth.network.model import Days, Ints
from geogrowth.readers.columns import column
from geogrowth.readers.constraints import Limits, limit_phases, read_limits, read_requirements
from geogrowth.readers.districts import Districts
from geogrowth.readers.values import as_text, fold
from geogrowth.results.phases import DEFAULT_PHASES, Phasing
from geogrowth.results.scenario import Scenario
from geogrowth.scheduling.conflicts import Wording, refuse_circles
from geogrowth.scheduling.corridor_names import StreetNames, made_distinct
from geogrowth.scheduling.corridors import form_corridors, usual_length
from geogrowth.scheduling.schedule_tuning import TUNING
from geogrowth.scheduling.scheduler import MOST_PHASES
from geogrowth.scheduling.terms import NEVER, Terms, parts_of

#: By default a corridor is no longer than this share of what the largest budget builds.
_CORRIDOR_PER_BUDGET = 0.5
#: An open budget is tried on this many times the phases that it would need without any waste.
_SPARE_PHASES = 2


class Constraints(NamedTuple):
    """The arguments of ``schedule`` that hold rules."""

    not_before: str | None = None
    deadline: str | None = None
    requires: str | None = None
    districts: Any = None
    district_share: float | None = None


class Projects(NamedTuple):
    """A scenario in which every link to build is in a project."""

    scenario: Scenario
    names: list[str]
    #: The projects that each folded name in ``--requires`` stands for.
    known: dict[str, list[int]]
    corridor_length: float | None  #: None if the plan names all its projects


def schedule_phasing(options: Mapping[str, Any], notes: Notes) -> Phasing:
    """As for ``grow``, but that a number of phases and one budget give that many of those."""
    if options["phases"] is None or options["budget"] is None:
        return Phasing.from_options(options, notes)
    count = whole_number("phases", options["phases"], least=1, most=MOST_PHASES)
    phasing = Phasing.from_options({**options, "phases": None}, notes)
    listed = phasing.budget if isinstance(phasing.budget, tuple) else (phasing.budget or 0,) * count
    if len(listed) != count:
        raise InputError(f"--budget lists {len(listed)} phases, but --phases is {count}. Give one.")
    return replace(phasing, budget=listed)


def with_projects(scenario: Scenario, length: float | None, kinds: Sequence[Any] = ()) -> Projects:
    """Form corridors of the links that have no project.

    Each of the ``kinds`` has a value per link, and a corridor holds only links that agree in all.
    """
    problem, plan, row = scenario.problem, scenario.plan, scenario.claim_row
    network, links = problem.network, slice(problem.network.n_links)
    if problem.built.all():
        raise InputError(
            "Every link is already built, so there is nothing to schedule. Check --built."
        )
    project = np.full(len(row), -1) if problem.project is None else problem.project.copy()
    named, free = project.max() + 1, (project[links] < 0) & ~problem.built
    texts = link_names(plan.rows, plan.name_columns)
    around = scenario.streets.lines if scenario.streets else None
    streets = StreetNames(network, [texts[at] for at in plan.source_row], around)
    if free.any():
        length = length or _usual_length(scenario)
        keys = [np.zeros(network.n_links), *kinds]
        keys += [] if problem.priority is None else [problem.priority[links]]
        kind = pd.MultiIndex.from_arrays(keys).factorize()[0]
        corridor = form_corridors(network, free, problem.built, streets.numbers, kind, length)
        project[links][free] = named + corridor[free]
    problem = replace(problem, project=project, connected=True)
    first = problem.item_claims.items[problem.item_claims.start[:-1]]
    names, formed = np.full(problem.n_items, "", object), np.flatnonzero(project[first] >= named)
    known: dict[str, list[int]] = {}
    if (label := scenario.options.get("project")) is not None:
        given = as_text(column(scenario.values, label, "--project"))
        names[:] = given[row[first]]
        known = {fold(text): [] for text in set(given) - {""}}  # those that stand, too
    titles = [streets.title(problem.items.of(at)) for at in formed.tolist()]
    names[formed] = made_distinct(titles, np.delete(names, formed))
    on_street = defaultdict(set)
    for link in np.flatnonzero(free):
        on_street[fold(streets.of_link[link])].add(int(problem.item_of[link]))
    standing = {fold(name): list[int]() for name in streets.of_link[problem.built]}
    known = standing | {name: sorted(found) for name, found in on_street.items()} | known
    known |= {fold(name): [at] for at, name in enumerate(names)}
    known.pop("", None)
    return Projects(
        replace(scenario, problem=problem), names.tolist(), known, length if free.any() else None
    )


def _usual_length(scenario: Scenario) -> float:
    problem, budget = scenario.problem, scenario.phasing.budget
    metres = problem.network.length[~problem.built].sum()
    if budget is None:
        per_phase = metres / (scenario.phasing.count or DEFAULT_PHASES)
    else:
        per_phase = metres * np.max(budget) / problem.cost[~problem.built].sum()
    return float(f"{min(usual_length(problem.network), _CORRIDOR_PER_BUDGET * per_phase):.2g}")


def rows_to_build(scenario: Scenario) -> tuple[Ints, Ints]:
    """Pairs of an input row and a claim that it is part of, for all that is still to build."""
    plan, problem = scenario.plan, scenario.problem
    claims = np.r_[plan.pieces["link"], np.arange(plan.network.n_links, len(scenario.claim_row))]
    rows = np.r_[plan.pieces["row"], scenario.claim_row[plan.network.n_links :]]
    wanted = ~problem.built[problem.claim_link[claims]]
    return rows[wanted], claims[wanted]


def read_dates(scenario: Scenario, given: Constraints) -> tuple[Limits, Limits]:
    """Each row's ``not_before`` and ``deadline``."""
    table = scenario.values
    needed = np.bincount(rows_to_build(scenario)[0], minlength=len(table)) > 0
    return (
        read_limits(table, given.not_before, "--not-before", needed),
        read_limits(table, given.deadline, "--deadline", needed),
    )


def terms_of(
    projects: Projects,
    given: Constraints,
    limits: tuple[Limits, Limits],
    districts: Districts | None,
    days: Days | None,
) -> tuple[Terms, Wording]:
    """The terms, and the user's words for them. ``days`` dates as many phases as there could be."""
    scenario = projects.scenario
    problem, count = scenario.problem, scenario.problem.n_items
    rows, claims = rows_to_build(scenario)
    item, parts = problem.claim_item[claims], parts_of(problem)
    strictest, texts = [], []
    for limit, option, sign in zip(limits, ("--not-before", "--deadline"), (1, -1), strict=True):
        phase = limit_phases(limit, days, option, is_deadline=sign < 0)[rows]
        order = np.lexsort((np.nan_to_num(sign * phase, nan=-np.inf), item))
        last = order[np.append(np.diff(item[order]) > 0, True)]
        strictest.append(
            np.nan_to_num(phase[last], nan=0 if sign > 0 else NEVER)
            .clip(max=NEVER)
            .astype(np.int64)
        )
        texts.append(
            [
                f"phase {t}" if t.isdecimal() and not limit.periods[t].dated else t
                for t in limit.texts[rows[last]]
            ]
        )
    requires = np.empty((0, 2), np.int64)
    if given.requires is not None:
        needed = np.bincount(rows, minlength=len(scenario.values)) > 0
        pairs = read_requirements(scenario.values, given.requires, needed, projects.known)
        owners = pd.DataFrame({"row": rows, "project": item}).drop_duplicates()
        found = owners.merge(pd.DataFrame(pairs, columns=["row", "needed"]))
        requires = np.unique(found[["project", "needed"]].to_numpy(np.int64), axis=0)
        # A row may name its own street, whose other corridors it then waits for.
        requires = requires[(requires[:, 0] != requires[:, 1]) | (projects.corridor_length is None)]
        refuse_circles(requires, projects.names)
    shares = np.zeros((0, parts.number))
    if districts is not None:
        cost = problem.cost[parts.links.items].clip(problem.least_cost)
        within = np.add.reduceat(
            districts.share[:, parts.links.items] * cost, parts.links.start[:-1], 1
        )
        shares = within / np.add.reduceat(cost, parts.links.start[:-1])
    tier = np.zeros(count, np.int64) if problem.item_tier is None else problem.item_tier
    share = given.district_share or 0.0
    terms = Terms(parts, np.ones(1), strictest[0], strictest[1], requires, tier, shares, share)
    words = Wording(projects.names, texts[0], texts[1], " m" * (problem.price is None))
    return _funded(terms, scenario.phasing), words


def _funded(terms: Terms, phasing: Phasing) -> Terms:
    """The terms with their budgets."""
    budget, total = phasing.budget, terms.part_price(np.minimum).sum()
    wait = int(min(terms.not_before.max(), MOST_PHASES - 1)) + 1
    if isinstance(budget, tuple):
        terms = replace(terms, budgets=np.array(budget))
    elif budget is None:
        count = phasing.count or max(DEFAULT_PHASES, wait)
        each = max(total / count * TUNING.slack, terms.cost.max())
        terms = replace(terms, budgets=np.full(min(count, MOST_PHASES + 1), each), funding="equal")
    else:
        needed = math.ceil(min(terms.cost[terms.cost <= budget].sum(), total) / budget)
        count = max(min(_SPARE_PHASES * needed + wait, MOST_PHASES), min(needed, MOST_PHASES + 1))
        terms = replace(terms, budgets=np.full(count, budget), funding="open")
    if terms.phases > MOST_PHASES:
        raise InputError(
            f"That makes over {MOST_PHASES} phases, which is the limit. Raise --budget, or give "
            "fewer --phases with it."
        )
    return terms
