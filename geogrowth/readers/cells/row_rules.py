"""Rules that pick rows by their values: ``COLUMN``, ``COLUMN=a,b``, ``COLUMN<=2015``."""

import operator
import re
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from geogrowth._errors import InputError, agreeing, counted, listing, quoted, suggest
from geogrowth.network.model import Ints, Mask
from geogrowth.readers.cells import values
from geogrowth.readers.cells.columns import column, distinct_texts
from geogrowth.readers.cells.periods import how_read, read_limit, read_periods
from geogrowth.readers.cells.values import as_text, fold
from geogrowth.wording.option_names import OptionName, opt

_COMPARISONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_RULE = re.compile(r"(.*?)(!=|<>|<=|>=|==?|<|>)(.*)", re.DOTALL)
_SPELLINGS = {"==": "=", "<>": "!="}
_YEAR_OR_DATE = re.compile(r"20\d\d(?:-\d\d?){0,2}")
_AND = re.compile(r"\s+and\s+", re.IGNORECASE)


def rows_where(
    frame: pd.DataFrame,
    rule: Any,
    option: OptionName,
    among: Mask,
    notes: list[str],
    lenient: bool = False,
) -> Mask:
    """Per row, whether it meets a rule, or several joined by "and", or is true in a mask.

    Only the rows ``among`` need be readable. Adds to ``notes``. A listed value that no row has is
    refused as a slip, or with ``lenient`` noted.
    """
    if not isinstance(rule, str):
        return _given_mask(frame, rule, option)
    rules = _AND.split(rule)
    labels = {fold(str(label)) for label in (*frame.columns, *frame.index.names)}
    if not all(fold(split_rule(frame, each)[0]) in labels for each in rules):
        rules = [rule]
    met = np.ones(len(frame), bool)
    for name, sign, wanted in (split_rule(frame, each) for each in rules):
        cells = column(frame, name, option)
        if not sign:
            met[among] &= _truth(cells[among], option)
        elif sign in _COMPARISONS:
            met[among] &= _compared(cells[among], sign, wanted.strip(" '\""), option, notes)
        else:
            spare = notes if lenient else None
            met &= (positions(cells, wanted, option, spare, sign == "=") >= 0) == (sign == "=")
    return met & among


def other_statuses(frame: pd.DataFrame, built: Any, where: Any, to_build: Mask) -> list[str]:
    """A note if the rows that ``COLUMN=done`` leaves to build have several other words there.

    Plans often list variants and abandoned lines under a status of their own.
    """
    if not isinstance(built, str) or _AND.search(built):
        return []
    name, sign, _ = split_rule(frame, built)
    if sign != "=" or (isinstance(where, str) and fold(name) in fold(where)):
        return []
    cells = column(frame, name, opt.built)
    counts = pd.Series(as_text(cells)[to_build]).value_counts().drop("", errors="ignore")
    if len(counts) < 2 or any(re.search(r"\d", text) for text in counts.index):
        return []
    found = listing(f"{quoted(str(text))} ({count:,})" for text, count in counts.items())
    return [
        f"Rows with any other {cells.name} are to be built: {found}. Leave out those that are not "
        f"meant with {opt.where}."
    ]


def tiers(frame: pd.DataFrame, spec: str, needed: Mask | bool = True) -> tuple[Ints, list[str]]:
    """Per row, its place in ``COLUMN=first,second,…`` from 0, with unlisted values last.

    The notes speak only of the ``needed`` rows.
    """
    name, sign, wanted = split_rule(frame, str(spec))
    cells = column(frame, name, opt.priority)
    if sign != "=":
        raise InputError(
            f"{opt.priority} needs the values in building order, as in "
            f"'{cells.name}=first,second'. The column holds: "
            f"{listing(distinct_texts(as_text(cells)), 25)}."
        )
    notes: list[str] = []
    tier = positions(cells, wanted, opt.priority, notes)
    if (rest := (tier < 0) & needed).any():
        notes.append(
            f"{counted(rest.sum(), 'row has', 'rows have')} a {cells.name} that {opt.priority} "
            f"does not list ({listing(distinct_texts(as_text(cells)[rest]))}); "
            f"{agreeing(rest.sum(), 'it comes', 'they come')} last."
        )
    tier[tier < 0] = len(listed_values(cells, wanted))
    return tier, notes


def _compared(
    cells: pd.Series, sign: str, limit: str, option: OptionName, notes: list[str]
) -> Mask:
    """Compare each cell with a number or a date. A period counts as its last day."""
    code, texts = pd.factorize(as_text(cells))
    found = read_periods(cells, option, serials=bool(_YEAR_OR_DATE.fullmatch(limit)))
    notes += how_read(found, option)
    bound = read_limit(limit, dated=any(period.dated for period in found.values()))
    if bound is None or not any(period.dated == bound.dated for period in found.values()):
        raise InputError(
            f"{option}: {limit!r} cannot be compared with {cells.name!r}, which holds "
            f"{listing(distinct_texts(texts))}. Compare numbers, years, or dates as YYYY-MM-DD."
        )
    edge = bound.last if sign in ("<=", ">") else bound.first
    if words := [text for text in texts if text and text not in found]:
        rows = np.isin(texts, words)[code].sum()
        notes.append(
            f"{option}: {counted(rows, 'row has', 'rows have')} no number or date in "
            f"{cells.name!r} ({listing(words)}), and {agreeing(rows, 'does', 'do')} not meet the "
            "rule."
        )
    met = [text in found and _COMPARISONS[sign](found[text].last, edge) for text in texts]
    return np.array(met, bool)[code]


