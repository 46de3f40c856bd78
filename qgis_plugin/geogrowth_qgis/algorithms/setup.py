from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingOutputString

from .. import settings
from ..engine.installing import install
from ..engine.locating import SETUP, VERSION, as_python
from ..parameters import Call, File, Switch
from .base import DATA, Algorithm


class Setup(Algorithm):
    """Installs the engine that the other algorithms run. Press Run once, and again after
    upgrading the plugin.

    It needs the internet, a few minutes, about 1 GB of disk, and Python 3.11 or newer somewhere on
    this computer. On macOS, install one from python.org first: the Python inside QGIS will not do.

    Everything goes into the folder 'geogrowth' in your QGIS profile. QGIS's own packages are not
    touched. To uninstall the engine, delete that folder.
    """

    title = SETUP
    toolbox_group = DATA
    parameters = (
        File(
            "PYTHON",
            "Python to build on",
            "The program of a Python 3.11 or newer. Empty: the first that is found and works.",
        ),
        Switch(
            "OSM",
            "Include the OpenStreetMap packages",
            "Only “Get streets from OpenStreetMap” needs them.",
            True,
            "Packages",
        ),
    )

    def initAlgorithm(self, configuration: Any = None) -> None:
        super().initAlgorithm(configuration)
        self.addOutput(QgsProcessingOutputString("ENGINE", "The engine's Python"))

    def perform(self, call: Call) -> dict[str, Any]:
        base, with_osm = (parameter.value(call) for parameter in self.parameters)
        python = install(
            settings.home(), as_python(base) if base else None, with_osm, call.feedback
        )
        call.feedback.pushInfo(f"geogrowth {VERSION} is ready.")
        if named := settings.named_python():
            call.feedback.pushWarning(
                f"The algorithms will still use {named}, until you clear {settings.PYTHON} and "
                "the setting under Settings > Options > Processing > Providers > geogrowth."
            )
        return {"ENGINE": str(python)}
