"""The workbook and the printed maps, as other programs read them."""

import shutil
import subprocess

import openpyxl
import pytest
from typer.testing import CliRunner

import geogrowth as gg
from geogrowth.cli import app
from tests.conftest import missing
from tests.export.tables import NAMES


def pages_of(path):
    if not shutil.which("pdftotext"):
        missing("no pdftotext on PATH")
    text = subprocess.check_output(["pdftotext", "-layout", path, "-"], text=True)
    return [" ".join(page.split()) for page in text.split("\f")[:-1]]


def test_the_workbook_has_numbers_as_numbers_and_text_as_text(programme, tmp_path):
    book = openpyxl.load_workbook(programme.to_workbook(tmp_path / "a.xlsx"))
    assert {"Projects", "Phases", "Districts", "Settings"} <= set(book.sheetnames)
    assert all(book[name].freeze_panes for name in ("Projects", "Phases", "Districts", "Settings"))
    cells = [cell for sheet in book for row in sheet for cell in row]
    assert not any(cell.data_type == "f" for cell in cells)
    assert {*NAMES, "=East", "=Cycling 2030"} <= {cell.value for cell in cells}
    columns = {top.value: below for top, *below in book["Projects"].columns}
    assert not any("_" in heading for heading in columns)
    assert [cell.value for cell in columns["Cost (€)"]] == programme.projects["cost"].tolist()
    assert columns["Cost (€)"][0].number_format == "#,##0"
    assert [cell.value for cell in columns["Length (km)"]] == pytest.approx([0.5] * 6)


def test_the_pdf_has_a_summary_and_a_page_per_phase_in_any_script(programme, tmp_path):
    summary, *phases = pages_of(programme.to_pdf(tmp_path / "a.pdf"))
    assert summary.startswith("=Cycling 2030") and programme.summary["statement"][0] in summary
    assert len(phases) == 3
    for page, name, year in zip(phases, NAMES, range(2030, 2033), strict=False):
        assert name in page and str(year) in page


def test_a_long_list_of_projects_is_printed_whole(tmp_path):
    plan = gg.stylized("grid", size=6)
    plan["route"] = [f"Route-{n:02}" for n in range(len(plan))]
    programme = gg.schedule(plan, project="route", phases=1, moves=9)
    _, first, second = pages_of(programme.to_pdf(tmp_path / "a.pdf"))
    assert all((first + second).count(name) == 1 for name in plan["route"])


def test_a_saved_result_gives_the_same_documents_under_a_new_title(programme, tmp_path):
    saved, new = programme.to_file(tmp_path / "a.gpkg"), tmp_path / "b.pdf"
    assert gg.load(saved).to_html() == programme.to_html()
    done = CliRunner().invoke(app, ["report", str(saved), "--pdf", str(new), "--title", "Draft"])
    assert done.exit_code == 0, done.output
    assert pages_of(new)[0].startswith("Draft") and "residents" in pages_of(new)[0]


def test_documents_are_not_overwritten(programme, tmp_path):
    for write, name in ((programme.to_pdf, "a.pdf"), (programme.to_workbook, "a.xlsx")):
        (tmp_path / name).write_text("mine")
        with pytest.raises(gg.InputError, match="overwrite"):
            write(tmp_path / name)
        assert (tmp_path / name).read_text() == "mine"


def test_an_order_and_a_comparison_have_the_documents_too(tmp_path):
    plan = gg.stylized("grid", size=3)
    assert len(pages_of(gg.grow(plan, phases=2).to_pdf(tmp_path / "a.pdf"))) == 3
    comparison = gg.compare(plan, ["coverage", "random"], runs=1, workers=1, buffer=50)
    assert "Projects" in openpyxl.load_workbook(comparison.to_workbook(tmp_path / "a.xlsx"))
    saved, figures = comparison.to_file(tmp_path / "a.gpkg"), []
    for kind in ("plane", "curves"):
        path = tmp_path / f"{kind}.png"
        done = CliRunner().invoke(app, ["report", str(saved), f"--plot={path}", f"--figure={kind}"])
        assert done.exit_code == 0, done.output
        figures.append(path.read_bytes())
    assert figures[0] != figures[1]
