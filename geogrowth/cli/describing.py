"""A result in words and tables, for the terminal."""

import textwrap
from collections.abc import Iterator, Sequence
from typing import Any

import pandas as pd

from geogrowth.export.documents import totals
from geogrowth.export.documents.briefing import Briefing
from geogrowth.results.comparison import Comparison
from geogrowth.results.growth import Growth
from geogrowth.results.run_statistics import measures_in
from geogrowth.results.scheduled import Schedule
from geogrowth.wording.columns import Detail, ShownColumn
from geogrowth.wording.language import N_
from geogrowth.wording.messages import say, say_n
from geogrowth.wording.numbers import METRES_PER_KM, SCORE_DECIMALS, decimal, distance
from geogrowth.wording.phrases import Phrases
from geogrowth.wording.scores import DESCRIPTIONS
from geogrowth.wording.settings import value_in_words
from geogrowth.wording.tables import columns_for, declared

_LISTED_PROJECTS = 8
_MOST_ROWS = 30
_NARROWEST = 8


def size_line(summary: dict[str, Any]) -> str:
    return say_n(
        "{links:whole} links, {nodes:whole} nodes, {km:tenths} km in {count:whole} part",
        "{links:whole} links, {nodes:whole} nodes, {km:tenths} km in {count:whole} parts",
        summary["components"],
        links=summary["links"],
        nodes=summary["nodes"],
        km=summary["length_m"] / METRES_PER_KM,
    )


def describe(growth: Growth, briefing: Briefing) -> str:
    """The plain sentences first, then the tables, and last the figures of the method."""
    blocks = [
        "\n".join(lines)
        for lines in (briefing.sentences, change_lines(briefing), phase_lines(briefing))
    ]
    if isinstance(growth, Schedule):
        blocks.append(
            _first_projects(growth.projects, briefing.words) if growth.changes is None else ""
        )
        if briefing.districts is not None:
            columns = columns_for(briefing.districts, "districts", Detail.BRIEF, briefing.words)
            blocks.append(
                "\n".join(table_lines(totals.rounded(briefing.districts, briefing.words), columns))
            )
    if growth.front is not None:
        names = {f"raw_auc_{name}": f"{name} AUC" for name in measures_in(growth.summary)}
        shown = growth.front[["solution", "balance", *names, "chosen"]].rename(columns=names)
        blocks.append(shown.to_string(index=False, float_format="{:.3f}".format))
    blocks.append("\n".join(_method(growth.summary)))
    return "\n\n".join(filter(None, blocks))


def _method(summary: dict[str, Any]) -> Iterator[str]:
    yield size_line(summary)
    yield _objective(summary) if "funded_projects" in summary else _aucs(summary)
    if "coverage_bound" in summary and "coverage" in summary.get("goal", ["coverage"]):
        yield say(
            "It gains {gained:tenths}% of the missing coverage on average; no schedule on these "
            "terms could gain over {bound:tenths}%.",
            gained=100 * summary["coverage_gained"],
            bound=100 * summary["coverage_bound"],
        )
    if "start_objective" in summary:
        yield say(
            "The search took the objective from {start} to {end}.",
            start=decimal(summary["start_objective"], SCORE_DECIMALS + 1),
            end=decimal(summary["objective"], SCORE_DECIMALS + 1),
        )
    if "felt_km_before" in summary:
        yield say(
            "The whole plan takes the felt distance from {before:whole} to {after:whole} km.",
            before=summary["felt_km_before"],
            after=summary["felt_km_after"],
        )
    if "joined_share" in summary:
        share = summary["joined_share"]
        yield say("{share:percent} of the plan is joined to the streets.", share=share)


def _objective(summary: dict[str, Any]) -> str:
    message = N_(
        "Objective {objective}, buffer {buffer} m; corridors are about {length:whole} m long."
    )
    # A proposal builds only the parts of its corridors that riders need.
    if summary["project_length_m"] is None or "candidate_length_m" in summary:
        message = N_("Objective {objective}, buffer {buffer} m.")
    return say(
        message,
        objective=decimal(summary["objective"], SCORE_DECIMALS),
        buffer=value_in_words(summary["buffer_m"]),
        length=summary["project_length_m"],
    )


def _aucs(summary: dict[str, Any]) -> str:
    aucs = {}
    for name in measures_in(summary):
        auc = summary[f"raw_auc_{name}"]
        aucs[name] = say("undefined") if auc is None else decimal(auc, SCORE_DECIMALS)
    if not summary["exact"]:
        aucs["directness"] = say(
            "{auc} ± {error} (from {sample} origins)",
            auc=aucs["directness"],
            error=decimal(summary["standard_error"], SCORE_DECIMALS),
            sample=summary["sample"],
        )
    named = [
        say("of {score} {auc}", score=say(DESCRIPTIONS[name].label).lower(), auc=auc)
        for name, auc in aucs.items()
    ]
    return say(
        "{strategy}, buffer {buffer} m: AUC {aucs}",
        strategy=summary["strategy"],
        buffer=value_in_words(summary["buffer_m"]),
        aucs=", ".join(named),
    )


