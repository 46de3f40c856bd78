"""Finding the columns of edits in a table, and what a workbook of ours has had changed."""

import math
import re
from collections.abc import Callable, Iterator, Mapping
from functools import cache
from itertools import zip_longest
from typing import Any, NamedTuple

from babel.numbers import is_currency

from geogrowth._errors import InputError, Notes, listing
from geogrowth.readers.cells.values import fold, read_numbers, readings, words_of
from geogrowth.readers.edits.grids import Grid, read_grids
from geogrowth.readers.formats.merged_cells import notes_on, shared_note
from geogrowth.readers.formats.workbooks import cell_text
from geogrowth.wording.changes import EDITABLE, ORIGINAL_SHEET, PHASE_NUMBER
from geogrowth.wording.language import in_every_language
from geogrowth.wording.option_names import opt
from geogrowth.wording.tables import declared

#: The headings are looked for in so many rows.
_GLANCE = 30
#: Other headings for the columns, as ``words_of`` gives them.
_ALSO = {
    "project name": "name",
    "project id": "id",
    "code": "id",
}
#: The columns of the hidden sheet that are not those of the projects.
_BESIDE = ("budget", "programme")
_UNIT = re.compile(r"\s*[(\[](.*)[)\]]\s*$")


class Cell(NamedTuple):
    text: str
    address: str
    is_uncalculated: bool = False


#: A row's cells, by the keys of their columns.
Row = Mapping[str, Cell]
#: Per column, its key; None if it is not read.
Keys = list[str | None]


class EditTable(NamedTuple):
    rows: list[Row]
    #: It is our own list of projects, so that only what differs counts.
    is_ours: bool
    #: For our workbook: the key of its programme, and each project's row as it was written.
    key: str | None = None
    original: Mapping[str, Row] = {}


def read_edits(source: Any, own_columns: list[str], notes: Notes) -> EditTable:
    """``own_columns`` are those of the layer ``projects``, which are no surprise in a table."""
    grids = read_grids(source, notes)
    if original := next((grid for grid in grids if grid.sheet == ORIGINAL_SHEET), None):
        return _from_our_workbook([grid for grid in grids if grid is not original], original, notes)
    rows = list[Row]()
    is_ours = False
    passed_over = []
    for grid in grids:
        table, keys = _from_headings(grid, _keys)
        if not keys:
            passed_over += [repr(grid.sheet)] if grid.rows else []
            continue
        headings = table.rows[0][1]
        if set(map(fold, in_every_language("Rank"))) & set(map(fold, headings)):
            is_ours = True
            keys = [
                key or (each if each in own_columns else None)
                for key, each in zip(keys, headings, strict=True)
            ]
        rows += _edits(table, keys, notes)
    if not rows and len(passed_over) == sum(bool(grid.rows) for grid in grids):
        found = listing(map(repr, next((grid.rows[0][1] for grid in grids if grid.rows), [])))
        raise InputError(
            f"{opt.edits} needs a column id or name, and one of {', '.join(EDITABLE[1:])}. Its "
            f"first row has: {found or 'nothing'}."
        )
    if passed_over:
        notes.add(
            f"{opt.edits}: the sheets {listing(passed_over)} hold no edits, and are not read."
        )
    return EditTable(rows, is_ours)


def _from_headings(grid: Grid, read: Callable[[list[str]], Keys]) -> tuple[Grid, Keys]:
    """The grid from the row in which ``read`` finds keys, and those keys; or no keys.

    Headings that are merged over several rows become one row.
    """
    top = next((at for at, (_, cells) in enumerate(grid.rows[:_GLANCE]) if read(cells)), None)
    if top is None:
        return grid, []
    (line, headings), *rows = grid.rows[top:]
    while rows and (keys := read(rows[0][1])):
        line, lower = rows.pop(0)
        columns = zip_longest(headings, lower, keys, fillvalue="")
        headings = [beneath if key else _as_one(above, beneath) for above, beneath, key in columns]
    return grid._replace(rows=[(line, headings), *rows]), read(headings)


