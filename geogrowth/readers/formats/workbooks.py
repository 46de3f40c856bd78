"""The sheets of a workbook. Each is read as its CSV would be, with any title above the header."""

import csv
import datetime as dt
import io
import re
import zipfile
from collections.abc import Callable, Sequence
from contextlib import closing, suppress
from functools import cache, partial
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree.ElementTree import ParseError

import pyogrio

from geogrowth._errors import InputError, listing
from geogrowth.readers.cells.columns import as_numbers
from geogrowth.readers.cells.values import read_numbers, text_of, words_of
from geogrowth.readers.formats import archives, delimited
from geogrowth.readers.formats.gdal_layers import Layer, Table

#: A sheet with more cells than this, up to its last filled one in each row, is refused.
MAX_CELLS = 50_000_000
_MERGED = re.compile(rb'<(?:\w+:)?mergeCell [^>]*?ref="([A-Z]+\d+:[A-Z]+\d+)"')
#: A cell whose formula has no value, as a program leaves it that cannot calculate.
_NOT_CALCULATED = re.compile(
    rb'<c r="([A-Z]+\d+)"(?![^>]*t="str")[^>]*><f[^<]*</f>(?:<v ?/>|<v></v>)?</c>'
)
#: Headings of amounts that add up over rows, and of those that only look so.
_AMOUNT = re.compile(
    r"cost|budget|price|amount|estimate|total|\w*kosten|betrag|summe|co[uû]t|montant|importe|bedrag"
    r"|eur|usd|gbp|capex|pop|people|resident|einwohner|trips|count$"
)
_NO_AMOUNT = re.compile(
    r"\b(?:per|pro|par|rate|unit|year|jahr|fy|date|start|completion|finish|end|phase)\b|/ ?k?m\b"
    r"|traffic|trafic|vehicle|verkehr|aadt|\blanes?\b"
)
#: Headings are looked for in so many rows.
HEADING_ROWS = 30
#: Under a heading that says no more than "estimated" or "budget", these are years.
_YEARS = range(1990, 2100)


Rows = list[list[Any]]


class Merged(NamedTuple):
    """A range of cells that show one value. Its columns and rows count from 1."""

    left: int
    top: int
    right: int
    bottom: int

    def is_filled(self, rows: Rows) -> bool:
        return self.top <= len(rows) and _filled(rows[self.top - 1][self.left - 1 : self.left]) > 0


class Sheet(NamedTuple):
    rows: Rows
    merged: list[Merged]
    notes: list[str]
    #: The cells, such as B7, whose formulas have no saved value.
    uncalculated: Sequence[str] = ()


def sheets_in(
    path: Path, most_cells: int | None = None
) -> tuple[list[str], Callable[[str], Sheet]]:
    """The names of a workbook's sheets, and what reads one."""
    archives.refuse_too_large(path)
    if path.suffix.lower() == ".ods":
        return [name for name, _ in pyogrio.list_layers(path)], partial(_ods_sheet, path)
    with closing(_opened(path)) as book:
        names = [sheet.title for sheet in book.worksheets]
    return names, partial(_excel_sheet, path, most_cells or MAX_CELLS)


def sheet_layers(path: Path) -> list[Layer]:
    names, cells = sheets_in(path)

    @cache
    def read(name: str) -> Table:
        sheet = cells(name)
        notes = [*sheet.notes, *fill_merged(sheet, path.name)]
        text = io.StringIO()
        csv.writer(text).writerows([as_saved(cell) for cell in row] for row in sheet.rows)
        table, more = delimited.read_table(text.getvalue().encode(), path.name, is_sheet=True)
        return table, notes + more

    def has_lines(name: str) -> bool:
        try:
            table = read(name)[0]
        except InputError:
            # A sheet of remarks is no table. One with lines must not be passed over as such.
            return "LINESTRING" in str(cells(name).rows).upper()
        return delimited.with_wkt(table, path.name) is not None

    def has_places(name: str) -> bool:
        """Whether a sheet could hold demand or trips, and is not just one of remarks."""
        with suppress(InputError):
            table = read(name)[0]
            numeric = any((as_numbers(table[label])[0] > 0).mean() > 0.5 for label in table)
            return has_lines(name) or (len(table.columns) > 1 and numeric)
        return False

    return [
        Layer(name, partial(read, name), partial(has_lines, name), partial(has_places, name))
        for name in names
    ]


def _opened(path: Path) -> Any:
    import openpyxl

    try:
        return openpyxl.load_workbook(path, read_only=True, data_only=True)
    except (KeyError, ValueError, TypeError, ParseError, zipfile.BadZipFile) as error:
        raise _unreadable(path, error) from None


def _unreadable(path: Path, error: Exception) -> InputError:
    return InputError(f"{path.name} is not a readable workbook ({error}). Save it again as .xlsx.")


