"""The streets, and a plan that is drawn apart from them, as one riding network.

Each link is cut at its *stops*, the places where it meets a street. A short connector leads from
each stop to the street. Pieces and connectors can be ridden once their link is built::

      ●═════○═══════○══════●    the link, with two stops between its nodes
      ┆     ┆       ┆      ┆    connectors
    ──•─────•───────•──────•──  the street
            │       │
"""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import shapely

from geogrowth.network.drawing import components
from geogrowth.network.model import Floats, Ints, Network, Plan
from geogrowth.riding.arrivals import direct_ways, past_the_middle, with_arrivals
from geogrowth.riding.joins import SAME_STOP, joins_of
from geogrowth.riding.network import NO_TRIPS, HardCrossings, Manner, Rebuilds, Riding, Stops
from geogrowth.riding.own_streets import hard_crossings, with_planned
from geogrowth.riding.streets import Streets
from geogrowth.riding.turning_back import without_turning_back


class Joined(NamedTuple):
    riding: Riding  #: without trips. The streets' nodes keep their numbers
    share: float  #: of the plan's length, that lies between two joins
    #: Per street, its connected part once the plan is built; -1 if it is closed.
    part: Ints


class _Pieces(NamedTuple):
    u: Ints
    v: Ints
    length: Floats
    link: Ints  #: that it is cut from


def joined_to_streets(whole: Plan, height: Ints, around: Streets) -> Joined:
    """``height`` is per link of the plan."""
    plan = whole.network
    streets = around.plan.network
    rated = around.links
    crossings = hard_crossings(rated.crossings(streets, around.names), rated.calm_level)
    joins = joins_of(plan, height, streets, around.height, crossings)
    joins = joins[~whole.is_ring[joins["link"]]]
    joins, cut_streets, xy = _with_street_nodes(streets, joins)
    # Each join gives the link a node of its own, from which the connector leaves.
    joins = joins.sort_values(["link", "on_link", "gap"], kind="stable")
    joins = joins[~joins.round({"on_link": 1}).duplicated(["link", "node", "on_link"])]
    between = _metres_between(plan, joins)
    arms = np.bincount(np.r_[cut_streets.u, cut_streets.v])
    is_mid_block = (arms[joins["node"]] == 2) & rated.needs_protection[joins["street"]]
    joins = with_arrivals(crossings, streets, plan, joins.assign(is_mid_block=is_mid_block))
    stops = _stops(plan, len(xy), joins)
    ways = direct_ways(joins)
    joins = past_the_middle(plan, joins)
    link, along, node, gap = (joins[key].to_numpy() for key in ("link", "on_link", "node", "gap"))
    first_stop = len(xy) + plan.n_nodes
    cut_plan, stop_xy = _pieces(plan, link, along, len(xy), first_stop)
    connectors = _Pieces(first_stop + np.arange(len(link)), node, gap, link)
    direct = _Pieces(*(ways[key].to_numpy() for key in ("node", "node_end", "length", "link")))
    columns: Any = zip(cut_streets, cut_plan, connectors, direct, strict=True)
    u, v, length, owner = _Pieces(*map(np.concatenate, columns))
    owner[: len(cut_streets.u)] = -1
    planned = (len(u) - len(cut_streets.u), 2)
    if crossings is not None:
        crossings = _on_pieces(crossings, streets, cut_streets, len(cut_plan.u), joins, ways)
        crossings = with_planned(crossings, xy, whole)
        crossings = without_turning_back(crossings, np.c_[u, v], owner < 0)
    riding = Riding(
        u,
        v,
        length,
        np.r_[rated.factor[cut_streets.link], np.full(planned, np.inf)],
        np.r_[rated.manner[cut_streets.link], np.full(planned, Manner.UNRIDDEN)],
        owner,
        np.r_[rated.place_in_layer[cut_streets.link], np.full(planned[0], -1)],
        np.r_[xy, plan.xy, stop_xy],
        NO_TRIPS,
        crossings,
        stops,
    )
    usable = np.r_[rated.is_open[cut_streets.link], np.ones(planned[0], bool)]
    part = components(len(riding.xy), u[usable], v[usable])[streets.u]
    share = float((between + plan.length[whole.is_ring].sum()) / plan.length.sum())
    return Joined(riding, share, np.where(rated.is_open, part, -1))


