"""Files as offices keep them. Each gives the clean file's result, or a message with the cause."""

import datetime as dt
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
import rasterio
from openpyxl.utils.datetime import CALENDAR_MAC_1904
from typer.testing import CliRunner

import geogrowth as gg
from geogrowth.cli import app
from geogrowth.export.names import district_names, name_columns
from geogrowth.readers.cells import columns
from geogrowth.readers.cells.budgets import read_budget
from geogrowth.readers.cells.densities import area_unit
from geogrowth.readers.formats import workbooks
from geogrowth.readers.formats.delimited import read_table
from geogrowth.wording.option_names import opt
from tests.plans import CRS, ORIGIN, frame, points
from tests.readers.test_people_and_trips import PLAN, summary, write_grid

ROW = frame([[(x, 0), (x + 300, 0)] for x in range(0, 1200, 300)], project=list("abcd"))
WKT = ROW.geometry.to_wkt().tolist()
TERMS = {"project": "project", "buffer": 50, "start_year": 2027, "budget": 300, "moves": 20}


def years(plan, **terms):
    return gg.schedule(plan, **TERMS | terms).projects.set_index("name")["year"].to_dict()


@pytest.mark.parametrize(
    "cell",
    [
        *("FY29", "FY 2029", "fy'29", "2029/30", "2029-30", "2029/2030", "FY29/30", "29/30"),
        *("Q3 FY29", "H1 2029", "2029 H2", "2H29", "Q4 29", 47_300, "47300", 47_300.5, "Phase 3"),
    ],
)
def test_a_year_in_the_forms_of_a_budget_office(cell):
    plan = ROW.assign(due=[None, None, cell, None])
    assert years(plan, not_before="due", deadline="due")["c"] == 2029


@pytest.mark.parametrize("cell", ["Q3", "Dec-27", "CY29", "123456"])
def test_what_may_be_a_date_is_not_taken_for_a_phase(cell):
    with pytest.raises(gg.InputError, match=f"holds '{cell}' in row 2"):
        years(ROW.assign(due=[None, None, cell, None]), deadline="due")


def test_a_fiscal_baseline_is_that_of_plain_years():
    plain = ROW.assign(year=[2029, 2027, 2028, 2030])
    fiscal = plain.assign(year=[f"{year}/{year - 1999}" for year in plain["year"]])
    one, other = (gg.schedule(p, baseline="year", **TERMS).summary for p in (plain, fiscal))
    assert one["statement"] == other["statement"]
    assert any("is read as the year" in warning for warning in other["warnings"])


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["$850,000", "$1.2M", "$430K"], [850_000, 1_200_000, 430_000]),
        (["850 k€", "1,2 Mio. €", "850.000,- €", "90 TEUR"], [850_000, 1_200_000, 850_000, 90_000]),
        (["850.000 €", "1.200.000 €"], [850_000, 1_200_000]),
        (["£1.1m", "2 million", "0.5bn", "5k"], [1_100_000, 2_000_000, 500_000_000, 5000]),
    ],
)
def test_amounts_of_money(cells, expected):
    assert columns.numbers(pd.DataFrame({"c": cells}), "c", opt.cost).tolist() == expected
    assert [read_budget(cell, None) for cell in cells] == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ('n,trips\na,"1,250"\nb,40\n', [1250, 40]),
        ('n,trips\na,"1,250"\nb,"0,5"\n', [1.25, 0.5]),
        ("n,section\na,1.1\nb,1.10\n", ["1.1", "1.10"]),
        ("n,Project no\na,2.10\nb,3.20\n", ["2.10", "3.20"]),
        ("n;requires\na;1,2\nb;3\n", ["1,2", "3"]),
        ("n,Project cost\na,1.5\nb,2.25\n", [1.5, 2.25]),
        ('"","from","trips"\n"1","Z1",10\n"2","Z2",5\n', [10, 5]),
        ('"from","trips"\n"1","Z1",10\n"2","Z2",5\n', [10, 5]),
    ],
)
def test_the_last_column_of_a_table(text, expected):
    table, _ = read_table(text.encode(), "a.csv")
    assert table.iloc[:, -1].tolist() == expected
    assert table.columns[-1] in text.partition("\n")[0]


