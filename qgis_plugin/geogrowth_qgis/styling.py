"""Giving loaded results the engine's styles, and stacking them so that lines lie on top."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingLayerPostProcessorInterface
from qgis.PyQt.QtXml import QDomDocument

# QGIS keeps only the C++ half of a post-processor alive.
_waiting: list[_Styler] = []


class Stack:
    """The results of one run, from the top down."""

    def __init__(self, context: Any) -> None:
        self._context, self._count = context, 0
        self._loaded: dict[int, str] = {}

    def add(self, destination: str, style: str | None) -> None:
        if not self._context.willLoadLayerOnCompletion(destination):
            return
        self._count += 1
        details = self._context.layerToLoadOnCompletionDetails(destination)
        sorts_itself = hasattr(details, "layerSortKey")  # since QGIS 3.32
        if sorts_itself:
            details.layerSortKey = 100 - self._count
        _waiting.append(_Styler(style, self._count, None if sorts_itself else self._loaded))
        details.setPostProcessor(_waiting[-1])


class _Styler(QgsProcessingLayerPostProcessorInterface):
    def __init__(self, style: str | None, depth: int, loaded: dict[int, str] | None) -> None:
        super().__init__()
        self._style, self._depth, self._loaded = style, depth, loaded

    def postProcessLayer(self, layer: Any, context: Any, feedback: Any) -> None:
        if self in _waiting:
            _waiting.remove(self)
        if self._style:
            document = QDomDocument()
            document.setContent(self._style)
            layer.importNamedStyle(document)
            if layer.fields().lookupField("build_start") < 0:  # a Shapefile cuts the name short
                layer.temporalProperties().setIsActive(False)
            layer.triggerRepaint()
        if self._loaded is not None and context.project() is not None:
            self._loaded[self._depth] = layer.id()
            _restack(context.project(), [self._loaded[depth] for depth in sorted(self._loaded)])


def _restack(project: Any, layer_ids: list[str]) -> None:
    """Put these layers together, in this order, where the highest of them is."""
    nodes = [project.layerTreeRoot().findLayer(layer_id) for layer_id in layer_ids]
    if any(node is None or node.parent() is not nodes[0].parent() for node in nodes):
        return
    group = nodes[0].parent()
    places = [group.children().index(node) for node in nodes]
    if places != sorted(places):
        group.insertChildNodes(min(places), [node.clone() for node in nodes])
        for node in nodes:
            group.removeChildNode(node)
