"""Finding the column that an option names, and reading what it holds."""

import datetime as dt
import re
from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from geogrowth._errors import InputError, listing, suggest
from geogrowth.network.model import Days, Floats, Ints, Mask
from geogrowth.readers import values
from geogrowth.readers.values import as_text, fold

#: Numbers from 1800 to 2299 in an order are years.
_YEAR = re.compile(r"(?:1[89]|2[012])\d\d")


def find_column(frame: pd.DataFrame, name: Hashable, option: str) -> Hashable:
    """The label of the column or index level that ``name`` spells, whatever its case."""
    geometry = getattr(frame, "active_geometry_name", None)
    labels = [label for label in frame.columns if label != geometry]
    labels += [level for level in frame.index.names if level is not None and level not in labels]
    if not isinstance(name, str | int):
        raise InputError(f"{option} takes the name of a column, not a {type(name).__name__}.")
    found = [label for label in labels if label == name]
    found = found or [label for label in labels if fold(str(label)) == fold(str(name))]
    if not found:
        raise InputError(f"{option}: there is no column {name!r}. {suggest(str(name), labels)}")
    if len(found) > 1:
        raise InputError(
            f"{option}: {name!r} could be any of the columns {listing(map(repr, found))}. "
            "Spell one exactly, or rename the others."
        )
    return found[0]


def column(frame: pd.DataFrame, name: Hashable, option: str) -> pd.Series:
    """The column or index level that ``name`` spells."""
    label = find_column(frame, name, option)
    if label in frame.columns:
        return frame[label]
    return pd.Series(frame.index.get_level_values(label), index=frame.index, name=label)


def built_mask(frame: pd.DataFrame, built: Any) -> Mask:
    """Per row, whether it stands: from ``COLUMN``, ``COLUMN=a,b``, ``COLUMN!=a,b`` or a mask."""
    if built is None:
        return np.zeros(len(frame), bool)
    if not isinstance(built, str):
        return _given_mask(frame, built)
    name, operator, wanted = _split(frame, built)
    cells = column(frame, name, "--built")
    if not operator:
        return _truth(cells)
    listed = _positions(cells, wanted, "--built") >= 0
    return ~listed if operator == "!=" else listed


def tiers(frame: pd.DataFrame, spec: str, needed: Mask | bool = True) -> tuple[Ints, list[str]]:
    """Per row, its place in ``COLUMN=first,second,…`` from 0, with unlisted values last.

    The notes speak only of the ``needed`` rows.
    """
    name, operator, wanted = _split(frame, str(spec))
    cells = column(frame, name, "--priority")
    if operator != "=":
        raise InputError(
            f"--priority needs the values in building order, as in '{cells.name}=first,second'. "
            f"The column holds: {listing(_distinct(as_text(cells)), 25)}."
        )
    tier = _positions(cells, wanted, "--priority", all_needed=False)
    notes = []
    if absent := [w for w in _wanted(cells, wanted) if not _matches(as_text(cells), w).any()]:
        notes.append(f"--priority: no row has {cells.name} = {listing(map(repr, absent))}.")
    if (rest := (tier < 0) & needed).any():
        notes.append(
            f"{rest.sum():,} rows have a {cells.name} that --priority does not list "
            f"({listing(_distinct(as_text(cells)[rest]))}); they come last."
        )
    tier[tier < 0] = len(_wanted(cells, wanted))
    return tier, notes


def groups(frame: pd.DataFrame, name: Hashable, option: str = "--project") -> Ints:
    """Per row, a number from 0 shared by rows with the same value; -1 where it is empty."""
    code, texts = pd.factorize(as_text(column(frame, name, option)))
    folded = np.array([fold(text) for text in texts], object)
    folded[[text in values.EMPTY_WORDS - {"na"} for text in folded]] = None
    return pd.factorize(folded)[0][code].astype(np.int64)


def numbers(
    frame: pd.DataFrame,
    name: Hashable,
    option: str,
    *,
    needed: Mask | None = None,
    allow_negative: bool = False,
) -> Floats:
    """A column as numbers. Rows outside ``needed`` may be empty, and then give 0."""
    cells = column(frame, name, option)

    def refuse(bad: Mask, problem: str, remedy: str) -> None:
        if bad.any():
            rows = np.flatnonzero(bad)
            texts = as_text(cells.iloc[rows])
            shown = [f"{r} ({t!r})" if t else str(r) for r, t in zip(rows, texts, strict=True)]
            raise InputError(
                f"{option}: column {cells.name!r} is {problem} in "
                f"row{'s' if len(rows) > 1 else ''} {listing(shown)}, counting from 0. {remedy}"
            )

    result, empty, ambiguous = _as_numbers(cells)
    refuse(ambiguous, "ambiguous", "The mark may be for thousands or decimals: write 1200 or 1.2.")
    refuse(~empty & ~np.isfinite(result), "not a number", "Write plain numbers, such as 1200.5.")
    refuse(empty if needed is None else empty & needed, "empty", "Fill in a number, or 0.")
    if not allow_negative:
        refuse(result < 0, "negative", "Use numbers of 0 or more.")
    return np.where(empty, 0.0, result)


