"""The built plugin in clean QGIS profiles.

The engine is installed once, by the plugin's own setup. To skip that while developing, set
GEOGROWTH_PYTHON to an environment that has geogrowth.
"""

import os
import subprocess
import sys

import pytest

from tests.conftest import ROOT
from tests.qgis.profile import Profile


@pytest.fixture(scope="session")
def plugin_zip(tmp_path_factory):
    target = tmp_path_factory.mktemp("dist") / "geogrowth_qgis.zip"
    subprocess.run([sys.executable, ROOT / "qgis_plugin" / "build.py", "-o", target], check=True)
    return target


@pytest.fixture
def bare(plugin_zip, tmp_path):
    """QGIS with the plugin, and no engine."""
    return Profile(plugin_zip, tmp_path / "config")


@pytest.fixture(scope="session")
def qgis(plugin_zip, tmp_path_factory):
    """QGIS with the plugin and its engine."""
    profile = Profile(plugin_zip, tmp_path_factory.mktemp("qgis") / "Zoë's profile")
    if python := os.environ.get("GEOGROWTH_PYTHON"):
        profile.environment["GEOGROWTH_PYTHON"] = python
        warm_up = [python, "-m", "geogrowth.cli.warm_up"]
        subprocess.run(warm_up, env=profile.environment, check=True)
    else:
        done = profile.process("setup")
        assert done.returncode == 0, done.stdout + done.stderr
    return profile