def table_lines(table: pd.DataFrame, columns: Sequence[ShownColumn]) -> list[str]:
    """A table as the documents have it, under headings of several short lines."""
    shown = table.iloc[:_MOST_ROWS]
    texts = [
        _padded(column, [column.text(cell) for cell in shown[column.key]]) for column in columns
    ]
    height = max(map(len, texts))
    texts = [[" " * len(column[0])] * (height - len(column)) + column for column in texts]
    lines = ["  ".join(cells).rstrip() for cells in zip(*texts, strict=True)]
    if more := len(table) - len(shown):
        lines.append(say("and {count:whole} more", count=more))
    return lines


def _padded(column: ShownColumn, cells: list[str]) -> list[str]:
    """The lines of the heading and then the cells, all of one width."""
    width = max(map(len, [*cells, *column.heading.split()]))
    heading = textwrap.wrap(column.heading, max(width, _NARROWEST))
    width = max(width, *map(len, heading))
    pad = str.ljust if column.is_text else str.rjust
    return [pad(text, width) for text in (*heading, *cells)]


def phase_lines(briefing: Briefing) -> list[str]:
    """The table of phases, with short labels."""
    phases = briefing.printed_phases.copy()
    phases["label"] = list(map(_short_label, phases.to_dict("records")))
    if "build_start" in phases:
        phases["begins"] = [style.period or None for style in briefing.styles]
    columns = columns_for(phases, "phases", Detail.BRIEF, briefing.words)
    for at, column in enumerate(columns):
        if column.key in ("budget", "carried_over") and not briefing.words.has_costs:
            # In the unit in which it was given, so that one meant as money stands out.
            phases[column.key] = briefing.phases[column.key].map(_in_metres, na_action="ignore")
            columns[at] = ShownColumn(column.key, say(declared()[column.key].label), "text")
    return table_lines(phases, columns)


def change_lines(briefing: Briefing) -> list[str]:
    """Every change of a revision, with its cause."""
    lines = []
    if briefing.changes is not None:
        table, (_, _, was, *_) = briefing.changes
        for row in table.to_dict("records"):
            before = say("unfunded") if pd.isna(row[was.key]) else was.text(row[was.key])
            if was.key == "phase_before" and pd.notna(row[was.key]):
                before = say("phase {number}", number=before)
            text = say(
                "{name} ({before}): {cause}", before=before, name=row["name"], cause=row["cause"]
            )
            lines.append(f"{row['number']:>2}. {text}")
    return lines


def _in_metres(length: float) -> str:
    return say("{length:whole} m", length=length)


def _short_label(phase: dict[str, Any]) -> str:
    if phase["phase"] == 0:
        return say("built")
    if not phase.get("funded", True):
        return say("unfunded")
    if phase.get("over_budget"):
        return say("{number} (over budget)", number=phase["phase"])
    return str(phase["phase"])


def _first_projects(projects: pd.DataFrame, words: Phrases) -> str:
    lines = []
    for row in projects[projects["funded"]].head(_LISTED_PROJECTS).to_dict("records"):
        message = N_("{name} ({size:commas}, phase {phase}): {reason}")
        if row.get("safe"):
            message = N_("{name} ({size:commas}, phase {phase}, a safe first move): {reason}")
        size = [distance(row["length_m"])]
        if words.has_costs:
            size.append(words.cost(row["cost"], row.get("assumed_cost", 0.0)))
        values = {key: row[key] for key in ("name", "phase", "reason")}
        lines.append(f"{row['rank']:>2}. {say(message, size=size, **values)}")
    return "\n".join(lines)


def describe_comparison(comparison: Comparison) -> str:
    summary = comparison.summary
    strategies = comparison.strategies
    table = strategies.loc[:, :"on_front"].fillna("").rename(columns={"on_front": "on front"})
    for measure in measures_in(summary):
        means, spreads = (strategies[f"raw_auc_{measure}_{name}"] for name in ("mean", "sd"))
        table[f"{measure} AUC"] = [
            "undefined" if pd.isna(mean) else f"{mean:.3f} ± {spread:.3f}"
            for mean, spread in zip(means, spreads, strict=True)
        ]
    lines = [f"{size_line(summary)}, buffer {summary['buffer_m']:g} m"]
    if not summary["exact"]:
        lines.append(f"Directness is estimated from {summary['sample']} origins.")
    lines += ["", table.to_string(index=False), ""]
    gaps = [
        f"{distance:.1f} in {measure}"
        for measure, distance in (summary["random_sds_from_front"] or {}).items()
        if distance is not None
    ]
    if gaps:
        lines.append(f"Standard deviations from the random mean to the front: {', '.join(gaps)}.")
    lines.append(
        f"Chosen: run {summary['chosen_run']} "
        f"({summary['strategy']}, {summary['direction']}, seed {summary['seed']})."
    )
    return "\n".join(lines)
