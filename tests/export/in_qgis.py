"""Run by QGIS's Python: opens results as a user would, and prints what is drawn, as JSON."""

import json
import os
import sys

from qgis.core import (
    QgsApplication,
    QgsDateTimeRange,
    QgsExpressionContext,
    QgsExpressionContextUtils,
    QgsMapRendererSequentialJob,
    QgsMapSettings,
    QgsProject,
    QgsTemporalUtils,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QDate, QDateTime, QSize, QTime


def drawn(layer, year=None):
    """The colour at each feature, or None where there is nothing."""
    settings = QgsMapSettings()
    settings.setLayers([layer])
    settings.setDestinationCrs(layer.crs())
    settings.setOutputSize(QSize(400, 400))
    settings.setExtent(layer.extent().buffered(20))
    settings.setFlag(QgsMapSettings.Antialiasing, False)
    if year:
        settings.setIsTemporal(True)
        ends = [QDateTime(QDate(each, 1, 1), QTime(0, 0)) for each in (year, year + 1)]
        settings.setTemporalRange(QgsDateTimeRange(*ends, True, False))
    context = QgsExpressionContext()
    context.appendScope(QgsExpressionContextUtils.mapSettingsScope(settings))
    settings.setExpressionContext(context)
    job = QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    image, colours = job.renderedImage(), []
    for feature in layer.getFeatures():
        shape = feature.geometry()
        inside = shape.centroid() if layer.name() == "links" else shape.pointOnSurface()
        at = settings.mapToPixel().transform(inside.asPoint())
        near = sorted(
            ((x, y) for x in range(-4, 5) for y in range(-4, 5)),
            key=lambda d: abs(d[0]) + abs(d[1]),
        )
        seen = (image.pixelColor(int(at.x()) + x, int(at.y()) + y).name() for x, y in near)
        colours.append(next((colour for colour in seen if colour != "#ffffff"), None))
    return colours


def describe(path, name):
    layer = QgsVectorLayer(f"{path}|layername={name}", name)
    layer.loadDefaultStyle()  # the constructor loads it too, but then resets the temporal part
    found = {
        "legend": [item.label() for item in layer.renderer().legendSymbolItems()],
        "drawn": drawn(layer),
    }
    temporal = layer.temporalProperties()
    if temporal.isActive():
        project = QgsProject.instance()
        project.removeAllMapLayers()
        project.addMapLayer(layer)
        span = QgsTemporalUtils.calculateTemporalRangeForProject(project)
        found["span"] = [end.toString("yyyy-MM-dd") for end in (span.begin(), span.end())]
        found["years"] = {year: drawn(layer, year) for year in (2020, 2031, 2032, 2050)}
    return found


if __name__ == "__main__":
    growth, checked, profile = sys.argv[1:]
    application = QgsApplication([], False, profile)
    application.initQgis()
    layers = {name: describe(growth, name) for name in ("links", "phases", "coverage")}
    layers |= {f"checked {name}": describe(checked, name) for name in ("links", "repairs")}
    print(json.dumps(layers), flush=True)
    os._exit(0)  # QGIS can crash while Python tears it down