class Ranks(NamedTuple):
    """The order in a column."""

    rank: Ints  #: per row, from 0
    labels: list[str]  #: per rank
    days: Days | None  #: per rank, its first and last day, if the column holds years or dates
    notes: list[str]


def order_ranks(frame: pd.DataFrame, name: Hashable, option: str = "--order") -> Ranks:
    """Rank rows by their number, year or date."""
    cells = column(frame, name, option)
    code, texts = pd.factorize(as_text(cells))
    if pd.api.types.is_numeric_dtype(cells) and not pd.api.types.is_bool_dtype(cells):
        key: dict[str, Any] = {text: float(text) for text in texts if text}
    else:
        key = _order_keys(cells, list(texts), option)
    if not key:
        raise InputError(
            f"{option}: column {cells.name!r} holds no numbers, years or dates, only: "
            f"{listing(_distinct(texts))}. Give a column that says when each link is built."
        )
    ranks = {value: rank for rank, value in enumerate(sorted(set(key.values())))}
    spelt = {value: text for text, value in key.items()}
    spans = [_days(spelt[value], value) for value in ranks]
    labels = [
        spelt[value] if _YEAR.fullmatch(spelt[value]) else values.text_of(value) for value in ranks
    ]
    rank = np.array([ranks[key[t]] if t in key else len(ranks) for t in texts], np.int64)[code]
    notes = []
    if rest := _distinct(np.array([text for text in texts if text not in key], object)):
        labels.append(listing(rest, 3))
        notes.append(
            f"{(rank == len(ranks)).sum():,} rows have no number or date in {cells.name!r} "
            f"({listing(rest)}); they come last, together."
        )
    days = None
    if all(spans):
        days = np.array(spans + [("NaT", "NaT")] * bool(rest), "datetime64[ms]")
    return Ranks(rank, labels, days, notes)


def _days(text: str, value: float | dt.datetime) -> tuple[str, str] | None:
    """The first and last day of a year or a date; None for any other number."""
    if _YEAR.fullmatch(text):
        return f"{text}-01-01", f"{text}-12-31"
    return (value.date().isoformat(),) * 2 if isinstance(value, dt.datetime) else None


def _order_keys(cells: pd.Series, texts: list[str], option: str) -> dict[str, Any]:
    """Something to sort by, for each text that is a number or a date."""
    where = f"{option}: column {cells.name!r}"
    try:
        dates = values.read_dates(texts)
    except values.Ambiguous as error:
        raise InputError(
            f"{where} has dates such as {error.args[0]!r}, and does not show whether the day or "
            "the month comes first. Write them as YYYY-MM-DD."
        ) from None
    amounts, ambiguous = values.read_numbers(text for text in texts if text not in dates)
    odd = [t for t in texts if t not in dates and t not in amounts and re.search(r"\d", t)]
    if dates:
        odd += [
            t for t, year in amounts.items() if not (year.is_integer() and 1000 <= year <= 9999)
        ]
    if odd:
        problem = "ambiguous" if ambiguous else "not all numbers or all dates"
        raise InputError(
            f"{where} has values that are {problem}: {listing(map(repr, odd))}. "
            "Write plain numbers, years, or dates as YYYY-MM-DD."
        )
    if dates:
        return dates | {text: dt.datetime(int(year), 1, 1) for text, year in amounts.items()}
    return dict(amounts)


def _as_numbers(cells: pd.Series) -> tuple[Floats, Mask, Mask]:
    """The cells as numbers or NaN, which are empty, and which are ambiguous."""
    if pd.api.types.is_numeric_dtype(cells):
        result = cells.to_numpy(float, na_value=np.nan)
        return result, np.isnan(result), np.zeros(len(cells), bool)
    code, texts = pd.factorize(as_text(cells))
    real = np.array([pd.api.types.is_number(cell) for cell in cells], bool)
    amounts, unsettled = values.read_numbers(texts[np.unique(code[~real])])
    result = np.array([amounts.get(text, np.nan) for text in texts], float)[code]
    result[real] = [float(cell) for cell in cells[real]]
    empty = np.array([fold(text) in values.EMPTY_WORDS for text in texts], bool)[code]
    return result, empty, np.array([text in unsettled for text in texts], bool)[code] & ~real


