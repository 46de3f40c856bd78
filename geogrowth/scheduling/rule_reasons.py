"""Saying which rule put each project where it is, and warning of what the rules leave undone."""

import numpy as np

from geogrowth._errors import Notes, counted, listing, quoted
from geogrowth.kernels.graph import TIE
from geogrowth.network.model import Floats, Mask
from geogrowth.scheduling.conflicts import RuleTexts
from geogrowth.scheduling.constraints import NEVER
from geogrowth.scheduling.scheduler import Evaluation
from geogrowth.wording.option_names import opt
from geogrowth.wording.reasons import Reason

_MOST_NAMED = 4


def rule_reasons(evaluation: Evaluation, texts: RuleTexts) -> list[Reason | None]:
    """Per project, the rule that bears most on its phase, if any does."""
    constraints = evaluation.constraints
    phase = evaluation.programme.phase
    reasons: list[Reason | None] = [None] * constraints.projects
    # Each kind of reason outweighs those before it.
    for project in np.flatnonzero(_waiting_as_scraps(evaluation)):
        reasons[project] = Reason("scrap", {"least": constraints.min_piece})
    forced = (evaluation.forced <= phase) & (evaluation.forced < constraints.latest)
    reluctant = constraints.lone | (constraints.waiting_tier > 0)
    for project in np.flatnonzero(forced & reluctant & (constraints.district_share > 0)):
        reasons[project] = Reason("district_share")
    for project, needed in constraints.requires.tolist():
        if phase[needed] == constraints.phases:
            reasons[project] = Reason("waits_for", {"project": texts.projects[needed]})
        elif phase[project] == phase[needed]:
            reasons[needed] = Reason("required_by", {"project": texts.projects[project]})
    for project in np.flatnonzero(_too_dear_by_then(evaluation)):
        reasons[project] = Reason("too_dear_by_then")
    for project in np.flatnonzero(_too_dear(evaluation)):
        reasons[project] = Reason("too_dear")
    for project in np.flatnonzero(constraints.not_before == NEVER):
        reasons[project] = Reason("dropped")
    final = (Reason("too_dear"), Reason("dropped"))
    return [
        reason if reason in final else _by_date(evaluation, texts, at) or reason
        for at, reason in enumerate(reasons)
    ]


def _by_date(evaluation: Evaluation, texts: RuleTexts, project: int) -> Reason | None:
    constraints = evaluation.constraints
    phase = evaluation.programme.phase[project]
    first = texts.not_before[project]
    last = texts.deadline[project]
    if first and last and constraints.not_before[project] == constraints.deadline[project]:
        if first.when == last.when:
            return Reason("fixed_for", {"first": first.when})
        return Reason("fixed_between", {"first": first.when, "last": last.when})
    if last and phase == constraints.deadline[project] < constraints.phases:
        return Reason("due_by", {"last": last.when})
    if first and first.when != 1 and constraints.not_before[project] >= phase:
        if first.shared_with:
            return Reason(
                "shares_late_stretch", {"first": first.when, "project": first.shared_with}
            )
        return Reason("not_before", {"first": first.when})
    return None


def note_left_undone(evaluation: Evaluation, texts: RuleTexts, notes: Notes) -> None:
    """Warn of what the rules leave unfunded, or keep waiting."""
    constraints = evaluation.constraints
    unfunded = evaluation.programme.phase == constraints.phases
    due_later = (constraints.deadline >= constraints.phases) & (constraints.deadline < NEVER)

    def note(which: Mask, fate: str, remedy: str = "") -> None:
        which = which & (constraints.not_before < NEVER)  # what is dropped is no news
        if which.any():
            notes.add(f"{counted(which.sum(), 'project')} {fate}: {_named(which, texts)}.{remedy}")

    if constraints.carry_over:
        note(
            _too_dear(evaluation),
            "would cost more than all the budgets together, and will stay unfunded",
        )
    else:
        note(
            _too_dear(evaluation),
            "would cost more than any phase's budget, and will stay unfunded",
            f" With {opt.carry_over(True)}, phases can save up for a dear project.",
        )
    note(
        _too_dear_by_then(evaluation),
        "would cost more than any budget that the dates allow, and will stay unfunded",
    )
    note(
        _too_late(evaluation),
        "may not be built before the last phase has ended, and will stay unfunded",
    )
    note(
        unfunded & due_later & ~_too_late(evaluation),
        f"will stay unfunded, with a {opt.deadline} that lies after the last funded phase",
    )
    note(
        _waiting_as_scraps(evaluation),
        f"must wait, so as to leave no piece of network under {constraints.min_piece:,.0f} m",
        f" To allow shorter pieces, give `schedule` a lower {opt.min_piece}.",
    )


def _left_to_pay(evaluation: Evaluation) -> Floats:
    """Per project, the cost of what the funded projects do not build."""
    constraints = evaluation.constraints
    parts = constraints.parts
    is_unbuilt = evaluation.programme.part_phase[parts.needed.items] == constraints.phases
    return np.bincount(parts.project, parts.price * is_unbuilt, constraints.projects).astype(float)


def _too_dear(evaluation: Evaluation) -> Mask:
    return _left_to_pay(evaluation) > evaluation.constraints.most_money.max() * (1 + TIE)


def _too_dear_by_then(evaluation: Evaluation) -> Mask:
    """The projects that only a phase before their first date could pay for."""
    constraints = evaluation.constraints
    is_dearer = _left_to_pay(evaluation) > constraints.largest_budget * (1 + TIE)
    return is_dearer & (constraints.earliest < constraints.phases) & ~_too_dear(evaluation)


def _too_late(evaluation: Evaluation) -> Mask:
    constraints = evaluation.constraints
    return (constraints.not_before >= constraints.phases) & ~_too_dear(evaluation)


def _waiting_as_scraps(evaluation: Evaluation) -> Mask:
    """The projects that follow all others as scraps, or that a phase with money held back."""
    constraints = evaluation.constraints
    phase = evaluation.programme.phase
    others_first = (constraints.is_affordable & ~constraints.lone).any() & (
        phase > constraints.earliest
    )
    forced = (evaluation.forced <= phase) & (phase < constraints.phases)
    waits = (constraints.lone & others_first) | evaluation.programme.waited
    return waits & ~(forced | _too_dear(evaluation) | _too_late(evaluation))


def _named(which: Mask, words: RuleTexts) -> str:
    return listing(
        (quoted(words.projects[at]) for at in np.flatnonzero(which).tolist()), _MOST_NAMED
    )


def note_empty_phases(evaluation: Evaluation, asked: int | None, notes: Notes) -> None:
    """Warn where the number of equal phases that was ``asked`` for could not all be filled."""
    constraints = evaluation.constraints
    phase = evaluation.programme.phase
    funded = phase < constraints.phases
    busy = len(np.unique(phase[funded]))
    if constraints.funding != "equal" or asked is None or busy >= asked:
        return
    cause = f"the dates, or {opt.min_piece}, leave nothing for the others"
    if constraints.projects < asked:
        cause = f"the plan has only {counted(constraints.projects, 'project')}, and none is split"
    notes.add(f"Only {busy} of the {asked} phases build anything, because {cause}.")
