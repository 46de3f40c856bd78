"""Fills the template with a result's words, tables and data, and the scripts that draw them."""

import base64
import hashlib
import json
from collections.abc import Mapping
from html import escape
from importlib.resources import files
from string import Template
from typing import Any

import pandas as pd

from geogrowth.export import markup
from geogrowth.export.briefing import Briefing
from geogrowth.export.report import sections
from geogrowth.export.report.basemap import tiles_of
from geogrowth.export.report.data import page_data
from geogrowth.export.setting_words import settings_in_words

_SCRIPTS = ("order.js", "map.js", "charts.js", "projects.js", "report.js")


def render(layers: Mapping[str, pd.DataFrame], *, basemap: bool | str = False) -> str:
    """The report of any result with an order. Only ``basemap`` makes it go online."""
    briefing, tiles = Briefing(layers), tiles_of(basemap)
    data, script = page_data(briefing, tiles), _script()
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    runs = layers.get("runs", layers.get("front"))
    return Template(_asset("template.html")).substitute(
        policy=f"default-src 'none'; script-src 'sha256-{digest}'; style-src 'unsafe-inline'; "
        f"img-src data: {tiles.origin if tiles else ''}",
        title=escape(briefing.words.title),
        style=_asset("vendor/leaflet.css") + _asset("report.css"),
        subject=escape(markup.subject(briefing.summary)),
        lead=escape(" ".join(briefing.sentences)),
        headline="".join(
            f"<div><dt>{escape(name)}</dt><dd>{escape(value)}</dd></div>"
            for name, value in briefing.key_figures
        ),
        meaning=sections.meaning(briefing),
        curves="".join(
            f'<figure><figcaption>{name.capitalize()} <b id="{name}-now"></b></figcaption>'
            f'<svg id="{name}" role="img" aria-label="{name} over the build"></svg></figure>'
            for name in data["measures"]
        ),
        scores="" if runs is None else markup.table(*markup.score_rows(runs)),
        thinned=_thinned(data["runs"]),
        phases=data["order"]["table"],
        gains=sections.gains(briefing),
        projects=sections.projects(briefing),
        districts=sections.districts(briefing),
        repairs=sections.repairs(briefing),
        settings=markup.table(
            ["Setting", "Value"], settings_in_words(briefing.options, briefing.summary)
        ),
        credit=escape(briefing.credit),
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


def _thinned(runs: list[dict[str, Any]]) -> str:
    held = sum(bool(run["order"] or run["chosen"]) for run in runs)
    if held == len(runs):
        return ""
    return (
        f"To keep this page small, {held:,} of the {len(runs):,} orders can be shown on the map. "
        "The others are the faint points; the GeoPackage holds them all."
    )
