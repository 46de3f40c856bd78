"""Finding the Pythons on this computer, and making an environment from one."""

from __future__ import annotations

import glob
import os
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from .locating import python_in
from .process import EngineError, run

_NAME = re.compile(r"python(3(\.\d+)?)?(\.exe)?", re.IGNORECASE)
_IS_SUITABLE = """
import sys
if sys.version_info < (3, 11):
    sys.exit("it is Python %d.%d" % sys.version_info[:2])
if sys.maxsize < 2**32:
    sys.exit("it is a 32-bit Python")
"""
#: Run in a new environment: writes its first argument as a line that runs at every start.
_ADD_START_UP_LINE = """
import pathlib, sys, sysconfig
pathlib.Path(sysconfig.get_path("purelib"), "geogrowth_osgeo4w.pth").write_text(sys.argv[1])
"""
#: The file by which OSGeo4W's folder ``bin`` is known.
_OSGEO4W_MARK = "o4w_env.bat"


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


def make_environment(base: Path, environment: Path, feedback: Any) -> str | None:
    """Make an empty environment with pip, or say why this Python cannot."""
    if problem := _problem([base, "-c", _IS_SUITABLE], feedback) or _problem(
        [base, "-m", "venv", "--clear", "--without-pip", environment], feedback
    ):
        return problem
    steps = [["-m", "ensurepip"], ["-c", "import pip, ssl"]]
    if libraries := _osgeo4w_libraries(base):
        # OSGeo4W's Python finds its DLLs through a sitecustomize.py that no environment loads.
        folder = ascii(str(libraries))
        line = (
            f"import os; os.path.isdir({folder}) and getattr(os, 'add_dll_directory', id)({folder})"
        )
        steps.insert(0, ["-c", _ADD_START_UP_LINE, line])
    problems = (_problem([python_in(environment), *step], feedback) for step in steps)
    return next(filter(None, problems), None)


def _osgeo4w_libraries(python: Path) -> Path | None:
    """The folder ``bin`` of the OSGeo4W or Windows QGIS installation that a Python is part of."""
    folders = (parent / "bin" for parent in python.parents)
    return next((folder for folder in folders if os.path.isfile(folder / _OSGEO4W_MARK)), None)


def _problem(command: list[Any], feedback: Any) -> str | None:
    try:
        finished = run(command, feedback)
    except EngineError as error:
        return str(error)
    if not finished.code:
        return None
    return finished.last_words if finished.errors else " ".join(finished.output.split()) or "failed"
