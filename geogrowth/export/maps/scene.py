"""Laying a map out: its shapes and words in points, from its bottom left corner."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal, NamedTuple

import geopandas as gpd
import numpy as np
import shapely

from geogrowth.export import fonts, palette
from geogrowth.export.backdrop import STREET_POINTS, Backdrop
from geogrowth.export.fields import main_lines
from geogrowth.export.maps.lines import merged, scale_bar
from geogrowth.export.maps.names import Spot
from geogrowth.export.maps.placing import Room, Text
from geogrowth.export.maps.surroundings import surroundings
from geogrowth.wording.messages import say
from geogrowth.wording.numbers import distance

#: Shapes are simplified to this, and what is asked for keeps this far from the frame.
_FINEST = 0.2
_PADDING = 16.0
#: The scale bar and the arrow to the north: their distance from the frame, and their sizes.
_INSET = 12.0
_LONGEST_BAR = 90.0
_ARROW = 18.0
_SMALL = 7.0
_A_LITTLE_NORTH = 0.001  # degrees


class Layer(NamedTuple):
    label: str  #: empty if it is in no legend
    shapes: Any
    colour: str
    width: float
    form: Literal["line", "dashes", "dot", "area"] = "line"
    is_subject: bool = False  #: it is what the map is about, so that no word may hide it


class Map(NamedTuple):
    """What a map is to show above its surroundings."""

    bounds: Any
    layers: Sequence[Layer]  #: from the bottom
    numbered: Mapping[str, Any] = {}  #: the lines that each number stands beside
    sheets: Mapping[str, Any] = {}  #: the bounds of each lettered detail


class Scene(NamedTuple):
    width: float
    height: float
    layers: list[Layer]  #: whose shapes are arrays of points: lines, or the rings of areas
    texts: list[Text]


class Atlas:
    """Lays out the maps of one result."""

    def __init__(self, layers: Mapping[str, Any], spots: list[Spot]) -> None:
        around = surroundings(layers)
        self._beneath = [_as_layer(kind) for kind in around if not kind.is_dots]
        self._above = [_as_layer(kind) for kind in around if kind.is_dots]
        self._spots = spots
        self._north = _north(main_lines(layers))

    def legend(self, wanted: Map) -> list[Layer]:
        layers = (*wanted.layers, *self._above, *self._beneath)
        return [layer for layer in layers if layer.label and len(layer.shapes)]

    def scene(self, wanted: Map, width: float, height: float) -> Scene:
        view = _View(wanted.bounds, width, height)
        layers = [
            layer._replace(shapes=view.outlines(layer.shapes))
            for layer in (*self._beneath, *wanted.layers, *self._above)
        ]
        room = Room(width, height)
        marks, texts = self._marks(view, wanted.sheets)
        room.take_lines([shapely.LineString(mark) for mark in marks])
        for text in texts:
            half = fonts.width_of(text.text, text.size) / 2
            room.take(text.place + np.linspace(-half, half, 5), text.size)
        numbered = {number: view.clipped(lines) for number, lines in wanted.numbered.items()}
        for layer in wanted.layers:
            if layer.is_subject:
                room.take_lines(view.clipped(layer.shapes))
        texts += room.numbers(numbered)
        texts += room.names(view.spots(self._spots))
        return Scene(width, height, [*layers, Layer("", marks, palette.MUTED, 0.9)], texts)

    def _marks(self, view: "_View", sheets: Mapping[str, Any]) -> tuple[list[Any], list[Text]]:
        """The lines and words of the scale bar, the arrow to the north, and the details' frames."""
        metres = scale_bar(_LONGEST_BAR / view.scale)
        bar = complex(_INSET, _INSET) + np.array([0, metres * view.scale])
        tip = complex(view.width - _INSET, view.height - _INSET / 2)
        foot = tip - _ARROW * self._north
        barbs = tip - _ARROW / 4 * self._north * np.array([1 + 0.5j, 0, 1 - 0.5j])
        marks = [np.c_[line.real, line.imag] for line in (bar, np.array([foot, tip]), barbs)]
        texts = [
            Text(distance(metres), bar.mean() + _SMALL * 1j, _SMALL, colour=palette.MUTED),
            Text(say("N"), foot - _SMALL * self._north, _SMALL, colour=palette.MUTED),
        ]
        for letter, bounds in sheets.items():
            outline = view.points(shapely.get_coordinates(shapely.box(*bounds)))
            marks.append(outline)
            corner = complex(outline[:, 0].min() + _INSET, outline[:, 1].max() - _INSET)
            texts.append(Text(letter, corner, 2 * _SMALL, fonts.BOLD))
        return marks, texts


class _View:
    """Shows some bounds as large as they fit, with as much around them as fills the frame."""

    def __init__(self, bounds: Any, width: float, height: float) -> None:
        low, high = np.reshape(bounds, (2, 2))
        frame = np.array([width, height])
        self.width = width
        self.height = height
        self.scale = float(((frame - 2 * _PADDING) / np.maximum(high - low, 1)).min())
        self._origin = (low + high) / 2 - frame / 2 / self.scale
        self._bounds = np.r_[self._origin, self._origin + frame / self.scale]

    def points(self, xy: Any) -> Any:
        return (xy - self._origin) * self.scale

    def clipped(self, shapes: Any) -> Any:
        return shapely.transform(shapely.clip_by_rect(shapes, *self._bounds), self.points)

    def outlines(self, shapes: Any) -> list[Any]:
        parts = shapely.get_parts(shapely.simplify(self.clipped(shapes), _FINEST))
        is_area = shapely.get_dimensions(parts) == 2
        parts = np.r_[parts[~is_area], shapely.get_rings(shapely.orient_polygons(parts[is_area]))]
        points, part = shapely.get_coordinates(parts, return_index=True)
        return np.split(points, np.flatnonzero(np.diff(part)) + 1) if len(points) else []

    def spots(self, spots: list[Spot]) -> list[Spot]:
        west, south, east, north = self._bounds
        scale = self.scale
        return [
            spot._replace(
                x=(spot.x - west) * scale,
                y=(spot.y - south) * scale,
                room=spot.room * scale,
                bend=spot.bend * scale,
            )
            for spot in spots
            if west < spot.x < east and south < spot.y < north
        ]


def _as_layer(kind: Backdrop) -> Layer:
    width = kind.width * STREET_POINTS
    if kind.is_dots:
        return Layer(kind.label, kind.lines, kind.colour, width, "dot")
    if kind.is_area:
        return Layer(kind.label, kind.lines, kind.colour, width, "area")
    return Layer(kind.label, merged(kind.lines), kind.colour, width)


def _north(lines: gpd.GeoDataFrame) -> complex:
    """The direction of true north, which on many maps is not quite up."""
    centre = gpd.GeoSeries([shapely.box(*lines.total_bounds).centroid], crs=lines.crs)
    north = centre.to_crs(4326).translate(0, _A_LITTLE_NORTH).to_crs(lines.crs)
    way = complex(*(north.get_coordinates() - centre.get_coordinates()).to_numpy()[0])
    return way / abs(way)
