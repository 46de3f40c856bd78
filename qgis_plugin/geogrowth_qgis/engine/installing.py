"""Making the private environment."""

from __future__ import annotations

import glob
import os
import re
import secrets
import shutil
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from .locating import Engine, Home, python_in
from .process import EngineError, run
from .running import run_command

_NAME = re.compile(r"python(3(\.\d+)?)?(\.exe)?", re.IGNORECASE)
_IS_SUITABLE = """
import sys
if sys.version_info < (3, 11):
    sys.exit("it is Python %d.%d" % sys.version_info[:2])
if sys.maxsize < 2**32:
    sys.exit("it is a 32-bit Python")
"""
_RANDOM_BYTES = 4
_GET_PYTHON = (
    "Install Python 3.11 or newer from python.org (on Debian or Ubuntu, the package "
    "python3-venv) and press Run again, or choose its program under “Python to build on”."
)


def find_pythons() -> Iterator[Path]:
    """Interpreters on this computer, QGIS's own first.

    ``sys.executable`` is no guide: on Windows and macOS it is QGIS itself.
    """
    prefix, beside = Path(sys.base_prefix), Path(sys.executable).parent
    folders = [prefix, prefix / "bin", beside, beside / "bin", *map(Path, os.get_exec_path())]
    for root, pattern in (
        (os.environ.get("LOCALAPPDATA"), "Programs/Python/Python3*"),
        (os.environ.get("LOCALAPPDATA"), "Python/pythoncore-3*"),
        (os.environ.get("PROGRAMFILES"), "Python3*"),
        ("/Library/Frameworks/Python.framework/Versions", "3*/bin"),
        ("/opt/homebrew", "bin"),
        ("/usr/local", "bin"),
    ):
        folders += reversed(_matching(Path(root), pattern)) if root else []
    seen = set()
    for folder in filter(Path.is_absolute, folders):
        for path in _matching(folder, "python*"):
            if _NAME.fullmatch(path.name) and os.path.realpath(path) not in seen:
                seen.add(os.path.realpath(path))
                yield path


def _matching(folder: Path, pattern: str) -> list[Path]:
    """Unlike ``Path.glob``, this passes over folders that may not be read."""
    return sorted(map(Path, glob.glob(os.path.join(glob.escape(str(folder)), pattern))))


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
        python = _make_environment(environment, base, feedback)
        _install_packages(python, f"{wheel}[raster{',osm' * with_osm}]", feedback)
        _try_out(Engine(python), feedback)
        home.use(environment)
    except BaseException:
        shutil.rmtree(environment, ignore_errors=True)
        raise
    for old in home.environments():
        if old != environment:
            shutil.rmtree(old, ignore_errors=True)
    return python


def _make_environment(environment: Path, base: Path | None, feedback: Any) -> Path:
    feedback.setProgressText("Making a Python environment")
    refused = []
    for candidate in [base] if base else find_pythons():
        problem = (
            _problem([candidate, "-c", _IS_SUITABLE], feedback)
            or _problem([candidate, "-m", "venv", "--clear", environment], feedback)
            # The Python inside QGIS can make environments that lack its libraries.
            or _problem([python_in(environment), "-c", "import pip, sqlite3, ssl"], feedback)
        )
        if not problem:
            feedback.pushInfo(f"Building on {candidate}, in {environment}")
            return python_in(environment)
        refused.append(f"\n{candidate}: {problem}")
    raise EngineError(f"No suitable Python was found. {_GET_PYTHON}{''.join(refused)}")


def _problem(command: list[Any], feedback: Any) -> str | None:
    try:
        finished = run(command, feedback)
    except EngineError as error:
        return str(error)
    if not finished.code:
        return None
    return finished.last_words if finished.errors else " ".join(finished.output.split()) or "failed"


def _install_packages(python: Path, requirement: str, feedback: Any) -> None:
    feedback.setProgressText("Downloading and installing packages")
    feedback.setProgress(5)

    def show(line: str) -> None:
        feedback.pushConsoleInfo(line)
        feedback.setProgress(feedback.progress() + (60 - feedback.progress()) / 50)

    flags = ["--prefer-binary", "--no-compile", "--no-input", "--disable-pip-version-check"]
    command = [str(python), "-m", "pip", "install", *flags, "--progress-bar=off", requirement]
    finished = run(command, feedback, on_output=show, on_error=feedback.pushConsoleInfo)
    if finished.code:
        raise EngineError(
            f"pip could not install the engine ({finished.last_words}). Check the internet "
            "connection and the free disk space, then press Run again. Behind a proxy, set "
            "HTTPS_PROXY under Settings > Options > System > Environment."
        )


def _try_out(engine: Engine, feedback: Any) -> None:
    """Order a small grid, which also compiles what a first run needs."""
    feedback.setProgressText("Trying the engine")
    feedback.setProgress(65)
    with tempfile.TemporaryDirectory() as folder:
        for command, *arguments in (
            ("generate", "grid", "--size=4", "--output=grid.gpkg"),
            ("grow", "grid.gpkg", "--buffer=50"),
        ):
            run_command(
                engine, command, arguments, feedback, folder=Path(folder), main_stage="Ordering"
            )