def _given_mask(frame: pd.DataFrame, mask: Any, option: OptionName) -> Mask:
    if np.ndim(mask) != 1 or len(mask) != len(frame):
        raise InputError(
            f"{option} must be a column's name, or a mask with one value for each of the "
            f"{len(frame):,} rows."
        )
    if isinstance(mask, pd.Series) and not mask.index.equals(frame.index):
        if mask.index.is_unique and frame.index.is_unique and frame.index.isin(mask.index).all():
            mask = mask.reindex(frame.index)
        elif not mask.index.equals(pd.RangeIndex(len(frame))):
            raise InputError(
                f"The mask for {option} has another index than the plan. Make it from the plan's "
                "own rows, or pass its values as an array."
            )
    return _truth(pd.Series(mask).rename("COLUMN"), option)


def _truth(cells: pd.Series, option: OptionName) -> Mask:
    code, texts = pd.factorize(as_text(cells))
    words = [_comparable(text) for text in texts]
    if not set(words) <= values.TRUE_WORDS | values.FALSE_WORDS:
        true = next(
            t or "''" for t, w in zip(texts, words, strict=True) if w not in values.FALSE_WORDS
        )
        raise InputError(
            f"{option}: {cells.name} holds more than yes and no: "
            f"{listing(distinct_texts(texts))}. Say which values are meant, as in "
            f"'{cells.name}={true}', or which are not, with '!='."
        )
    return np.array([word in values.TRUE_WORDS for word in words], bool)[code]


def split_rule(frame: pd.DataFrame, spec: str) -> tuple[str, str, str]:
    """The column, the sign if there is one, and what follows it."""
    labels = {fold(str(label)) for label in frame.columns}
    found = _RULE.fullmatch(spec)
    if not found or fold(spec) in labels:
        return spec, "", ""
    # A column's name may itself hold < or >.
    listed = re.fullmatch(r"(.*?)(!=|==?)(.*)", spec, re.DOTALL)
    name, sign, rest = (listed if listed and fold(listed[1]) in labels else found).groups()
    name = name.strip() if fold(name) in labels else name.strip(' "')
    return name, _SPELLINGS.get(sign, sign), rest


def listed_values(cells: pd.Series, listed: str) -> list[str]:
    """The values in a comma-separated list, where a value may itself hold commas."""
    known = {fold(text) for text in pd.unique(as_text(cells))}
    words = values.CommaNames(known).split(listed)
    return [word if fold(word) in known else word.strip("'\"") for word in words]


def positions(
    cells: pd.Series,
    listed: str,
    option: OptionName,
    notes: list[str] | None,
    some_needed: bool = True,
) -> Ints:
    """Per cell, the position of the first listed value that it matches, or -1.

    A value that no cell has is added to ``notes``. It is refused if there are no notes to add to,
    or if ``some_needed`` and no value matches at all.
    """
    texts = as_text(cells)
    position = np.full(len(cells), -1)
    absent = []
    for number, value in enumerate(listed_values(cells, listed)):
        match = matches(texts, value)
        position[match & (position < 0)] = number
        if not match.any():
            absent.append(value)
    if absent:
        if notes is None or (some_needed and (position < 0).all()):
            raise InputError(
                f"{option}: no row has {cells.name} = {absent[0]!r}. "
                + suggest(absent[0], distinct_texts(texts))
            )
        notes.append(f"{option}: no row has {cells.name} = {listing(map(repr, absent))}.")
    return position


def matches(texts: NDArray[Any], value: str) -> Mask:
    """Which texts are the value, or a list that holds it. Failing that, yes also matches true."""
    code, distinct = pd.factorize(texts)
    wanted = "" if fold(value) == "(empty)" else _comparable(value)
    items = [{_comparable(item) for item in (text, *items_of(text))} for text in distinct]
    match = [wanted in item for item in items]
    for words in (values.TRUE_WORDS, values.FALSE_WORDS - values.EMPTY_WORDS):
        if not any(match) and wanted in words:
            match = [bool(item & words & {"true", "false", "0", "1"}) for item in items]
    return np.array(match, bool)[code]


def items_of(text: str) -> list[str]:
    """The members of a list written as OpenStreetMap (a;b) or OSMnx (['a', 'b']) writes it."""
    if text.startswith("[") and text.endswith("]"):
        return [item.strip(" '\"") for item in text[1:-1].split(",")]
    return text.split(";")


def _comparable(text: str) -> str:
    return re.sub(r"^(-?\d+)\.0+$|[t ]00:00(?::00)?z?$", r"\1", fold(text))
