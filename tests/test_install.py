"""The package works outside the checkout: from a wheel or a git URL, and read-only."""

import json
import os
import shutil
import subprocess
import sys

import pytest

import geogrowth as gg
from geogrowth.kernels import jit
from tests.conftest import ROOT, missing

HELSINKI = ROOT / "sample_data" / "helsinki.gpkg"
PIP = [sys.executable, "-m", "pip", "--quiet"]


def installed(requirement, folder):
    subprocess.run(
        [*PIP, "install", "--no-deps", "--target", folder / "site", requirement], check=True
    )
    return folder / "site"


def main_job(site, **environment):
    """Run the installed script, and check that it ran the installed code."""
    environment = os.environ | {"PYTHONPATH": str(site)} | environment
    options = {"cwd": site.parent, "env": environment, "capture_output": True, "text": True}
    where = subprocess.run(
        [sys.executable, "-c", "import geogrowth as g; print(g.__file__)"], **options
    )
    assert where.stdout.startswith(str(site))
    words = "--strategy random --buffer 100 --built built -o out.gpkg --report out.html --json"
    done = subprocess.run([site / "bin" / "geogrowth", "grow", HELSINKI, *words.split()], **options)
    assert done.returncode == 0, done.stderr
    expected = gg.grow(HELSINKI, "random", buffer=100, built="built").summary["auc_directness"]
    assert json.loads(done.stdout)["auc_directness"] == pytest.approx(expected)
    return done.stderr


def test_a_wheel_that_can_cache_nothing_still_runs_and_says_that_it_compiles(tmp_path):
    subprocess.run([*PIP, "wheel", "--no-deps", "--wheel-dir", tmp_path, ROOT], check=True)
    (wheel,) = tmp_path.glob("geogrowth-*-py3-none-any.whl")
    site = installed(wheel, tmp_path)
    assert (site / "geogrowth" / "py.typed").exists()
    # Permissions do not stop root. A file in the place of each cache folder does.
    for cache in list(site.rglob("__pycache__")):
        cache.rename(cache.with_name("unused"))
        cache.touch()
    nowhere = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"], str(wheel / "cache"))
    assert main_job(site, **nowhere).count("Compiling") == 1
    assert not list(tmp_path.rglob("*.nbi"))


def test_a_git_url(tmp_path):
    if not (ROOT / ".git").exists():
        missing("this copy of the source is not a git repository")
    main_job(installed(f"git+{ROOT.as_uri()}", tmp_path), NUMBA_DISABLE_JIT="1")


def test_a_kernel_is_compiled_anew_when_another_file_that_it_uses_changes(tmp_path):
    shutil.copytree(
        ROOT / "geogrowth", tmp_path / "geogrowth", ignore=shutil.ignore_patterns("__pycache__")
    )
    (folder := tmp_path / "geogrowth" / "trial").mkdir()
    (folder / "kernel.py").write_text(
        f"from {jit.__name__} import kernel\n"
        "from geogrowth.trial.constants import ANSWER\n"
        "@kernel\ndef answer():\n    return ANSWER\n"
    )
    script = "from geogrowth.trial.kernel import answer as f; print(f(), len(f.stats.cache_hits))"

    def run(answer):
        (folder / "constants.py").write_text(f"ANSWER = {answer}\n")
        return subprocess.check_output(
            [sys.executable, "-c", script], cwd=tmp_path, text=True
        ).split()

    assert [run(1), run(1), run(22)] == [["1", "0"], ["1", "1"], ["22", "0"]]
    assert len(list(folder.rglob("*.nbi"))) == 1