def _excel_sheet(path: Path, most_cells: int, name: str) -> Sheet:
    """Read by openpyxl, which knows that some workbooks count their dates from 1904."""
    from openpyxl.utils import range_boundaries

    rows = []
    count = 0
    with closing(_opened(path)) as book:
        sheet = book[name]
        sheet.reset_dimensions()  # which programs often state wrongly
        try:
            for row in sheet.iter_rows(values_only=True):
                rows.append(list(row))
                if (count := count + len(row) + 1) > most_cells:
                    raise InputError(
                        f"{path.name}: sheet {name!r} has over {most_cells:,} cells, which is the "
                        "limit. Copy the rows and columns that you need into a new workbook."
                    )
        except InputError:
            raise
        except (KeyError, IndexError, ValueError, ParseError) as error:
            raise _unreadable(path, error) from None
        # Read quickly, a sheet tells of neither merged cells nor formulas, so its XML is asked.
        with sheet._get_source() as source:
            xml = source.read()
    notes = []
    if cells := [cell.decode() for cell in _NOT_CALCULATED.findall(xml)]:
        notes.append(
            f"{path.name}: the formulas in {listing(cells)} have no saved value, and are read as "
            "empty. Open the workbook in a spreadsheet, and save it."
        )
    merged = [Merged(*range_boundaries(ref.decode())) for ref in _MERGED.findall(xml)]
    return Sheet(rows, merged, notes, cells)


def _ods_sheet(path: Path, name: str) -> Sheet:
    table = pyogrio.read_dataframe(path, layer=name, HEADERS="DISABLE", FIELD_TYPES="STRING")
    notes = []
    with zipfile.ZipFile(path) as archive:
        if re.search(rb'number-rows-spanned="(?!1")', archive.read("content.xml")):
            notes.append(
                f"{path.name} has merged cells, which count for their first row alone. Save it as "
                ".xlsx to have them count for all their rows."
            )
    return Sheet(table.to_numpy().tolist(), [], notes)


def as_saved(cell: Any) -> str:
    """A cell's text, in which no number can be taken for one with a thousands mark."""
    if isinstance(cell, dt.time | dt.timedelta):
        return str(cell)
    if isinstance(cell, float) and re.fullmatch(r"-?\d{1,3}\.\d{3}", text := text_of(cell)):
        return f"{text}e+0"
    return text_of(cell)


def fill_merged(sheet: Sheet, file: str) -> list[str]:
    """Give each row of a merged cell its value or, of an amount, an equal share, in place."""
    rows = sheet.rows
    copied = list[str]()
    shared = list[str]()
    ranges = [(each, _header_above(rows, each)) for each in sheet.merged if each.is_filled(rows)]
    for (left, top, right, bottom), header in ranges:
        value = rows[top - 1][left - 1]
        within = rows[top - 1 : bottom]
        if header is None:  # a heading over several rows belongs with those in the last
            within[0][left - 1] = None
            _put(within[-1], left, left, value)
            continue
        spanned = list(filter(_has_data if _has_data(within[0]) else _filled, within))
        amount = (
            value if isinstance(value, int | float) else read_numbers([str(value)])[0].get(value)
        )
        heading = _heading(
            rows[: header + 1 if amount is None else min(top - 1, HEADING_ROWS)], left
        )
        if amount and _is_amount(heading, amount):
            value = amount / len(spanned)
            right = left
            shared.append(heading)
        else:
            copied.append(heading)
        for row in spanned:
            _put(row, left, right, value)
    return [
        f"{file}: merged cells under {listing(map(repr, dict.fromkeys(headings)))} {fate}."
        for headings, fate in (
            (copied, "count in full for each of their rows"),
            (shared, "hold amounts, which are shared equally among their rows"),
        )
        if headings
    ]


def _header_above(rows: Rows, merged: Merged) -> int | None:
    """The position of the row of headings above a merged cell; None if it is a title or heading.

    That is the first of the fullest rows so far.
    """
    _, top, _, bottom = merged
    filled = [
        _filled(row) + (at >= top) for at, row in enumerate(rows[: min(bottom, HEADING_ROWS)])
    ]
    header = filled.index(max(filled))
    if _has_data(rows[top - 1]) and top > 1:
        return min(header, top - 2)
    return header if header < top - 1 and bottom > top else None


def _put(row: list[Any], left: int, right: int, value: Any) -> None:
    row += [None] * (right - len(row))
    row[left - 1 : right] = [value] * (right - left + 1)


def _has_data(row: list[Any]) -> bool:
    return any(map(delimited.is_data, map(text_of, row)))


def _filled(row: list[Any]) -> int:
    return sum(bool(text_of(cell)) for cell in row)


def _is_amount(heading: str, value: float) -> bool:
    words = words_of(heading)
    if _NO_AMOUNT.search(f"{' '.join(words)} {heading.casefold()}"):
        return False
    if value in _YEARS:
        words = [word for word in words if not word.startswith(("estimate", "budget"))]
    return any(map(_AMOUNT.match, words))


def _heading(above: Rows, column: int) -> str:
    """The last text in a column before the rows of data, or its own numbers, begin."""
    heading = ""
    for row in above:
        text = "".join(map(text_of, row[column - 1 : column]))
        if _has_data(row) or (heading and read_numbers([text])[0]):
            break
        heading = text or heading
    return heading
