"""The system's Python, which holds GDAL's and QGIS's bindings."""

import os
import subprocess

from tests.conftest import missing

PYTHON = "/usr/bin/python3"


def system_python(needs, *arguments):
    environment = {k: v for k, v in os.environ.items() if not k.startswith(("PYTHON", "PROJ_"))}
    environment["QT_QPA_PLATFORM"] = "offscreen"
    if not os.path.exists(PYTHON):
        missing(f"no {PYTHON}")
    done = subprocess.run(
        [PYTHON, *map(str, arguments)], env=environment, capture_output=True, text=True, check=False
    )
    if f"No module named '{needs}'" in done.stderr or "No module named 'osgeo'" in done.stderr:
        missing(f"{PYTHON} has no {needs}")
    assert done.returncode == 0, done.stderr
    return done
