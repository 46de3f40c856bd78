"""Entering a table of edits in the register."""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd

from geogrowth._errors import InputError, Notes, listing, quoted, suggest
from geogrowth.readers.cells.limits import read_limits
from geogrowth.readers.cells.periods import AS_SERIAL
from geogrowth.readers.cells.row_rules import items_of
from geogrowth.readers.cells.values import (
    EMPTY_WORDS,
    TOTAL_WORDS,
    CommaNames,
    fold,
    name_key,
    read_numbers,
    text_of,
)
from geogrowth.readers.edits.tables import Cell, EditTable, Row
from geogrowth.scheduling.revising.amendments import BETWEEN_IDS
from geogrowth.scheduling.revising.register import TEXT_EDITS
from geogrowth.scheduling.row_rules import Calendar, dates_in
from geogrowth.wording.changes import BUILT, DROPPED, EDITABLE, PLANNED, REMOVED, STATUSES
from geogrowth.wording.language import in_every_language
from geogrowth.wording.option_names import opt

_LONGEST_NAME = 300
#: The word that takes an edit back, where an empty cell would say nothing.
_TAKEN_BACK = "none"
#: Other words for a status.
_OTHER_WORDS = {
    BUILT: ("done", "complete", "completed", "finished"),
    DROPPED: ("drop", "cancelled", "canceled"),
}
#: The columns that cannot be edited, and that someone might yet expect to move a project.
_TEMPTING = ("rank", "label", "phase", "funded", "length_m")
#: A cost that differs by less than this was only rounded.
_ROUNDING = 0.5
#: A cost that changes by this factor may be in thousands.
_SUSPECT_FACTOR = 100


def _refusal(cell: Cell, problem: str) -> InputError:
    return InputError(f"{cell.address}: {problem}")


