"""What a revision says of its changes, and the columns in which a programme is edited."""

import json
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from geogrowth.wording.language import N_
from geogrowth.wording.messages import clauses, say, say_n
from geogrowth.wording.phrases import Phrases
from geogrowth.wording.scores import ScoreWords, State

#: A project's status. The last is that of one whose lines a redrawn plan no longer has.
PLANNED = "planned"
BUILT = "built"
DROPPED = "dropped"
REMOVED = "removed"
STATUSES = (PLANNED, BUILT, DROPPED)
#: The columns of an edit, beside ``id``.
EDITABLE = ("name", "status", "year", "cost", "not_before", "deadline", "requires")
#: The heading of ``year`` where phases have no dates.
PHASE_NUMBER = N_("Phase number")
#: The hidden sheet in which a workbook keeps its projects as they were written.
ORIGINAL_SHEET = "geogrowth"

#: The kinds of change, each with its label. Of several, a project has the first.
DROPS_OUT = "drops out"
COMES_IN = "comes in"
LATER = "later"
EARLIER = "earlier"
COST = "cost"
KINDS = {
    DROPS_OUT: N_("Drops out"),
    COMES_IN: N_("Comes in"),
    LATER: N_("Later"),
    EARLIER: N_("Earlier"),
    COST: N_("Other cost"),
}
_MOVES = {
    DROPS_OUT: N_("taken out of the programme"),
    COMES_IN: N_("brought into {when:when}"),
    LATER: N_("moved to {when:when}"),
    EARLIER: N_("brought forward to {when:when}"),
}
#: A stored code keeps its meaning and its values' names.
_CAUSES = {
    "asked": N_("{move}, as asked"),
    "put_off": N_("{move}, as it is put off to {first:when}"),
    "overdue": N_("{move}, as it was due in {due:when} and is not built"),
    "not_before": N_("{move}, as it may not be built before {first:when}"),
    "due_by": N_("{move}, as it is due by {last:when}"),
    "waits_for": N_("{move}, as it requires {project}"),
    "required_by": N_("{move}, as {project} requires it"),
    "makes_room": N_("{move} to make room for {project}"),
    "dearer": N_("{move}, as its cost has risen"),
    "less_money": N_("{move}, as there is less money for {short:when}"),
    "ends_sooner": N_("{move}, as the programme now ends sooner"),
    "scrap": N_("{move}, as it would be a piece of network too short to ride"),
    "lengthens": N_("{move}, so that no piece of network is too short to ride"),
    "district_share": N_("{move}, so that each district gets its share"),
    "fits": N_("{move}, so that other projects fit their years"),
    "free_money": N_("{move} with money that is left over"),
    "removed": N_("{move}, as the plan no longer has it"),
    "fresh": N_("{move} by planning afresh"),
}
_GIVES_WAY = N_("{move}, so that {project} can take its place")
_COSTS = {
    "cost_asked": N_("costs {after} instead of {before}, as asked"),
    "cost_redrawn": N_("comes to {after} instead of {before} in the redrawn plan"),
    "cost_shared": N_("pays for {after} instead of {before}, as it shares a stretch with others"),
}
#: Smaller changes of the objective are not told.
_NOTICEABLE = 0.0005


def cause_in_words(kind: str, codes: str, values: str, words: Phrases) -> str:
    """From the cells ``change``, ``cause_code`` and ``cause_values``."""
    said = []
    for code, own in zip(codes.split(";"), json.loads(values), strict=True):
        if code in _COSTS:
            amounts = {name: words.spending(amount) for name, amount in own.items()}
            said.append(say(_COSTS[code], **amounts))
        else:
            message = _GIVES_WAY if (kind, code) == (EARLIER, "makes_room") else _CAUSES[code]
            said.append(say(message, move=say(_MOVES[kind], **own), **own))
    return clauses(said)


def sentences(
    revision: Mapping[str, Any], scores: Sequence[ScoreWords], after: State, words: Phrases
) -> Iterator[str]:
    """From the summary's ``revision``: the count, the effect, and the price of stability."""
    yield _count(revision["changes"])
    if built := revision["built"]:
        yield say_n(
            "{count:whole} project is now built.", "{count:whole} projects are now built.", built
        )
    if new := revision["new"]:
        yield say_n(
            "The plan has {count:whole} new project.",
            "The plan has {count:whole} new projects.",
            new,
        )
    if renamed := revision["renamed"]:
        yield say_n(
            "{count:whole} project has a new name.",
            "{count:whole} projects have new names.",
            renamed,
        )
    if any(revision["changes"].values()):
        yield from _effects(revision, scores, after, words)
    if fresh := revision["fresh"]:
        yield say_n(
            "Planning afresh would do at least {gain:about}% more for its aims, but would move "
            "{count:whole} project.",
            "Planning afresh would do at least {gain:about}% more for its aims, but would move "
            "about {count:whole} projects.",
            fresh["moved"],
            gain=100 * fresh["gain"],
        )


def _count(counts: Mapping[str, int]) -> str:
    parts = {
        LATER: say_n("{count:whole} is later", "{count:whole} are later", counts[LATER]),
        EARLIER: say_n("{count:whole} is earlier", "{count:whole} are earlier", counts[EARLIER]),
        COMES_IN: say_n("{count:whole} comes in", "{count:whole} come in", counts[COMES_IN]),
        DROPS_OUT: say_n("{count:whole} drops out", "{count:whole} drop out", counts[DROPS_OUT]),
        COST: say_n(
            "{count:whole} changes only in cost", "{count:whole} change only in cost", counts[COST]
        ),
    }
    if not any(counts.values()):
        return say("No project moves in this revision.")
    return say_n(
        "This revision changes {count:whole} project: {parts:list}.",
        "This revision changes {count:whole} projects: {parts:list}.",
        sum(counts.values()),
        parts=[part for kind, part in parts.items() if counts[kind]],
    )


def _effects(
    revision: Mapping[str, Any], scores: Sequence[ScoreWords], after: State, words: Phrases
) -> Iterator[str]:
    before = revision["state_before"]
    for column in (score.headline(after, words) for score in scores):
        if column.key in before:
            now = column.text(after[column.key])
            then = column.text(before[column.key])
            message = N_("“{score}” ends at {now}, against {then} before the revision.")
            if now == then:
                message = N_("“{score}” ends at {now}, as before the revision.")
            yield say(message, score=column.heading, now=now, then=then)
    if abs(change := revision["objective_change"] or 0) >= _NOTICEABLE:
        message = N_("Over all the phases, it does {share:tenths}% more for its aims.")
        if change < 0:
            message = N_("Over all the phases, it does {share:tenths}% less for its aims.")
        yield say(message, share=100 * abs(change))
