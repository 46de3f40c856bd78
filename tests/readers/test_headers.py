"""Finding the header of a table beneath its titles."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import geogrowth as gg
from geogrowth.readers.formats.delimited import read_table

TITLES = st.sampled_from(
    [[], [["Trips"]], [["Year", 2024], []], [["", "To"]], [["Budget", 150_000, "Year", 2027], []]]
)


def table_of(rows):
    width = max(map(len, rows))
    text = "\n".join(",".join(map(str, [*row, *[""] * (width - len(row))])) for row in rows)
    return read_table(text.encode(), "a.csv")[0]


@given(
    title=TITLES,
    code=st.sampled_from(["{}", "10{}", "3100{}", "Z{}"]),
    zones=st.integers(4, 9),
    corner=st.sampled_from(["", "zone"]),
    extras=st.sets(st.sampled_from(["names", "totals", "remark", "zeros left out"])),
    seed=st.integers(0, 99),
)
def test_a_matrix_keeps_its_codes_and_all_its_rows(title, code, zones, corner, extras, seed):
    codes = [code.format(number) for number in range(1, zones + 1)]
    counts = np.random.default_rng(seed).integers(0, 9, (zones, zones)) + np.eye(zones, dtype=int)
    named = "names" in extras
    rows = [[corner, *[""] * named, *codes]]
    for own, row in zip(codes, counts.tolist(), strict=True):
        cells = [count or "" for count in row] if "zeros left out" in extras else row
        rows.append([own, *[f"{own} town"] * named, *cells, *[sum(row)] * ("totals" in extras)])
    rows[2] += ["checked"] * ("remark" in extras)
    assert table_of(title + rows)[codes].fillna(0).to_numpy().tolist() == counts.tolist()


@given(
    title=st.sampled_from([[], [["Trips"]], [["Trips"], []]]),
    gap=st.sampled_from(["", "-", "x", "External"]),
    at=st.tuples(st.integers(0, 24), st.integers(0, 2)),
    seed=st.integers(0, 99),
)
def test_a_list_of_small_numbers_is_no_matrix_for_a_gap_in_it(title, gap, at, seed):
    rows = np.random.default_rng(seed).integers(1, 6, (25, 6)).tolist()
    rows[at[0]][at[1]] = gap
    headings = ["origin", "destination", "train", "bus", "car", "trips"]
    table = table_of([*title, headings, *rows])
    assert (list(table), len(table)) == (headings, 25)


CELLS = st.sampled_from(["", "x", "y", "wkt", "Total", "a", 1, 2, 3, 4, 2025, 1.5, 31001])


@given(st.sampled_from(["a b c d", "x y n 2025", "from to 7 8"]), st.lists(st.tuples(*[CELLS] * 4)))
def test_a_tidy_table_keeps_its_header_whatever_it_holds(headings, rows):
    rows = [row for row in rows if row != ("",) * 4] + [(1, 2, 3, 4)]
    table = table_of([headings.split(), *rows])
    assert (list(table), len(table)) == (headings.split(), len(rows))


def test_a_row_of_counts_is_no_header_for_being_the_fullest():
    headings = [["Origin", "", "Destination", "", "Trips"], ["Code", "Name", "Code", "Name"]]
    table = table_of([*headings, [1, "Mill", 2, "Park", 30], [2, "Park", 1, "Mill", 60]])
    assert table.iloc[:, -1].tolist() == [30, 60]


def test_the_names_of_zones_may_stand_above_their_codes():
    rows = [["", "", "Mill", "Park", "Vale"], ["", "", 1, 2, 3]]
    rows += [[1, "Mill", 5, 6, 7], [2, "Park", 1, 2, 3], [3, "Vale", 9, 9, 9]]
    assert table_of(rows)["2"].tolist() == [6, 2, 9]
    assert table_of([[row[0], *row[2:]] for row in rows])["2"].tolist() == [6, 2, 9]


@given(title=TITLES, headings=st.sampled_from([["x", "y", "2025"], ["Lat", "Lon", "0-14"]]))
def test_coordinates_show_where_the_header_is(title, headings):
    table = table_of([*title, headings, [5, 6, 7], [8, 9, 10, "checked"]])
    assert table[headings].to_numpy().tolist() == [[5, 6, 7], [8, 9, 10]]


def test_zones_called_x_and_y_are_no_coordinates():
    assert len(table_of([["from", "to", "n"], ["Y", "X", 2], ["X", "Y", 3], ["1", "Y", 4]])) == 3


def test_a_row_of_small_numbers_is_no_header():
    rows = [[101, 102, 12], [101, 103, 30]]
    assert table_of([["Zone", "", "trips"], ["from", "to"], *rows])["trips"].sum() == 42
    with pytest.raises(gg.InputError, match="has no header"):
        table_of(rows)


@pytest.mark.parametrize("heading", ["trips", "2025"])
def test_a_remark_does_not_make_a_row_the_header(heading):
    table = table_of([["from", "to", heading], ["a", "b", 10, "estimate"], ["b", "a", 12]])
    assert table[heading].tolist() == [10, 12]


@pytest.mark.parametrize(
    ("text", "columns", "rows"),
    [
        ("from,to,2025\na,b,10\nb,a,n/a\nb,c,5\n", "from to 2025", 3),
        ("zone,101,102\n101,4,5\n102,6,7\nExternal,-,-\n", "zone 101 102", 3),
        ("x,y,0-14\nEast,North,Children\n1.5,2.5,7\n", "x y 0-14", 2),
        (
            "By,AB,Status,Draft\nx,y,2027,2028,2029\n1.5,2.5,,7,\n3.5,2.5,7,,\n",
            "x y 2027 2028 2029",
            2,
        ),
        ("By,AB,Status,Draft\n,,,\nx,y,n,\n1.5,2.5,7,\n", "x y n", 1),
    ],
)
def test_the_header_is_not_mistaken_for_another_row_of_words(text, columns, rows):
    table, _ = read_table(text.encode(), "a.csv")
    assert (list(table), len(table)) == (columns.split(), rows)
