"""How a programme was made and what it assumes, for a reader who has never seen geogrowth."""

from collections.abc import Iterator, Mapping
from typing import Any

from geogrowth._choices import asks_for_levels
from geogrowth.wording.caveats import trips_left_out
from geogrowth.wording.language import N_
from geogrowth.wording.messages import say
from geogrowth.wording.phrases import JUNCTIONS, Phrases
from geogrowth.wording.scores import Summary
from geogrowth.wording.statement import Outcome

_MADE_BY = {
    "schedule": N_(
        "A computer search put the projects into phases, so that the network is as useful as "
        "possible as early as possible, within the budgets and the rules that it was given. It "
        "finds a very good programme, but cannot prove that none is better."
    ),
    "revise": N_(
        "This revision starts from the programme as it stood. It keeps every rule and every change "
        "that was asked for, and delays as few promised projects as it can."
    ),
    "propose": N_(
        "A computer search chose the stressful streets and crossings that it helps most to make "
        "safe. It does not know whether there is room on a street: each project still needs a "
        "design."
    ),
}
WITHOUT_PEOPLE = N_("No figures on where people live were given, so junctions stand in for them.")
#: A smaller share of the trips that is left out is not told of.
_FEW_TRIPS = 0.01
_AFRESH = "schedule"
_AN_ORDER = N_(
    "The sections of the plan were put in an order, and that order was cut into phases. The "
    "figures show what the network does after each phase."
)


def how_made(command: str, options: Mapping[str, Any]) -> str:
    return say(_MADE_BY.get(_AFRESH if options.get("fresh") else command, _AN_ORDER))


def assumptions(
    outcome: Outcome, summary: Summary, options: Mapping[str, Any], words: Phrases
) -> Iterator[str]:
    if not words.has_costs:
        yield say("No costs were given, so every metre is taken to cost the same.")
    elif outcome.assumed_cost:
        yield say(
            "Of the cost, {part} is assumed from rates per metre, and is no estimate for the "
            "projects themselves.",
            part=words.money(outcome.assumed_cost),
        )
    else:
        yield say("Costs are those that the plan gives, without inflation.")
    if options.get("demand_label") == JUNCTIONS:
        yield say(WITHOUT_PEOPLE)
    elif "total_demand" not in summary:
        yield say("No figures on where people live were given, so all land counts alike.")
    if "made_up_trips" in summary:
        yield from trips(summary)
        if not asks_for_levels(options.get("stress")):
            yield say("The streets were rated without regard to crossings and one-way streets.")
    if "calm" in summary.get("goal", ()):
        yield say(
            "Where several projects make a calm route together, each one's reason tells of its "
            "trips. The tables count them once, for the project that completes the route."
        )
    if least := options.get("min_piece"):
        yield say(
            "A project waits until it is part of a piece of network of at least {least:distance}, "
            "unless a rule needs it sooner.",
            least=least,
        )
    if "baseline" in summary:
        yield say(
            "The existing schedule is the one that came with the plan. Both are judged at the ends "
            "of their phases, when the work is finished."
        )
    yield say("In tables, a figure may be rounded up or down so that its column adds up.")


def trips(summary: Summary) -> Iterator[str]:
    if summary["made_up_trips"]:
        yield say("The trips are modelled, not counted.")
    yield from trips_left_out(summary, _FEW_TRIPS)
    yield say(
        "A model chooses each trip's route. That shows in which areas riding gathers, but is no "
        "forecast of how many will ride on any one street."
    )