class Editor:
    def __init__(
        self,
        register: gpd.GeoDataFrame,
        metres: Mapping[str, float] | None,
        calendar: Calendar,
        notes: Notes,
    ) -> None:
        """By id, ``metres`` is the length that each project pays for; None without costs."""
        self.register = register.copy()
        self._metres = metres
        self._calendar = calendar
        self._notes = notes
        self._by_id = self._index(register["id"])
        self._by_name = self._index(register["name"])
        self._lists = CommaNames([*self._by_id, *self._by_name], name_key)
        self._amounts: Mapping[str, float] = {}
        #: The cells that count, by the register's row and the column's key.
        self.entered: dict[tuple[int, str], Cell] = {}
        #: By id, the costs that they have set.
        self.costs: dict[str, float] = {}

    @staticmethod
    def _index(texts: pd.Series) -> dict[str, list[int]]:
        rows = defaultdict(list)
        for row, text in enumerate(texts):
            rows[name_key(text)].append(row)
        return dict(rows)

    def enter(self, table: EditTable, shown: pd.DataFrame) -> None:
        """``shown`` has the projects as a workbook shows them."""
        before = {
            row["id"]: {key: Cell(text_of(value), "") for key, value in row.items()}
            for row in shown.to_dict("records")
        }
        costs = [row["cost"].text for row in table.rows if "cost" in row]
        self._amounts = read_numbers(filter(None, costs))[0]
        listed = set()
        for row in table.rows:
            project = self._project_of(row)
            listed.add(project)
            own = self.register["id"][project]
            old = table.original.get(text_of(own), before.get(own)) if table.is_ours else None
            for key, cell in row.items():
                if self._counts(key, row, old):
                    self._collect(project, key, cell, table.is_ours)
        if table.is_ours and not table.key:
            self._note_what_is_overridden()
        names = self.register["name"].copy()
        for (project, key), cell in sorted(self.entered.items(), key=self._turn):
            self._entries()[key](project, cell)
        self._refuse_same_names()
        self._note_likely_slips(names, before)
        if table.key and (missing := set(before) - set(self.register["id"][list(listed)])):
            self._notes.add(
                f"{opt.edits} has no row for {listing(map(quoted, sorted(missing)))}. Those stay "
                f"in the programme; to take one out, set its status to {DROPPED}."
            )

    def _note_what_is_overridden(self) -> None:
        """A copy of our list tells nothing of its version, and an old one would undo edits."""
        register = self.register
        is_edited = register[[*TEXT_EDITS, "cost_per_m"]].notna().any(axis=1)
        is_edited |= register["status"] != PLANNED
        if ids := sorted({register["id"][row] for row, _ in self.entered if is_edited[row]}):
            self._notes.add(
                f"{opt.edits} changes {listing(map(quoted, ids))}, which an earlier revision "
                "edited. If this list was saved before that, it undoes those edits: use a new one."
            )

    def _note_likely_slips(self, names: pd.Series, before: Mapping[str, Row]) -> None:
        """``names`` are those from before the edits."""
        taken = self.register["name"][self.register["name"] != names]
        if swapped := taken[taken.isin(names)].tolist():
            self._notes.add(
                f"{opt.edits} moves {listing(map(quoted, swapped), 3)} to other projects. If only "
                "the column of names was sorted, undo that."
            )
        for own, cost in self.costs.items():
            old = float(before.get(own, {}).get("cost", Cell("", "")).text or 0)
            if min(cost, old) > 0 and max(cost / old, old / cost) >= _SUSPECT_FACTOR:
                self._notes.add(
                    f"The cost of {quoted(own)} goes from {old:,.0f} to {cost:,.10g}. Check its "
                    "unit."
                )

    def settle(self, register: gpd.GeoDataFrame) -> None:
        """Take the statuses that the plan's lines allow. An edit to the contrary is refused."""
        for (project, key), cell in self.entered.items():
            if (
                key == "status"
                and register["status"][project] == BUILT != self.register["status"][project]
            ):
                raise _refusal(
                    cell, f"the plan has all its lines as built. Change that in {opt.plan}."
                )
        self.register = register

    @staticmethod
    def _turn(entry: tuple[tuple[int, str], Cell]) -> int:
        return EDITABLE.index(entry[0][1])

    def _project_of(self, row: Row) -> int:
        if "id" in row and row["id"].text:
            return self._found(row["id"], row["id"].text, "id", self._by_id)
        cell = row.get("name") or row["id"]
        if not cell.text:
            raise _refusal(cell, "this row names no project. Give its id or its name.")
        return self._found(cell, cell.text, "name", self._by_id | self._by_name)

    def _found(self, cell: Cell, text: str, column: str, index: Mapping[str, list[int]]) -> int:
        rows = index.get(name_key(text), [])
        if not rows and (number := read_numbers([text])[0].get(text)) is not None:
            # A spreadsheet turns the code 007 into 7, and 1.10 into 1.1.
            codes = read_numbers(self.register["id"])[0]
            rows = [at for at, code in enumerate(self.register["id"]) if codes.get(code) == number]
        if len(rows) > 1:
            ids = listing(map(quoted, self.register["id"][rows]))
            raise _refusal(cell, f"{quoted(text)} could be any of {ids}. Give its exact id.")
        if not rows:
            known = suggest(text, self.register[column])
            known = "Delete the row of totals." if fold(text) in TOTAL_WORDS else known
            raise _refusal(cell, f"no project has the {column} {quoted(text)}. {known}")
        return rows[0]

    def _counts(self, key: str, row: Row, old: Row | None) -> bool:
        """In our own list a cell counts if it differs, and in any other table if it is filled."""
        cell = row[key]
        if key in EDITABLE and cell.is_uncalculated:
            raise _refusal(
                cell, "its formula has no saved value. Open it in a spreadsheet, and save it."
            )
        if key == "id" or (key == "name" and not ("id" in row and row["id"].text)):
            return False
        if old is None or key not in old:
            return key in EDITABLE and (fold(cell.text) == _TAKEN_BACK or not _is_empty(cell.text))
        if _are_alike(cell.text, old[key].text, key, self._amounts):
            return False
        if key in _TEMPTING:
            self._notes.add(
                f"{cell.address} was changed, but is not read. Only a project's "
                f"{', '.join(EDITABLE)} are."
            )
        return key in EDITABLE

    def _collect(self, project: int, key: str, cell: Cell, is_ours: bool) -> None:
        other = self.entered.setdefault((project, key), cell)
        if not _are_alike(cell.text, other.text, key, self._amounts):
            raise _refusal(
                cell,
                f"{quoted(cell.text)} contradicts {quoted(other.text)} in {other.address}."
                " Keep one of them.",
            )
        if key == "cost" and other is not cell and not is_ours:  # there it is a copy of the sheet
            self._notes.add(
                f"{cell.address} repeats the cost of {quoted(self.register['id'][project])}, which "
                "counts once. If these are two items, give their sum."
            )

    def _entries(self) -> dict[str, Callable[[int, Cell], None]]:
        return {
            "name": self._rename,
            "status": self._set_status,
            "year": self._set_year,
            "cost": self._set_cost,
            "not_before": lambda *entry: self._set_limit("not_before", *entry),
            "deadline": lambda *entry: self._set_limit("deadline", *entry),
            "requires": self._set_requirements,
        }

    def _put(self, project: int, column: str, value: Any) -> None:
        self.register.at[project, column] = value

    def _rename(self, project: int, cell: Cell) -> None:
        if not 0 < len(cell.text) <= _LONGEST_NAME:
            raise _refusal(cell, f"give a name of 1 to {_LONGEST_NAME} characters.")
        is_taken_back = fold(cell.text) == _TAKEN_BACK
        name = self.register["code"][project] if is_taken_back else " ".join(cell.text.split())
        self._put(project, "name", name)

    def _refuse_same_names(self) -> None:
        rows = self._index(self.register["name"])
        for (project, key), cell in self.entered.items():
            others = rows[name_key(self.register["name"][project])]
            if key == "name" and len(others) > 1:
                raise _refusal(
                    cell,
                    f"another project is called {quoted(cell.text)} too. Choose a name of its own.",
                )

    def _set_status(self, project: int, cell: Cell) -> None:
        status = PLANNED if _is_empty(cell.text) else _status_in(cell.text)
        if status is None:
            raise _refusal(
                cell, f"{quoted(cell.text)} is no status. {suggest(cell.text, STATUSES)}"
            )
        if self.register["status"][project] == REMOVED and status != DROPPED:
            raise _refusal(
                cell, f"the plan no longer has this project. Draw it again in {opt.plan}."
            )
        self._put(project, "status", status)
        if status != PLANNED:
            self._put(project, "year", None)

    def _set_year(self, project: int, cell: Cell) -> None:
        status = self.register["status"][project]
        if status == BUILT or (status != PLANNED and _is_empty(cell.text)):
            return  # it is only the record of when that was
        if status == DROPPED and (project, "status") not in self.entered:
            self._put(project, "status", PLANNED)
        elif status != PLANNED:
            raise _refusal(
                cell, f"a project that is {status} can have no year. Empty one of the two cells."
            )
        if not cell.text and self.register["year"][project] is None:
            raise _refusal(
                cell,
                "the year is gone. Put it back or, to take the project out, set its status to "
                f"{DROPPED}.",
            )
        year = self._limit(cell, may_be_past=False)
        first, last = (dates_in([year], [""], end, self._calendar).phase for end in (False, True))
        if first > last:
            raise _refusal(cell, f"no phase holds {cell.text}. Give the year of one.")
        self._put(project, "year", year or None)

    def _set_limit(self, key: str, project: int, cell: Cell) -> None:
        may_be_past = key == "not_before" or self.register["status"][project] == BUILT
        self._put(project, key, self._limit(cell, may_be_past))

    def _limit(self, cell: Cell, may_be_past: bool) -> str:
        """The cell as the register keeps it: a year, a date, or a phase as first counted."""
        if _is_empty(cell.text) or cell.text == "0":
            return ""
        calendar = self._calendar._replace(passed=0)
        table = pd.DataFrame({cell.address: [cell.text]})
        try:
            limits = read_limits(table, cell.address, opt.edits, np.ones(1, bool), self._notes)
            period = limits.periods[cell.text]
        except (InputError, KeyError):
            raise _refusal(
                cell,
                f"{quoted(cell.text)} cannot be read. Write a year, a date as YYYY-MM-DD, or a "
                "phase's number.",
            ) from None
        if not period.dated:
            return str(int(period.first) + self._calendar.passed)
        if calendar.days is None:
            raise _refusal(
                cell, f"the phases have no dates. Write a phase's number, or give {opt.start_year}."
            )
        if not may_be_past and calendar.phases(limits, opt.edits, is_deadline=True)[0] < 0:
            raise _refusal(
                cell,
                f"{cell.text} is before the first phase. Give a later year or, if it stands, set "
                f"its status to {BUILT}.",
            )
        if period.first == period.last or period.reading == AS_SERIAL:
            return str(period.first.date().isoformat())
        is_a_year = (period.last - period.first).days in (364, 365)
        return str(period.first.year) if is_a_year else cell.text

    def _set_cost(self, project: int, cell: Cell) -> None:
        if self._metres is None:
            raise _refusal(cell, f"this programme has no costs. Schedule it again with {opt.cost}.")
        if _is_empty(cell.text) and (cell.text or pd.notna(self.register["cost_per_m"][project])):
            return self._put(project, "cost_per_m", np.nan)
        if cell.text.startswith("+"):
            raise _refusal(cell, f"{quoted(cell.text)} is an increase. Write the new whole cost.")
        amount = self._amounts.get(cell.text, math.nan)
        if not 0 <= amount < math.inf:
            raise _refusal(
                cell,
                f"{quoted(cell.text)} is no cost. Write an amount of 0 or more, without thousands "
                "separators.",
            )
        self.costs[self.register["id"][project]] = amount
        metres = self._metres.get(self.register["id"][project])
        return self._put(project, "cost_per_m", amount / metres if metres else np.nan)

    def _set_requirements(self, project: int, cell: Cell) -> None:
        known = self._by_name | self._by_id
        items = [cell.text] if name_key(cell.text) in known else items_of(cell.text)
        wanted = [word for item in items for word in self._lists.split(item)]
        rows = [self._found(cell, word, "id", known) for word in wanted if not _is_empty(word)]
        self._put(project, "requires", BETWEEN_IDS.join(dict.fromkeys(self.register["id"][rows])))


@cache
def _statuses() -> dict[str, str]:
    """By each word for one, in any language."""
    return {
        name_key(word): status
        for status in STATUSES
        for word in (*in_every_language(status), *_OTHER_WORDS.get(status, ()))
    }


def _status_in(text: str) -> str | None:
    return _statuses().get(name_key(text))


def _is_empty(text: str) -> bool:
    return fold(text) in EMPTY_WORDS


def _are_alike(one: str, other: str, key: str, amounts: Mapping[str, float]) -> bool:
    if one.split() == other.split():
        return True
    if key in ("name", "requires"):
        return False
    if key == "status" and _status_in(one):
        return _status_in(one) == _status_in(other)
    numbers = {
        **read_numbers([one, other])[0],
        **{text: amounts[text] for text in [one] if text in amounts},
    }
    if key == "cost" and other not in amounts:
        numbers[other] = float(pd.to_numeric(other, errors="coerce"))
    if one in numbers and other in numbers:
        slack = _ROUNDING if key == "cost" and numbers[one].is_integer() else 0.0
        return math.isclose(numbers[one], numbers[other], abs_tol=slack)
    return fold(one) == fold(other)
