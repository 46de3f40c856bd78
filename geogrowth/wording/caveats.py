"""What a result's figures leave out, where that is so much that its first sentences must say it."""

from collections.abc import Iterator

from geogrowth.wording.messages import say
from geogrowth.wording.numbers import to_whole_percent
from geogrowth.wording.scores import Summary

#: The streets may be too few if less than this share of a plan is joined to them,
_LITTLE_JOINED = 0.7
#: or if this share of the trips is left out.
_MANY_TRIPS = 0.3


def is_little(share: float) -> bool:
    return to_whole_percent(share) < _LITTLE_JOINED


def caveats(summary: Summary) -> Iterator[str]:
    if is_little(share := summary.get("joined_share", 1)):
        yield say(
            "Only {share:percent} of the plan lies along or between the streets that were given. "
            "What the rest does for riders is largely unknown, so it tends to come last.",
            share=share,
        )
    yield from trips_left_out(summary, _MANY_TRIPS)


def trips_left_out(summary: Summary, least: float) -> Iterator[str]:
    """A sentence if at ``least`` this share of the user's trips is in no figure."""
    if (share := summary.get("trips_left_out_share", 0)) >= least:
        yield say(
            "Of the trips that were given, {share:percent} are in no figure, as they begin or end "
            "beyond the streets, or are too short.",
            share=share,
        )