def _as_one(heading: str, beneath: str) -> str:
    """A heading, with what stands beneath it as its unit."""
    if heading and beneath not in ("", heading):
        return f"{heading} ({beneath.strip('()[]')})"
    return heading or beneath


def _keys(cells: list[str]) -> Keys:
    """The keys that a row names; none if it is no row of headings."""
    plain = [" ".join(words_of(_without_currency(cell))) for cell in cells]
    exact = {key.replace("_", " "): key for key in ("id", *EDITABLE)}
    others = {heading: key for heading, key in _other_headings().items() if key not in plain}
    keys = [(exact | others).get(heading) for heading in plain]
    known = set(filter(None, keys))
    return keys if known & {"id", "name"} and len(known) > 1 else []


@cache
def _other_headings() -> dict[str, str]:
    """With those that our workbook has in any language."""
    labels = [(key, declared()[key].label) for key in ("id", *EDITABLE)] + [("year", PHASE_NUMBER)]
    return _ALSO | {
        " ".join(words_of(word)): key for key, label in labels for word in in_every_language(label)
    }


def _without_currency(heading: str) -> str:
    """Any other unit stays, so that a column in thousands is not read as it stands."""
    unit = _UNIT.search(heading)
    if unit and (is_currency(unit[1]) or readings(f"1 {unit[1]}")[0] == 1):
        return heading[: unit.start()]
    return heading


def _edits(grid: Grid, keys: Keys, notes: Notes) -> Iterator[Row]:
    """The rows beneath a user's headings, with notes on what is not read as it stands."""
    line, headings = grid.rows[0]
    _note_unused(grid, keys, notes)
    notes.add(*notes_on(grid.spans, line, headings, grid.source))
    return _rows(_with_shared_costs(grid, keys, notes) if "cost" in keys else grid, keys)


def _with_shared_costs(grid: Grid, keys: Keys, notes: Notes) -> Grid:
    """The grid with each merged cost shared among the projects of its rows."""
    line, headings = grid.rows[0]
    column = keys.index("cost")
    amounts = read_numbers(_column(grid, column))[0]
    rows = {number: cells + [""] * (len(keys) - len(cells)) for number, cells in grid.rows}
    for text, (first, *_), numbers in grid.spans:
        if first == column and numbers[0] > line and text in amounts:
            named = [dict(zip(keys, rows[number], strict=False)) for number in numbers]
            projects = _projects_among(named)
            notes.add(*[shared_note(headings[column])] * (projects > 1))
            for number in numbers:
                rows[number][column] = cell_text(amounts[text] / projects)
    return grid._replace(rows=list(rows.items()))


def _projects_among(rows: list[dict[str | None, str]]) -> int:
    """How many projects these rows name: by an id, or else by a name that has no id beside it."""
    ids = {row["id"] for row in rows if row.get("id")}
    with_id = {row.get("name") for row in rows if row.get("id")}
    return len(ids) + len({row.get("name") for row in rows} - with_id)


def _rows(grid: Grid, keys: Keys) -> Iterator[Row]:
    for key in ("id", *EDITABLE):
        if keys.count(key) > 1:
            address = grid.address(grid.rows[0][0], len(keys) - 1 - keys[::-1].index(key))
            raise InputError(f"{address}: there are two columns for {key}. Rename one of them.")
    uncalculated = set(grid.uncalculated)
    for number, cells in grid.rows[1:]:
        cells = cells + [""] * (len(keys) - len(cells))
        row = {
            key: Cell(
                cells[column],
                grid.address(number, column),
                grid.cell(number, column) in uncalculated,
            )
            for column, key in enumerate(keys)
            if key
        }
        # A row that names no project and edits nothing is a remark.
        if any(row[key].text for key in ("id", *EDITABLE) if key in row):
            yield row


