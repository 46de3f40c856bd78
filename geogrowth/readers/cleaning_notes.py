"""Telling what cleaning the lines did to the work that is still to be paid for."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import shapely

from geogrowth._errors import listing, quoted, which_rows
from geogrowth.network.model import Floats, Mask, Plan
from geogrowth.readers.prices import Rates
from geogrowth.wording.option_names import opt

#: Closing gaps is told of if it adds this share to the length to build.
_NOTABLE_SHARE = 0.005
#: A row is told of if this share of it, or this many metres, lie on other lines.
_MUCH_OF_A_ROW = 0.5
_MANY_METRES = 100.0
_MOST_NAMED = 5


def gaps_closed(plan: Plan, to_build: Mask, rates: Rates | None) -> list[str]:
    """The length that snapping added and, where rows are priced by the metre, what that costs."""
    rows = to_build & (plan.drawn_length > 0)
    drawn = shapely.length(np.asarray(plan.rows.geometry.array)[rows])
    added = plan.drawn_length[rows] - drawn
    if not added.sum() > _NOTABLE_SHARE * drawn.sum():
        return []
    cost = ""
    if rates is not None:
        amount = added @ (rates.per_metre * rates.by_the_metre)[rows]
        cost = f", and {amount:,.0f} to their cost" * bool(amount >= 1)
    return [
        f"Closing gaps added {added.sum():,.0f} m to the {drawn.sum():,.0f} m that are drawn to "
        f"be built{cost}. To keep the gaps, give {opt.snap(0)}."
    ]


def upgrades_lost(
    plan: Plan, to_build: Mask, rates: Rates | None, names: Sequence[str]
) -> list[str]:
    """The rows to build that run along built ones, and so are neither built nor paid for."""
    metres = plan.length_on_built
    rows = np.flatnonzero(to_build & _is_much(plan, metres))
    if not len(rows):
        return []
    amount = metres if rates is None else metres * rates.per_metre
    by_name: dict[str, float] = {}
    for row in rows.tolist():
        name = quoted(names[row]) if names[row] else f"row {row}"
        by_name[name] = by_name.get(name, 0) + amount[row]
    unit = " m" * (rates is None)
    named = [
        f"{name} ({by_name[name]:,.0f}{unit})"
        for name in sorted(by_name, key=lambda name: -by_name[name])
    ]
    cost = "" if rates is None else f", which would cost {amount[rows].sum():,.0f},"
    return [
        f"{metres[rows].sum():,.0f} m of the plan{cost} run along lines that are already built, "
        f"and are left out: {listing(named, _MOST_NAMED)}. If they are upgrades, keep them by "
        f"leaving out the old lines with {opt.where}."
    ]


def costs_lost(plan: Plan, pieces: pd.DataFrame, to_build: Mask, rates: Rates | None) -> list[str]:
    """The rows whose own costs nobody pays, as they run along others. ``pieces`` are those paid.

    A mere copy of a row, with the same cost, loses nothing.
    """
    if rates is None:
        return []
    paid = np.bincount(pieces["row"], pieces["length_m"], len(to_build))
    metres = plan.drawn_length - plan.length_on_built - paid
    is_lost = to_build & ~rates.by_the_metre & (rates.per_metre > 0) & _is_much(plan, metres)
    if not is_lost.any():
        return []
    lines = shapely.to_wkb(shapely.normalize(np.asarray(plan.rows.geometry.array)))
    alike = pd.Series(paid).groupby([lines, rates.per_metre.astype(np.float32)])
    if not len(rows := np.flatnonzero(is_lost & ~(alike.transform("max") > paid))):
        return []
    return [
        f"Costs of {rates.per_metre[rows] @ metres[rows]:,.0f} are left out, since their lines "
        f"repeat others: {which_rows(rows)}. If they are further costs, add them to those of the "
        "lines that they repeat."
    ]


def _is_much(plan: Plan, metres: Floats) -> Mask:
    """Per row, whether so many of its metres are worth telling of."""
    return (metres > 0) & (metres >= np.minimum(_MUCH_OF_A_ROW * plan.drawn_length, _MANY_METRES))
