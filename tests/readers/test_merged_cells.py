"""Merged cells and titles in workbooks. Each layout is read as the plain table is."""

import datetime as dt

import openpyxl
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

import geogrowth as gg
from tests.plans import CRS, ORIGIN, warned
from tests.readers.test_office_files import ROW, TERMS, WKT, workbook
from tests.readers.test_people_and_trips import summary

#: Rows above a table, and the cells that are merged in them.
TITLES = [
    ([], []),
    ([["Changes"]], ["A1:C1"]),
    ([["Changes"], [], [None, "Roads office"]], ["A1:C2"]),
    ([["Prepared by", "AB", "Date", dt.date(2026, 12, 1)], []], []),
    ([["Programme"], ["Total budget", 1_500_000]], ["B2:C2"]),
]


@st.composite
def layouts(draw, headings, keys):
    """A sheet of three columns whose last holds amounts; its merged cells; each row's amount."""
    rows, merged = map(list, draw(st.sampled_from(TITLES)))
    if draw(st.booleans()):  # a heading over the first two, and the third over both rows
        rows += [["Which", None, headings[2]], headings[:2]]
        merged += [f"A{len(rows) - 1}:B{len(rows) - 1}", f"C{len(rows) - 1}:C{len(rows)}"]
    else:
        rows.append(headings)
    amounts = []
    for size in draw(st.sampled_from([(4,), (3, 1), (1, 3), (2, 2), (1, 2, 1)])):
        amount = draw(st.sampled_from([6, 900, 2028, 900_000, 1.5]))
        merged += [f"C{len(rows) + 1}:C{len(rows) + size}"] * (size > 1)
        for cell in [amount, *[None] * (size - 1)]:
            remark = draw(st.sampled_from([None, None, "agreed"]))
            rows.append([*keys[len(amounts)], cell, remark])
            amounts.append(amount / size)
    return rows, merged, amounts


@given(layouts(["project", "wkt", "Investment FY27"], list(zip("abcd", WKT, strict=True))))
def test_a_plan_in_any_layout(tmp_path, layout):
    rows, merged, amounts = layout
    path = workbook(tmp_path / "a.xlsx", merged, plan=rows)
    links = gg.grow(path, "random", crs=CRS, cost="Investment FY27").links.sort_values("source_row")
    assert links["cost"].tolist() == pytest.approx(amounts)
    assert "merged_numbers" not in links


@pytest.fixture(scope="module")
def adopted():
    return gg.schedule(ROW.assign(euro=100), cost="euro", **TERMS)


@given(layouts(["id", "name", "cost"], [(each, each.upper()) for each in "abcd"]))
def test_edits_in_any_layout(tmp_path, adopted, layout):
    rows, merged, amounts = layout
    revised = gg.revise(adopted, edits=workbook(tmp_path / "a.xlsx", merged, edits=rows))
    assert revised.projects.sort_values("id")["cost"].tolist() == pytest.approx(amounts)


@given(layouts(["x", "y", "pupils"], [(ORIGIN[0] + 10 * at, ORIGIN[1]) for at in range(4)]))
def test_demand_in_any_layout(tmp_path, layout):
    rows, merged, amounts = layout
    found = summary(
        demand=workbook(tmp_path / "a.xlsx", merged, homes=rows), demand_weight="pupils"
    )
    assert found["total_demand"] == pytest.approx(sum(amounts))


@pytest.mark.parametrize(("option", "total"), [("cost", 90), ("cost_per_m", 90 * 600)])
def test_the_option_tells_an_amount_from_a_rate(tmp_path, option, total):
    rows = [["EUR", "wkt"], [90, WKT[0]], [None, WKT[1]]]
    path = workbook(tmp_path / "a.xlsx", ["A2:A3"], plan=rows)
    for plan in (path, gg.read(path, crs=CRS)):
        growth = gg.grow(plan, crs=CRS, **{option: "EUR"})
        assert growth.summary["total_cost"] == pytest.approx(total)
        assert ("shared equally" in warned(growth)) == (option == "cost")


def test_a_line_that_takes_two_rows_keeps_its_whole_cost(tmp_path):
    rows = [["cost", "wkt", "side"], [90, WKT[0], "north"], [None, None, "south"], [5, WKT[1]]]
    path = workbook(tmp_path / "a.xlsx", ["A2:A3", "B2:B3"], plan=rows)
    assert gg.grow(path, crs=CRS, cost="cost").summary["total_cost"] == pytest.approx(95)


def test_a_cell_that_is_merged_across_columns_is_told_of(tmp_path, adopted):
    rows = [["id", "year", "deadline"], ["a", 2028]]
    revised = gg.revise(adopted, edits=workbook(tmp_path / "a.xlsx", ["B2:C2"], edits=rows))
    assert "under 'year' are read in that column alone" in warned(revised)


