"""Running an algorithm as the dialog does, in a background task, and noting what the user sees."""

from processing.gui.Postprocessing import handleAlgorithmResults
from qgis.core import (
    NULL,
    QgsApplication,
    QgsProcessingAlgRunnerTask,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingOutputLayerDefinition,
    QgsProject,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import QEventLoop, QTimer


class Log(QgsProcessingFeedback):
    def __init__(self):
        super().__init__()
        self.said = {"info": [], "warnings": [], "errors": [], "stages": [], "progress": []}
        self.progressChanged.connect(self.said["progress"].append)

    def pushInfo(self, text):
        self.said["info"].append(text)

    def pushCommandInfo(self, text):
        self.said["info"].append(text)

    def pushWarning(self, text):
        self.said["warnings"].append(text)

    def reportError(self, text, fatalError=False):
        self.said["errors"].append(text)

    def setProgressText(self, text):
        self.said["stages"].append(text)


def watch(algorithm, parameters, meanwhile=None):
    """``meanwhile`` is called with the log every 50 ms. All sinks that are given are loaded."""
    project, context, log = QgsProject.instance(), QgsProcessingContext(), Log()
    context.setProject(project)
    before = set(project.mapLayers())
    if isinstance(algorithm, str):
        algorithm = QgsApplication.processingRegistry().algorithmById(f"geogrowth:{algorithm}")
    parameters = dict(parameters)
    for definition in algorithm.destinationParameterDefinitions():
        name = definition.name()
        if definition.type() == "sink":
            destination = parameters.get(name, "TEMPORARY_OUTPUT")
            parameters[name] = QgsProcessingOutputLayerDefinition(destination, project)
    accepted, why = algorithm.checkParameterValues(parameters, context)
    if not accepted:
        return {"ok": False, "errors": [why]}

    outcome, loop, timer = {}, QEventLoop(), QTimer()
    task = QgsProcessingAlgRunnerTask(algorithm, parameters, context, log)
    task.executed.connect(lambda ok, results: (outcome.update(ok=ok, results=results), loop.quit()))
    if meanwhile:
        timer.timeout.connect(lambda: meanwhile(log))
        timer.start(50)
    QgsApplication.taskManager().addTask(task)
    loop.exec()
    timer.stop()
    handleAlgorithmResults(algorithm, context, QgsProcessingFeedback(), parameters=parameters)
    QgsApplication.processEvents()
    root = project.layerTreeRoot()
    loaded = {
        node.name(): describe(node.layer()) | {"visible": node.isVisible()}
        for node in root.findLayers()
        if node.layerId() not in before
    }
    tree = [[node.name(), [child.name() for child in node.children()]] for node in root.children()]
    return {**outcome, **log.said, "layers": loaded, "tree": tree}


def describe(layer):
    renderer = layer.renderer()
    categories = renderer.categories() if hasattr(renderer, "categories") else []
    features = list(layer.getFeatures())
    return {
        "crs": layer.crs().authid(),
        "type": QgsWkbTypes.displayString(layer.wkbType()),
        "legend": {c.label(): c.symbol().color().getRgb() for c in categories},
        "drawn": [c.label() for c in categories if c.renderState()],
        "labelled": layer.labelsEnabled() and layer.labeling().settings().fieldName,
        "temporal": layer.temporalProperties().isActive(),
        "lengths": [feature.geometry().length() for feature in features],
        "columns": {
            name: [None if feature[name] == NULL else feature[name] for feature in features]
            for name in layer.fields().names()
        },
    }
