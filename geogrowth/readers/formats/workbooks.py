"""The sheets of a workbook. Each is read as its CSV would be, with any title above the header."""

import datetime as dt
import re
import zipfile
import zlib
from collections.abc import Callable, Iterable, Sequence
from contextlib import closing, suppress
from functools import cache, partial
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree.ElementTree import ParseError

import pyogrio

from geogrowth._errors import InputError, listing
from geogrowth.readers.cells.columns import as_numbers
from geogrowth.readers.cells.values import text_of
from geogrowth.readers.formats import archives, delimited, geometry_columns, headers
from geogrowth.readers.formats.gdal_layers import Layer, Table
from geogrowth.readers.formats.merged_cells import MERGED, Merged, Span, fill_down, marks, notes_on

#: A sheet with more cells than this, up to its last filled one in each row, is refused.
MAX_CELLS = 50_000_000
_MERGED = re.compile(rb'<(?:\w+:)?mergeCell [^>]*?ref="([A-Z]+\d+:[A-Z]+\d+)"')
#: A cell whose formula has no value, as a program leaves it that cannot calculate.
_NOT_CALCULATED = re.compile(
    rb'<c r="([A-Z]+\d+)"(?![^>]*t="str")[^>]*><f[^<]*</f>(?:<v ?/>|<v></v>)?</c>'
)


class Sheet(NamedTuple):
    rows: list[list[str]]  #: as their CSV would have them, with merged cells filled down
    spans: list[Span]
    notes: list[str]
    #: The cells, such as B7, whose formulas have no saved value.
    uncalculated: Sequence[str] = ()

    @property
    def records(self) -> list[headers.Record]:
        return [(number, row) for number, row in enumerate(self.rows, 1) if any(row)]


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
        return _table(cells(name), path, name)

    def has_lines(name: str) -> bool:
        try:
            table = read(name)[0]
        except InputError:
            # A sheet of remarks is no table. One with lines must not be passed over as such.
            return "LINESTRING" in str(cells(name).rows).upper()
        return geometry_columns.with_wkt(table, path.name) is not None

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


def _table(sheet: Sheet, path: Path, name: str) -> Table:
    file = path.name
    records = sheet.records
    width = max((len(cells) for _, cells in records), default=0)
    _refuse_past(MAX_CELLS, width * len(records), file, name)
    records = [(number, cells + [""] * (width - len(cells))) for number, cells in records]
    (line, header), body, notes = headers.header_and_body(records, file)
    table = delimited.table_of(header, body, with_point=False)
    numbers = [number for number, _ in body]
    key = f"sheet {zlib.crc32(repr((path.resolve(), name)).encode()):x}"  # unlike any other sheet's
    if any(marked := marks(sheet.spans, numbers, delimited.labels_of(header), key)):
        table[MERGED] = marked
    return table, [*sheet.notes, *notes_on(sheet.spans, line, header, file), *notes]


def _refuse_past(most_cells: int, cells: int, file: str, name: str) -> None:
    if cells > most_cells:
        raise InputError(
            f"{file}: sheet {name!r} has over {most_cells:,} cells, which is the limit. Copy the "
            "rows and columns that you need into a new workbook."
        )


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
                rows.append(as_saved(row))
                count += len(row) + 1
                _refuse_past(most_cells, count, path.name, name)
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
    return Sheet(rows, fill_down(rows, merged), notes, cells)


def _ods_sheet(path: Path, name: str) -> Sheet:
    table = pyogrio.read_dataframe(path, layer=name, HEADERS="DISABLE", FIELD_TYPES="STRING")
    notes = []
    with zipfile.ZipFile(path) as archive:
        if re.search(rb'number-rows-spanned="(?!1")', archive.read("content.xml")):
            notes.append(
                f"{path.name} has merged cells, which count for their first row alone. Save it as "
                ".xlsx to have them count for all their rows."
            )
    return Sheet(list(map(as_saved, table.to_numpy())), [], notes)


def as_saved(row: Iterable[Any]) -> list[str]:
    """A row's cells as text, up to its last filled one."""
    cells = list(map(cell_text, row))
    while cells and not cells[-1]:
        cells.pop()
    return cells


def cell_text(cell: Any) -> str:
    """A cell's text, in which no number can be taken for one with a thousands mark."""
    if isinstance(cell, dt.time | dt.timedelta):
        return str(cell)
    if isinstance(cell, float) and re.fullmatch(r"-?\d{1,3}\.\d{3}", text := text_of(cell)):
        return f"{text}e+0"
    return text_of(cell)
