"""Telling what cleaning the lines did to the work that is still to be paid for."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import shapely

from geogrowth._errors import listing, quoted, which_rows
from geogrowth.network.model import Mask, Plan
from geogrowth.network.repairs import DUPLICATE
from geogrowth.readers.prices import Rates
from geogrowth.wording.option_names import opt

#: Closing gaps is told of if it adds this share to the length to build.
_NOTABLE_SHARE = 0.005
#: A row is told of if this share of it, or this many metres, lie on built lines.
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
    much = metres >= np.minimum(_MUCH_OF_A_ROW * plan.drawn_length, _MANY_METRES)
    rows = np.flatnonzero(to_build & (metres > 0) & much)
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


def costs_lost(plan: Plan, to_build: Mask, rates: Rates | None) -> list[str]:
    """The rows that only repeat other lines, but at a cost of their own, which nobody pays."""
    if rates is None:
        return []
    rows = plan.skipped.loc[plan.skipped["reason"] == DUPLICATE, "source_row"].to_numpy()
    rows = np.setdiff1d(rows, plan.shared["row"])  # another project pays, if it comes first
    rows = rows[(to_build & ~rates.by_the_metre & (plan.length_on_built == 0))[rows]]
    if not len(rows := rows[rates.per_metre[rows] > 0]):
        return []
    both = np.r_[plan.source_row, rows]
    lines = shapely.to_wkb(shapely.normalize(np.asarray(plan.rows.geometry.array)[both]))
    priced = pd.DataFrame({"line": lines, "rate": rates.per_metre[both].astype(np.float32)})
    if not len(rows := rows[~priced.duplicated().to_numpy()[-len(rows) :]]):
        return []
    return [
        f"Costs of {rates.per_metre[rows] @ plan.drawn_length[rows]:,.0f} are left out, since "
        f"their lines repeat others: {which_rows(rows)}. If they are further costs, add them to "
        "those of the lines that they repeat."
    ]
