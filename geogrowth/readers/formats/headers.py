"""Which row of a table is its header, where titles may stand above it.

A matrix and a table with geometry show their header by what stands beneath it. In other tables it
is guessed from how full the rows are.
"""

import re
from collections import Counter
from collections.abc import Iterable
from itertools import pairwise
from statistics import median_high

from geogrowth._errors import InputError
from geogrowth.readers.formats.geometry_columns import holds_wkt, named_geometry

#: A row that holds anything, with its line number.
Record = tuple[int, list[str]]

#: The rows that are looked at to learn a table's layout.
GLANCE = 200
#: A number, a date or a time.
_FIGURE = re.compile(r"-?\d[\d.,:/ T-]*")
_YEAR = re.compile(r"(?:19|20)\d\d")
#: A number that is no year, and so hardly a heading.
_MEASURE = re.compile(r"-?\d+[.,]\d+|\d{5,}")
#: A line of a title may hold a number in so many cells, as "Total budget, 1500000" does.
_TITLE_CELLS = 2
#: A matrix has its origins in one of its first so many columns.
_SIDE_COLUMNS = 3
#: Fewer codes may stand both in a row and in a column by chance.
_FEWEST_CODES = 3


def header_and_body(records: list[Record], name: str) -> tuple[Record, list[Record], list[str]]:
    """The header and the rows beneath it; and a note on any title above it."""
    certain = _shown(records[:GLANCE])
    start = _guessed(records[:GLANCE]) if certain is None else certain
    if len(records) < start + 2:
        raise InputError(f"{name} has no rows under a header. Give a table with both.")
    line, header = records[start]
    if certain is None and (holds_wkt(header) or _is_all_figures(header)):
        raise InputError(f"{name} has no header. Add a first row that names the columns.")
    notes = [f"{name}: the header is on line {line}; what is above is left out."] if start else []
    return records[start], records[start + 1 :], notes


def usual_width(rows: list[list[str]]) -> tuple[int, int]:
    """The commonest number of cells above one, and how many rows have it."""
    widths = Counter(len(cells) for cells in rows if len(cells) > 1)
    return max(widths.items(), key=lambda item: (item[1], item[0]), default=(0, 0))


def _shown(records: list[Record]) -> int | None:
    """The header of a table with geometry, or of a matrix; None if there is any doubt."""
    rows = [cells for _, cells in records]
    if (at := _above_geometry(rows)) is not None:
        return at if _tops_its_table(records, at) else None
    if (at := _above_matrix(rows)) is None:
        return None
    at += _has_names_above(rows, at + 1) and _heads_a_matrix(rows, at + 1)
    return at if _tops_its_table(records, at - _has_names_above(rows, at)) else None


def _has_names_above(rows: list[list[str]], at: int) -> bool:
    """Whether the zones' names stand above their codes, both with a blank corner."""
    if not 0 < at < len(rows) - 1:
        return False
    names, codes, first = rows[at - 1 : at + 2]
    has_corner = bool(first[0]) and not (names[0] or codes[0])
    return has_corner and _has_figures(codes) and not _has_figures(names)


def _tops_its_table(records: list[Record], at: int) -> bool:
    """Whether only titles stand above a row: much shorter than it, or with a blank line beneath."""
    filled = [sum(map(bool, cells)) for _, cells in records[: at + 1]]
    is_long = [count > max(1, filled[at] / 2) for count in filled[:at]]
    return _touches_the_next(records, at) and not any(
        long and _touches_the_next(records, above) for above, long in enumerate(is_long)
    )


def _above_geometry(rows: list[list[str]]) -> int | None:
    """The row that names a geometry, right above the first one."""
    for at, (cells, beneath) in enumerate(pairwise(rows)):
        columns = named_geometry(cells)
        if _hold_values([beneath], columns) and _hold_values(rows[at + 1 :], columns):
            return at
    return None


