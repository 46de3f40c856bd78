"""The parameters that are layers, and so have to be exported for the engine."""

from __future__ import annotations

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingException,
    QgsProcessingFeatureSource,
    QgsProcessingParameterExpression,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterMultipleLayers,
    QgsProcessingParameterRasterLayer,
    QgsVectorLayer,
)

from .built import built_expression
from .inputs import SOURCE_LAYER, Condition, export
from .parameters import Call, Field, Parameter, Switch, Text

_LONGEST_TITLE = 60
#: Where the engine looks for signals, refuges and gates.
_NODE_LAYERS = ("nodes", "points")


def _exported(call: Call, name: str, source: Any, built: Condition | None = None) -> str:
    """Write a layer to a file that bears its name, which the engine shows; give the path."""
    title = re.sub(r"[^\w -]+", "_", source.sourceName())[:_LONGEST_TITLE].strip()
    path = Path(f"layer{len(list(call.folder.glob('layer*')))}", f"{title or 'layer'}.gpkg")
    (call.folder / path.parent).mkdir()
    fields = export(source, call.folder / path, call.context, call.feedback, built)
    if name in ("INPUT", "STREETS") and name not in call.files:
        _export_nodes(call, call.read("VectorLayer", name), call.folder / path)
    call.columns.setdefault(name, fields)
    call.files.setdefault(name, call.folder / path)
    call.layer_names[path.name] = source.sourceName()
    return str(path)


def _export_nodes(call: Call, layer: Any, path: Path) -> None:
    """Add the layer of nodes that lies beside lines in their GeoPackage, for its signals."""
    file = "" if layer is None else layer.source().partition("|")[0]
    if not file.lower().endswith(".gpkg"):
        return
    for name in _NODE_LAYERS:
        nodes = QgsVectorLayer(f"{file}|layername={name}", name, "ogr")
        if nodes.isValid() and nodes.featureCount() and nodes.source() != layer.source():
            source = QgsProcessingFeatureSource(nodes, call.context)
            export(source, path, call.context, call.feedback, as_layer=name)
            return


@dataclass(frozen=True)
class Layer(Parameter):
    kinds: tuple[Any, ...] = ()

    def _define(self) -> Any:
        return QgsProcessingParameterFeatureSource(
            self.name, self.label, list(self.kinds), optional=self.optional
        )

    def _source(self, call: Call) -> Any:
        source = call.read("Source", self.name)
        if source is None and (self.required or call.values.get(self.name)):
            raise QgsProcessingException(call.algorithm.invalidSourceError(call.values, self.name))
        return source

    def value(self, call: Call) -> Any:
        source = self._source(call)
        return None if source is None else _exported(call, self.name, source)


class PlanLayer(Layer):
    """The plan. It is exported with its further layers, and with what is built in each."""

    def value(self, call: Call) -> Any:
        more = call.read("LayerList", "MORE_INPUTS") if call.values.get("MORE_INPUTS") else []
        sources = [self._source(call)]
        sources += [QgsProcessingFeatureSource(layer, call.context) for layer in more]
        text = built_expression(call)
        known = {field.name() for source in sources for field in source.fields()}
        paths, standing, count = [], 0, 0
        for source in sources:
            built = None
            if text:
                scope = call.algorithm.createExpressionContext(call.values, call.context, source)
                built = Condition(text, scope, source, call.context, known | {SOURCE_LAYER})
            paths.append(_exported(call, self.name, source, built))
            if built is not None:
                call.built_column = built.column
                standing, count = standing + built.true, count + built.tried
        if text:
            say = call.feedback.pushInfo if standing else call.feedback.pushWarning
            say(f"{standing:,} of {count:,} features are already built.")
        call.more_inputs = paths[1:]
        return paths[0]


class Crossings(Layer):
    """Comes after the streets. The engine looks for their crossings in the same file."""

    def value(self, call: Call) -> Any:
        if (source := self._source(call)) is not None:
            streets = call.files.get("STREETS", call.files["INPUT"])
            export(source, streets, call.context, call.feedback, as_layer="crossings")


class MoreLayers(Parameter):
    """Further layers of the plan, which ``PlanLayer`` exports."""

    def _define(self) -> Any:
        lines = QgsProcessing.SourceType.TypeVectorLine
        return QgsProcessingParameterMultipleLayers(self.name, self.label, lines, optional=True)

    def value(self, call: Call) -> Any:
        return None


class Built(Parameter):
    """An expression on the plan, whose results ``PlanLayer`` exports."""

    def _define(self) -> Any:
        return QgsProcessingParameterExpression(self.name, self.label, None, "INPUT", True)

    def value(self, call: Call) -> Any:
        return call.built_column


class BuiltField(Field):
    """Another way to say what ``Built`` says."""

    def value(self, call: Call) -> Any:
        return None


class BuiltValues(Text):
    def value(self, call: Call) -> Any:
        return None


class ProjectPerLayer(Switch):
    def amend(self, values: dict[str, Any]) -> None:
        if values.pop(self.name):
            if values["PROJECT"]:
                raise QgsProcessingException(f"Choose a project field or “{self.label}”, not both.")
            values["PROJECT"] = SOURCE_LAYER


def _geotiff(layer: Any, label: str) -> str:
    path = Path(layer.source() if layer else "")
    if not (path.is_file() and path.suffix.lower() in (".tif", ".tiff")):
        raise QgsProcessingException(
            f"“{label}” must be a GeoTIFF on this computer. Save the layer as one with "
            "Export > Save As."
        )
    return str(path.absolute())


class MoreDemand(Parameter):
    """Further grids or layers, each of which is one more ``--demand``."""

    def _define(self) -> Any:
        any_layer = QgsProcessing.SourceType.TypeMapLayer
        return QgsProcessingParameterMultipleLayers(self.name, self.label, any_layer, optional=True)

    def value(self, call: Call) -> Any:
        layers = call.read("LayerList", self.name) if call.values.get(self.name) else []
        return [
            _exported(call, "DEMAND", QgsProcessingFeatureSource(layer, call.context))
            if isinstance(layer, QgsVectorLayer)
            else _geotiff(layer, self.label)
            for layer in layers
        ]

    def amend(self, values: dict[str, Any]) -> None:
        if more := values.pop(self.name):
            values["DEMAND"] = [*filter(None, [values["DEMAND"]]), *more]


class DemandRaster(Parameter):
    """A GeoTIFF, which the engine reads where it lies."""

    def _define(self) -> Any:
        return QgsProcessingParameterRasterLayer(self.name, self.label, optional=True)

    def value(self, call: Call) -> Any:
        if not call.values.get(self.name):
            return None
        return _geotiff(call.read("RasterLayer", self.name), self.label)

    def amend(self, values: dict[str, Any]) -> None:
        if path := values.pop(self.name):
            if values["DEMAND"]:
                raise QgsProcessingException(
                    "Give the residents as a layer or as a grid, not both."
                )
            values["DEMAND"] = path
