"""The columns that say when a project may be built, and what it requires."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from geogrowth._errors import InputError, listing, suggest
from geogrowth.network.model import Days, Floats, Ints, Mask
from geogrowth.readers import values
from geogrowth.readers.columns import column
from geogrowth.readers.periods import Period, read_periods
from geogrowth.readers.row_rules import items_of
from geogrowth.readers.values import as_text, fold

#: A number from here on is a year, and below it a phase.
_FIRST_YEAR = 1000
#: More requirements than this are refused.
MAX_REQUIREMENTS = 100_000


class Limits(NamedTuple):
    """Per row, a limit as the user wrote it, and its period."""

    texts: NDArray[Any]  #: empty where there is none
    periods: dict[str, Period]


def read_limits(table: pd.DataFrame, name: str | None, option: str, needed: Mask) -> Limits:
    """A column of years, dates or phase numbers. Empty cells and 0 set no limit."""
    if name is None:
        return Limits(np.full(len(table), "", object), {})
    cells = column(table, name, option)
    texts = as_text(cells)
    texts[~needed | np.isin(list(map(fold, texts)), [*values.EMPTY_WORDS, "0"])] = ""
    texts = np.asarray(texts, object)
    small = np.array([text.isdecimal() and int(text) < _FIRST_YEAR for text in texts], bool)
    periods: dict[str, Period] = {}
    for rows in (small, ~small):  # a column may hold both phases and years
        periods |= read_periods(pd.Series(texts[rows], name=cells.name, dtype=object), option)
    whole = {
        t for t, period in periods.items() if period.dated or period.first % 1 == 0 < period.first
    }
    if len(bad := np.flatnonzero([bool(text) and text not in whole for text in texts])):
        raise InputError(
            f"{option}: column {cells.name!r} holds {texts[bad[0]]!r} in row {listing(bad)}, "
            "counting from 0. Write a year, a date or a phase's number, or leave the cell empty."
        )
    return Limits(texts, periods)


def limit_phases(limits: Limits, days: Days | None, option: str, is_deadline: bool) -> Floats:
    """Per row, the phase from 0 that its limit lies in; NaN for none.

    ``days`` has each phase's first and last day. A limit beyond them gets the phase after the last.
    """
    phases = {"": math.nan}
    for text, period in limits.periods.items():
        if not period.dated:
            phases[text] = period.first - 1
        elif days is None:
            raise InputError(
                f"{option} holds the year or date {text}, but the phases have no dates. Give "
                "--start-year, or write the numbers of phases."
            )
        elif is_deadline:
            begun = np.searchsorted(days[:, 0], np.datetime64(period.last), side="right") - 1
            phases[text] = len(days) if np.datetime64(period.first) > days[-1, 1] else int(begun)
        else:
            phases[text] = int(np.searchsorted(days[:, 1], np.datetime64(period.first.date())))
    return np.array([phases[text] for text in limits.texts], float)


def read_requirements(
    table: pd.DataFrame, name: str, needed: Mask, known: Mapping[str, Sequence[int]]
) -> Ints:
    """Rows of an input row and a project that it requires.

    ``known`` gives the projects that each folded name stands for; none, if they are built.
    """
    cells = column(table, name, "--requires")
    texts, pairs = as_text(cells), []
    for row in np.flatnonzero(needed & (texts != "")).tolist():
        for wanted in _names_in(texts[row], known):
            if fold(wanted) not in known:
                raise InputError(
                    f"--requires: row {row}, counting from 0, names the project {wanted!r}, which "
                    f"does not exist. {suggest(fold(wanted), known)}"
                )
            pairs += [(row, project) for project in known[fold(wanted)]]
        if len(pairs) > MAX_REQUIREMENTS:
            raise InputError(
                f"--requires has over {MAX_REQUIREMENTS:,} requirements, which is the limit. Name "
                "only the projects that each needs directly."
            )
    return np.array(pairs, np.int64).reshape(-1, 2)


def _names_in(text: str, known: Mapping[str, object]) -> Iterator[str]:
    """The names in a list with semicolons or commas, where a name may itself hold commas."""
    for item in [text] if fold(text) in known else items_of(text):
        words = item.split(",")
        while words:
            fits = (n for n in range(len(words), 1, -1) if fold(",".join(words[:n])) in known)
            count = next(fits, 1)
            name, words = ",".join(words[:count]).strip(), words[count:]
            if fold(name) in known or fold(name) not in values.EMPTY_WORDS:
                yield name
