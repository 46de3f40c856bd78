"""What an assessment of the streets says."""

from collections.abc import Iterator, Mapping
from typing import Any

from geogrowth.wording import access
from geogrowth.wording.caveats import caveats
from geogrowth.wording.language import N_
from geogrowth.wording.messages import say, say_n

TITLE = N_("Where people can ride calmly")
_LEVELS = {
    1: N_("1: fit for children"),
    2: N_("2: fit for most adults"),
    3: N_("3: for confident riders"),
    4: N_("4: for the fearless"),
}
LEVELS = tuple(_LEVELS)


def level_label(level: int) -> str:
    return say(_LEVELS[level])


def hard_crossing_count(summary: Mapping[str, Any]) -> int:
    return sum(summary["crossings"][str(level)] for level in LEVELS[summary["calm_level"] :])


def sentences(summary: Mapping[str, Any]) -> Iterator[str]:
    trips = N_("{share:percent} of the trips have a calm route.")
    if summary["made_up_trips"]:
        trips = N_("{share:percent} of modelled trips have a calm route.")
    if not (summary["made_up_trips"] and "access" in summary):  # else the next say the same
        yield say(trips, share=summary["low_stress_share"])
    yield from access.sentences(summary, say("people"))
    yield from caveats(summary)
    yield say(
        "Of {length:distance} of streets and paths, {share:percent} are calm.",
        length=summary["length_m"],
        share=summary["calm_m"] / summary["length_m"],
    )
    if summary["islands"] > 1:
        yield say(
            "The calm ones form {count:whole} separate islands, and the largest has "
            "{share:percent} of their length.",
            count=summary["islands"],
            share=summary["largest_island_m"] / summary["calm_m"],
        )
    if hard := hard_crossing_count(summary):
        yield say_n(
            "{count:whole} junction is stressful to cross.",
            "{count:whole} junctions are stressful to cross.",
            hard,
        )
    shares = {
        fact: sum(metres.values()) / summary["length_m"]
        for fact, metres in summary["assumed_m"].items()
    }
    if any(shares.values()):
        yield say(
            "The speed limit is assumed on {speed:percent} of the length, the lanes on "
            "{lanes:percent} and the traffic on {traffic:percent}.",
            **shares,
        )


def method(summary: Mapping[str, Any]) -> str:
    return say(
        "Each street has a level of traffic stress, from its speed limit, lanes, traffic and cycle "
        "facility. Up to level {level} it counts as calm. A calm route keeps to calm streets and "
        "crossings, obeys one-way rules, and is at most a quarter longer than the shortest. "
        "Widths, parking and slopes are left out.",
        level=summary["calm_level"],
    )
