"""Merged cells of a workbook. Each holds for all its rows, but an amount is shared among them.

Only the option that names a column can tell an amount from a rate or a year. So a table notes in
one more column which of its numbers are merged, and whoever reads amounts asks ``sharing``.
"""

import re
from collections.abc import Hashable, Iterable, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from geogrowth._errors import Notes, listing
from geogrowth.network.model import Floats, Ints, Mask
from geogrowth.readers.cells.values import as_text, fold, readings

#: Per row, a line for each merged number in it: its heading, and where the cell begins.
MERGED = "merged_numbers"


class Merged(NamedTuple):
    """A range of cells that show one value. Its columns and rows count from 1."""

    left: int
    top: int
    right: int
    bottom: int


class Span(NamedTuple):
    """What a merged cell with a value covers."""

    text: str
    columns: range  #: from 0
    rows: list[int]  #: from 1. Beneath its first, only those that hold something else


def fill_down(rows: list[list[str]], merged: Iterable[Merged]) -> list[Span]:
    """Copy each merged cell down its first column, in place. A row that is blank stays so."""
    spans = []
    for left, top, right, bottom in merged:
        if text := "".join(cell for row in rows[top - 1 : top] for cell in row[left - 1 : left]):
            beneath = [number for number, row in enumerate(rows[top:bottom], top + 1) if any(row)]
            spans.append(Span(text, range(left - 1, right), [top, *beneath]))
    for text, (column, *_), numbers in spans:
        for row in (rows[number - 1] for number in numbers):
            row += [""] * (column + 1 - len(row))
            row[column] = text
    return spans


def notes_on(spans: Iterable[Span], header: int, headings: Sequence[str], file: str) -> list[str]:
    """How the merged cells in and beneath the row ``header`` are read."""
    down = list[str]()
    across = list[str]()
    for span in spans:
        named = list(filter(None, headings[span.columns.start : span.columns.stop]))
        if span.rows[0] > header:
            down += named[:1] if span.rows[1:] else []
            across += named[:1] if named[1:] else []
        elif span.rows == [header]:
            across += named[:1] if span.columns[1:] else []
    return [
        f"{file}: merged cells under {listing(map(repr, dict.fromkeys(found)))} {fate}."
        for found, fate in (
            (down, "hold for all their rows"),
            (across, "are read in that column alone"),
        )
        if found
    ]


def marks(spans: Iterable[Span], rows: list[int], headings: Sequence[str], sheet: str) -> list[str]:
    """The column ``MERGED`` for a table of these rows."""
    lines = dict.fromkeys(rows, "")
    for text, (column, *_), numbers in spans:
        if numbers[1:] and numbers[0] in lines and readings(text) != (None, None):
            for number in numbers:
                lines[number] += f"{fold(headings[column])} = {sheet}, row {numbers[0]}\n"
    return list(lines.values())


def sharing(
    table: pd.DataFrame, label: Hashable, among: Mask, notes: Notes, same: Ints | None = None
) -> Floats:
    """Per row, how many of the rows ``among`` share its cell in a column of amounts.

    Rows that have one number in ``same`` count as one.
    """
    if MERGED not in table:
        return np.ones(len(table))
    pattern = f"(?m)^{re.escape(fold(str(label)))} = (.*)"
    cell = pd.Series(as_text(table[MERGED])).str.extract(pattern)[0]
    sharers = pd.Series(cell.index if same is None else same)[among].groupby(cell).nunique()
    rows = cell.map(sharers).fillna(1).to_numpy(float)
    if (rows > 1).any():
        notes.add(shared_note(label))
    return np.asarray(rows)


def shared_note(label: Hashable) -> str:
    return f"The amount in a merged cell under {label!r} is shared equally among its rows."
