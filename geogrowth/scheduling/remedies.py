"""What would free rules that conflict. Each remedy is worked out on all the rules."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from geogrowth._errors import InputError, agreeing, listing
from geogrowth.scheduling.conflicts import RuleTexts
from geogrowth.scheduling.constraints import NEVER, Constraints
from geogrowth.scheduling.first_programme import can_be_kept
from geogrowth.scheduling.linear import TOLERANCE, LinearModel, Undecided
from geogrowth.wording.option_names import opt

#: A larger budget forms other corridors and owes districts more, and so may fall short in turn.
#: It is raised at most this often.
_MOST_RAISES = 8
_MOST_NAMED = 25

#: The constraints that follow if every phase's budget is raised by an amount.
Raising = Callable[[float], Constraints]


def remedies_for(
    constraints: Constraints, words: RuleTexts, raising: Raising | None, is_revision: bool
) -> str:
    """A sentence with the ways out. Without ``raising``, there is no budget to raise."""
    option = f"{opt.district_share}{' in a new `schedule`' * is_revision}"
    found = [
        None if raising is None else _more_money(constraints, words, raising),
        _lower_share(constraints, option),
        _fewer_deadlines(constraints, words),
    ]
    if ways := [remedy for remedy in found if remedy]:
        return f"To free them, {', or '.join(ways)}."
    both = _fewer_deadlines(replace(constraints, district_share=0.0), words)
    if both and constraints.district_share:
        return f"To free them, leave out {option} and {both}."
    return "No sure remedy was found in time. Ease these rules, and try again."


def _more_money(constraints: Constraints, words: RuleTexts, raising: Raising) -> str | None:
    amount = 0
    with suppress(Undecided, InputError):
        for _ in range(_MOST_RAISES):
            model = LinearModel(constraints.up_to_last_deadline())
            found = model.solve(model.extra, -np.ones(1), whole=True, free=model.extra)
            if found is None:
                return None
            amount += max(math.ceil(-found[1] * model.scale * (1 - TOLERANCE)), 1)
            constraints = raising(amount)
            if can_be_kept(constraints):
                return f"raise the budget by {amount:,}{words.unit} in each phase"
    return None


def _lower_share(constraints: Constraints, option: str) -> str | None:
    if not constraints.floors.any():
        return None
    with suppress(Undecided):
        model = LinearModel(constraints)
        if found := model.solve(model.floor_share, np.ones(1), True, free=model.floor_share):
            share = math.floor(100 * found[1] * constraints.district_share) / 100
            return f"lower {option} to {share:g}"
    return None


def _fewer_deadlines(constraints: Constraints, words: RuleTexts) -> str | None:
    """The fewest deadlines without which all other rules can be kept."""
    missed = (constraints.deadline < constraints.earliest) & (
        constraints.deadline < constraints.phases
    )
    rest = replace(constraints, deadline=np.where(missed, NEVER, constraints.deadline))
    try:
        if not can_be_kept(rest):
            rest = rest.up_to_last_deadline()
            due = np.flatnonzero(rest.deadline < rest.phases)
            model = LinearModel(replace(rest, deadline=np.full(constraints.projects, NEVER)))
            in_time = model.built[due, rest.deadline[due]]
            if (found := model.solve(in_time, np.ones(len(due)), whole=True)) is None:
                return None
            missed[due] = found[0][in_time].round() == 0
    except (Undecided, InputError):
        return None
    due_rows = (words.due_rows[project] for project in np.flatnonzero(missed).tolist())
    names = list(dict.fromkeys(name for rows in due_rows for name in rows))
    deadline, year = (agreeing(len(names), word) for word in ("deadline", "year"))
    limits = (words.deadline[project] for project in np.flatnonzero(missed).tolist())
    fixed = f" or the set {year}" * any(limit and limit.is_fixed_year for limit in limits)
    return f"remove the {deadline}{fixed} of {listing(names, _MOST_NAMED)}" if names else None