def test_merged_cells_hold_for_all_their_rows_and_an_amount_counts_once(tmp_path):
    rows = [["Plan 2030"], ["project", "cost", "due", "wkt"], ["a", 900_000, 2029, WKT[0]]]
    rows += [[None, None, None, WKT[1]], ["b", 1.125, None, WKT[2]]]
    path = workbook(tmp_path / "a.xlsx", ["A1:D1", "A3:A4", "B3:B4", "C3:C4"], plan=rows)
    schedule = gg.schedule(path, crs=CRS, cost="cost", not_before="due", **TERMS | {"budget": 1e6})
    found = schedule.projects[["name", "year", "length_m", "cost"]].values.tolist()
    assert found == [["b", 2027, 300, 1.125], ["a", 2029, 600, 900_000]]
    assert any("shared equally" in warning for warning in schedule.summary["warnings"])


def test_merged_cells_hold_in_a_table_of_plain_words(tmp_path):
    rows = [["Changes"], ["id", "status"], ["a", "dropped"], ["b"], ["c"], ["d", "planned"]]
    edits = workbook(tmp_path / "a.xlsx", ["A1:B1", "B3:B5"], edits=rows)
    revised = gg.revise(gg.schedule(ROW, **TERMS), edits=edits)
    assert revised.projects.query("funded")["id"].tolist() == ["d"]
    assert any("under 'status' hold for all" in each for each in revised.summary["warnings"])


@pytest.mark.parametrize("title", [["Changes"], ["Changes", "Roads office"], [None, "Money"]])
def test_a_merged_cost_is_shared_beneath_any_title(tmp_path, title):
    rows = [title, ["id", "cost"], ["a", 50], ["b", 900], ["c"], ["d"]]
    edits = workbook(tmp_path / "a.xlsx", ["B4:B6"], edits=rows)
    revised = gg.revise(gg.schedule(ROW.assign(euro=100), cost="euro", **TERMS), edits=edits)
    assert revised.projects.sort_values("id")["cost"].tolist() == pytest.approx([50, 300, 300, 300])


def test_a_heading_that_is_merged_over_two_rows(tmp_path):
    rows = [["Census", "Office"], ["Place", None, "people"], ["x", "y"], [*ORIGIN, 70]]
    found = summary(demand=workbook(tmp_path / "a.xlsx", ["A2:B2", "C2:C3"], homes=rows))
    assert found["total_demand"] == 70 and "merged" not in found["said"]


@pytest.mark.parametrize("verb", [gg.check, gg.grow])
def test_a_result_without_costs_still_shares_its_merged_cells(tmp_path, verb):
    rows = [["cost", "wkt"], [90, WKT[0]], [None, WKT[1]]]
    result = verb(workbook(tmp_path / "a.xlsx", ["A2:A3"], plan=rows), crs=CRS)
    saved = result.to_file(tmp_path / "a.gpkg")
    assert gg.grow(saved, cost="cost").summary["total_cost"] == pytest.approx(90)


def test_workbooks_of_one_name_share_no_cell(tmp_path):
    paths = []
    for folder, lines in (("north", WKT[:2]), ("south", WKT[2:])):
        (tmp_path / folder).mkdir()
        rows = [["cost", "wkt"], [90, lines[0]], [None, lines[1]]]
        paths.append(workbook(tmp_path / folder / "a.xlsx", ["A2:A3"], plan=rows))
    assert gg.grow(paths, crs=CRS, cost="cost").summary["total_cost"] == pytest.approx(180)


@pytest.mark.parametrize(
    ("rows", "merged", "cost"),
    [
        ([["id", "cost", "street"], ["a", 120, "x"], [None, None, "y"]], ["A2:A3", "B2:B3"], 120),
        (
            [["id", "status", "cost"], [None, None, "EUR"], ["a", None, 120]],
            ["A1:A2", "B1:B2"],
            120,
        ),
        ([["id", "status", "cost"], [None, None, "k€"], ["a", None, 120]], ["A1:A2", "B1:B2"], 100),
    ],
)
def test_an_edit_or_its_headings_in_two_rows(tmp_path, adopted, rows, merged, cost):
    revised = gg.revise(adopted, edits=workbook(tmp_path / "a.xlsx", merged, edits=rows))
    assert revised.projects.set_index("id")["cost"]["a"] == pytest.approx(cost)
    assert ("'cost (k€)' are not read" in warned(revised)) == (cost == 100)


