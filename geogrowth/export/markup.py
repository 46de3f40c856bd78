"""The tables that the report and the notebook preview share. All text is escaped."""

from collections.abc import Iterable, Mapping, Sequence
from html import escape
from typing import Any, NamedTuple

import pandas as pd

from geogrowth.export import orders, palette
from geogrowth.export.headings import Column, columns_for
from geogrowth.export.phrases import Phrases


class Keyed(NamedTuple):
    """A cell with a colour key before its text: a line or a dot, maybe dashed or hollow."""

    text: str
    colour: str
    broken: bool = False
    dot: bool = False


Row = Sequence[str | Keyed]
_PHASE_COLUMNS = (
    *("label", "projects", "length_m", "cost", "budget", "demand_reached", "demand_share"),
    *("coverage_m2", "directness", "bikeability", "low_stress_share", "streets"),
)


def table(head: Sequence[str], rows: Iterable[Row], classes: Sequence[str] = ()) -> str:
    """An HTML table whose first column names the rows. Each column may have a CSS class."""
    marks = [f' class="{name}"' if name else "" for name in classes] or [""] * len(head)
    top = "".join(
        f'<th scope="col"{mark}>{escape(name)}</th>' for name, mark in zip(head, marks, strict=True)
    )
    body = "".join(
        f'<tr><th scope="row" style="text-align:left">{cell(first)}</th>'
        + "".join(
            f"<td{mark}>{cell(text)}</td>" for text, mark in zip(rest, marks[1:], strict=True)
        )
        + "</tr>"
        for first, *rest in rows
    )
    return f"<table><thead><tr>{top}</tr></thead><tbody>{body}</tbody></table>"


def cell(content: str | Keyed) -> str:
    if isinstance(content, str):
        return escape(content)
    if content.dot:
        shape = (
            f"width:10px;height:10px;border-radius:50%;border:{2 if content.broken else 5}px solid"
        )
    else:
        shape = f"width:1.2em;border-top:{'2px dashed' if content.broken else '4px solid'}"
    box = "display:inline-block;box-sizing:border-box;margin-right:.5em;vertical-align:middle"
    return f'<span style="{box};{shape} {content.colour}"></span>{escape(content.text)}'


def css_class(column: Column) -> str:
    """Text is set to the left, and what is not essential gives way on a phone."""
    return " ".join(["words"] * (column.form == "text") + ["roomy"] * (not column.essential))


def phase_rows(
    phases: pd.DataFrame, styles: list[palette.PhaseStyle], words: Phrases
) -> tuple[list[str], list[Row], list[str]]:
    """The head, rows and classes of a table of phases that ``Briefing`` has described."""
    spare = ["coverage_m2"] * ("demand_reached" in phases) + ["streets"] * ("projects" in phases)
    columns = columns_for(phases, words, [key for key in _PHASE_COLUMNS if key not in spare])
    values = zip(*(phases[column.key] for column in columns[1:]), strict=True)
    rows: list[Row] = [
        [Keyed(style.label, style.colour, not style.funded), *map(Column.text, columns[1:], row)]
        for style, row in zip(styles, values, strict=True)
    ]
    return [column.heading for column in columns], rows, ["", *map(css_class, columns[1:])]


def score_rows(runs: pd.DataFrame) -> tuple[list[str], list[Row]]:
    """The head and rows of a table of strategies, or of the orders on a front."""
    second = orders.second_score(runs)
    rows: list[Row] = [
        [
            Keyed(
                str(label),
                group["colour"].iloc[0],
                group["direction"].iloc[0] == "subtractive",
                dot=True,
            ),
            f"{len(group):,}",
            _mean(group["raw_auc_coverage"]),
            _mean(group[f"raw_auc_{second}"]),
        ]
        for label, group in orders.described(runs).groupby("label", sort=False)
    ]
    scores = ["Coverage score", f"{second.capitalize()} score"]
    if "solution" in runs:
        return ["Order", *scores], [[row[0], *row[2:]] for row in rows]
    return ["Strategy", "Runs", *scores], rows


def subject(summary: Mapping[str, Any]) -> str:
    """How the order was made, in a few words; nothing for a schedule."""
    if "funded_projects" in summary or "strategy" not in summary:
        return ""
    if (strategy := summary["strategy"]).startswith("order:"):
        return f"In the order given by {strategy.removeprefix('order:')}"
    return f"Ordered by the strategy {strategy}" + ", subtractive" * (
        summary.get("direction") == "subtractive"
    )


def _mean(scores: pd.Series) -> str:
    known = scores.dropna().astype(float)
    spread = f" ± {known.std():.3f}" if len(known) > 1 else ""
    return f"{known.mean():.3f}{spread}" if len(known) else "–"
