import json
import shutil
from dataclasses import replace

import pandas as pd
import pytest
from typer.testing import CliRunner

import geogrowth as gg
from geogrowth.cli import app
from geogrowth.paper import design, grid_claims, wider_claims
from geogrowth.paper import study as study_module
from geogrowth.paper.claims import judge
from geogrowth.paper.folder import Folder
from geogrowth.paper.saved_runs import Results
from tests.processes import AUCS

pytestmark = pytest.mark.xdist_group("study")  # so that it is made once

SMALL = {"quick": True, "runs": 1, "random_runs": 10}


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """A study that was interrupted, then resumed."""
    folder = tmp_path_factory.mktemp("study") / "new" / "folder"

    def interrupt(stage, done, total):
        if len(list(folder.glob("parts/*.npz"))) >= 10:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        gg.study(folder, **SMALL, workers=1, progress=interrupt)
    assert not (folder / "runs.csv").exists() and not list(folder.rglob(".geogrowth*"))
    return gg.study(folder, **SMALL)


@pytest.fixture
def copy(study, tmp_path):
    return shutil.copytree(study.folder, tmp_path / "copy")


def test_it_resumes_and_writes_everything(study):
    assert study.summary["resumed_parts"] == 10
    assert len(list(study.folder.glob("figures/*.png"))) == 6
    for name in ("claims", "strategies", "runs"):
        assert pd.read_csv(study.folder / f"{name}.csv").shape == getattr(study, name).shape
    page = (study.folder / "study.md").read_text(encoding="utf-8")
    assert all(claim in page for claim in study.claims.claim)
    assert page.count("**no**") == (~study.claims.holds).sum()


@pytest.mark.parametrize(
    ("network", "name", "keywords"),
    [
        ("grid", "coverage", {}),
        ("grid", "manual-c", {}),
        ("grid", "directness-lookahead-3", {"strategy": "directness", "lookahead": 3}),
        (
            "three-bridges",
            "coverage-then-directness",
            {"strategy": "coverage", "then": "directness"},
        ),
        ("radio-concentric", "random", {"direction": "subtractive", "seed": 7}),
    ],
)
def test_its_runs_are_those_of_grow(study, network, name, keywords):
    keywords = {"strategy": name, "direction": "additive", "seed": 0} | keywords
    runs = study.runs.set_index(["network", "strategy", "direction", "seed"])
    run = runs.loc[network, name, keywords["direction"], keywords["seed"]]
    growth = gg.grow(gg.stylized(network), buffer=152, **keywords)
    assert run[AUCS].tolist() == pytest.approx([growth.summary[key] for key in AUCS])
    assert run.full_coverage_step == growth.links.step[growth.links.coverage > 1 - 1e-9].min()
    discounted = gg.grow(gg.stylized(network), buffer=152, discount=10, **keywords).summary
    assert run.discounted_auc_directness == pytest.approx(discounted["auc_directness"])


def test_verdicts_follow_the_runs(study):
    def verdicts(claims):
        return [
            claims.holds[claims.claim.str.contains(words)].item()
            for words in ("is 0.80438", "is 0.8930", "three steps ahead", "worse than random")
        ]

    assert verdicts(study.claims) == [True, False, True, True]
    settings = replace(design.QUICK, runs=1, random_runs=10)
    problems = design.problems(settings)
    files = {
        part: study.folder / study_module._file(part) for part in design.parts(settings, problems)
    }
    results = Results(problems, ((part, file.read_bytes()) for part, file in files.items()))
    results.runs[AUCS] = 1 - results.runs[AUCS]
    results.runs["final_directness"] = 0.893
    inverted = judge([*grid_claims.CLAIMS, *wider_claims.CLAIMS], results)
    assert verdicts(inverted) == [False, True, False, False]


def test_the_command_remakes_a_missing_part_alike(study, copy, monkeypatch):
    monkeypatch.setattr(study_module, "PICTURES", {})
    (copy / "parts" / "grid_random_additive.npz").unlink()
    (copy / "notes.txt").write_text("mine")
    arguments = ["study", "-o", str(copy), "--quick", "--runs", "1", "--random-runs", "10"]
    summary = json.loads(CliRunner().invoke(app, [*arguments, "--json"]).stdout)
    assert summary["resumed_parts"] == summary["parts"] - 1
    assert (copy / "runs.csv").read_bytes() == (study.folder / "runs.csv").read_bytes()
    assert (copy / "notes.txt").read_text() == "mine"
    assert "0.8930" in CliRunner().invoke(app, arguments).stdout


def test_other_settings_are_refused(copy):
    with pytest.raises(gg.InputError, match="seed 0 there, 1 now"):
        gg.study(copy, **SMALL, seed=1)


def test_an_edited_file_is_not_replaced(copy):
    (copy / "study.md").write_text("my notes")
    with pytest.raises(gg.InputError, match=r"study\.md"):
        gg.study(copy, **SMALL)
    assert (copy / "study.md").read_text() == "my notes"


@pytest.mark.parametrize("name", ["runs.csv", "study.json", "figures"])
def test_foreign_files_are_not_replaced(tmp_path, name):
    (tmp_path / name).write_text("[]")
    for folder in (tmp_path, tmp_path / name):
        with pytest.raises(gg.InputError, match=name):
            gg.study(folder, **SMALL)
    assert (tmp_path / name).read_text() == "[]"


def test_overwrite_removes_only_the_studys_own_files(tmp_path):
    first = Folder(tmp_path, {"seed": 0}, ["a", "parts/b", "parts/c"], overwrite=False)
    for name in ("a", "parts/b", "parts/c"):
        first.write(name, b"1")
    for name in ("parts/c", "mine"):
        (tmp_path / name).write_text("edited")
    second = Folder(tmp_path, {"seed": 1}, ["a"], overwrite=True)
    assert second.read("a") is None
    assert {file.name for file in tmp_path.rglob("*")} == {"study.json", "parts", "c", "mine"}
