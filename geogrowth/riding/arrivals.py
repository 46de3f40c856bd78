"""Where a plan's link arrives at a hard crossing along the busy street itself.

Who turns onto such a link crosses nothing. So that nobody can cross by turning straight back, the
connector from the junction takes in the link as far as its next stop at a junction.
"""

import numpy as np
import pandas as pd
import shapely

from geogrowth.network.model import Ints, Network
from geogrowth.riding.crossings import ALONGSIDE, headings, unit_vectors
from geogrowth.riding.joins import JOIN, JUNCTION_RADIUS
from geogrowth.riding.network import HardCrossings

#: Whether a link arrives along a street shows this many metres before its end.
_APPROACH = 2 * JOIN


def with_arrivals(
    crossings: HardCrossings | None,
    streets: Network,
    plan: Network,
    joins: pd.DataFrame,
) -> pd.DataFrame:
    """The joins, with whether the link ``passes`` its node, or else the street it ``follows``.

    One that follows moves on to the next stop that is not ``is_mid_block``, and keeps where it was
    ``drawn_at``. Where there is none before a like join from the link's other end, the two meet
    in its middle, and each ``is_paired``.
    """
    link, along = (joins[key].to_numpy() for key in ("link", "on_link"))
    length = plan.length[link]
    passes = np.minimum(along, length - along) > JUNCTION_RADIUS
    follows = np.full(len(link), -1)
    if crossings is not None:
        follows[~passes] = _street_followed(crossings, streets, plan, joins)[~passes]
    at_start = (follows >= 0) & (along < length / 2)
    at_end = (follows >= 0) & ~at_start
    has_both = np.isin(link, link[at_start]) & np.isin(link, link[at_end])
    inner = pd.Series(along).where(passes & ~joins["is_mid_block"].to_numpy()).groupby(link)
    first = inner.transform("min").fillna(pd.Series(np.where(has_both, length / 2, length)))
    last = inner.transform("max").fillna(pd.Series(np.where(has_both, length / 2, 0.0)))
    moved = np.select([at_start, at_end], [first, last], along)
    gap = joins["gap"] + np.abs(moved - along)
    is_paired = has_both & (follows >= 0) & inner.transform("min").isna().to_numpy()
    joins = joins.assign(drawn_at=along, drawn_gap=joins["gap"])
    joins = joins.assign(on_link=moved, gap=gap, passes=passes, follows=follows)
    joins = joins.assign(is_paired=is_paired, at_start=at_start)
    return joins.sort_values(["link", "on_link"], kind="stable")


def direct_ways(joins: pd.DataFrame) -> pd.DataFrame:
    """The ways along a link that its longer connectors leave out, each from a hard junction.

    One leads to the paired join at the link's other end. Or it leads to a join that was passed
    over, and ``is_door``: it serves only the trips that begin or end there.
    """
    arrivals = joins[joins["follows"] >= 0]
    ways = arrivals.merge(joins, on="link", suffixes=("", "_end"))
    is_pair = ways["is_paired"] & ways["is_paired_end"] & ways["at_start"] & ~ways["at_start_end"]
    onward = (ways["drawn_at_end"] - ways["drawn_at"]) * np.where(ways["at_start"], 1, -1)
    taken_in = np.where(ways["is_paired"], np.inf, (ways["on_link"] - ways["drawn_at"]).abs())
    is_door = ways["is_mid_block_end"] & (onward > 0) & (onward < taken_in)
    length = ways["drawn_gap"] + onward.abs() + ways["drawn_gap_end"]
    return ways.assign(length=length, is_door=is_door)[is_pair | is_door]


def past_the_middle(plan: Network, joins: pd.DataFrame) -> pd.DataFrame:
    """The joins, of which the paired lead on to the link's far end: nobody may turn halfway."""
    half = plan.length[joins["link"]] / 2 * joins["is_paired"]
    on_link = joins["on_link"] + np.where(joins["at_start"], half, -half)
    joins = joins.assign(on_link=on_link, gap=joins["gap"] + half)
    return joins.sort_values(["link", "on_link"], kind="stable")


def _street_followed(
    crossings: HardCrossings, streets: Network, plan: Network, joins: pd.DataFrame
) -> Ints:
    """Per join, the street of a hard crossing along which its link leaves that node; or -1."""
    link, along, node = (joins[key].to_numpy() for key in ("link", "on_link", "node"))
    onward = along + np.where(along < plan.length[link] / 2, _APPROACH, -_APPROACH)
    here, ahead = (
        shapely.get_coordinates(shapely.line_interpolate_point(plan.geometry[link], metres))
        for metres in (along, onward.clip(0))
    )
    street = crossings.along.ravel()
    arms = np.flatnonzero(street >= 0)
    pairs = pd.DataFrame({"node": node, "join": np.arange(len(node))}).merge(
        pd.DataFrame({"node": crossings.node[street[arms]], "arm": arms})
    )
    join, arm = pairs[["join", "arm"]].to_numpy().T
    cosine = (unit_vectors(ahead - here)[join] * headings(streets).reshape(-1, 2)[arm]).sum(axis=1)
    found = np.full(len(node), -1)
    found[join[cosine > ALONGSIDE]] = street[arm[cosine > ALONGSIDE]]
    return found
