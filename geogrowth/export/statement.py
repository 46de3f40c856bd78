"""What a result comes to, in a few plain sentences."""

import math
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import pandas as pd

from geogrowth.export.fields import has_own
from geogrowth.export.phrases import Phrases, counted, kilometres, rounded, set_against

#: Scores that differ by less than this share are said to be the same.
_SAME = 0.002


class Outcome(NamedTuple):
    """What the funded phases build, and the state before and after them."""

    links: pd.DataFrame  #: those that are new and funded
    before: dict[str, float]
    after: dict[str, float]
    until: int | None  #: the last year, if phases have dates


def outcome(layers: Mapping[str, pd.DataFrame], summary: Mapping[str, Any]) -> Outcome:
    links, phases = layers["links"], layers["phases"]
    if has_own(links, "funded"):
        links = links[links["funded"].to_numpy(bool)]
        phases = phases[phases["funded"].to_numpy(bool)] if "funded" in phases else phases
    new = links[links["step"].to_numpy() > 0]
    before, after = {}, {}
    for state, gain in (
        ("demand_reached", "demand_gain"),
        ("coverage_m2", "coverage_gain_m2"),
        ("directness", "directness_gain"),
    ):
        if has_own(links, gain):
            after[state] = float(links[state].iloc[-1]) if len(links) else 0.0
            before[state] = after[state] - float(new[gain].sum())
    if "low_stress_share_before" in summary:
        before["low_stress_share"] = summary["low_stress_share_before"]
        after["low_stress_share"] = [before["low_stress_share"], *phases["low_stress_share"]][-1]
    dated = has_own(new, "build_end") and len(new) and new["build_end"].notna().all()
    return Outcome(new, before, after, new["build_end"].max().year if dated else None)


def statement(
    layers: Mapping[str, pd.DataFrame], summary: Mapping[str, Any], words: Phrases
) -> list[str]:
    """The gain over the baseline or, without one, what is built and what it brings."""
    found = outcome(layers, summary)
    if "baseline" in summary:
        return _against_baseline(summary["baseline"], words)
    sentences = [_what_is_built(layers["links"], found, summary, words)]
    return sentences + list(_what_it_brings(found, summary, words) if len(found.links) else ())


def _what_is_built(
    links: pd.DataFrame, found: Outcome, summary: Mapping[str, Any], words: Phrases
) -> str:
    remaining, metres = links["length_m"][links["step"] > 0].sum(), found.links["length_m"].sum()
    if not len(found.links):
        return "The budget pays for nothing." if remaining else "Everything is already built."
    what = f"{kilometres(metres)} of the {kilometres(remaining)} still to build"
    if len(found.links) == (links["step"] > 0).sum():
        what = f"all {kilometres(metres)} still to build"
    if "funded_projects" in summary:
        what += f", in {counted(summary['funded_projects'], 'project')}"
    if "candidate_length_m" in summary:
        subject = f"The proposal is {kilometres(metres)} of protected route"
        what = f"in {counted(summary['funded_projects'], 'project')}"
    else:
        phases = counted(found.links["phase"].nunique(), "phase", spelt=True)
        subject = f"{f'By {found.until}' if found.until else f'In {phases}'}, the programme builds"
    cost = f", for {words.money(found.links['cost'].sum())}" if words.has_costs else ""
    return f"{subject} {what}{cost}."


