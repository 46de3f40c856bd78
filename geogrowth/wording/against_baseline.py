"""What a schedule gains over its baseline, in sentences.

They are made from the summary's ``baseline``, which docs/output-format.md describes. The first
score leads. Each verdict is taken from the figures as they are written, so that no reader's
subtraction disagrees with it.
"""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from geogrowth.wording import numbers
from geogrowth.wording.language import N_
from geogrowth.wording.messages import say, say_n
from geogrowth.wording.phrases import Phrases
from geogrowth.wording.scores import ScoreWords

Gain = Mapping[str, Any]

#: A pace of spending within this of a whole multiple is called that multiple.
_ROUND_PACE = 0.05


def against_baseline(gain: Gain, scores: Sequence[ScoreWords], words: Phrases) -> list[str]:
    leading, *others = scores
    ours = gain["schedule"]
    theirs = gain["baseline"]
    by_date = gain.get("by_date")
    outcome = leading.compared_first(ours, theirs, words)
    if by_date is None:
        reach = [_for_money(gain, outcome, words)]
    elif by_date["schedule"] == ours:
        reach = [_for_money_by_then(gain, outcome, words)]
    elif _our_spending(gain):
        reach = [_for_money(gain, outcome, words), _on_the_date(gain, leading, words)]
    else:  # our first phase alone spends more, so only the date can be compared
        reach = [_on_the_date(gain, leading, words)]
        ours = by_date["schedule"]
    if any(score.name == "coverage" for score in scores):
        reach.append(_sooner(gain, words))
    return [*reach, *(each.compared(ours, theirs, words) for each in others)]


def _our_spending(gain: Gain) -> float:
    return float(gain.get("schedule_spending", gain["spending"]))


def _date(gain: Gain) -> str:
    by_date = gain["by_date"]
    return str(by_date["year"] or say("phase {number}", number=by_date["phase"]))


def _for_money(gain: Gain, outcome: str, words: Phrases) -> str:
    ours = words.spending(_our_spending(gain))
    theirs = words.spending(gain["spending"])
    if ours == theirs:
        undated = (N_("For the same {theirs}, {outcome}."),) * 2
        dated = (
            N_("For the same {theirs}, which the existing schedule builds by {year}, {outcome}."),
            N_("For the same {theirs}, which the existing schedule spends by {year}, {outcome}."),
        )
    else:
        undated = (
            N_("For {ours} where the existing schedule builds {theirs}, {outcome}."),
            N_("For {ours} where the existing schedule spends {theirs}, {outcome}."),
        )
        dated = (
            N_("For {ours} where the existing schedule builds {theirs} by {year}, {outcome}."),
            N_("For {ours} where the existing schedule spends {theirs} by {year}, {outcome}."),
        )
    of_length, of_money = dated if gain["year"] else undated
    message = of_money if words.has_costs else of_length
    return say(message, ours=ours, theirs=theirs, year=gain["year"], outcome=outcome)


def _for_money_by_then(gain: Gain, outcome: str, words: Phrases) -> str:
    ours = words.spending(_our_spending(gain))
    theirs = words.spending(gain["spending"])
    if ours == theirs:
        message = N_("By the end of {date}, and for the same {theirs}, {outcome}.")
    elif words.has_costs:
        message = N_(
            "By the end of {date}, and for {ours} where the existing schedule spends {theirs}, "
            "{outcome}."
        )
    else:
        message = N_(
            "By the end of {date}, and for {ours} where the existing schedule builds {theirs}, "
            "{outcome}."
        )
    return say(message, date=_date(gain), ours=ours, theirs=theirs, outcome=outcome)


