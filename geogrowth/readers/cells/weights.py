"""Which column counts the people in a row of demand, or the trips in a row of trips."""

import re
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from geogrowth._errors import InputError, Notes, agreeing, counted, listing, which_rows
from geogrowth.network.model import Floats, Mask
from geogrowth.readers.cells.columns import (
    as_numbers,
    find_column,
    is_row_number,
    numbers,
    only_rows,
)
from geogrowth.readers.cells.densities import area_unit, dotted_thousands, fill_values
from geogrowth.readers.cells.values import TOTAL_WORDS, fold, words_of
from geogrowth.readers.formats.merged_cells import sharing
from geogrowth.wording.option_names import OptionName, in_a_dialog

#: Columns that are evidently a count, whatever else there is.
_PLAINLY = ("count", "counts", "trips", "flow", "weight", "population")
#: Beginnings of words that name a count of people or trips, in several languages.
_COUNTING = re.compile(
    r"count(?!r|y)|trips|flow|flux|weight|(?:tot)?pop|resident|inhabit|people|person|commuter|journeys"
    r"|volume|total|einwohner|ew$|bev[oö]lk|anzahl|fahrten|habitant|abitant|inwoner|aantal|pobl"
    r"|viajes|asuk|befolk"
)
#: Words that name a number which is no count.
_NOT_COUNTING = re.compile(
    r"(?:\w{0,6}id|code|key|index|no|nr|x|y|z|lat|lon|lng|long|age|year|month|day|hour|pct|pc|per|km)$"
    r"|latitude|longitude|easting|northing|\w*duration|time|dist|area|leng|dens|percent|share|rate"
    r"|rank|speed|station|zip|perimeter"
)
#: Words for the people of a place, and those beside which they still mean all of them.
_PEOPLE = re.compile(
    r"(?:tot|total)?pop(?:ulation|tot|total)?$|resident|inhabit|einwohner|ew$|bev[oö]lk|h?abitant"
    r"|inwoner|pobl|befolk"
)
_ALL = re.compile(r"(?:tot|totale?|all|sum|res|gesamt|insgesamt|count|est|estimate|\d{4})$")
#: Asks for every row to count once.
_ONCE = "1"
#: The cells looked at to tell whether a column holds counts.
_GLANCE = 200

_TOTALS = [spelt for word in TOTAL_WORDS for spelt in (word, word.title(), word.upper())]


class Weights(NamedTuple):
    values: Floats  #: per row
    column: Any = None  #: that they are from; None if each row counts once


def weights_of(
    table: pd.DataFrame,
    given: str | None,
    option: OptionName,
    used: Mask,
    notes: Notes,
    aggregated: bool = False,
) -> Weights:
    """Per row, its weight: from the column ``given``, or the one evident column, or else 1.

    Only the ``used`` rows are read. In an ``aggregated`` table, any lone number is the weight.
    """
    values, label = _in_full(table, given, option, used, notes, aggregated)
    if label is None:
        return Weights(values)
    if area_unit(str(label)) is None:
        values = values / sharing(table, label, used, notes)
    notes.add(*_totals_counted(table, used, option))
    return Weights(values, label)


def _totals_counted(table: pd.DataFrame, used: Mask, option: OptionName) -> list[str]:
    """A warning for each column of text by which some rows, but not all, seem to be sums."""
    said = []
    for label, cells in table.items():
        if not (pd.api.types.is_string_dtype(cells.dtype) or cells.dtype == "category"):
            continue
        words = cells.isin(_TOTALS)
        if 0 < len(rows := np.flatnonzero(used & words.to_numpy())) < used.sum():
            said.append(
                f"{option}: {label!r} says {cells.iloc[rows[0]]!r} in {which_rows(rows)}. Every "
                "row is counted, so remove any that is a sum of others."
            )
    return said


