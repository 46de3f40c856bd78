"""Cancel, bad input and broken engines end in sentences, and lose nothing."""

import json
import sys
import time
import venv
from pathlib import Path

import pytest

from geogrowth import __version__
from tests.qgis.profile import SAMPLES

pytestmark = pytest.mark.xdist_group("qgis")

HELSINKI = SAMPLES / "helsinki.gpkg"
PRESS = "geogrowth > Install the engine and press Run"


def error_of(run):
    assert not run["ok"] and not run.get("layers"), run.get("info")
    (error,) = set(run["errors"])
    assert "Traceback" not in error
    return error


def alive(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


def stand_in(folder, version=__version__, main=""):
    """An environment whose geogrowth is only a version and a main program."""
    venv.create(folder, symlinks=True)
    package = next(folder.glob("lib/*/site-packages")) / "geogrowth"
    package.mkdir()
    (package / "_version.py").write_text(f"__version__ = {version!r}")
    (package / "__main__.py").write_text(main)
    return folder


def test_cancel_ends_the_engine_and_its_workers(qgis, tmp_path):
    given = {"INPUT": HELSINKI, "STRATEGIES": "random", "RUNS": 1000, "WORKERS": 2, "BUFFER": 100}
    run = qgis.scenario("cancel", "compare", given | {"GEOPACKAGE": tmp_path / "all.gpkg"}, 2)
    assert len(run["processes"]) >= 2
    assert not run["ok"] and not run["errors"] and not run["layers"]
    assert list(tmp_path.iterdir()) == []
    for _ in range(50):  # the system takes a moment to clear killed processes away
        if any(map(alive, run["processes"])):
            time.sleep(0.1)
    assert not any(map(alive, run["processes"]))


def test_bad_input_is_a_sentence_in_the_words_of_the_dialog(qgis, tmp_path):
    taken = tmp_path / "mine.gpkg"
    taken.write_text("precious")
    cases = [
        ({"COST": "highway"}, "“Cost field”: column 'highway' is not a number"),
        ({"STRATEGY": "fastest"}, "STRATEGY"),
        ({"BUILT": "name ="}, "“Already built” cannot be read"),
        ({"BUILT": "status = 1"}, "names the field 'status'"),
        ({"BUILT": "highway"}, "neither true nor false"),
        ({"GEOPACKAGE": taken}, "all its layers would be lost"),
        ({"GEOPACKAGE": taken, "OVERWRITE": True, "BUDGET": "--help"}, "'--help'"),
        ({"REPORT": tmp_path / "nowhere" / "r.html"}, "a folder that exists"),
    ]
    runs = qgis.scenario("several", *[("grow", {"INPUT": HELSINKI} | given) for given, _ in cases])
    for run, (_, sentence) in zip(runs, cases, strict=True):
        assert sentence in error_of(run)
    assert list(tmp_path.iterdir()) == [taken] and taken.read_text() == "precious"


def test_a_geopackage_is_replaced_when_asked(qgis, tmp_path):
    taken = tmp_path / "mine.gpkg"
    taken.write_text("old")
    assert qgis.run("check", INPUT=HELSINKI, GEOPACKAGE=taken, OVERWRITE=True)["ok"]
    assert taken.read_bytes().startswith(b"SQLite")


def test_the_variables_of_qgis_are_kept_out(qgis, tmp_path):
    (tmp_path / "numpy.py").write_text("raise SystemExit('the numpy of QGIS')")
    names = ("PYTHONHOME", "PYTHONPATH", "PROJ_LIB", "PROJ_DATA", "GDAL_DATA")
    variables = dict.fromkeys(names, tmp_path) | {"GDAL_SKIP": "GPKG"}
    assert qgis.scenario("poisoned", variables, "generate", {"SIZE": 3})["results"]["LINKS"] == 12


def test_a_missing_or_half_installed_engine_says_what_to_press(bare):
    done = bare.process("generate", OUTPUT="grid.gpkg")
    assert done.returncode and "not installed yet" in done.stderr and PRESS in done.stderr
    (bare.folder / "geogrowth" / "env-1").mkdir(parents=True)
    error = error_of(bare.run("generate"))
    assert "half installed" in error and PRESS in error


def test_a_missing_engine_is_offered_when_the_plugin_loads(bare):
    assert bare.scenario("press_the_offer") == {
        "pressed": "Install the engine",
        "opened": ["geogrowth:setup"],
        "left": 0,
    }


@pytest.mark.parametrize(
    ("version", "main", "sentences"),
    [
        ("0.1", "", ["has geogrowth 0.1, but this plugin needs", PRESS]),
        (__version__, "import numba", ["incomplete", "numba", PRESS]),
        (__version__, "1 / 0", ["stopped unexpectedly (ZeroDivisionError"]),
        (__version__, "import os; os.kill(os.getpid(), 9)", ["signal 9", "memory"]),
    ],
)
def test_a_broken_engine(bare, version, main, sentences):
    environment = stand_in(bare.folder / "geogrowth" / "env-1", version, main)
    record = {"environment": environment.name, "version": version}
    (environment.parent / "installed.json").write_text(json.dumps(record))
    error = error_of(bare.run("generate"))
    assert all(sentence in error for sentence in sentences), error


def test_the_setting_or_the_variable_names_an_environment(bare):
    assert bare.scenario("with_setting", sys.executable, "generate", {"SIZE": 2})["ok"]
    bare.environment["GEOGROWTH_PYTHON"] = str(bare.folder / "nothing")
    error = error_of(bare.scenario("with_setting", sys.executable, "generate", {}))
    assert "Cannot start" in error and "GEOGROWTH_PYTHON" in error


def test_a_loaded_geopackage_is_not_replaced(qgis, tmp_path):
    first, refused, freed = qgis.scenario("replace_what_is_loaded", HELSINKI, tmp_path / "a.gpkg")
    assert first["ok"] and freed["ok"]
    assert "Remove its layers from the project" in error_of(refused)
