"""Saying why the terms cannot be kept: a few rules that conflict, and what would free them."""

import math
import time
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

import numpy as np

from geogrowth._errors import InputError
from geogrowth.network.model import Ints
from geogrowth.scheduling.linear import TOLERANCE, LinearModel, Undecided, any_schedule
from geogrowth.scheduling.terms import NEVER, Terms

#: Making the set smaller stops after this many seconds.
_SECONDS = 20.0
_MOST_LISTED = 12


class Wording(NamedTuple):
    """How the user knows what the terms number."""

    projects: Sequence[str]
    #: Per project, its ``--not-before`` and its ``--deadline`` as given.
    not_before: Sequence[str]
    deadline: Sequence[str]
    unit: str  #: what follows an amount: " m" where there are no costs


class _Rule(NamedTuple):
    kind: str  #: the field of ``Terms`` that holds it
    at: int = 0


def refuse_circles(requires: Ints, names: Sequence[str]) -> None:
    """Raise if projects require each other, directly or not."""
    needs = defaultdict(list)
    for project, needed in requires.tolist():
        needs[needed].append(project)
    try:
        TopologicalSorter(needs).prepare()
    except CycleError as error:
        circle = " requires ".join(repr(names[project]) for project in error.args[1])
        raise InputError(
            f"--requires runs in a circle: {circle}. Remove one of these, or make them one project."
        ) from None


def _rules(terms: Terms) -> list[_Rule]:
    """Every rule that can be dropped. Those that come first are named if there is a choice."""
    rules = [_Rule("deadline", int(at)) for at in np.flatnonzero(terms.deadline < terms.phases)]
    rules += [_Rule("not_before", int(at)) for at in np.flatnonzero(terms.not_before > 0)]
    rules += [_Rule("requires", at) for at in range(len(terms.requires))]
    return rules + [
        _Rule(kind) for kind in ("district_share", "tier") if np.any(getattr(terms, kind))
    ]


def _only(terms: Terms, rules: Iterable[_Rule]) -> Terms:
    """The terms with the budgets and these rules alone."""
    at = defaultdict(list)
    for rule in rules:
        at[rule.kind].append(rule.at)
    every = np.arange(terms.projects)
    return replace(
        terms,
        deadline=np.where(np.isin(every, at["deadline"]), terms.deadline, NEVER),
        not_before=terms.not_before * np.isin(every, at["not_before"]),
        requires=terms.requires[at["requires"]],
        tier=terms.tier * bool(at["tier"]),
        district_share=terms.district_share * bool(at["district_share"]),
    )


def explained(terms: Terms, words: Wording) -> InputError:
    """The error for terms that cannot be kept."""
    give_up = time.monotonic() + _SECONDS

    def conflict(rules: list[_Rule]) -> bool:
        with suppress(Undecided):
            return time.monotonic() < give_up and any_schedule(_only(terms, rules)) is None
        return False

    def needed(kept: list[_Rule], doubtful: list[_Rule], changed: bool) -> list[_Rule]:
        """Junker's QuickXplain: the doubtful rules without which those kept do not conflict."""
        if changed and conflict(kept):
            return []
        if len(doubtful) <= 1:
            return doubtful
        first, second = doubtful[: len(doubtful) // 2], doubtful[len(doubtful) // 2 :]
        second = needed(kept + first, second, True)
        return needed(kept + second, first, bool(second)) + second

    rules = needed([], _rules(terms), False)
    few = _only(terms, rules)
    said = [_sentence(rule, terms, words) for rule in rules]
    more = f"; and {len(said) - _MOST_LISTED} more" * (len(said) > _MOST_LISTED)
    remedies = ["drop or ease one of these rules", *_remedies(few, words)]
    within = " within the budgets" * bool((few.earliest <= few.latest).all())
    return InputError(
        f"These rules cannot all be kept{within}: {'; '.join(said[:_MOST_LISTED])}{more}. "
        f"To free them, {', or '.join(remedies)}."
    )


def _sentence(rule: _Rule, terms: Terms, words: Wording) -> str:
    if rule.kind == "district_share":
        return f"each district gets {terms.district_share:g} of its share (--district-share)"
    if rule.kind == "tier":
        return "better tiers go first (--priority)"
    if rule.kind == "requires":
        project, needed = terms.requires[rule.at]
        cost = _cost(terms, words, needed)
        return (
            f"{words.projects[project]!r} requires {words.projects[needed]!r}, which costs {cost}"
        )
    name = words.projects[rule.at]
    if rule.kind == "not_before":
        return f"{name!r} may not be built before {words.not_before[rule.at]} (--not-before)"
    early = ", before the first phase" * bool(terms.deadline[rule.at] < 0)
    cost = _cost(terms, words, rule.at)
    return f"{name!r}, which costs {cost}, is due by {words.deadline[rule.at]}{early} (--deadline)"


def _cost(terms: Terms, words: Wording, project: int) -> str:
    return f"{terms.cost[project]:,.0f}{words.unit}"


def _remedies(terms: Terms, words: Wording) -> Iterator[str]:
    """The least change to the budgets, or to the districts' share, that frees these rules."""
    with suppress(Undecided):
        model = LinearModel(terms)
        if not terms.district_share:
            if found := model.solve(model.extra, -np.ones(1), whole=True, free=model.extra):
                amount = math.ceil(-found[1] * terms.budgets.max() * (1 - TOLERANCE))
                yield f"raise the budget by {amount:,}{words.unit} in each phase"
        elif found := model.solve(model.floor_share, np.ones(1), True, free=model.floor_share):
            share = math.floor(100 * found[1] * terms.district_share) / 100
            yield f"lower --district-share to {share:g}"
