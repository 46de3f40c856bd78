import csv
import errno
import os

import pandas as pd
import pytest

from geogrowth._errors import InputError
from geogrowth.export.files import check_target, replacing, write_csv


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("old.gpkg", "overwrite=True"),
        (".", "is a folder"),
        ("nowhere/a.gpkg", "does not exist"),
        ("a.shp", "must end in .gpkg"),
        ("a" * 300 + ".gpkg", "Cannot write"),
    ],
)
def test_a_bad_target_is_refused(tmp_path, name, message):
    (tmp_path / "old.gpkg").touch()
    with pytest.raises(InputError, match=message):
        check_target(tmp_path / name, overwrite=False, suffixes=[".gpkg"])
    assert os.listdir(tmp_path) == ["old.gpkg"]


def test_an_unwritable_folder_is_refused(tmp_path, monkeypatch):
    def refuse(*args, **kwargs):
        raise PermissionError(errno.EACCES, "Permission denied")

    monkeypatch.setattr(os, "mkdir", refuse)  # permission bits would not stop root
    with pytest.raises(InputError, match="Permission denied"):
        check_target(tmp_path / "a.gpkg", overwrite=False)


@pytest.mark.parametrize(
    ("raised", "seen"),
    [(KeyboardInterrupt(), KeyboardInterrupt), (OSError(errno.ENOSPC, "No space"), InputError)],
)
def test_a_failure_leaves_the_old_file_and_nothing_else(tmp_path, raised, seen):
    target = tmp_path / "a.gpkg"
    target.write_text("old")
    with pytest.raises(seen), replacing(target, overwrite=True) as temporary:
        temporary.write_text("half")
        raise raised
    assert (os.listdir(tmp_path), target.read_text()) == (["a.gpkg"], "old")


def test_replacing_removes_sidecars_and_gives_usual_permissions(tmp_path):
    for name in ("a.gpkg", "a.gpkg-wal", "a.gpkg-shm"):
        (tmp_path / name).write_text("old")
    target = tmp_path / "a.gpkg"
    usual = target.stat().st_mode
    with replacing(target, overwrite=True) as temporary:
        temporary.write_text("new")
    assert (os.listdir(tmp_path), target.read_text()) == (["a.gpkg"], "new")
    assert target.stat().st_mode == usual


def test_the_scratch_folder_is_as_open_as_any_other(tmp_path):
    """On Windows a file keeps the permissions of the folder that it was made in."""
    (tmp_path / "usual").mkdir()
    with replacing(tmp_path / "a.csv", overwrite=False) as temporary:
        temporary.touch()
        assert temporary.parent.stat().st_mode == (tmp_path / "usual").stat().st_mode


def test_a_file_that_appears_meanwhile_is_kept(tmp_path):
    target = tmp_path / "a.csv"
    with pytest.raises(InputError, match="exists"), replacing(target, overwrite=False) as temporary:
        temporary.write_text("ours")
        target.write_text("theirs")
    assert target.read_text() == "theirs"


def test_csv_text_is_never_a_formula(tmp_path):
    texts = ["=1+1", "+1", "-x", " @A1", "é,\r=2"]
    table = pd.DataFrame({"=name": texts, "kind": pd.Categorical(texts), "gain": -1, "any": -0.5})
    path = write_csv(table.astype({"any": object}), tmp_path / "a.csv", overwrite=False)
    with path.open(encoding="utf-8", newline="") as file:
        head, *rows = csv.reader(file)
    assert head == ["'=name", "kind", "gain", "any"]
    assert rows == [[t, t, "-1", "-0.5"] for t in ("'=1+1", "'+1", "'-x", "' @A1", "é,\r=2")]
