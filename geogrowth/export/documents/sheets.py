"""Filling a sheet of a workbook, in which the user's text is only ever text."""

import re
import textwrap
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter

from geogrowth.export import palette
from geogrowth.export.fields import plain, storable
from geogrowth.wording.columns import ShownColumn
from geogrowth.wording.numbers import is_nearly_all

#: Column widths in characters; text beyond the widest is wrapped.
_WIDEST = 45
_PADDING = 4
#: How many fit a page at the least scale, in per cent, at which a sheet is printed.
_UPRIGHT_PAGE = 110
_SIDEWAYS_PAGE = 175
_LEAST_SCALE = 75
_MARGIN_INCHES = 0.4
_HEADER_LINES = 2.5
_HEADER_POINTS = 48
_LINE_POINTS = 15
_LONGEST_CELL = 32_767  # Excel's limit
_NOT_IN_XML = re.compile(r"[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


class Filled(NamedTuple):
    sheet: Any
    columns: list[ShownColumn]


def cell_text(text: str) -> str:
    return _NOT_IN_XML.sub(" ", storable(text))[:_LONGEST_CELL]


def put(sheet: Any, row: int, at: int, value: Any, **looks: Any) -> Any:
    cell = sheet.cell(row, at, cell_text(value) if isinstance(value, str) else value)
    if isinstance(value, str):
        # Otherwise openpyxl takes text that begins with = for a formula, and so would an edit.
        cell.data_type = "s"
        cell.quotePrefix = value.startswith(("=", "+", "-", "@"))
    for name, look in looks.items():
        setattr(cell, name, look)
    return cell


def fill_sheet(sheet: Any, table: pd.DataFrame, columns: list[ShownColumn], top: int = 1) -> None:
    """``top`` is the row of the headings."""
    head = {
        "font": Font(name="Calibri", size=11, bold=True, color="FFFFFF"),
        "fill": PatternFill("solid", palette.INK[1:]),
    }
    lines = np.ones(len(table))
    for at, column in enumerate(columns, 1):
        is_text = column.is_text
        side = "left" if is_text else "right"
        heading = put(
            sheet,
            top,
            at,
            column.heading,
            **head,
            alignment=Alignment(side, "top", wrap_text=True, indent=1),
        )
        alignment = Alignment(side, "top", wrap_text=is_text, indent=1)
        for row, value in enumerate(table[column.key], top + 1):
            if not pd.isna(value):
                cell = column.text(value) if is_text else plain(value) / column.scale
                put(sheet, row, at, cell, alignment=alignment, number_format=_format(column, value))
        texts = [column.text(value) for value in table[column.key]]
        longest = max(map(len, texts), default=0)
        widest = _WIDEST if len(columns) > 2 else 2 * _WIDEST
        lines = np.maximum(lines, [_lines(text, widest) for text in texts])
        word = max(map(len, column.heading.split()))
        sheet.column_dimensions[heading.column_letter].width = (
            min(max(longest, word + 1, len(column.heading) / _HEADER_LINES), widest) + _PADDING
        )
    for tall in np.flatnonzero(lines > 1):  # spreadsheets do not all fit rows to their text
        sheet.row_dimensions[top + 1 + tall].height = _LINE_POINTS * lines[tall]
    sheet.row_dimensions[top].height = _HEADER_POINTS if len(columns) > 2 else _LINE_POINTS
    sheet.freeze_panes = "A2" if top == 1 else None
    sheet.auto_filter.ref = sheet.dimensions
    _set_up_printing(sheet, top, len(columns))


def _set_up_printing(sheet: Any, top: int, columns: int) -> None:
    """A sheet that would print too small on one page's width takes several, each with its names."""
    widths = _widths(sheet, columns)
    sheet.print_title_rows = f"{top}:{top}"
    sheet.page_setup.paperSize = sheet.PAPERSIZE_A4
    sheet.page_setup.orientation = "portrait" if sum(widths) <= _UPRIGHT_PAGE else "landscape"
    sheet.page_margins.left = sheet.page_margins.right = _MARGIN_INCHES
    sheet.print_options.gridLines = True
    sheet.oddFooter.center.text = "&A, &P / &N"  # the sheet's name, the page, and the pages
    if sum(widths) <= _SIDEWAYS_PAGE:
        sheet.sheet_properties.pageSetUpPr.fitToPage = True
        sheet.page_setup.fitToHeight = 0
    else:
        sheet.page_setup.scale = _LEAST_SCALE
        sheet.print_title_cols = "A:B"


def _widths(sheet: Any, columns: int) -> list[float]:
    return [sheet.column_dimensions[get_column_letter(at + 1)].width for at in range(columns)]


def put_across(sheet: Any, row: int, columns: int, text: str) -> None:
    """A sentence that is wrapped over the first so many columns."""
    put(sheet, row, 1, text, alignment=Alignment(vertical="top", wrap_text=True))
    sheet.merge_cells(start_row=row, end_row=row, start_column=1, end_column=columns)
    sheet.row_dimensions[row].height = _LINE_POINTS * _lines(text, sum(_widths(sheet, columns)))


def _lines(text: str, width: float) -> int:
    return len(textwrap.wrap(text, int(width))) if len(text) > width else 1


def _format(column: ShownColumn, value: Any) -> str:
    if isinstance(column.form, int):
        return "#,##0" + ("." + "0" * column.form) * bool(column.form)
    if column.form == "%":
        return "0.0##%" if is_nearly_all(value) else "0%"
    return "0" if column.form == "year" else "@"
