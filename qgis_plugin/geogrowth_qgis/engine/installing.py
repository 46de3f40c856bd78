"""Installing the engine into a private environment."""

from __future__ import annotations

import re
import secrets
import shutil
import sys
from pathlib import Path
from typing import Any

from .locating import Home, python_in
from .process import EngineError, run
from .pythons import find_pythons, make_environment

_RANDOM_BYTES = 4
_GET_PYTHON = (
    "Install Python 3.11 or newer from python.org (on Debian or Ubuntu, the package "
    "python3-venv) and press Run again, or choose its program under “Python to build on”."
)
_ON_MACOS = "On macOS, the Python inside QGIS cannot make an environment, so another is needed."
_NO_PACKAGES = (
    "pip found no ready-made packages for it. They may not exist yet for the newest Python, or "
    "for this processor; on Windows on ARM, install the x64 Python"
)
# What pip says when it lacks a wheel, and what it says besides when it cannot reach its index.
_NO_WHEEL = re.compile("No matching distribution|ResolutionImpossible")
_NO_CONNECTION = re.compile("Retrying|ConnectionError|ProxyError|SSLError|Could not fetch URL")
#: Where the progress bar stands, in percent, when the packages begin and when compiling does.
_PACKAGES_FROM, _COMPILING_FROM = 5, 40
#: Each line from pip moves the bar by this share of the way that is left.
_PER_LINE = 0.02


def install(home: Home, base: Path | None, with_osm: bool, feedback: Any) -> Path:
    """Install into a new environment, which replaces the old one only once it has worked."""
    wheel = next(Path(__file__).parent.glob("geogrowth-*.whl"), None)
    if wheel is None:
        raise EngineError("This copy of the plugin holds no engine. Install it from its zip again.")
    home.folder.mkdir(parents=True, exist_ok=True)
    # Not tempfile.mkdtemp, which on Windows retries for hours in a folder that it may not write to.
    environment = home.folder / f"env-{secrets.token_hex(_RANDOM_BYTES)}"
    environment.mkdir()
    try:
        python = _fill(environment, base, f"{wheel}[raster{',osm' * with_osm}]", feedback)
        _compile(python, feedback)
        home.use(environment)
    except BaseException:
        shutil.rmtree(environment, ignore_errors=True)
        raise
    for old in home.environments():
        if old != environment:
            shutil.rmtree(old, ignore_errors=True)
    return python


def _fill(environment: Path, base: Path | None, requirement: str, feedback: Any) -> Path:
    """Build on the first Python that can make an environment and for which there are packages."""
    feedback.setProgressText("Looking for a Python to build on…")
    refused = []
    for candidate in [base] if base else find_pythons():
        if not (problem := make_environment(candidate, environment, feedback)):
            feedback.pushInfo(f"Building on {candidate}, in {environment}")
            if not (problem := _install_packages(python_in(environment), requirement, feedback)):
                return python_in(environment)
        refused.append(f"\n{candidate}: {problem}")
    advice = f"{_ON_MACOS} {_GET_PYTHON}" if sys.platform == "darwin" else _GET_PYTHON
    raise EngineError(f"No suitable Python was found. {advice}{''.join(refused)}")


def _install_packages(python: Path, requirement: str, feedback: Any) -> str | None:
    """Returns a problem that another Python may not have, and raises any other."""
    feedback.setProgressText("Downloading and installing the packages…")
    feedback.setProgress(max(feedback.progress(), _PACKAGES_FROM))

    def show(line: str) -> None:
        feedback.pushConsoleInfo(line)
        now = feedback.progress()
        feedback.setProgress(now + (_COMPILING_FROM - now) * _PER_LINE)

    flags = ["--only-binary=:all:", "--no-compile", "--no-input", "--disable-pip-version-check"]
    command = [str(python), "-m", "pip", "install", *flags, "--progress-bar=off", requirement]
    finished = run(command, feedback, on_output=show, on_error=feedback.pushConsoleInfo)
    if not finished.code:
        return None
    said = "\n".join([finished.output, *finished.errors])
    if _NO_CONNECTION.search(said):
        remedy = (
            "Check the internet connection, then press Run again. Behind a proxy, set HTTPS_PROXY "
            "under Settings > Options > System > Environment."
        )
    elif _NO_WHEEL.search(said):
        return f"{_NO_PACKAGES} ({finished.last_words})."
    else:
        remedy = "Check the free disk space, then press Run again. The log holds the details."
    raise EngineError(f"pip could not install the engine ({finished.last_words}). {remedy}")


def _compile(python: Path, feedback: Any) -> None:
    """Try every verb on a small grid, which compiles all that a first run would wait for."""
    feedback.setProgressText("Compiling the engine for this computer. This takes a few minutes…")
    feedback.setProgress(_COMPILING_FROM)

    def show(line: str) -> None:
        if found := re.fullmatch(r"(\d+)/(\d+)", line):
            done = int(found[1]) / int(found[2])
            feedback.setProgress(_COMPILING_FROM + (100 - _COMPILING_FROM) * done)

    command = [str(python), "-m", "geogrowth.cli.warm_up"]
    finished = run(command, feedback, on_output=show, on_error=feedback.pushConsoleInfo)
    if finished.code:
        raise EngineError(
            f"The engine was installed but does not run ({finished.last_words}). Choose another "
            "program under “Python to build on”, and press Run again."
        )