def _in_full(
    table: pd.DataFrame,
    given: str | None,
    option: OptionName,
    used: Mask,
    notes: Notes,
    aggregated: bool,
) -> Weights:
    """The weights as their cells show them, though several rows may share one cell."""
    counters = [label for label in table.columns if is_row_number(table[label])]
    table = only_rows(table, used)
    once = Weights(used.astype(float))
    if given is not None:
        if str(given) == _ONCE and _ONCE not in map(str, table.columns):
            return once
        label = find_column(table, given, option)
        return Weights(_counts(table, label, option, used, notes), label)
    what = _source(option)
    numeric = [label for label in table.columns if _could_count(table[label])]
    named = [label for label in numeric if _says(label, _COUNTING)]
    everyone = [label for label in named if _means_everyone(label)]
    plain = [label for label in table.columns if fold(str(label)) in _PLAINLY]
    lone = [label for label in numeric if label not in counters] if aggregated else []
    for found in (plain, named, everyone, lone):
        if len(found) == 1:
            return _guessed(table, found[0], option, used, notes) or once
    if numeric:
        notes.add(
            f"{what}: each row counts once. To count by a column, name it with {option}: "
            f"{listing(numeric, 12)}."
        )
    return once


def _source(weight: OptionName) -> OptionName:
    """The option that gives the rows which this one weighs."""
    return OptionName(weight.keyword.removesuffix("_weight"))


def _says(label: Any, words: re.Pattern[str]) -> bool:
    return any(map(words.match, words_of(label)))


def _means_everyone(label: Any) -> bool:
    words = words_of(label)
    return _says(label, _PEOPLE) and all(_PEOPLE.match(w) or _ALL.match(w) for w in words)


def _counts(
    table: pd.DataFrame, label: Any, option: OptionName, needed: Mask, notes: Notes
) -> Floats:
    """A column of counts, with 0 in place of "no data". Rows not ``needed`` may be empty."""
    signed = numbers(table, label, option, needed=needed, allow_negative=True, if_empty=np.nan)
    if (filled := fill_values(signed)).any():
        codes = listing(f"{code:.10g}" for code in np.unique(signed[filled]))
        notes.add(
            f"{_source(option)}: {counted(filled.sum(), 'row has', 'rows have')} {codes} in "
            f"{label!r}, which stands for no data and is taken as 0."
        )
    notes.add(*dotted_thousands(signed, _source(option), label))
    counts = pd.DataFrame({label: np.where(filled, 0, signed)})
    return numbers(counts, label, option, needed=needed)


def _guessed(
    table: pd.DataFrame, label: Any, option: OptionName, used: Mask, notes: Notes
) -> Weights | None:
    """The weights in a column that the user did not name, and so is no reason to refuse."""
    what = _source(option)
    try:
        found = _counts(table, label, option, np.zeros_like(used), notes)
    except InputError as error:
        notes.add(f"{what}: each row counts once, since its counts cannot be read. {error}")
        return None
    or_once = "" if in_a_dialog() else f", or give {option(1)} to count each row once"
    notes.add(f"{what}: rows are counted by column {label!r}. Name another with {option}{or_once}.")
    if empty := int(as_numbers(table[label])[1][used].sum()):
        notes.add(
            f"{what}: {counted(empty, 'row has', 'rows have')} no {label!r}, and "
            f"{agreeing(empty, 'counts', 'count')} as 0."
        )
    return Weights(found, label)


def _could_count(cells: pd.Series) -> bool:
    if cells.dtype.kind in "bMm" or cells.dtype.name == "geometry":
        return False
    if any(map(_NOT_COUNTING.match, words_of(cells.name))):
        return False
    # Text shows itself in the first rows, which spares reading a million names.
    amounts, empty, ambiguous = as_numbers(cells.dropna().iloc[:_GLANCE])
    return bool(
        (~empty).any()
        and 2 * (ambiguous | (amounts >= 0) | fill_values(amounts)).sum() >= (~empty).sum()
    )
