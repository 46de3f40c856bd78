"""Which column counts the people in a row of demand, or the trips in a row of trips."""

import re
from typing import Any

import numpy as np
import pandas as pd

from geogrowth._errors import InputError, Notes, listing
from geogrowth.network.model import Floats, Mask
from geogrowth.readers.columns import as_numbers, numbers, only_rows
from geogrowth.readers.values import fold, words_of

#: Columns that are evidently a count, whatever else there is.
_PLAINLY = ("count", "counts", "trips", "flow", "weight", "population")
#: Beginnings of words that name a count of people or trips, in several languages.
_COUNTING = re.compile(
    r"count(?!r|y)|trips|flow|flux|weight|pop|resident|inhabit|people|person|commuter|journeys"
    r"|volume|total|einwohner|ew$|bev[oö]lk|anzahl|fahrten|habitant|abitant|inwoner|aantal|pobl"
    r"|viajes|asuk|befolk"
)
#: Words that name a number which is no count.
_NOT_COUNTING = re.compile(
    r"(?:\w{0,6}id|code|key|index|no|nr|x|y|z|lat|lon|lng|long|age|year|month|day|hour|pct|per|km)$"
    r"|latitude|longitude|easting|northing|\w*duration|time|dist|area|leng|dens|percent|share|rate"
    r"|speed|station|zip|perimeter"
)
#: Asks for every row to count once.
_ONCE = "1"
#: The cells looked at to tell whether a column holds counts.
_GLANCE = 200


def weights_of(
    table: pd.DataFrame,
    given: str | None,
    option: str,
    used: Mask,
    notes: Notes,
    aggregated: bool = False,
) -> Floats:
    """Per row, its weight: from the column ``given``, or the one evident column, or else 1.

    Only the ``used`` rows are read. In an ``aggregated`` table, any lone number is the weight.
    """
    table = only_rows(table, used)
    if given is not None:
        if str(given) == _ONCE and _ONCE not in map(str, table.columns):
            return used.astype(float)
        return numbers(table, given, option, needed=used)
    what = option.removesuffix("-weight")
    numeric = [label for label in table.columns if _could_count(table[label])]
    named = [label for label in numeric if any(map(_COUNTING.match, words_of(label)))]
    plain = [label for label in table.columns if fold(str(label)) in _PLAINLY]
    for found in (plain, named, numeric if aggregated else []):
        if len(found) == 1:
            return _guessed(table, found[0], option, used, notes)
    if numeric:
        notes.add(
            f"{what}: each row counts once. To count by a column, name it with {option}: "
            f"{listing(numeric, 12)}."
        )
    return used.astype(float)


def _guessed(table: pd.DataFrame, label: Any, option: str, used: Mask, notes: Notes) -> Floats:
    """The weights in a column that the user did not name, and so is no reason to refuse."""
    what = option.removesuffix("-weight")
    try:
        found = numbers(table, label, option, needed=np.zeros_like(used), if_empty=np.nan)
    except InputError as error:
        notes.add(f"{what}: each row counts once, since its counts cannot be read. {error}")
        return used.astype(float)
    notes.add(
        f"{what}: rows are counted by column {label!r}. Name another with {option}, or give "
        f"{option} 1 to count each row once."
    )
    if empty := int(np.isnan(found[used]).sum()):
        notes.add(f"{what}: {empty:,} rows have no {label!r}, and count as 0.")
    return np.nan_to_num(found)


def _could_count(cells: pd.Series) -> bool:
    if cells.dtype.kind in "bMm" or cells.dtype.name == "geometry":
        return False
    if any(map(_NOT_COUNTING.match, words_of(cells.name))):
        return False
    # Text shows itself in the first rows, which spares reading a million names.
    amounts, empty, ambiguous = as_numbers(cells.dropna().iloc[:_GLANCE])
    return bool((~empty).any() and 2 * (ambiguous | (amounts >= 0)).sum() >= (~empty).sum())
