"""What each claim on a link costs."""

import numpy as np
import pandas as pd

from geogrowth._errors import InputError, Notes, listing
from geogrowth.api.options import Options
from geogrowth.network.model import Floats, Ints, Mask, Plan
from geogrowth.readers.columns import numbers


def prices(
    plan: Plan,
    pieces: pd.DataFrame,
    table: pd.DataFrame,
    options: Options,
    built: Mask,
    notes: Notes,
) -> Floats | None:
    """Per claim, its share of its rows' costs, by their drawn length. None without costs."""
    total, default = options["cost"], options["default_cost_per_m"]
    given = options["cost_per_m"] if total is None else total
    if given is None and default is None:
        return None
    claim, row, length = (pieces[name].to_numpy() for name in ("claim", "row", "length_m"))
    needed = ~built & (np.bincount(row, minlength=len(built)) > 0)
    rate, option = np.full(len(built), np.nan), "--cost-per-m" if total is None else "--cost"
    if given is not None:
        rate = numbers(table, given, option, needed=np.zeros_like(needed), if_empty=np.nan)
    if total is not None:
        rate = rate / np.where(plan.drawn_length > 0, plan.drawn_length, np.nan)
    empty = needed & np.isnan(rate)
    if empty.any() and default is None:
        raise InputError(_no_cost(option, given, np.flatnonzero(empty), rate[needed]))
    if empty.any() and given is not None:
        notes.add(
            f"{empty.sum():,} of {needed.sum():,} rows to build have no cost, and are priced at "
            f"{default:,g} per metre."
        )
    rate = np.nan_to_num(np.where(empty, default or 0.0, rate))
    if needed.any() and not rate[needed].any():
        raise InputError(f"Every cost in {given!r} is 0. Choose another column.")
    return np.bincount(claim, rate[row] * length).astype(float)


def _no_cost(option: str, column: str | None, rows: Ints, rates: Floats) -> str:
    remedy = "Fill them in, or price them with --default-cost-per-m"
    if (known := rates[rates > 0]).size:
        median = np.format_float_positional(np.median(known), 3, fractional=False, trim="-")
        remedy += f" {median}, which is the median of the other rows"
    return (
        f"{option}: column {column!r} is empty in row{'s' * (len(rows) > 1)} {listing(rows)}, "
        f"counting from 0. {remedy}."
    )
