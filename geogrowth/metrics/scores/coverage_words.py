"""How coverage is spoken of: in people where there is demand, and otherwise in land."""

from collections.abc import Collection
from typing import Any

from geogrowth.wording.columns import Column, ShownColumn, Unit
from geogrowth.wording.language import N_
from geogrowth.wording.numbers import AREA_DECIMALS
from geogrowth.wording.phrases import Phrases
from geogrowth.wording.scores import ScoreWords, State, Summary
from geogrowth.wording.tables import BRIEF, FULL


class CoverageWords(ScoreWords):
    name = "coverage"
    label = N_("Coverage")
    colour = "#0072b2"
    explanation = N_(
        "is the land within {buffer:whole} m of what is built, as a share of what the finished "
        "plan reaches."
    )
    columns = (
        Column(
            "coverage_gain_m2",
            N_("Land newly reached"),
            AREA_DECIMALS,
            Unit.KM2,
            projects=BRIEF,
            unless=("demand_gain", "calm_gain"),
            essential=True,
        ),
        Column(
            "coverage_m2",
            N_("Land reached"),
            AREA_DECIMALS,
            Unit.KM2,
            phases=BRIEF,
            unless=("demand_reached", "calm"),
            essential=True,
            state="link",
            gain="coverage_gain_m2",
        ),
        Column("coverage", label, "%", state="link"),
        Column(
            "demand_gain",
            N_("{People} newly reached"),
            phases=FULL,
            projects=BRIEF,
            districts=BRIEF,
            unless=("calm_gain",),
            essential=True,
        ),
        Column(
            "demand_reached",
            N_("{People} reached"),
            phases=BRIEF,
            unless=("calm",),
            essential=True,
            state="link",
            gain="demand_gain",
        ),
        Column("demand_share", N_("Of all {people}"), "%", phases=BRIEF, essential=True),
    )
    reasons = {  # noqa: RUF012
        "reaches_land": N_("brings {area:km2} km² within {buffer:whole} m"),
        "reaches_people": N_("brings {count:whole} {people} within {buffer:whole} m"),
        "reaches_one": N_("brings one of the {people} within {buffer:whole} m"),
    }

    def headline(self, state: Collection[str], words: Phrases) -> ShownColumn:
        key = "demand_reached" if "demand_reached" in state else "coverage_m2"
        return self.column(key).shown(words)

    def chart(self, state: Collection[str], words: Phrases) -> ShownColumn:
        title = words.say("Land within {buffer:whole} m (km²)")
        if "demand_reached" in state:
            title = words.say("{People} within {buffer:whole} m")
        return self.headline(state, words)._replace(heading=title)

    def derived(self, table: Any, summary: Summary) -> dict[str, Any]:
        if "total_demand" not in summary or "demand_reached" not in table:
            return {}
        return {"demand_share": table["demand_reached"] / summary["total_demand"]}

    def curve(self, table: Any, summary: Summary) -> Any:
        return self.derived(table, summary).get("demand_share", table["coverage"])

    def explained(self, words: Phrases, summary: Summary) -> str:
        if "total_demand" not in summary:
            return words.say(self.explanation)
        return words.say(
            "is the {people} within {buffer:whole} m of what is built, as a share of {everyone}.",
            everyone=words.everyone(summary["total_demand"]),
        )

    def key_figure(self, after: State, words: Phrases, summary: Summary) -> tuple[str, str] | None:
        if (reached := after.get("demand_reached")) is None:
            if "calm" in after:
                return None
            land = {"share": after["coverage"], "area": after["coverage_m2"]}
            return words.say(self.label), words.say("{share:percent} ({area:km2} km²)", **land)
        share = reached / summary["total_demand"]
        figure = words.say("{count:whole} ({share:percent})", count=reached, share=share)
        return self.headline(after, words).heading, figure

    def brings(self, before: State, after: State, words: Phrases, summary: Summary) -> str:
        headline = self.headline(after, words)
        if not headline.figure(before[headline.key]):
            return self._brings_from_nothing(after, words, summary)
        if "demand_reached" not in after:
            return words.say(
                "It brings {more:km2} km² more land within {buffer:whole} m of the network, which "
                "makes {area:km2} km² in all.",
                more=after["coverage_m2"] - before["coverage_m2"],
                area=after["coverage_m2"],
            )
        return words.say(
            "It brings {more:whole} more {people} within {buffer:whole} m of the network, which "
            "then reaches {count:whole} of {everyone} ({share:percent}).",
            more=after["demand_reached"] - before["demand_reached"],
            count=after["demand_reached"],
            everyone=words.everyone(summary["total_demand"]),
            share=after["demand_reached"] / summary["total_demand"],
        )

    @staticmethod
    def _brings_from_nothing(after: State, words: Phrases, summary: Summary) -> str:
        if "demand_reached" not in after:
            message = N_("It brings {area:km2} km² of land within {buffer:whole} m of the network.")
            return words.say(message, area=after["coverage_m2"])
        return words.say(
            "It brings {count:whole} {people} within {buffer:whole} m of the network: "
            "{share:percent} of {everyone}.",
            count=after["demand_reached"],
            everyone=words.everyone(summary["total_demand"]),
            share=after["demand_reached"] / summary["total_demand"],
        )

    def compared(self, ours: State, theirs: State, words: Phrases) -> str:
        return words.say("For that, {outcome}.", outcome=self.compared_first(ours, theirs, words))

    def compared_first(self, ours: State, theirs: State, words: Phrases) -> str:
        key = self.headline(ours, words).key
        lead = self.lead(ours, theirs, words)
        less, same, more = _AGAINST_BASELINE[key]
        message = more if lead > 0 else less if lead < 0 else same
        return words.say(message, lead=abs(lead), ours=ours[key], theirs=theirs[key])


_AGAINST_BASELINE = {
    "demand_reached": (
        N_(
            "this programme brings {lead:whole} fewer {people} within {buffer:whole} m than the "
            "existing schedule: {ours:whole} against {theirs:whole}"
        ),
        N_(
            "this programme brings no more {people} within {buffer:whole} m than the existing "
            "schedule: "
            "{ours:whole} against {theirs:whole}"
        ),
        N_(
            "this programme brings {lead:whole} more {people} within {buffer:whole} m than the "
            "existing schedule: {ours:whole} against {theirs:whole}"
        ),
    ),
    "coverage_m2": (
        N_(
            "this programme brings {lead:km2} km² less land within {buffer:whole} m than the "
            "existing schedule: {ours:km2} against {theirs:km2} km²"
        ),
        N_(
            "this programme brings no more land within {buffer:whole} m than the existing "
            "schedule: "
            "{ours:km2} against {theirs:km2} km²"
        ),
        N_(
            "this programme brings {lead:km2} km² more land within {buffer:whole} m than the "
            "existing schedule: {ours:km2} against {theirs:km2} km²"
        ),
    ),
}
