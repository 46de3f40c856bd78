"""Fills the template with a result's words, tables and data, and the scripts that draw them."""

import base64
import hashlib
import json
from collections.abc import Mapping
from html import escape
from importlib.resources import files
from pathlib import PureWindowsPath
from string import Template
from typing import Any

import pandas as pd

from geogrowth._errors import InputError
from geogrowth.export import fields, markup, orders
from geogrowth.export.files import csv_text
from geogrowth.export.geopackage import parse_run
from geogrowth.export.names import link_names
from geogrowth.export.report.data import page_data

_SCRIPTS = ("order.js", "map.js", "charts.js", "report.js")
_REPAIRS = {
    "snap_m": "Gaps closed up to, m",
    "junctions": "Lines join at",
    "t_junctions": "Ends joined to the side of a line",
    "crossings_unjoined": "Crossings taken as bridges",
    "overshoots": "Overshoots trimmed",
    "overlaps": "Overlaps counted once",
    "parallels": "Parallel lines merged",
    "parallel_m": "Length of the parallel lines, m",
    "near_misses": "Near misses left apart",
    "longest_snap_m": "Widest gap closed, m",
    "overlap_m": "Length of the overlaps, m",
    "duplicates": "Duplicates counted once",
}
_BIKEABILITY = (
    " <b>Bikeability</b> is how much shorter trips feel, with stressful streets counting extra, as "
    "a share of what the finished plan saves them."
)
_TILE_SERVER = "https://tile.openstreetmap.org"


def render(
    layers: Mapping[str, pd.DataFrame], *, title: str | None = None, basemap: bool = False
) -> str:
    """The report of a growth, a front or a comparison. Only ``basemap`` makes it go online."""
    if not {"links", "phases", "run"} <= set(layers):
        raise InputError(
            "This result holds no build order to report on. "
            "Make one with `geogrowth grow`, `evaluate`, `optimize` or `compare`."
        )
    file, summary, options = parse_run(layers["run"])
    names = link_names(layers["links"], summary.get("name_columns"))
    phases = _phase_table(layers, names)
    data = page_data(layers, names, summary["buffer_m"], basemap=basemap)
    data["csv"] = csv_text(phases)
    data["map"]["tiles"] = f"{_TILE_SERVER}/{{z}}/{{x}}/{{y}}.png" if basemap else None
    script = _script()
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    runs = layers.get("runs", layers.get("front"))
    for name in (
        "demand",
        "trips",
        "zones",
        "streets",
    ):  # the page is sent to others, who need not see one's folders
        if isinstance(options.get(name), str):
            options[name] = PureWindowsPath(options[name]).name
    settings = {
        name: value for name, value in summary.items() if name not in ("repairs", "warnings")
    }
    return Template(_asset("template.html")).substitute(
        policy=f"default-src 'none'; script-src 'sha256-{digest}'; style-src 'unsafe-inline'; "
        f"img-src data: {_TILE_SERVER if basemap else ''}",
        title=escape(title or "Build order"),
        style=_asset("vendor/leaflet.css") + _asset("report.css"),
        subject=escape(markup.subject(summary)),
        headline="".join(
            f"<div><dt>{name}</dt><dd>{value}</dd></div>"
            for name, value in markup.headline(summary)
        ),
        meaning=_meaning(summary["buffer_m"], demand="demand_reached" in phases)
        + _BIKEABILITY * ("bikeability" in phases),
        curves="".join(
            f'<figure><figcaption>{name.capitalize()} <b id="{name}-now"></b></figcaption>'
            f'<svg id="{name}" role="img" aria-label="{name} over the build"></svg></figure>'
            for name in data["measures"]
        ),
        scores="" if runs is None else markup.table(*markup.score_rows(runs)),
        thinned=_thinned(data["runs"]),
        phases=markup.table(*markup.phase_rows(phases)),
        repairs=_repairs(summary, layers.get("skipped")),
        options=markup.table(["Option", "Value"], markup.setting_rows(options)),
        summary=markup.table(["Figure", "Value"], markup.setting_rows(settings)),
        made=escape(f"geogrowth {file['geogrowth_version']} ({file['command']})"),
        data=json.dumps(data, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c"),
        script=script,
    )


def _asset(name: str) -> str:
    return files("geogrowth.export.report").joinpath(name).read_text(encoding="utf-8")


def _script() -> str:
    library = _asset("vendor/leaflet.js").partition("//# sourceMappingURL")[0]
    ours = "\n".join(map(_asset, _SCRIPTS))
    licence = _asset("vendor/LICENSE")
    return f'/* Leaflet\n{licence}*/\n{library}\n(() => {{\n"use strict";\n{ours}}})();'


def _phase_table(layers: Mapping[str, pd.DataFrame], names: list[str]) -> pd.DataFrame:
    """The ``phases`` layer, with the three longest named streets of each phase."""
    phases, links = fields.attributes(layers["phases"]), layers["links"]
    if any(names):
        named = pd.DataFrame(links[["phase", "length_m"]]).assign(street=names)
        lengths = named[named["street"] != ""].groupby(["phase", "street"])["length_m"].sum()
        longest = lengths.sort_values(ascending=False, kind="stable").groupby("phase").head(3)
        streets = longest.reset_index().groupby("phase")["street"].agg(" · ".join)
        phases["streets"] = phases["phase"].map(streets)
    return phases


def _meaning(buffer: float, *, demand: bool) -> str:
    return (
        f"<b>Coverage</b> is the {'demand' if demand else 'area'} within {orders.number(buffer)} m "
        "of what is built, as a share of what the finished plan reaches, and <b>directness</b> is "
        "how near its routes come to a straight line, from 0 (no route) to 1. Each <b>score</b> "
        "averages one of them over the whole build, counting only the coverage still to be gained "
        "at the start: the nearer to 1, the sooner the network is useful."
    )


def _thinned(runs: list[dict[str, Any]]) -> str:
    held = sum(bool(run["order"] or run["chosen"]) for run in runs)
    if held == len(runs):
        return ""
    return (
        f"To keep this page small, {held:,} of the {len(runs):,} orders can be shown on the map. "
        "The others are the faint points; the GeoPackage holds them all."
    )


def _repairs(summary: Mapping[str, Any], skipped: pd.DataFrame | None) -> str:
    repairs = summary.get("repairs") or {}
    rows = markup.setting_rows(
        {
            _REPAIRS.get(kind, kind.replace("_", " ").capitalize()): amount
            for kind, amount in repairs.items()
            if amount
        }
    )
    if skipped is not None:
        counts = skipped["reason"].value_counts()
        rows += [[f"Rows left out: {reason}", f"{count:,}"] for reason, count in counts.items()]
    notes = "".join(f"<li>{escape(note)}</li>" for note in summary.get("warnings") or ())
    table = markup.table(["What", "Value"], rows) if rows else "<p>No repair was needed.</p>"
    return table + (f"<ul>{notes}</ul>" if notes else "")
