"""Default QGIS styles (QML), as rows of a GeoPackage's ``layer_styles`` table."""

import re
from collections.abc import Mapping
from xml.etree.ElementTree import Element, SubElement, tostring  # nosec B405

import pandas as pd

from geogrowth.export import palette
from geogrowth.export.fields import has_own
from geogrowth.export.palette import PhaseStyle
from geogrowth.wording.assessment import level_label
from geogrowth.wording.changes import KINDS
from geogrowth.wording.messages import say

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_SHAPES = ("circle", "square", "triangle", "diamond", "star")
#: QGIS's number for labels that stay level along a line.
_HORIZONTAL = "4"
_SYMBOL_LAYER = {"line": "SimpleLine", "fill": "SimpleFill", "marker": "SimpleMarker"}

# A legend entry: the attribute's value, its label and its symbol.
_Category = tuple[object, str, Element]


def style_table(layers: Mapping[str, pd.DataFrame], *, geometry_column: str) -> pd.DataFrame:
    """One default style for each layer that has one."""
    rows = [
        {
            "f_table_catalog": "",
            "f_table_schema": "",
            "f_table_name": name,
            "f_geometry_column": geometry_column,
            "styleName": name,
            "styleQML": qml,
            "styleSLD": "",
            "useAsDefault": True,
            "description": "geogrowth",
            "owner": "",
            "ui": "",
            "update_time": pd.Timestamp.now("UTC").floor("s"),
        }
        for name, qml in layer_styles(layers).items()
    ]
    return pd.DataFrame(rows)


def layer_styles(layers: Mapping[str, pd.DataFrame]) -> dict[str, str]:
    """QML by layer name."""
    styles = {}
    links = layers.get("links")
    if "run" not in layers:
        return {}
    if links is None:
        if "crossings" not in layers:
            return {}
        if "skipped" in layers and set(layers["skipped"].geom_type) == {"LineString"}:
            styles["skipped"] = _qml(_single(_faint_line()))  # or QGIS may pick a level's colour
        return styles | _level_styles() | _place_styles(layers)
    if "phases" in layers:
        phases = palette.result_styles(layers)
        for name, symbol in (("links", _line), ("phases", _line), ("coverage", _fill)):
            if name in layers:
                categories: list[_Category] = [(p.phase, p.label, symbol(p)) for p in phases]
                styles[name] = _qml(_categorized("phase", categories), _temporal(layers[name]))
        if "projects" in layers:
            held = set(layers["projects"]["phase"])
            lines: list[_Category] = [
                (p.phase, p.label, _line(p)) for p in phases if p.phase in held
            ]
            styles["projects"] = _qml(
                _categorized("phase", lines), _rank_labels(), _temporal(layers["projects"])
            )
    else:
        styles["links"] = _qml(_single(_line(PhaseStyle(0, "", palette.EXISTING))))
    if "changes" in layers:
        bold: list[_Category] = [
            (kind, say(label), _symbol("line", line_color=_colour(colour), line_width="2.4"))
            for (kind, label), colour in zip(KINDS.items(), palette.CHANGES, strict=True)
        ]
        styles["changes"] = _qml(_categorized("change", bold))
    if "streets" in layers:
        renderer = _single(_faint_line())
        if "calm_route" in layers["streets"]:
            green = _symbol("line", line_color=_colour(palette.CALM_ROUTES), line_width="0.5")
            routes: list[_Category] = [
                ("false", say("Other streets"), _faint_line()),
                ("true", say("Calm streets on the new routes"), green),
            ]
            renderer = _categorized("calm_route", routes)
        styles["streets"] = _qml(renderer)
    if "repairs" in layers and "kind" in layers["repairs"]:
        kinds = sorted(map(str, layers["repairs"]["kind"].dropna().unique()))
        markers: list[_Category] = [(kind, kind, _marker(n)) for n, kind in enumerate(kinds)]
        styles["repairs"] = _qml(_categorized("kind", markers))
    return styles | _place_styles(layers)


def _single(symbol: Element) -> Element:
    renderer = Element("renderer-v2", type="singleSymbol")
    SubElement(renderer, "symbols").append(symbol)
    return renderer


def _faint_line() -> Element:
    return _symbol("line", line_color=_colour(palette.STREETS), line_width="0.2")


def _place_styles(layers: Mapping[str, pd.DataFrame]) -> dict[str, str]:
    styles = {}
    if "places" in layers:
        kinds = sorted(layers["places"]["kind"].unique())
        markers: list[_Category] = [(kind, kind, _marker(n + 1)) for n, kind in enumerate(kinds)]
        styles["places"] = _qml(_categorized("kind", markers))
    if "homes" in layers:
        dots: list[_Category] = [
            (value, label, _symbol("marker", color=_colour(colour), outline_style="no", size="1.4"))
            for value, label, colour in (
                ("true", say("With a calm route"), palette.CALM_ROUTES),
                ("false", say("Without a calm route"), palette.LEVELS[4]),
            )
        ]
        styles["homes"] = _qml(_categorized("calm_route", dots))
    return styles