def _what_it_brings(found: Outcome, summary: Mapping[str, Any], words: Phrases) -> Iterator[str]:
    before, after = found.before, found.after
    if "demand_reached" in after:
        more, total = after["demand_reached"] - before["demand_reached"], summary["total_demand"]
        yield (
            f"It brings {rounded(max(more, 0))} more {words.people} {words.near} of the network, "
            f"which then reaches {rounded(after['demand_reached'])} of all {rounded(total)} "
            f"({after['demand_reached'] / total:.0%})."
        )
    elif "coverage_m2" in after:
        more = after["coverage_m2"] - before["coverage_m2"]
        yield (
            f"It brings {rounded(max(more, 0) / 1e6)} km² more land {words.near} of the network, "
            f"which makes {rounded(after['coverage_m2'] / 1e6)} km² in all."
        )
    if "low_stress_share" in after:
        trips = "modelled trips" if summary["made_up_trips"] else "trips"
        yield (
            f"The share of {trips} that have a calm route goes from "
            f"{before['low_stress_share']:.0%} to {after['low_stress_share']:.0%}."
        )


def _against_baseline(gain: Mapping[str, Any], words: Phrases) -> list[str]:
    """From the summary's ``baseline``, which docs/output-format.md describes."""
    ours, theirs = gain["schedule"], gain["baseline"]
    key = "demand_reached" if "demand_reached" in ours else "coverage_m2"
    size, unit = (1, words.people) if key == "demand_reached" else (1e6, "km²")
    here, there = ours[key] / size, theirs[key] / size
    verdict = _verdict(here, there)
    difference, ours_said, theirs_said = set_against(here, there, whole=size == 1)
    theirs_said += "" if size == 1 else f" {unit}"
    if verdict:
        more = "more" if verdict > 0 else "fewer" if size == 1 else "less"
        amount = f"{more} {unit}" if size == 1 else f"{unit} {more} land"
        reach = f"{difference} {amount} {words.near} than the baseline"
    else:
        reach = f"no more {unit if size == 1 else 'land'} {words.near} than the baseline"
    same = f"For the same {words.spending(gain['spending'])}"
    if gain["year"] is not None:
        same += (
            f", which the baseline {'spends' if words.has_costs else 'builds'} by {gain['year']}"
        )
    first = f"{same}, this programme brings {reach}: {ours_said} against {theirs_said}."
    if "low_stress_share" in ours:
        here, there = ours["low_stress_share"], theirs["low_stress_share"]
        how = ("Fewer trips have", "No more trips have", "More trips have")[
            _verdict(here, there) + 1
        ]
        second = f"{how} a calm route: {here:.0%} against {there:.0%}."
    else:
        here, there = ours["directness"], theirs["directness"]
        how = ("less direct", "no more direct", "more direct")[_verdict(here, there) + 1]
        second = (
            f"Its routes are {how}: {here:.2f} against {there:.2f}, where 1 is a straight line."
        )
    return [first, _sooner(gain, words), second]


def _sooner(gain: Mapping[str, Any], words: Phrases) -> str:
    level = f"the baseline's {gain['end_year'] or 'final'} level of coverage"
    if gain["spending_to_match"] is None:
        return f"Within its budget it does not reach {level}."
    needed, whole, years = gain["spending_to_match"], gain["end_spending"], gain["years_gained"]
    if not needed:
        return "The baseline adds no coverage to what already stands."
    when = ""
    if years is not None:
        when = " in the same year"
        if years:
            when = (
                f" {counted(abs(years), 'year', spelt=True)} {'earlier' if years > 0 else 'later'}"
            )
    elif phases := gain["phases_gained"]:
        when = (
            f" {counted(abs(phases), 'phase', spelt=True)} {'earlier' if phases > 0 else 'later'}"
        )
    means = "money" if words.has_costs else "length"
    if _verdict(whole, needed) <= 0:
        return f"It reaches {level}{when}, but saves no {means}: it needs {words.spending(needed)}."
    return (
        f"It reaches {level}{when}, for {needed / whole:.0%} of the {means}: "
        f"{words.spending(needed)} instead of {words.spending(whole)}."
    )


def _verdict(ours: float, theirs: float) -> int:
    """1 if ours is higher, -1 if it is lower, and 0 if they are as good as equal."""
    return 0 if math.isclose(ours, theirs, rel_tol=_SAME) else 1 if ours > theirs else -1
