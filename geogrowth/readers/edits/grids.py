"""The sheets of a workbook, a CSV file or any other table, as numbered rows of text."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from geogrowth._errors import InputError, Notes
from geogrowth.readers.formats import delimited, workbooks
from geogrowth.readers.formats.merged_cells import Span
from geogrowth.readers.sources import open_source
from geogrowth.wording.option_names import opt

#: Larger tables of edits are refused.
MAX_BYTES = 20_000_000
MAX_ROWS = 50_000
MAX_CELLS = 2_000_000
_WORKBOOKS = (".xlsx", ".xlsm", ".ods")
_TEXTS = (".csv", ".tsv", ".txt")


class Grid(NamedTuple):
    source: str  #: what messages call it
    sheet: str  #: empty unless it is in a workbook
    rows: Sequence[tuple[int, list[str]]]  #: each with its number
    uncalculated: Sequence[str] = ()
    #: Its rows count from 0 beneath the headings, and its columns go by those.
    is_frame: bool = False
    spans: Sequence[Span] = ()

    def cell(self, row: int, column: int) -> str:
        from openpyxl.utils import get_column_letter

        return f"{get_column_letter(column + 1)}{row}"

    def address(self, row: int, column: int) -> str:
        if self.is_frame:
            return f"{self.source}, column {self.rows[0][1][column]!r}, row {row} (from 0)"
        sheet = f", sheet {self.sheet!r}" if self.sheet else ""
        return f"{self.source}{sheet}, cell {self.cell(row, column)}"


def read_grids(source: Any, notes: Notes) -> list[Grid]:
    grids = _grids(source, notes)
    for grid in grids:
        _refuse_past(MAX_ROWS, len(grid.rows) - 1, "rows")
    return grids


def _grids(source: Any, notes: Notes) -> list[Grid]:
    path = Path(source).expanduser() if isinstance(source, str | os.PathLike) else None
    if path is not None and path.is_file():
        _refuse_past(MAX_BYTES, path.stat().st_size, "bytes")
        if path.suffix.lower() in _WORKBOOKS:
            return _sheets(path, notes)
        if path.suffix.lower() == ".xls":
            raise InputError(f"{path.name} is in Excel's old format. Save it as .xlsx.")
        if path.suffix.lower() in _TEXTS:
            raw = path.read_bytes()
            _refuse_past(MAX_CELLS, raw.count(b"\n"), "lines")
            rows, said = delimited.numbered_rows(raw, path.name)
            _refuse_past(MAX_CELLS, sum(len(cells) for _, cells in rows), "cells")
            notes.add(*said)
            return [Grid(path.name, "", rows)]
    if isinstance(source, pd.DataFrame):
        table = source
        name = str(opt.edits)
    elif path is None:
        raise InputError(f"{opt.edits} must be a file's path or a DataFrame.")
    else:
        table, name, said = open_source(source, opt.edits)
        notes.add(*said)
    _refuse_past(MAX_ROWS, len(table), "rows")
    table = pd.DataFrame(table).drop(columns="geometry", errors="ignore")
    if any(level is not None and level not in table for level in table.index.names):
        table = table.reset_index()
    cells = [list(map(str, table.columns)), *table.astype(object).to_numpy().tolist()]
    rows = [(number, row) for number, row in enumerate(map(workbooks.as_saved, cells), -1) if row]
    return [Grid(name, "", rows, is_frame=True)]


def _sheets(path: Path, notes: Notes) -> list[Grid]:
    names, read = workbooks.sheets_in(path, MAX_CELLS)
    grids = []
    cells = 0
    for name in names:
        sheet = read(name)
        cells += sum(map(len, sheet.rows))
        _refuse_past(MAX_CELLS, cells, "cells")
        notes.add(*([] if sheet.uncalculated else sheet.notes))
        grids.append(Grid(path.name, name, sheet.records, sheet.uncalculated, spans=sheet.spans))
    return grids


def _refuse_past(limit: int, count: int, things: str) -> None:
    if count > limit:
        raise InputError(
            f"{opt.edits} has over {limit:,} {things}, which is the limit. Keep only the rows "
            "and columns that change something."
        )
