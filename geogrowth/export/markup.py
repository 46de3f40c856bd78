"""The tables and phrases that the report and the notebook preview share. All text is escaped."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from html import escape
from typing import Any, NamedTuple

import pandas as pd

from geogrowth.export import orders, palette
from geogrowth.export.fields import as_text


class Keyed(NamedTuple):
    """A cell with a colour key before its text: a line or a dot, maybe dashed or hollow."""

    text: str
    colour: str
    broken: bool = False
    dot: bool = False


Row = Sequence[str | Keyed]

_PHASE_COLUMNS: dict[str, tuple[str, Callable[[Any], str]]] = {
    "links": ("Links", "{:,.0f}".format),
    "length_m": ("Length, km", lambda metres: f"{metres / 1000:,.2f}"),
    "built_length_m": ("Total, km", lambda metres: f"{metres / 1000:,.2f}"),
    "cost": ("Cost", orders.number),
    "budget": ("Budget", orders.number),
    "demand_reached": ("Demand reached", orders.number),
    "coverage": ("Coverage", "{:.0%}".format),
    "directness": ("Directness", "{:.2f}".format),
    "bikeability": ("Bikeability", "{:.2f}".format),
    "low_stress_share": ("Trips on calm routes", "{:.0%}".format),
    "streets": ("Main streets", str),
}
_HEADLINE: dict[str, tuple[str, Callable[[Any], str]]] = {
    "links": ("Links", "{:,}".format),
    "length_m": ("Length", lambda metres: f"{orders.number(metres / 1000)} km"),
    "raw_auc_coverage": ("Coverage score", "{:.3f}".format),
    "raw_auc_directness": ("Directness score", "{:.3f}".format),
    "raw_auc_bikeability": ("Bikeability score", "{:.3f}".format),
}
_NONE = "–"


def table(head: Sequence[str], rows: Iterable[Row]) -> str:
    """An HTML table whose first column names the rows."""
    top = "".join(f'<th scope="col">{escape(name)}</th>' for name in head)
    body = "".join(
        f'<tr><th scope="row" style="text-align:left">{_cell(first)}</th>'
        + "".join(f"<td>{_cell(cell)}</td>" for cell in rest)
        + "</tr>"
        for first, *rest in rows
    )
    return f"<table><thead><tr>{top}</tr></thead><tbody>{body}</tbody></table>"


def _cell(cell: str | Keyed) -> str:
    if isinstance(cell, str):
        return escape(cell)
    if cell.dot:
        shape = f"width:10px;height:10px;border-radius:50%;border:{2 if cell.broken else 5}px solid"
    else:
        shape = f"width:1.2em;border-top:{'2px dashed' if cell.broken else '4px solid'}"
    box = "display:inline-block;box-sizing:border-box;margin-right:.5em;vertical-align:middle"
    return f'<span style="{box};{shape} {cell.colour}"></span>{escape(cell.text)}'


def phase_rows(phases: pd.DataFrame) -> tuple[list[str], list[Row]]:
    """The head and rows of a table of phases."""
    shown = {name: how for name, how in _PHASE_COLUMNS.items() if name in phases}
    if "budget" in shown and "cost" not in shown:
        shown["budget"] = "Budget, km", _PHASE_COLUMNS["length_m"][1]
    records = phases.sort_values("phase")[list(shown)].to_dict("records")
    rows: list[Row] = [
        [
            Keyed(style.label, style.colour, not style.funded),
            *(_shown(record[name], form) for name, (_, form) in shown.items()),
        ]
        for style, record in zip(palette.phase_styles(phases), records, strict=True)
    ]
    return ["Phase", *(title for title, _ in shown.values())], rows


def score_rows(runs: pd.DataFrame) -> tuple[list[str], list[Row]]:
    """The head and rows of a table of strategies, or of the orders on a front."""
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
            _mean(group[f"raw_auc_{orders.second_score(runs)}"]),
        ]
        for label, group in orders.described(runs).groupby("label", sort=False)
    ]
    scores = ["Coverage score", f"{orders.second_score(runs).capitalize()} score"]
    if "solution" in runs:
        return ["Order", *scores], [[row[0], *row[2:]] for row in rows]
    return ["Strategy", "Runs", *scores], rows


def setting_rows(settings: Mapping[str, Any]) -> list[Row]:
    """Settings as names and values, without those that are not set."""
    return [
        [str(name), _setting(value)]
        for name, value in settings.items()
        if value is not None and value not in ([], {})
    ]


def headline(summary: Mapping[str, Any]) -> list[tuple[str, str]]:
    """The few figures to read first."""
    return [
        (title, _shown(summary[name], form))
        for name, (title, form) in _HEADLINE.items()
        if name in summary
    ]


def subject(summary: Mapping[str, Any]) -> str:
    """How the order was made, in a few words."""
    if "strategy" not in summary:
        return "Network"
    direction = ", subtractive" if summary.get("direction") == "subtractive" else ""
    return f"Strategy: {summary['strategy']}{direction}"


def _shown(value: Any, form: Callable[[Any], str]) -> str:
    return _NONE if pd.isna(value) else form(value)


def _mean(scores: pd.Series) -> str:
    known = scores.dropna().astype(float)
    spread = f" ± {known.std():.3f}" if len(known) > 1 else ""
    return _shown(known.mean(), "{:.3f}".format) + spread


def _setting(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:,.0f}" if abs(value) >= 1e5 else f"{value:,.6g}"
    if isinstance(value, dict):
        return "; ".join(f"{name} {_setting(part)}" for name, part in value.items())
    text = "; ".join(map(_setting, value)) if isinstance(value, list) else as_text(value)
    return text if len(text) <= 300 else f"{text[:300]}…"
