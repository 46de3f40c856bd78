"""Which Python holds the engine, and what to tell the user when none does."""

from __future__ import annotations

import configparser
import json
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .process import EngineError, run

SETUP = "Install the engine"
_PRESS_SETUP = (
    f"Open Processing Toolbox > geogrowth > {SETUP} and press Run "
    "(or: qgis_process run geogrowth:setup)."
)
# Reads the version without importing the package, which takes a second.
_PRINT_VERSION = """
import importlib.util, os, runpy
folder = importlib.util.find_spec("geogrowth").submodule_search_locations[0]
print(runpy.run_path(os.path.join(folder, "_version.py"))["__version__"])
"""


def _plugin_version() -> str:
    metadata = configparser.ConfigParser(interpolation=None)
    metadata.read(Path(__file__).parent.with_name("metadata.txt"), encoding="utf-8")
    return metadata.get("general", "version", fallback="unbuilt")


VERSION = _plugin_version()


def python_in(environment: Path) -> Path:
    """The interpreter of a virtual or conda environment."""
    places = [environment / name for name in ("Scripts/python.exe", "python.exe", "bin/python")]
    return next((place for place in places if place.exists()), places[-1])


def as_python(text: str) -> Path:
    """The interpreter that a user means by its path or its environment's."""
    path = Path(os.path.expanduser(text.strip('"'))).absolute()  # a resolved link leaves its venv
    return python_in(path) if path.is_dir() else path


@dataclass(frozen=True)
class Home:
    """The folder of private environments. A record names the one that is complete."""

    folder: Path

    def _record(self) -> dict[str, str]:
        try:
            return dict(json.loads((self.folder / "installed.json").read_text(encoding="utf-8")))
        except (OSError, ValueError, TypeError):
            return {}

    def version(self) -> str | None:
        return self._record().get("version")

    def python(self) -> Path | None:
        name = self._record().get("environment")
        return python_in(self.folder / name) if name else None

    def environments(self) -> list[Path]:
        return list(self.folder.glob("env-*"))

    def use(self, environment: Path) -> None:
        partial = environment / "installed.json"
        record = {"environment": environment.name, "version": VERSION}
        partial.write_text(json.dumps(record), encoding="utf-8")
        partial.replace(self.folder / partial.name)


@dataclass(frozen=True)
class Engine:
    python: Path
    remedy: str = _PRESS_SETUP  #: what to do if it turns out to be broken

    def broken(self, problem: str) -> EngineError:
        return EngineError(f"{problem} {self.remedy}")


def locate(home: Home, named: str, feedback: Any) -> Engine:
    """The engine in the environment that the user names, or else the private one."""
    if named:
        engine = Engine(
            as_python(named),
            f"Install geogrowth {VERSION} there. Or clear the variable GEOGROWTH_PYTHON and the "
            "setting under Settings > Options > Processing > Providers > geogrowth, to use the "
            f"plugin's own engine. To install that: {_PRESS_SETUP}",
        )
    elif python := home.python():
        engine = Engine(python)
    else:
        state = "only half installed" if home.environments() else "not installed yet"
        raise EngineError(f"The geogrowth engine is {state}. {_PRESS_SETUP}")
    try:
        answer = run([engine.python, "-c", _PRINT_VERSION], feedback)
    except EngineError as error:
        raise engine.broken(str(error)) from None
    if answer.code or not answer.output:
        raise engine.broken(f"{engine.python} does not have the geogrowth engine.")
    if (found := answer.output.splitlines()[-1]) != VERSION:
        raise engine.broken(
            f"{engine.python} has geogrowth {found}, but this plugin needs {VERSION}."
        )
    return engine