def _above_matrix(rows: list[list[str]]) -> int | None:
    """The row whose headings stand again in a column beneath it."""
    found = (at for at in range(len(rows)) if _heads_a_matrix(rows, at))
    return None if any(map(holds_wkt, rows)) else next(found, None)


def _heads_a_matrix(rows: list[list[str]], at: int) -> bool:
    cells, *beneath = rows[at:]
    for side, corner in enumerate(cells[:_SIDE_COLUMNS]):
        if at == 0 or not _FIGURE.fullmatch(corner):
            origins = {row[side] for row in beneath if row[side:]} - {""}
            codes = origins.intersection(cells[side + 1 :])
            enough = max(_FEWEST_CODES, min(len(beneath), len(cells) - side - 1) / 2)
            if len(codes) >= enough and _hold_values(beneath, map(cells.index, codes)):
                return True
    return False


def _hold_values(rows: list[list[str]], columns: Iterable[int]) -> bool:
    """Whether these columns hold more figures and WKT than words."""
    cells = [row[at] for at in columns for row in rows if at < len(row) and row[at]]
    return 2 * sum(_has_figures([cell]) or holds_wkt([cell]) for cell in cells) > len(cells)


def _guessed(records: list[Record]) -> int:
    """The first of the fullest rows above the data, unless a title or a remark makes it so."""
    rows = [cells for _, cells in records]
    width, _ = usual_width(rows)
    # A heading may be missing over the first column, which numbers or names the rows.
    filled = [1 + sum(map(bool, cells[1:])) for cells in rows]
    full = [at for at, cells in enumerate(rows) if len(cells) >= width and filled[at] > 1]
    if not full or holds_wkt(rows[full[0]]):
        return 0
    usual = median_high(filled[at] for at in full)
    fewest = min(usual, _TITLE_CELLS + 1)
    data = [at for at in full if filled[at] >= fewest and _is_data(rows[at])]
    above = [at for at in full if at < min(data, default=len(rows)) and not holds_wkt(rows[at])]
    fullest = max(above or full[:1], key=filled.__getitem__)
    words = [at for at in above if not _has_figures(rows[at])]
    likelier = []
    # A blank line sets a title apart from the table.
    if tops := [at for at in range(fullest + 1, min(data, default=0)) if _begins(records, at)]:
        likelier = [at for at in words if at >= tops[-1] and filled[at] >= usual]
    # A gap in the headings, or a remark, can make a row of small numbers the fullest.
    earlier = [at for at in above if at < fullest and _touches_the_next(records, at)]
    if not likelier and _has_counts(rows[fullest]):
        likelier = [at for at in earlier if at in words and filled[at] > usual / 2]
    if not (likelier or data) and _has_figures(rows[fullest]):
        likelier = [at for at in earlier if filled[at] >= usual]
    return max(likelier or [fullest], key=filled.__getitem__)


def _begins(records: list[Record], at: int) -> bool:
    """Whether a row has a blank line above it, and none beneath."""
    return not _touches_the_next(records, at - 1) and _touches_the_next(records, at)


def _touches_the_next(records: list[Record], at: int) -> bool:
    """A record's number is that of its last line."""
    (line, _), (next_line, cells) = records[at : at + 2]
    return next_line - line <= 1 + "".join(cells).count("\n")


def _has_figures(cells: list[str]) -> bool:
    return any(map(_FIGURE.fullmatch, cells))


def _has_counts(cells: list[str]) -> bool:
    """Figures that are neither years nor the headings of a matrix, with its blank corner."""
    return bool(cells[0]) and _has_figures([cell for cell in cells if not _YEAR.fullmatch(cell)])


def _is_data(cells: list[str]) -> bool:
    return holds_wkt(cells) or any(map(_MEASURE.fullmatch, cells)) or _is_all_figures(cells)


def _is_all_figures(cells: list[str]) -> bool:
    """Not so the headings of a matrix, with its blank corner; nor pandas's, which count from 0."""
    return cells[0] not in ("", "0") and all(map(_FIGURE.fullmatch, filter(None, cells)))
