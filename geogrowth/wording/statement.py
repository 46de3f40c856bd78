"""What a result comes to, in a few plain sentences."""

from collections.abc import Sequence
from typing import NamedTuple

from geogrowth.wording import access, changes
from geogrowth.wording.against_baseline import against_baseline
from geogrowth.wording.caveats import caveats
from geogrowth.wording.language import N_
from geogrowth.wording.messages import say, say_n
from geogrowth.wording.phrases import Phrases
from geogrowth.wording.scores import ScoreWords, State, Summary, each_headline_once


class Outcome(NamedTuple):
    """What the funded phases build, and the state before and after them."""

    length: float
    remaining: float  #: the metres that were still to build
    cost: float
    assumed_cost: float
    phases: int
    until: int | None  #: the last year, if phases have dates
    before: State
    after: State

    @property
    def builds_all(self) -> bool:
        return self.length >= self.remaining


def statement(
    outcome: Outcome, scores: Sequence[ScoreWords], summary: Summary, words: Phrases
) -> list[str]:
    """Any changes; then the gain over the baseline or else what is built, and what it brings."""
    scores = each_headline_once(scores, outcome.after, words)
    programme = _of_programme(outcome, scores, summary, words)
    programme += _range_in_variants(outcome, scores[0], summary, words)
    programme += caveats(summary)
    if "revision" not in summary:
        return programme
    return [*changes.sentences(summary["revision"], scores, outcome.after, words), *programme]


def what_it_brings(
    outcome: Outcome, scores: Sequence[ScoreWords], summary: Summary, words: Phrases
) -> list[str]:
    """What is built, and its gain over today in each score and for rides to the nearest places."""
    if not outcome.remaining:
        return [say("Everything is already built.")]
    if not outcome.length:
        return [say("The budget pays for nothing.")]
    leading, *others = (
        score.brings(outcome.before, outcome.after, words, summary)
        for score in each_headline_once(scores, outcome.after, words)
    )
    gains = [leading, *access.sentences(summary, words.people), *others]
    return [_what_is_built(outcome, summary, words), *filter(None, gains)]


def _of_programme(
    outcome: Outcome, scores: Sequence[ScoreWords], summary: Summary, words: Phrases
) -> list[str]:
    if "baseline" in summary:
        sentences = against_baseline(summary["baseline"], scores, words)
        if outcome.assumed_cost:
            cost = words.cost(outcome.cost, outcome.assumed_cost)
            sentences.append(say("The whole programme costs {cost}.", cost=cost))
        return [*sentences, *access.sentences(summary, words.people)]
    return what_it_brings(outcome, scores, summary, words)


def _range_in_variants(
    outcome: Outcome, score: ScoreWords, summary: Summary, words: Phrases
) -> list[str]:
    """How far the gain that the first sentences tell of differs between the variants."""
    variants = summary.get("variants", {})
    column = score.headline(outcome.after, words)
    if column.key not in variants.get("states", ()):
        return []
    message = N_("Under other assumptions, the gain in “{score}” lies between {least} and {most}.")
    start = outcome.before
    if "baseline" in summary:
        message = N_(
            "Under other assumptions, the difference from the existing schedule in “{score}” lies "
            "between {least} and {most}."
        )
        start = summary["baseline"]["baseline"]
    least, most = (
        column.difference(state, start[column.key]) for state in variants["states"][column.key]
    )
    if least == most:
        return [say("That gain stays the same under other assumptions.")]
    return [say(message, score=column.heading, least=least, most=most)]


def _what_is_built(outcome: Outcome, summary: Summary, words: Phrases) -> str:
    work = _work(outcome, summary)
    if words.has_costs:
        cost = words.cost(outcome.cost, outcome.assumed_cost)
        work = say("{work}, for {cost}", work=work, cost=cost)
    if "candidate_length_m" in summary:
        return say("The proposal is {work}.", work=work)
    if outcome.until:
        return say("By {year}, the programme builds {work}.", year=outcome.until, work=work)
    return say_n(
        "In {count:spelt} phase, the programme builds {work}.",
        "In {count:spelt} phases, the programme builds {work}.",
        outcome.phases,
        work=work,
    )


def _work(outcome: Outcome, summary: Summary) -> str:
    """How much is built, and in how many projects."""
    projects = summary.get("funded_projects")
    if "candidate_length_m" in summary:
        return say_n(
            "{length:distance} of protected route in {count:whole} project",
            "{length:distance} of protected route in {count:whole} projects",
            summary["funded_projects"],
            length=outcome.length,
        )
    if outcome.builds_all:
        length = say("all {length:distance} still to build", length=outcome.length)
    else:
        length = say(
            "{length:distance} of the {remaining:distance} still to build",
            length=outcome.length,
            remaining=outcome.remaining,
        )
    if projects is None:
        return length
    return say_n(
        "{length}, in {count:whole} project",
        "{length}, in {count:whole} projects",
        projects,
        length=length,
    )