def _given_mask(frame: pd.DataFrame, built: Any) -> Mask:
    if np.ndim(built) != 1 or len(built) != len(frame):
        raise InputError(
            f"--built must be a column's name, or a mask with one value for each of the "
            f"{len(frame):,} rows."
        )
    if isinstance(built, pd.Series) and not built.index.equals(frame.index):
        if built.index.is_unique and frame.index.is_unique and frame.index.isin(built.index).all():
            built = built.reindex(frame.index)
        elif not built.index.equals(pd.RangeIndex(len(frame))):
            raise InputError(
                "The built mask has another index than the plan. Make it from the plan's own "
                "rows, or pass its values as an array."
            )
    return _truth(pd.Series(built).rename("COLUMN"))


def _truth(cells: pd.Series) -> Mask:
    code, texts = pd.factorize(as_text(cells))
    words = [_comparable(text) for text in texts]
    if not set(words) <= values.TRUE_WORDS | values.FALSE_WORDS:
        true = next(
            t or "''" for t, w in zip(texts, words, strict=True) if w not in values.FALSE_WORDS
        )
        raise InputError(
            f"--built: {cells.name} holds more than yes and no: {listing(_distinct(texts))}. Say "
            f"which values are built, as in '{cells.name}={true}', or which are not, with '!='."
        )
    return np.array([word in values.TRUE_WORDS for word in words], bool)[code]


def _split(frame: pd.DataFrame, spec: str) -> tuple[str, str, str]:
    """The column, the operator if there is one, and what follows it."""
    found = re.fullmatch(r"(.*?)(!=|==?)(.*)", spec, re.DOTALL)
    if not found or fold(spec) in {fold(str(label)) for label in frame.columns}:
        return spec, "", ""
    return found[1].strip(), "!=" if found[2] == "!=" else "=", found[3]


def _wanted(cells: pd.Series, listed: str) -> list[str]:
    """The values in a comma-separated list, where a value may itself hold commas."""
    known = {fold(text) for text in pd.unique(as_text(cells))}
    words, wanted = listed.split(","), []
    while words:
        fits = (n for n in range(len(words), 1, -1) if fold(",".join(words[:n])) in known)
        count = next(fits, 1)
        word, words = ",".join(words[:count]).strip(), words[count:]
        wanted.append(word if fold(word) in known else word.strip("'\""))
    return wanted


def _positions(cells: pd.Series, listed: str, option: str, all_needed: bool = True) -> Ints:
    """Per cell, the position of the first listed value that it matches, or -1."""
    texts = as_text(cells)
    position = np.full(len(cells), -1)
    absent = []
    for number, value in enumerate(_wanted(cells, listed)):
        match = _matches(texts, value)
        position[match & (position < 0)] = number
        if not match.any():
            absent.append(value)
    if absent and (all_needed or (position < 0).all()):
        raise InputError(
            f"{option}: no row has {cells.name} = {absent[0]!r}. "
            + suggest(absent[0], _distinct(texts))
        )
    return position


def _matches(texts: NDArray[Any], value: str) -> Mask:
    """Which texts are the value, or a list that holds it. Failing that, yes also matches true."""
    code, distinct = pd.factorize(texts)
    wanted = "" if fold(value) == "(empty)" else _comparable(value)
    items = [{_comparable(item) for item in (text, *_items(text))} for text in distinct]
    match = [wanted in item for item in items]
    for words in (values.TRUE_WORDS, values.FALSE_WORDS - values.EMPTY_WORDS):
        if not any(match) and wanted in words:
            match = [bool(item & words & {"true", "false", "0", "1"}) for item in items]
    return np.array(match, bool)[code]


def _items(text: str) -> list[str]:
    """The members of a list written as OpenStreetMap (a;b) or OSMnx (['a', 'b']) writes it."""
    if text.startswith("[") and text.endswith("]"):
        return [item.strip(" '\"") for item in text[1:-1].split(",")]
    return text.split(";")


def _comparable(text: str) -> str:
    return re.sub(r"^(-?\d+)\.0+$|[t ]00:00(?::00)?z?$", r"\1", fold(text))


def _distinct(texts: NDArray[Any]) -> list[str]:
    return sorted(text or "(empty)" for text in pd.unique(texts))
