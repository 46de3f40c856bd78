"""The workbook and the printed maps, as other programs read them."""

import re
import shutil
import subprocess

import openpyxl
import pandas as pd
import pytest
from typer.testing import CliRunner

import geogrowth as gg
from geogrowth.cli import app
from geogrowth.export import fonts
from geogrowth.export.documents.sheets import fill_sheet
from geogrowth.wording.columns import ShownColumn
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


@pytest.mark.parametrize(("share", "form"), [(0.994, "0%"), (0.996, "0.0##%"), (1.0, "0%")])
def test_a_workbook_does_not_show_nearly_all_as_all(share, form):
    sheet = openpyxl.Workbook().active
    fill_sheet(sheet, pd.DataFrame({"share": [share]}), [ShownColumn("share", "Share", "%")])
    assert (sheet["A2"].value, sheet["A2"].number_format) == (share, form)


def test_the_pdf_has_every_part_in_order_and_in_any_script(programme, tmp_path):
    summary, _, *pages = pages_of(programme.to_pdf(tmp_path / "a.pdf"))
    assert summary.startswith("=Cycling 2030") and programme.summary["statement"][0] in summary
    for page, name, year in zip(pages, NAMES, range(2030, 2033), strict=False):
        assert name in page and page.startswith(f"Phase {year - 2029} ({year})")
    rest = " ".join(pages[3:])
    parts = ["each district gets", "Who gains", "is unfunded, and why", "A to Z", "Method and"]
    assert sorted(parts, key=rest.index) == parts
    assert rest.count("other projects come first") == 3
    assert all(name in rest[rest.index("A to Z") :] for name in NAMES)


def test_the_papers_use_no_word_of_the_trade(programme, tmp_path):
    page = programme.to_html()
    main = re.sub(r"<[^>]*>", " ", page[page.index("<body>") : page.index('<details id="repairs"')])
    for text in (main, " ".join(pages_of(programme.to_pdf(tmp_path / "a.pdf")))):
        assert "existing schedule" in text and "other assumptions" in text
        assert not re.findall(r"(?i)\b(?:seeds?|auc|links?|buffer|baseline)\b|--\w", text)


def test_a_crowded_phase_gets_detail_maps_and_is_listed_whole(tmp_path):
    plan = gg.stylized("grid", size=6)
    plan["route"] = [f"Route-{n:02}" for n in range(len(plan))]
    programme = gg.schedule(plan, project="route", phases=1, moves=9)
    pages = pages_of(programme.to_pdf(tmp_path / "a.pdf"))
    details = " ".join(page.rpartition("This phase")[0] for page in pages if ": map " in page)
    assert {str(rank) for rank in programme.projects["rank"]} <= set(details.split())
    listed = " ".join(page for page in pages if "Rank Project Map" in page)
    assert all(listed.count(name) == 1 for name in plan["route"])


def test_letters_that_no_font_has_are_warned_of(tmp_path):
    plan = gg.stylized("grid", size=2).assign(name="\N{TANGUT COMPONENT-001} Street")
    with pytest.warns(gg.GeogrowthWarning, match="No installed TrueType font"):
        gg.grow(plan).to_pdf(tmp_path / "a.pdf")


def test_chinese_names_print_with_an_installed_font(tmp_path):
    if fonts.font_of("路") is None:
        missing("no TrueType font for Chinese")
    plan = gg.stylized("grid", size=2).assign(name="中山路")
    assert "中山路" in " ".join(pages_of(gg.grow(plan).to_pdf(tmp_path / "a.pdf")))


def test_no_sheet_prints_smaller_than_three_quarters(programme, tmp_path):
    book = openpyxl.load_workbook(programme.to_workbook(tmp_path / "a.xlsx"))
    projects = book["Projects"]
    assert (projects.page_setup.scale, projects.print_title_cols) == (75, "$A:$B")
    assert book["Streets"].sheet_properties.pageSetUpPr.fitToPage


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
    assert len(pages_of(gg.grow(plan, phases=2).to_pdf(tmp_path / "a.pdf"))) == 5
    comparison = gg.compare(plan, ["coverage", "random"], runs=1, workers=1, buffer=50)
    assert "Projects" in openpyxl.load_workbook(comparison.to_workbook(tmp_path / "a.xlsx"))
    saved, figures = comparison.to_file(tmp_path / "a.gpkg"), []
    for kind in ("plane", "curves"):
        path = tmp_path / f"{kind}.png"
        done = CliRunner().invoke(app, ["report", str(saved), f"--plot={path}", f"--figure={kind}"])
        assert done.exit_code == 0, done.output
        figures.append(path.read_bytes())
    assert figures[0] != figures[1]