def _with_street_nodes(
    streets: Network, joins: pd.DataFrame
) -> tuple[pd.DataFrame, _Pieces, Floats]:
    """The joins, each with a ``node``; the streets, cut where one is new; and all nodes' places."""
    joins = joins.sort_values(["street", "on_street"], kind="stable")
    street = joins["street"].to_numpy()
    on_street = joins["on_street"].to_numpy()
    at_u = on_street <= SAME_STOP
    at_v = on_street >= streets.length[street] - SAME_STOP
    inner = np.flatnonzero(~at_u & ~at_v)
    new = np.ones(len(inner), bool)
    new[1:] = (np.diff(street[inner]) != 0) | (np.diff(on_street[inner]) > SAME_STOP)
    node = np.where(at_u, streets.u[street], streets.v[street])
    node[inner] = streets.n_nodes + np.cumsum(new) - 1
    cuts = inner[new]
    pieces, cut_xy = _pieces(streets, street[cuts], on_street[cuts], 0, streets.n_nodes)
    return joins.assign(node=node), pieces, np.r_[streets.xy, cut_xy]


def _metres_between(plan: Network, joins: pd.DataFrame) -> float:
    """The length of the plan's stretches that run from one join to another, without a fork."""
    link, along = (joins[key].to_numpy() for key in ("link", "on_link"))
    pieces, _ = _pieces(plan, link, along, 0, plan.n_nodes)
    ends = np.c_[pieces.u, pieces.v]
    is_join = ends >= plan.n_nodes
    piece, end = np.nonzero(~is_join & (np.bincount(ends.ravel())[ends] == 2))
    stretch = components(len(ends) + plan.n_nodes, piece, len(ends) + ends[piece, end])[: len(ends)]
    return float(pieces.length[np.bincount(stretch, is_join.sum(axis=1))[stretch] == 2].sum())


def _stops(plan: Network, first_node: int, joins: pd.DataFrame) -> Stops:
    """The joins, and the plan's own nodes, which are numbered from ``first_node``."""
    every = np.arange(plan.n_links)
    none = np.zeros(plan.n_links)
    link = np.r_[every, joins["link"], every]
    order = np.argsort(link, kind="stable")
    return Stops(
        link[order],
        np.r_[first_node + plan.u, joins["node"], first_node + plan.v][order],
        np.r_[none, joins["on_link"], plan.length][order],
        np.r_[none, joins["gap"], none][order],
    )


def _on_pieces(
    crossings: HardCrossings,
    streets: Network,
    cut_streets: _Pieces,
    plan_pieces: int,
    joins: pd.DataFrame,
    ways: pd.DataFrame,
) -> HardCrossings:
    """The streets' crossings, for their pieces, the plan's, the connectors and the direct ways."""
    is_own_end = np.c_[cut_streets.u, cut_streets.v] < streets.n_nodes
    return crossings._replace(
        along=np.r_[
            np.where(is_own_end, crossings.along[cut_streets.link], -1),
            np.full((plan_pieces, 2), -1),
            np.c_[np.full(len(joins), -1), joins["follows"]],
            ways[["follows", "follows_end"]].to_numpy(),
        ],
        rebuilds=np.r_[
            np.full(len(is_own_end) + plan_pieces, Rebuilds.NOTHING),
            np.where(joins["passes"], Rebuilds.ALONE, Rebuilds.WITH_ANOTHER),
            np.full(len(ways), Rebuilds.NOTHING),  # which is their connectors' doing
        ],
        doors=len(is_own_end) + plan_pieces + len(joins) + np.flatnonzero(ways["is_door"]),
    )


def _pieces(
    network: Network, link: Ints, along: Floats, first_node: int, first_cut: int
) -> tuple[_Pieces, Floats]:
    """A network's links cut at sorted places, and those places.

    The network's nodes are numbered from ``first_node``, and the cuts from ``first_cut``.
    """
    every = np.arange(network.n_links)
    owner = np.r_[every, link, every]
    order = np.argsort(owner, kind="stable")
    cut = first_cut + np.arange(len(link))
    node = np.r_[first_node + network.u, cut, first_node + network.v][order]
    metres = np.r_[np.zeros(network.n_links), along, network.length][order]
    at = np.flatnonzero(np.diff(owner[order]) == 0)
    xy = shapely.get_coordinates(shapely.line_interpolate_point(network.geometry[link], along))
    return _Pieces(node[at], node[at + 1], np.diff(metres)[at].clip(0), owner[order][at]), xy
