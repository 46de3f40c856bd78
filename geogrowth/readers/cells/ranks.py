"""The order of building that a column gives."""

from collections.abc import Hashable
from typing import NamedTuple

import numpy as np
import pandas as pd

from geogrowth._errors import InputError, agreeing, counted, listing
from geogrowth.network.model import Days, Ints, Mask
from geogrowth.readers.cells import values
from geogrowth.readers.cells.columns import column, distinct_texts
from geogrowth.readers.cells.periods import how_read, read_periods
from geogrowth.readers.cells.row_rules import listed_values, positions, split_rule
from geogrowth.readers.cells.values import as_text
from geogrowth.wording.option_names import OptionName, opt


class Ranks(NamedTuple):
    """The order in a column."""

    rank: Ints  #: per row, from 0
    labels: list[str]  #: per rank
    days: Days | None  #: per rank, its first and last day, if the column holds years or dates
    notes: list[str]
    known: int  #: the ranks that have a place in the order. Any further one holds the other rows


def order_ranks(
    frame: pd.DataFrame, spec: Hashable, option: OptionName = opt.order, needed: Mask | None = None
) -> Ranks:
    """Rank the ``needed`` rows by a column, or by ``COLUMN=first,second``; the others get 0."""
    name, sign, listed = split_rule(frame, spec) if isinstance(spec, str) else (spec, "", "")
    needed = np.ones(len(frame), bool) if needed is None else needed
    cells = column(frame, name if sign == "=" else spec, option)
    notes: list[str] = []
    days = None
    lacking = "no number or date"
    if sign == "=":
        rank = positions(cells, listed, option, notes)
        labels = listed_values(cells, listed)
        lacking = "no listed value"
    elif isinstance(cells.dtype, pd.CategoricalDtype) and cells.cat.ordered:
        rank = cells.cat.codes.to_numpy(np.int64).copy()
        labels = list(map(values.text_of, cells.cat.categories))
        lacking = "no value"
    else:
        rank, labels, days = _by_period(cells.where(needed), option, notes)
    known = len(labels)
    if (rest := (rank < 0) & needed).any():
        others = distinct_texts(as_text(cells[rest]))
        labels.append(listing(others, 3))
        days = None if days is None else np.r_[days, np.full((1, 2), "NaT", days.dtype)]
        if option == opt.baseline:
            fate = f"{agreeing(rest.sum(), 'it is', 'they are')} unfunded in the baseline"
        else:
            fate = agreeing(rest.sum(), "it comes last", "they come last, together")
        rows = counted(rest.sum(), "row has", "rows have")
        notes.append(f"{rows} {lacking} in {cells.name!r} ({listing(others)}); {fate}.")
    return Ranks(np.where(rest, known, rank) * needed, labels, days, notes, known)


def _by_period(
    cells: pd.Series, option: OptionName, notes: list[str]
) -> tuple[Ints, list[str], Days | None]:
    """Each row's rank or -1, and each rank's label and days. Adds to ``notes``."""
    code, texts = pd.factorize(as_text(cells))
    found = read_periods(cells, option, serials=True)
    notes += how_read(found, option)
    if not found:
        words = [text for text in texts if text] or ["first", "second"]
        raise InputError(
            f"{option}: column {cells.name!r} holds no numbers, years or dates, only: "
            f"{listing(distinct_texts(texts))}. Give a column that says when each link is built, "
            f"or list its values in building order, as in '{cells.name}={','.join(words[:3])}'."
        )
    spelt = {found[text][:2]: text for text in texts[::-1] if text in found}
    ranks = {period: rank for rank, period in enumerate(sorted(spelt))}
    labels = [
        values.text_of(first) if first == last and not found[text].worded else text
        for (first, last), text in sorted(spelt.items())
    ]
    if any(period.worded for period in found.values()):
        notes.append(f"{option}: {cells.name!r} was read in this order: {listing(labels, 12)}.")
    days = None
    if next(iter(found.values())).dated:
        days = np.array(list(ranks), "datetime64[D]").astype("datetime64[ms]")
    rank = [ranks[found[text][:2]] if text in found else -1 for text in texts]
    return np.array(rank, np.int64)[code], labels, days
