"""The map of changes as a PNG, for the report and the workbook."""

import io
import warnings
from collections.abc import Mapping
from typing import Any

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.font_manager import FontProperties, fontManager
from matplotlib.patches import Circle, PathPatch
from matplotlib.path import Path
from matplotlib.patheffects import withStroke

from geogrowth.export import fonts, palette
from geogrowth.export.figures import plotting
from geogrowth.export.maps.changes import changes_map
from geogrowth.export.maps.names import Spot
from geogrowth.export.maps.placing import Text, badge_radius
from geogrowth.export.maps.scene import Atlas, Layer

# Sizes in points.
_WIDTH = 560.0
_HEIGHT = 420.0
_LEGEND = 48.0
_POINTS_PER_INCH = 72
_DOTS_PER_INCH = 150
_LEGEND_COLUMNS = 3


def changes_picture(layers: Mapping[str, Any], spots: list[Spot]) -> bytes:
    atlas = Atlas(layers, spots)
    wanted = changes_map(layers)
    scene = atlas.scene(wanted, _WIDTH, _HEIGHT)
    whole = _HEIGHT + _LEGEND
    figure = plotting.NotebookFigure((_WIDTH / _POINTS_PER_INCH, whole / _POINTS_PER_INCH))
    ax = figure.add_axes((0, _LEGEND / whole, 1, _HEIGHT / whole), xlim=(0, _WIDTH))
    ax.set_ylim(0, _HEIGHT)
    ax.set_axis_off()
    for layer in scene.layers:
        _paint(ax, layer)
    for text in scene.texts:
        _write(ax, text)
    entries = [(plotting.swatch(each.colour), each.label) for each in atlas.legend(wanted)]
    plotting.add_legend(figure, entries, loc="lower left", ncols=_LEGEND_COLUMNS, borderpad=0)
    file = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        figure.savefig(file, format="png", dpi=_DOTS_PER_INCH)
    return file.getvalue()


def _paint(ax: Axes, layer: Layer) -> None:
    if layer.form == "area" and layer.shapes:
        outline = Path.make_compound_path(*(Path(ring, closed=True) for ring in layer.shapes))
        ax.add_artist(PathPatch(outline, facecolor=layer.colour, linewidth=0, zorder=0))
    elif layer.shapes:
        lines = LineCollection(layer.shapes, colors=layer.colour, linewidths=layer.width)
        lines.set(capstyle="round", joinstyle="round", zorder=1)
        ax.add_collection(lines, autolim=False)


def _write(ax: Axes, text: Text) -> None:
    if not all(map(fonts.font_of, fonts.printable(text.text))):
        return  # a map can do without a name, and boxes help nobody
    x = text.place.real
    y = text.place.imag
    if (target := text.points_to) is not None:
        ax.plot([x, target.real], [y, target.imag], color=palette.INK, linewidth=0.5)
        ring = Circle((x, y), badge_radius(text.text), linewidth=0.5, zorder=2.5)
        ax.add_artist(ring).set(facecolor="white", edgecolor=palette.INK)
    borrowed = {font for font, _ in fonts.runs(text.text)}
    families = [
        "DejaVu Sans",
        *(each.name for each in fontManager.ttflist if each.fname in borrowed),
    ]
    font = FontProperties(
        family=families,
        style="oblique" if text.font == fonts.ITALIC else "normal",
        weight="bold" if text.font == fonts.BOLD else "normal",
        size=text.size,
    )
    ax.text(
        x,
        y,
        fonts.printable(text.text),
        fontproperties=font,
        color=text.colour,
        rotation=text.angle,
        ha="center",
        va="center",
        parse_math=False,
        path_effects=[withStroke(linewidth=1.5, foreground="white")],
    )