def test_a_line_in_two_rows_takes_one_share_whatever_else_is_merged(tmp_path):
    rows = [["cost", "wkt", "year"], [90, WKT[0], 2027], [None, None, 2028], [None, WKT[1]]]
    path = workbook(tmp_path / "a.xlsx", ["A2:A4", "B2:B3", "C3:C4"], plan=rows)
    growth = gg.grow(path, crs=CRS, cost="cost")
    assert growth.summary["total_cost"] == pytest.approx(90)
    assert "left out" not in warned(growth)


@pytest.mark.parametrize("own", ["a", None])
def test_a_project_in_two_rows_takes_one_share(tmp_path, adopted, own):
    rows = [["id", "name", "cost", "note"], [own, "a", 120], [None, None, None, "x"], ["b", "b"]]
    revised = gg.revise(adopted, edits=workbook(tmp_path / "a.xlsx", ["B2:B3", "C2:C4"], e=rows))
    assert revised.projects.sort_values("id")["cost"].tolist() == pytest.approx([60, 60, 100, 100])


def test_a_second_cost_for_one_line_or_project_is_told_of(tmp_path, adopted):
    rows = [["cost", "wkt"], [20, WKT[0]], [80], [80, WKT[1]]]
    growth = gg.grow(workbook(tmp_path / "a.xlsx", ["B2:B3"], plan=rows), crs=CRS, cost="cost")
    assert "Costs of 80 are left out, since their lines repeat others: row 1" in warned(growth)
    rows = [["id", "cost"], ["a", 65], [None, 65]]
    revised = gg.revise(adopted, edits=workbook(tmp_path / "b.xlsx", ["A2:A3"], edits=rows))
    assert "cell B3 repeats the cost of 'a', which counts once" in warned(revised)


def test_a_subtotal_among_the_people_is_told_of(tmp_path):
    rows = [["x", "y", "age", "people"], [*ORIGIN, "young", 30], [None, None, "old", 40]]
    rows += [[None, None, "Total", 70], [*ORIGIN, "young", 5]]
    found = summary(demand=workbook(tmp_path / "a.xlsx", ["A2:A4", "B2:B4"], homes=rows))
    assert "'age' says 'Total' in row 2" in found["said"]


def test_a_census_of_totals_keeps_its_last_row(tmp_path):
    rows = [["x", "y", "sex", "people"], [*ORIGIN, "Total", 30], [*ORIGIN, "Total", 40]]
    found = summary(demand=workbook(tmp_path / "a.xlsx", [], homes=rows))
    assert found["total_demand"] == 70 and "Total" not in found["said"]


@pytest.mark.parametrize("beneath", ["persons", 2021])
def test_a_unit_or_year_beneath_a_heading_does_not_replace_it(tmp_path, beneath):
    rows = [["x", "y", "people"], [None, None, beneath], [*ORIGIN, 70]]
    homes = workbook(tmp_path / "b.xlsx", ["A1:A2", "B1:B2"], homes=rows)
    assert summary(demand=homes)["total_demand"] == 70


def test_a_remark_that_is_merged_beside_the_headings_takes_no_row(tmp_path):
    rows = [["cost", "wkt", None, "Prices of 2024"], [90, WKT[0]], [5, WKT[1]]]
    path = workbook(tmp_path / "a.xlsx", ["D1:E2"], plan=rows)
    assert gg.grow(path, crs=CRS, cost="cost").summary["total_cost"] == pytest.approx(95)


def test_a_heading_over_several_columns_is_told_of(tmp_path):
    rows = [["x", "y", "people"], [None, None, "0-17", "18-64"], [*ORIGIN, 20, 70]]
    homes = workbook(tmp_path / "a.xlsx", ["A1:A2", "B1:B2", "C1:D1"], homes=rows)
    assert "under 'people' are read in that column alone" in summary(demand=homes)["said"]


def test_a_merged_cost_for_both_sides_of_a_street(tmp_path):
    def grown(second):
        rows = [["cost", "wkt"], [90, WKT[0]], [None, second.wkt], [5, WKT[1]]]
        return gg.grow(workbook(tmp_path / "a.xlsx", ["A2:A3"], plan=rows), crs=CRS, cost="cost")

    line = shapely.from_wkt(WKT[0])
    assert grown(line.reverse()).summary["total_cost"] == pytest.approx(95)
    assert "Costs of 45 are left out" in warned(grown(line.offset_curve(2)))


def test_our_workbook_with_a_currency_added_to_a_heading(tmp_path, adopted):
    path = adopted.to_workbook(tmp_path / "a.xlsx")
    book = openpyxl.load_workbook(path)
    heading = next(cell for cell in book["Projects"][1] if cell.value == "Cost")
    heading.value = "Cost (EUR)"
    heading.offset(1).value = 70
    book.save(path)
    assert gg.revise(adopted, edits=path).projects["cost"].sum() == pytest.approx(370)