def _on_the_date(gain: Gain, score: ScoreWords, words: Phrases) -> str:
    """How the two stand on one date, and how much of any lead is from money alone."""
    then = gain["by_date"]["schedule"]
    theirs = gain["baseline"]
    spent = gain["by_date"]["schedule_spending"]
    has_bought_more = spent > gain["spending"] and score.lead(then, gain["schedule"], words) > 0
    if not has_bought_more or score.lead(then, theirs, words) <= 0:
        message = N_("By then it has built {ours} against {theirs}.")
        if words.has_costs:
            message = N_("By then it has spent {ours} against {theirs}.")
    elif score.lead(gain["schedule"], theirs, words) > 0:
        message = N_(
            "That is partly from money that is spent {faster}: {ours} against {theirs} by then."
        )
    elif math.isclose(_our_spending(gain), gain["spending"], rel_tol=_ROUND_PACE):
        message = N_(
            "That is no gain from the order, but only from money that is spent {faster}: {ours} "
            "against {theirs} by then."
        )
    else:
        message = N_("That is with money that is spent {faster}: {ours} against {theirs} by then.")
    outcome = score.compared_first(then, theirs, words)
    standing = say("By the end of {date}, {outcome}.", date=_date(gain), outcome=outcome)
    cause = say(
        message,
        faster=_faster(spent, gain["spending"]),
        ours=words.spending(spent),
        theirs=words.spending(gain["spending"]),
    )
    return f"{standing} {cause}"


def _faster(ours: float, theirs: float) -> str:
    times = round(ours / theirs) if theirs else 0
    if times < 2 or abs(ours / theirs - times) > _ROUND_PACE:
        return say("faster")
    return say("twice as fast") if times == 2 else say("{count} times as fast", count=times)


def _sooner(gain: Gain, words: Phrases) -> str:
    """When, and for how much, the schedule has the baseline's final coverage."""
    level = say("the existing schedule's final level of coverage")
    if gain["end_year"]:
        level = say("the existing schedule's {year} level of coverage", year=gain["end_year"])
    if gain["spending_to_match"] is None:
        return say("Within its budget it does not reach {level}.", level=level)
    if not gain["spending_to_match"]:
        return say("The existing schedule adds no coverage to what already stands.")
    price = _price(gain["spending_to_match"], gain["end_spending"], words)
    years = gain["years_gained"]
    by_order = gain.get("years_by_order", years)
    if years is not None and years > 0 >= by_order:
        return say(
            "It reaches {level} in {year}, {price}. That lead is only from more or earlier money.",
            level=level,
            year=gain["end_year"] - years,
            price=price,
        )
    if (when := _lead(years, gain["phases_gained"])) is None:
        return say("It reaches {level}, {price}.", level=level, price=price)
    sentence = say("It reaches {level} {when}, {price}.", level=level, when=when, price=price)
    if years is None or years <= max(by_order, 0):
        return sentence
    cause = say_n(
        "Of that lead, {count:spelt} year is only from more or earlier money.",
        "Of that lead, {count:spelt} years are only from more or earlier money.",
        years - by_order,
    )
    return f"{sentence} {cause}"


def _price(needed: float, theirs: float, words: Phrases) -> str:
    values = {"ours": words.spending(needed), "theirs": words.spending(theirs)}
    share = min(needed / theirs, 1.0) if theirs else 1.0
    if values["ours"] == values["theirs"] or numbers.percent(share) == numbers.percent(1):
        if words.has_costs:
            return say("but saves no money: it needs {ours}", **values)
        return say("but saves no length: it needs {ours}", **values)
    if words.has_costs:
        message = N_("for {share:percent} of the money: {ours} instead of {theirs}")
    else:
        message = N_("for {share:percent} of the length: {ours} instead of {theirs}")
    return say(message, share=share, **values)


def _lead(years: int | None, phases: int | None) -> str | None:
    """How much earlier or later: in years, or else in phases. None if there is nothing to say."""
    if years == 0:
        return say("in the same year")
    if years is not None and years > 0:
        return say_n("{count:spelt} year earlier", "{count:spelt} years earlier", years)
    if years is not None:
        return say_n("{count:spelt} year later", "{count:spelt} years later", -years)
    if not phases:
        return None
    if phases > 0:
        return say_n("{count:spelt} phase earlier", "{count:spelt} phases earlier", phases)
    return say_n("{count:spelt} phase later", "{count:spelt} phases later", -phases)