def _level_styles() -> dict[str, str]:
    """For an assessment. Higher levels are drawn larger, so that they show without colour too."""
    lines: list[_Category] = []
    points: list[_Category] = []
    for level, colour in palette.LEVELS.items():
        width = f"{0.2 + 0.1 * level:.1f}"
        line = _symbol("line", line_color=_colour(colour), line_width=width, capstyle="round")
        point = _symbol(
            "marker",
            color=_colour(colour),
            outline_color=_colour("#ffffff"),
            size=f"{0.6 + 0.4 * level:.1f}",
        )
        lines.append((level, level_label(level), line))
        points.append((level, level_label(level), point))
    return {
        "streets": _qml(_categorized("level", lines)),
        "crossings": _qml(_categorized("level", points)),
    }


def _qml(*parts: Element | None) -> str:
    root = Element("qgis", version="3.22.0", styleCategories="Symbology|Labeling|Temporal")
    if any(part is not None and part.tag == "labeling" for part in parts):
        root.set("labelsEnabled", "1")
    root.extend(part for part in parts if part is not None)
    text = _NOT_IN_XML.sub("", tostring(root, encoding="unicode"))
    return f"<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>\n{text}"


def _categorized(field: str, categories: list[_Category]) -> Element:
    renderer = Element("renderer-v2", type="categorizedSymbol", attr=field)
    entries = SubElement(renderer, "categories")
    symbols = SubElement(renderer, "symbols")
    for position, (value, label, symbol) in enumerate(categories):
        name = str(position)
        SubElement(entries, "category", value=str(value), label=label, symbol=name, render="true")
        symbol.set("name", name)
        symbols.append(symbol)
    return renderer


def _rank_labels() -> Element:
    """Each funded project's rank, level, on its longest part and on a white halo."""
    labeling = Element("labeling", type="simple")
    settings = SubElement(labeling, "settings")
    text = SubElement(
        settings,
        "text-style",
        fieldName='if("funded", "rank", NULL)',
        isExpression="1",
        fontSize="9",
        fontSizeUnit="Point",
        fontWeight="75",
        textColor=_colour(palette.INK),
        textOpacity="1",
    )
    SubElement(
        text,
        "text-buffer",
        bufferDraw="1",
        bufferSize="1",
        bufferSizeUnits="MM",
        bufferColor=_colour("#ffffff"),
        bufferOpacity="1",
    )
    SubElement(settings, "placement", placement=_HORIZONTAL, priority="8")
    SubElement(settings, "rendering", drawLabels="1", labelPerPart="0")
    return labeling


def _temporal(table: pd.DataFrame) -> Element | None:
    """Features appear on ``build_start`` and stay. Existing ones always show, unfunded never."""
    if not has_own(table, "build_start") or table["build_start"].isna().all():
        return None
    # Expressions, because QGIS 3.22's own accumulation shows a date field one frame early and
    # shows every undated feature. The map's times are NULL when QGIS works out the layer's range.
    return Element(
        "temporal",
        enabled="1",
        mode="4",
        startExpression='if("phase" = 0, @map_start_time, to_datetime("build_start"))',
        endExpression='coalesce(@map_end_time, to_datetime("build_end") + make_interval(days:=1))',
    )


def _line(style: PhaseStyle) -> Element:
    return _symbol(
        "line",
        line_color=_colour(style.colour),
        line_style="solid" if style.funded else "dash",
        line_width="0.9" if style.phase and style.funded else "0.4",
        line_width_unit="MM",
        capstyle="round" if style.funded else "flat",
        joinstyle="round",
    )


def _fill(style: PhaseStyle) -> Element:
    return _symbol(
        "fill",
        color=_colour(style.colour, palette.COVERAGE_OPACITY),
        style="solid" if style.funded else "b_diagonal",
        outline_style="no",
    )


def _marker(position: int) -> Element:
    return _symbol(
        "marker",
        name=_SHAPES[position % len(_SHAPES)],
        color=_colour(palette.distinct(position)),
        outline_color=_colour("#ffffff"),
        size="2.8",
        size_unit="MM",
    )


def _symbol(kind: str, **properties: str) -> Element:
    symbol = Element("symbol", type=kind, name="0", alpha="1", clip_to_extent="1")
    layer = SubElement(symbol, "layer", {"class": _SYMBOL_LAYER[kind], "enabled": "1"})
    options = SubElement(layer, "Option", type="Map")
    for name, value in properties.items():
        SubElement(options, "Option", name=name, type="QString", value=value)
    return symbol


def _colour(colour: str, opacity: float = 1) -> str:
    return ",".join(map(str, (*palette.rgb(colour), round(255 * opacity))))
