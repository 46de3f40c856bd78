"""Finding the column that an option names, and reading what it holds."""

from collections.abc import Hashable, Iterable

import numpy as np
import pandas as pd

from geogrowth._errors import InputError, RowError, listing, suggest, which_rows
from geogrowth.network.model import Floats, Ints, Mask
from geogrowth.readers.cells import values
from geogrowth.readers.cells.values import as_text, fold
from geogrowth.wording.option_names import OptionName, opt

#: Fewer rows than this may be numbered 1, 2 by chance.
_FEWEST_COUNTED = 3


def find_column(frame: pd.DataFrame, name: Hashable, option: OptionName) -> Hashable:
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


def column(frame: pd.DataFrame, name: Hashable, option: OptionName) -> pd.Series:
    """The column or index level that ``name`` spells."""
    label = find_column(frame, name, option)
    if label in frame.columns:
        return frame[label]
    return pd.Series(frame.index.get_level_values(label), index=frame.index, name=label)


def groups(frame: pd.DataFrame, name: Hashable, option: OptionName = opt.project) -> Ints:
    """Per row, a number from 0 shared by rows with the same name; -1 where it is empty."""
    code, texts = pd.factorize(as_text(column(frame, name, option)))
    folded = np.array([values.name_key(text) for text in texts], object)
    folded[[text in values.EMPTY_WORDS - {"na"} for text in folded]] = None
    return pd.factorize(folded)[0][code].astype(np.int64)


def other_spellings(frame: pd.DataFrame, name: Hashable) -> list[str]:
    """A note on the names that ``groups`` takes for one, though their accents differ."""
    spellings: dict[str, dict[str, str]] = {}
    for text in pd.unique(as_text(column(frame, name, opt.project))):
        spellings.setdefault(values.name_key(text), {})[fold(text)] = repr(text)
    same = [" and ".join(each.values()) for each in spellings.values() if len(each) > 1]
    return [f"{opt.project}: these are taken for one project: {listing(same, 4)}."] if same else []


def numbers(
    frame: pd.DataFrame,
    name: Hashable,
    option: OptionName,
    *,
    needed: Mask | None = None,
    allow_negative: bool = False,
    if_empty: float = 0.0,
) -> Floats:
    """A column as numbers. Rows outside ``needed`` may be empty, and then give ``if_empty``."""
    cells = column(frame, name, option)

    def refuse(bad: Mask, problem: str, remedy: str) -> None:
        if bad.any():
            rows = np.flatnonzero(bad)
            texts = as_text(cells.iloc[rows])
            shown = [f"{r} ({t!r})" if t else str(r) for r, t in zip(rows, texts, strict=True)]
            raise RowError(
                f"{option}: column {cells.name!r} is {problem} in {which_rows(shown)}. {remedy}",
                rows,
            )

    result, empty, ambiguous = as_numbers(cells)
    refuse(ambiguous, "ambiguous", "The mark may be for thousands or decimals: write 1200 or 1.2.")
    refuse(~empty & ~np.isfinite(result), "not a number", "Write plain numbers, such as 1200.5.")
    refuse(empty if needed is None else empty & needed, "empty", "Fill in a number, or 0.")
    if not allow_negative:
        refuse(result < 0, "negative", "Use numbers of 0 or more.")
    return np.where(empty, if_empty, result)


def is_row_number(cells: pd.Series) -> bool:
    """Whether a column only counts the rows, from 0 or 1, as programs add one when they save."""
    if cells.dtype.kind not in "iu" or len(cells) < _FEWEST_COUNTED or cells.hasnans:
        return False
    return cells.iloc[0] in (0, 1) and bool((np.diff(cells.to_numpy(np.int64)) == 1).all())


def only_rows(frame: pd.DataFrame, rows: Mask) -> pd.DataFrame:
    """The frame with its other rows emptied, so that rows keep their numbers in messages."""
    if rows.all():
        return frame
    table = pd.DataFrame(frame).drop(columns=getattr(frame, "active_geometry_name", []))
    return table.where(np.broadcast_to(rows[:, None], table.shape))


def distinct_texts(texts: Iterable[str]) -> list[str]:
    """A column's values, for a message."""
    return sorted(text or "(empty)" for text in set(texts))


def as_numbers(cells: pd.Series) -> tuple[Floats, Mask, Mask]:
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
