"""What QGIS loads: the Processing provider, and an offer to install the engine."""

from __future__ import annotations

from typing import Any

from processing.core.ProcessingConfig import ProcessingConfig, Setting
from qgis.core import Qgis, QgsApplication, QgsProcessingProvider
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QTimer
from qgis.PyQt.QtGui import QIcon
from qgis.PyQt.QtWidgets import QPushButton

from . import settings
from .algorithms import ALGORITHMS
from .engine.locating import SETUP, VERSION


class Provider(QgsProcessingProvider):
    def id(self) -> str:
        return "geogrowth"

    def name(self) -> str:
        return "geogrowth"

    def versionInfo(self) -> str:
        return VERSION

    def icon(self) -> QIcon:
        return QIcon(settings.ICON)

    def svgIconPath(self) -> str:
        return settings.ICON

    def load(self) -> bool:
        ProcessingConfig.settingIcons[self.name()] = self.icon()
        label = "Python that has geogrowth (empty: the plugin's own)"
        setting = Setting(self.name(), settings.PYTHON, label, "", valuetype=Setting.FILE)
        ProcessingConfig.addSetting(setting)
        setting.read()
        self.refreshAlgorithms()
        return True

    def unload(self) -> None:
        ProcessingConfig.settings.pop(settings.PYTHON, None)

    def loadAlgorithms(self) -> None:
        for algorithm in ALGORITHMS:
            self.addAlgorithm(algorithm())


class Plugin:
    def __init__(self, iface: Any) -> None:
        self._iface = iface
        self._provider: Provider | None = None
        self._offer: Any = None

    def initProcessing(self) -> None:
        if self._provider is None:
            self._provider = Provider()
            QgsApplication.processingRegistry().addProvider(self._provider)

    def initGui(self) -> None:
        self.initProcessing()
        if not settings.named_python() and settings.home().version() != VERSION:
            self._offer_setup()

    def unload(self) -> None:
        self._withdraw_offer()
        if self._provider is not None:
            QgsApplication.processingRegistry().removeProvider(self._provider)
            self._provider = None

    def _offer_setup(self) -> None:
        bar = self._iface.messageBar()
        self._offer = bar.createMessage("geogrowth", "One step is left before the first run.")
        button = QPushButton(SETUP, self._offer)
        button.clicked.connect(self._open_setup)
        self._offer.layout().addWidget(button)
        bar.pushWidget(self._offer, Qgis.MessageLevel.Info, 0)

    def _withdraw_offer(self) -> None:
        if self._offer is not None and not sip.isdeleted(self._offer):
            self._iface.messageBar().popWidget(self._offer)
        self._offer = None

    def _open_setup(self) -> None:
        self._withdraw_offer()
        # Once the click is over, since the button goes with the offer.
        QTimer.singleShot(0, _run_setup_dialog)


def _run_setup_dialog() -> None:
    import processing

    processing.execAlgorithmDialog("geogrowth:setup")
