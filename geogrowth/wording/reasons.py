"""Reasons as codes with values, which results store and which are worded when they are shown."""

import json
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from geogrowth.wording import scores
from geogrowth.wording.language import ENGLISH, N_, speaking
from geogrowth.wording.messages import clauses, say
from geogrowth.wording.numbers import series
from geogrowth.wording.phrases import Phrases


class Reason(NamedTuple):
    code: str
    values: Mapping[str, Any] = {}
    #: False for one that only adds to another reason.
    stands_alone: bool = True
    #: What it counts for beside others, if that is not the project's own gain in its score.
    weight: float | None = None


#: The reasons that belong to no score. A stored code keeps its meaning and its values' names.
_MESSAGES = {
    "built_by_others": N_("built entirely by earlier projects"),
    "adds_length": N_("adds {length:distance} of route"),
    "already_served": N_("adds a route, but gains nothing by itself"),
    "scrap": N_("waits, as it would leave a piece of network under {least:whole} m"),
    "district_share": N_("needed for its district's share"),
    "waits_for": N_("waits for {project}"),
    "required_by": N_("required by {project}"),
    "dropped": N_("dropped"),
    "too_dear": N_("dearer than any phase's budget"),
    "too_dear_by_then": N_("dearer than the budget of any phase that it may be built in"),
    "fixed_for": N_("fixed for {first:when}"),
    "fixed_between": N_("fixed for {first:when} to {last:when}"),
    "due_by": N_("due by {last:when}"),
    "not_before": N_("not before {first:when}"),
    "shares_late_stretch": N_("not before {first:when}, as it shares a stretch with {project}"),
    "costs_vary": N_("each project's cost within ±{spread:percent}"),
    "buffer_varies": N_("the distance that counts as near within ±{spread:percent}"),
    "weights_vary": N_("the weights of people and trips within ±{spread:percent}"),
    "balance_varies": N_("the weight of reach against good routes within ±{spread:tenths}"),
    "goal_varies": N_("the weights of the aims within ±{spread:tenths}"),
}
#: The reasons that say why a project is unfunded.
_KEEPING_OUT = (
    "scrap",
    "waits_for",
    "dropped",
    "too_dear",
    "too_dear_by_then",
    "fixed_for",
    "fixed_between",
    "not_before",
    "shares_late_stretch",
)
_BETWEEN_CODES = ";"


def _messages() -> dict[str, str]:
    of_scores = (score.reasons.items() for score in scores.described())
    return _MESSAGES | {code: message for items in of_scores for code, message in items}


def worded(reasons: Iterable[Reason], words: Phrases | None = None) -> list[str]:
    """Each reason as a clause. Only those that speak of people need a result's ``words``."""
    messages = _messages()
    speak = say if words is None else words.say
    return [speak(messages[reason.code], **reason.values) for reason in reasons]


def stored(reasons: list[Reason]) -> tuple[str, str]:
    """The cells ``reason_code`` and ``reason_values``."""
    codes = _BETWEEN_CODES.join(reason.code for reason in reasons)
    return codes, json.dumps([reason.values for reason in reasons], ensure_ascii=False)


def reworded(codes: str, values: str, text: str, words: Phrases) -> str:
    """A stored reason in these words; or its stored ``text``, if its codes cannot be read."""
    try:
        pairs = zip(codes.split(_BETWEEN_CODES), json.loads(values), strict=True)
        return clauses(worded([Reason(*pair) for pair in pairs], words))
    except (AttributeError, LookupError, TypeError, ValueError):
        return text


def is_ours(project: Mapping[Any, Any], words: Phrases) -> bool:
    """Whether a project's reason is what its codes give in these words, and not a user's text."""
    text = project["reason"]
    cells = project["reason_code"], project["reason_values"], text
    with speaking(ENGLISH):
        in_english = reworded(*cells, words)
    return text in ("", in_english, reworded(*cells, words))


def why_unfunded(codes: str | None, reason: str) -> str:
    """An unfunded project's reason, which begins with what keeps it out."""
    if str(codes).partition(_BETWEEN_CODES)[0] in _KEEPING_OUT:
        return reason
    return say("other projects come first within the budget; {reason}", reason=reason)


def what_varies(ranges: Iterable[Reason]) -> str:
    """How variants differ from their schedule."""
    return series(worded(ranges))
