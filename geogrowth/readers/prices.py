"""What each claim on a link costs, and what cleaning the lines did to lengths and costs."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from geogrowth._errors import InputError, Notes, RowError, agreeing, counted, listing, which_rows
from geogrowth.network.model import Floats, Mask, Plan
from geogrowth.readers.cells.columns import column, distinct_texts, numbers
from geogrowth.readers.cells.mappings import entries_of
from geogrowth.readers.cells.row_rules import split_rule
from geogrowth.readers.cells.values import as_text, read_numbers
from geogrowth.readers.earlier_results import assumed_share
from geogrowth.wording.option_names import OptionName, opt


class Rates(NamedTuple):
    """Per input row."""

    per_metre: Floats
    assumed: Floats  #: 1 if it has no cost of its own, and is priced at a rate for such rows
    by_the_metre: Mask  #: its cost grows with its length

    def of_claims(self, pieces: pd.DataFrame) -> tuple[Floats, Floats | None]:
        """Per claim, its share of its rows' costs; and how much of that is assumed, if any is."""
        claim = pieces["claim"].to_numpy()
        row = pieces["row"].to_numpy()
        cost = self.per_metre[row] * pieces["length_m"].to_numpy()
        assumed = np.bincount(claim, cost * self.assumed[row]).astype(float)
        return np.bincount(claim, cost).astype(float), assumed if assumed.any() else None


def read_rates(
    plan: Plan,
    pieces: pd.DataFrame,
    table: pd.DataFrame,
    options: Mapping[str, Any],
    built: Mask,
    notes: Notes,
) -> Rates | None:
    """Each row's cost per metre of its drawn length. None without costs."""
    total = options["cost"]
    per_metre = options["cost_per_m"]
    default = options["default_cost_per_m"]
    if total is None and per_metre is None and default is None:
        return None
    needed = ~built & (np.bincount(pieces["row"], pieces["length_m"], len(built)) > 0)
    by_type = _by_type(table, per_metre, notes)
    if total is not None:
        if per_metre is not None and by_type is None:
            raise InputError(
                f"{opt.cost} and a column in {opt.cost_per_m} exclude each other. Give only one."
            )
        rate = _numbers(table, total, opt.cost)
        rate /= np.where(plan.drawn_length > 0, plan.drawn_length, np.nan)
    elif per_metre is not None:
        rate = _numbers(table, per_metre, opt.cost_per_m) if by_type is None else by_type
    else:
        rate = np.full(len(built), np.nan)
    assumed = ~built & np.isnan(rate)
    if total is not None and by_type is not None:
        if (typed := needed & assumed & ~np.isnan(by_type)).any():
            notes.add(_assumed_note(typed, needed, "the rate of their type"))
        rate = np.where(assumed, by_type, rate)
    if (empty := needed & np.isnan(rate)).any():
        if default is None:
            raise RowError(_no_cost(table, options, empty, rate[needed]), np.flatnonzero(empty))
        if total is not None or per_metre is not None:
            notes.add(_assumed_note(empty, needed, f"{default:,g} per metre"))
    rate = np.nan_to_num(np.where(~built & np.isnan(rate), default or 0.0, rate))
    if needed.any() and not rate[needed].any():
        raise InputError(f"Every cost in {total or per_metre!r} is 0. Choose another column.")
    share = np.where(assumed, 1.0, assumed_share(table, total))
    return Rates(rate, share, assumed | (total is None))


def _numbers(table: pd.DataFrame, name: str, option: OptionName) -> Floats:
    return numbers(table, name, option, needed=np.zeros(len(table), bool), if_empty=np.nan)


def _by_type(table: pd.DataFrame, spec: str | None, notes: Notes) -> Floats | None:
    """Per row, the rate that ``type=track:1200,paint:150`` gives it, or NaN. None for a column."""
    name, sign, listed = split_rule(table, spec) if isinstance(spec, str) else (spec, "", "")
    if not sign:
        return None
    if sign != "=":
        raise InputError(f"{opt.cost_per_m(spec)} is no column and no list of rates. {_how()}")
    rate = np.full(len(table), np.nan)
    cells = column(table, name, opt.cost_per_m)
    for value, text, rows in entries_of(cells, listed, opt.cost_per_m, _how(), notes):
        amount = read_numbers([text])[0].get(text)
        if amount is None or not 0 <= amount < np.inf:
            raise InputError(
                f"{opt.cost_per_m}: the rate {text!r} of {value!r} must be a plain number of 0 or "
                "more, such as 1200 or 1.2."
            )
        rate[rows] = np.fmax(rate[rows], amount)
    return rate


def _assumed_note(rows: Mask, needed: Mask, rate: str) -> str:
    fate = agreeing(rows.sum(), "has no cost, and is", "have no cost, and are")
    return f"{rows.sum():,} of {counted(needed.sum(), 'row')} to build {fate} priced at {rate}."


def _no_cost(table: pd.DataFrame, options: Mapping[str, Any], empty: Mask, rates: Floats) -> str:
    default = f"price them with {opt.default_cost_per_m}"
    if (known := rates[rates > 0]).size:
        median = np.format_float_positional(np.median(known), 3, fractional=False, trim="-")
        default = (
            f"price them with {opt.default_cost_per_m(float(median))}, which is the median of the "
            "other rows"
        )
    name, sign, _ = split_rule(table, str(options["cost_per_m"]))
    rows = which_rows(np.flatnonzero(empty))
    if sign:
        types = distinct_texts(as_text(column(table, name, opt.cost_per_m)[empty]))
        return (
            f"{opt.cost_per_m} has no rate for {name} = {listing(types)}, in {rows}. Add those "
            f"rates, or {default}."
        )
    option, given = (opt.cost, options["cost"]) if options["cost"] else (opt.cost_per_m, name)
    return f"{option}: column {given!r} is empty in {rows}. Fill them in, or {default}."


def _how() -> str:
    return f"Give {opt.cost_per_m} a column, or rates by type as in 'type=track:1200,paint:150'."