def workbook(path, merged=(), epoch=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    book.epoch = epoch or book.epoch
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        for cells in merged:
            sheet.merge_cells(cells)
    book.save(path)
    return path


def test_the_column_decides_before_the_currency_and_dotted_thousands_are_refused():
    rates = pd.DataFrame({"c": ["€1.250", "€0.875"]})
    assert columns.numbers(rates, "c", opt.cost).tolist() == [1.25, 0.875]
    table, _ = read_table(b"n,c\na,850.000\nb,95.500\n", "a.csv")
    with pytest.raises(gg.InputError, match="ambiguous"):
        columns.numbers(table, "c", opt.cost)


def test_letters_after_a_phase_are_no_multiples_and_a_rule_reads_serial_dates():
    plan = ROW.assign(phase=["2A", "1B", "1M", "1A"], done=[46_400, 46_800, 47_200, 47_600])
    assert gg.evaluate(plan, order="phase").links["project"].tolist() == list("dbca")
    assert (gg.grow(plan, built="done<=2028").links["step"] == 0).sum() == 2


@pytest.mark.parametrize("name", ["miami2020", "pop_MI_2020", "pop_km_2020", "grid_1km2"])
def test_a_name_is_no_unit_by_chance(name):
    assert area_unit(name) is None


def test_a_workbook_that_counts_from_1904(tmp_path):
    rows = [["project", "wkt", "due"], ["a", WKT[0], dt.datetime(2031, 9, 14)], ["b", WKT[1]]]
    path = workbook(tmp_path / "a.xlsx", epoch=CALENDAR_MAC_1904, plan=rows)
    assert years(path, crs=CRS, not_before="due") == {"b": 2027, "a": 2031}


def test_every_sheet_with_lines_and_none_of_remarks(tmp_path, monkeypatch):
    sheets = {
        name: [["project", "wkt"], [name, line]] for name, line in zip("ab", WKT, strict=False)
    }
    remarks = [["Exported by", "the office"], ["Contact", "see the intranet"]]
    path = workbook(tmp_path / "a.xlsx", notes=remarks, **sheets)
    assert gg.read(path, crs=CRS, layer="*")["source_layer"].tolist() == ["a", "b"]
    homes = [["x", "y", "people"], [*ORIGIN, 70], [*ORIGIN + 9, "=2*4"]]
    found = summary(demand=workbook(tmp_path / "b.xlsx", notes=remarks, homes=homes))
    assert found["total_demand"] == 70 and "C3 have no saved value" in found["said"]
    monkeypatch.setattr(workbooks, "MAX_CELLS", 3)
    with pytest.raises(gg.InputError, match="cells, which is the limit"):
        gg.read(path, crs=CRS, layer="a")


def test_a_name_that_xml_cannot_hold_leaves_the_workbook_whole(tmp_path):
    schedule = gg.schedule(ROW.assign(project=["a\uffff", "b", "c", "d"]), **TERMS)
    assert (
        openpyxl.load_workbook(schedule.to_workbook(tmp_path / "a.xlsx"))["Projects"].max_row == 5
    )


def zones(*codes):
    places = points([(0, 0), (500, 0), (500, 500), (0, 500)][: len(codes)], code=codes)
    return places.set_geometry(places.buffer(100))


@pytest.mark.parametrize(
    ("codes", "text", "total"),
    [
        (["5.01", "6", "7.10"], "origin,destination,trips\n5.01,7.10,100\n6,5.01,20\n", 120),
        ([5.01, 6, 7.1], "a,b,n\n5.01,7.10,100\n6,5.01,20\n", 120),
        ([1, 2, 3, 4], "Nr,a,b,n\n1,1,4,100\n2,1,3,50\n3,2,4,20\n4,2,3,10\n", 180),
        (
            [1, 2, 3],
            ",1,2,3,Total\n1,0,5,6,11\n2,7,0,,7\n3,1,1.5,0,2.5\nTotal,8,6.5,6,20.5\n",
            20.5,
        ),
        ([10101, 10102], ",10101,10102\n10101,0,5\n10102,7,0\n", 12),
        ([101, 102], '"","X101","X102"\n"101",0,5\n"102",7,0\n', 12),
        (["Z1", "Z2"], "Nr;von;Z1;Z2;Z9\n1;Z1;0;5;100\n2;Z2;7;0;100\n", 12),
    ],
)
def test_trips_by_zone_as_programs_save_them(tmp_path, codes, text, total):
    (tmp_path / "a.csv").write_text(text)
    found = summary(trips=tmp_path / "a.csv", zones=zones(*codes))
    assert found["total_trips"] == pytest.approx(total)
    assert "'Nr' and" not in found["said"] and ("left out" in found["said"] or "Z9" not in text)


def test_population_columns_fill_values_and_densities():
    wards = zones("A", "B").assign(TotalPop=[400, 100], TotalVAP=[300, 80], FemalePop=[200, 50])
    assert summary(demand=wards)["total_demand"] == 500
    groups = zones("A", "B").assign(PopHispanic=5, PopPoverty=7)
    assert summary(demand=groups)["total_demand"] == 2
    assert summary(demand=groups.assign(TOTPOP=50))["total_demand"] == 100
    for fill in (-1, -9999, 99_999):
        found = summary(demand=wards.assign(TotalPop=[400, fill]))
        assert found["total_demand"] == 400 and "stands for no data" in found["said"]
    dense = wards.assign(pop_per_km2=1000, density=1000)
    people = summary(demand=dense, demand_weight="pop_per_km2")["total_demand"]
    assert people == pytest.approx(wards.area.sum() / 1000)
    assert "sounds like a density" in summary(demand=dense, demand_weight="density")["said"]
    shares = summary(demand=wards.assign(pct_children=[20, 30]), demand_weight="pct_children")
    assert "sounds like a share" in shares["said"]
    assert "spread evenly" in summary(demand=wards.set_geometry(wards.buffer(900)))["said"]


def test_rows_are_never_called_people():
    assert "2 places" in summary(demand=points([(0, 0), (500, 0)]))["statement"][1]


EVEN = np.full((30, 30), 50.0)
WEST, NORTH = ORIGIN + np.array([-1000, 2000])


def reached(demand):
    found = summary(demand=demand, buffer=100)
    return round(found["final_demand_reached"]), round(found["total_demand"]), found["said"]


def test_grids_of_any_cell_give_one_share_of_a_stated_whole(tmp_path):
    fine = write_grid(tmp_path / "a.tif", EVEN, corner=(WEST, NORTH))
    coarse = write_grid(tmp_path / "b.tif", EVEN * 64, corner=(WEST - 70, NORTH), cell=800)
    assert reached(fine)[:2] == reached(coarse)[:2] == (1957, 4050)
    assert "of the 4,050 in the rectangle 200 m" in summary(demand=fine, buffer=100)["statement"][1]


def test_tiles_zips_and_repeated_flags(tmp_path):
    west = write_grid(tmp_path / "w.tif", EVEN[:, :13], corner=(WEST, NORTH))
    east = write_grid(tmp_path / "e.tif", EVEN[:, 12:], corner=(WEST + 1200, NORTH))
    assert "ends before the plan does" in reached(west)[2]
    with zipfile.ZipFile(tmp_path / "tiles.zip", "w") as archive:
        for tile in (west, east):
            archive.write(tile, f"tiles/{tile.name}")
    assert reached([west, east]) == reached(tmp_path / "tiles.zip") == (1957, 4050, "")
    other_year = write_grid(tmp_path / "x.tif", EVEN + 1, corner=(WEST, NORTH))
    assert "people of both are added" in reached([west, other_year])[2]
    PLAN.to_file(plan := tmp_path / "plan.gpkg")
    flags = ["--buffer=100", f"--demand={west}", f"--demand={east}", f"--report={tmp_path}/a.html"]
    assert "1,957 people" in CliRunner().invoke(app, ["grow", str(plan), *flags]).stdout
    assert str(tmp_path) not in (tmp_path / "a.html").read_text()


def test_a_grid_of_densities_or_with_undeclared_fills(tmp_path):
    path = write_grid(tmp_path / "a.tif", EVEN * 100, corner=(WEST, NORTH))
    assert "looks like a density" in reached(path)[2]
    with rasterio.open(path, "r+") as grid:
        grid.units = ["persons/km2"]
    assert reached(path)[:2] == (1957, 4050)
    holed = EVEN.copy()
    holed[20, 10] = 65_535
    assert reached(write_grid(tmp_path / "b.tif", holed, corner=(WEST, NORTH)))[1] == 4000


def test_the_column_that_names_the_line_itself():
    ends = {"FULLNAME": ["Main St"] * 3, "FROMSTREET": list("abc"), "TOSTREET": list("bcd")}
    assert name_columns(pd.DataFrame(ends)) == ["FULLNAME"]
    routes = {"FSW_NAAM": ["A - B", "A - C", "A - D", "A - E"], "VIA": [None, "X", None, "Y"]}
    assert name_columns(pd.DataFrame(routes)) == ["FSW_NAAM"]
    wards = zones("a", "b").assign(name=[1101, 1102], district_name=["Westend", "Eastend"])
    assert district_names(wards) == ["Westend", "Eastend"]
    table = gg.schedule(PLAN, districts=wards, district_name="name", moves=0).districts
    assert {"1101", "1102"} <= set(table["district"])
