"""geogrowth in the Processing toolbox.

This package imports only the standard library and QGIS. The calculations run in another process,
because numba and pyproj can crash QGIS when imported into it.
"""

from typing import Any


def classFactory(iface: Any) -> Any:
    from .plugin import Plugin

    return Plugin(iface)