def _note_unused(grid: Grid, keys: Keys, notes: Notes) -> None:
    """Tell of what lies under other headings than those of edits, or under none."""
    headings = grid.rows[0][1]
    strays = [
        grid.address(number, column)
        for number, cells in grid.rows[1:]
        for column, cell in enumerate(cells)
        if cell and not "".join(headings[column : column + 1])
    ]
    if strays and not grid.sheet and any(len(cells) > len(headings) for _, cells in grid.rows):
        raise InputError(
            f"{strays[0]} lies beyond the headings. Put quotes around any value with a comma."
        )
    if strays:
        notes.add(f"Cells without a heading are not read: {listing(strays, 3)}.")
    if unused := [repr(each) for each, key in zip(headings, keys, strict=True) if each and not key]:
        notes.add(
            f"{grid.source}: the columns {listing(unused)} are not read. Those of an edit are id, "
            f"{', '.join(EDITABLE)}."
        )


def _from_our_workbook(grids: list[Grid], original: Grid, notes: Notes) -> EditTable:
    """The hidden sheet has each column under its key, with its heading first."""
    try:
        keys = original.rows[0][1]
        written = {key: _column(original, at) for at, key in enumerate(keys)}
        key, budget_sheet = written["programme"]
        by_heading = {fold(cells[0]): key for key, cells in written.items() if key not in _BESIDE}
        as_written = {
            row["id"].text: row
            for row in _rows(original._replace(rows=original.rows[1:]), list(keys))
        }
        needed = [written[name][0] for name in ("id", "status")]
        budgets = written["budget"]
    except (ValueError, LookupError):
        raise InputError(
            f"{original.source}: the hidden sheet {ORIGINAL_SHEET!r} is damaged. Write the "
            "workbook again with `geogrowth report`."
        ) from None

    def our_keys(cells: list[str]) -> Keys:
        found = [by_heading.get(fold(cell)) for cell in cells]
        if "id" not in found or "status" not in found:
            return []
        renamed = [None if key in found else key for key in _keys(cells)]
        return [key or other for key, other in zip_longest(found, renamed)]

    tables = []  # a copy of the sheet counts as the sheet itself does
    for grid in grids:
        table, found = _from_headings(grid, our_keys)
        if found:
            tables.append(_edits(table, found, notes))
        elif set(_from_headings(grid, _keys)[1]) - {"id", "name", None}:
            notes.add(
                f"{grid.source}: the sheet {grid.sheet!r} looks like edits, but only that of the "
                "projects is read. Make them there, or save that sheet as a file of its own."
            )
    if tables:
        _note_budgets([each for each in grids if each.sheet == budget_sheet], budgets, notes)
        return EditTable([row for rows in tables for row in rows], True, key, as_written)
    raise InputError(
        f"{original.source} has lost its sheet of projects, or that sheet's columns "
        f"{needed[0]!r} and {needed[1]!r}. Put them back."
    )


def _column(grid: Grid, at: int) -> list[str]:
    """The filled cells beneath the first row."""
    return [cells[at] for _, cells in grid.rows[1:] if at < len(cells) and cells[at]]


def _note_budgets(grids: list[Grid], written: list[str], notes: Notes) -> None:
    """Warn if the budgets differ from those that were written beneath their heading."""
    heading, *amounts = written
    for grid in grids:
        top = next((at for at, (_, cells) in enumerate(grid.rows) if heading in cells), None)
        if top is None:
            continue
        table = grid._replace(rows=grid.rows[top:])
        now, then = (
            sorted(read_numbers([text])[0].get(text, math.inf) for text in texts)
            for texts in (_column(table, table.rows[0][1].index(heading)), amounts)
        )
        if len(now) != len(then) or not all(map(math.isclose, now, then)):
            notes.add(
                f"{grid.source}: the budgets in the sheet {grid.sheet!r} were changed, but are "
                f"not read from there. Give {opt.budget}."
            )
