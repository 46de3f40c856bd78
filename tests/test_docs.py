"""Every example in the manual runs, page by page, and every link between pages leads somewhere."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.conftest import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def examples(page):
    return re.findall(r"^```(python|sh)\n(.*?)^```", page.read_text(), re.DOTALL | re.MULTILINE)


@pytest.mark.parametrize("page", [page for page in PAGES if examples(page)], ids=lambda p: p.name)
def test_examples_run(page, tmp_path):
    shutil.copytree(ROOT / "sample_data", tmp_path / "sample_data")
    lines = ["import subprocess"]
    for language, code in examples(page):
        shell = f"subprocess.run(['bash', '-ec', {code!r}], check=True)"
        lines.append(code if language == "python" else shell)
    (tmp_path / "page.py").write_text("\n".join(lines))
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    environment = os.environ | {"PATH": path, "PYTHONPATH": str(ROOT)}
    done = subprocess.run(
        [sys.executable, "page.py"], cwd=tmp_path, env=environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr


def test_the_python_examples_pass_a_type_check(tmp_path):
    for page in PAGES:
        if code := [text for language, text in examples(page) if language == "python"]:
            (tmp_path / f"{page.stem.replace('-', '_')}.py").write_text("\n".join(code))
    options = [
        "--ignore-missing-imports",
        "--follow-imports=silent",
        "--config-file=",
        "--cache-dir",
        ROOT / ".mypy_cache" / "manual",
    ]
    done = subprocess.run(
        [sys.executable, "-m", "mypy", *options, tmp_path], cwd=ROOT, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout


@each_page
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_readme_lists_every_page():
    readme = (ROOT / "README.md").read_text()
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in readme] == []
