"""Where a plan that is drawn apart from the streets meets them.

A link meets a street where it crosses one, and where a node of either lies within ``JOIN`` metres
of the other. But at any one place it lies beside a single street, the nearest. It meets a further
one only by way of that, so that joining makes no shortcut, as across a canal or a fence.
"""

import numpy as np
import pandas as pd
import shapely
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from geogrowth.kernels.threads import slices
from geogrowth.network.model import Floats, Geometries, Ints, Mask, Network
from geogrowth.riding.network import HardCrossings

#: Metres within which a plan's link is joined to a street.
JOIN = 20.0
#: Places on a street this near to each other, or to a node, are one.
SAME_STOP = 1.0
#: A junction with a hard crossing reaches this many metres along each arm. A link that meets an
#: arm there meets the junction itself, and passes through only if it goes further on either side.
JUNCTION_RADIUS = 5.0
#: A link of up to this many metres is drawn as a crossing, however little it reaches across.
_LONGEST_CROSSING = 15.0
#: A further street is met if the streets lead to it from the nearest within this many metres.
_BY_STREETS = 3 * JOIN
#: A street is as near as the nearest if it is within this many metres of that.
_AS_NEAR = 0.1
_SEARCHES_AT_ONCE = 256


def joins_of(
    plan: Network,
    height: Ints,
    streets: Network,
    street_height: Ints,
    crossings: HardCrossings | None,
) -> pd.DataFrame:
    """Each ``link`` and ``street`` that meet: the metres ``on_link``, ``on_street`` and ``gap``.

    The way to a further street may not lead through a hard crossing.
    """
    is_barrier = np.zeros(streets.n_nodes, bool)
    is_busy = np.zeros(streets.n_links, bool)
    if crossings is not None:
        is_barrier[crossings.node] = True
        is_busy[:] = (crossings.along >= 0).any(axis=1)
    tree = shapely.STRtree(streets.geometry)
    joins = _nearby(plan, height, streets, street_height, tree)
    link, street = joins[["link", "street"]].to_numpy().T
    on_street = joins["on_street"].to_numpy()
    stop = shapely.line_interpolate_point(plan.geometry[link], joins["on_link"].to_numpy())
    gap = shapely.distance(
        stop, shapely.line_interpolate_point(streets.geometry[street], on_street)
    )
    nearest, least = _nearest(tree, stop, gap, street_height, street_height[street])
    further = np.flatnonzero(gap > least + _AS_NEAR)
    on_nearest = shapely.line_locate_point(streets.geometry[nearest[further]], stop[further])
    between = _along_streets(
        streets, (nearest[further], on_nearest), (street[further], on_street[further]), is_barrier
    )
    gap[further] = np.where(between <= _BY_STREETS, least[further] + between, np.inf)
    joins = joins.assign(gap=gap, is_on_busy=is_busy[street] & (gap <= SAME_STOP))
    joins = _into_junctions(joins[np.isfinite(gap)], plan, streets, is_barrier)
    return joins[~_is_overshoot(joins, plan)].drop(columns=["is_on_busy", "junction"])


def _into_junctions(
    joins: pd.DataFrame, plan: Network, streets: Network, is_barrier: Mask
) -> pd.DataFrame:
    """The joins, of which those within a hard ``junction`` are moved to its node; else that is -1.

    A link that is itself a crossing keeps its joins.
    """
    street, on_street = (joins[key].to_numpy() for key in ("street", "on_street"))
    at_u = on_street < streets.length[street] / 2
    node = np.where(at_u, streets.u[street], streets.v[street])
    end = np.where(at_u, 0, streets.length[street])
    metres = np.abs(on_street - end)
    is_within = is_barrier[node] & (metres <= JUNCTION_RADIUS)
    is_within &= plan.length[joins["link"]] > _LONGEST_CROSSING
    moved = metres * (is_within & (metres > SAME_STOP))
    return joins.assign(
        junction=np.where(is_within, node, -1),
        on_street=np.where(moved > 0, end, on_street),
        gap=joins["gap"] + moved,
    )


def _is_overshoot(joins: pd.DataFrame, plan: Network) -> Mask:
    """Per join, whether it lies past where its link ends: on the main road, in a hard junction."""
    along = joins["on_link"]
    length = plan.length[joins["link"]]
    joins = joins.assign(
        end=2 * joins["link"] + (along > length / 2), to_end=np.minimum(along, length - along)
    )
    is_last = joins["is_on_busy"] & (joins["junction"] >= 0) & (joins["to_end"] <= JUNCTION_RADIUS)
    last = joins[is_last].sort_values("to_end", kind="stable").drop_duplicates("end", keep="last")
    last = last.set_index("end").reindex(joins["end"])
    is_beyond = joins["to_end"].to_numpy() <= last["to_end"].to_numpy() + _AS_NEAR
    is_beyond &= ~joins["is_on_busy"].to_numpy()  # as at the mouth of the next side street
    return np.asarray(is_beyond & (joins["junction"].to_numpy() != last["junction"].to_numpy()))


def _nearby(
    plan: Network, height: Ints, streets: Network, street_height: Ints, tree: shapely.STRtree
) -> pd.DataFrame:
    """Each place where a link comes near to a street on its level."""
    link, street = tree.query(plan.geometry, "dwithin", JOIN)
    same = height[link] == street_height[street]
    ours = plan.geometry[link]
    theirs = streets.geometry[street]
    pairs = []
    points = []
    for end in (streets.u, streets.v):
        places = shapely.points(streets.xy[end[street]])
        near = np.flatnonzero(same & shapely.dwithin(places, ours, JOIN))
        pairs.append(near)
        points.append(places[near])
    # A link's end may also land on another level, if it finds nothing on its own.
    for end in (plan.u, plan.v):
        places = shapely.points(plan.xy[end[link]])
        gap = shapely.distance(places, theirs)
        level = np.bincount(link, same & (gap <= JOIN), plan.n_links)[link] > 0
        near = np.flatnonzero((gap <= JOIN) & (same | ~level))
        pairs.append(near)
        points.append(places[near])
    crossing = np.flatnonzero(same & shapely.crosses(ours, theirs))
    met, index = shapely.get_parts(ours[crossing] & theirs[crossing], return_index=True)
    pair = np.concatenate([*pairs, crossing[index]])
    point = np.concatenate([*points, met])
    on_link = shapely.line_locate_point(ours[pair], point)
    on_street = shapely.line_locate_point(theirs[pair], point)
    return pd.DataFrame(
        {"link": link[pair], "on_link": on_link, "street": street[pair], "on_street": on_street}
    )


def _nearest(
    tree: shapely.STRtree, points: Geometries, within: Floats, street_height: Ints, height: Ints
) -> tuple[Ints, Floats]:
    """Per point, the nearest street at its height and the metres to it. One is ``within`` reach."""
    point, street = tree.query(points, "dwithin", within + _AS_NEAR)
    metres = shapely.distance(points[point], tree.geometries[street])
    metres[street_height[street] != height[point]] = np.inf
    order = np.lexsort((metres, point))
    first = order[np.diff(point[order], prepend=-1) > 0]
    return street[first], metres[first]


def _along_streets(
    streets: Network, source: tuple[Ints, Floats], target: tuple[Ints, Floats], is_barrier: Mask
) -> Floats:
    """The metres between pairs of places, each a street and the metres along it, if few."""
    exits, entries = (
        [(streets.u[street], metres), (streets.v[street], streets.length[street] - metres)]
        for street, metres in (source, target)
    )
    found = np.where(source[0] == target[0], np.abs(source[1] - target[1]), np.inf)
    for exit_node, to_exit in exits:
        for entry_node, from_entry in entries:
            is_near = to_exit + from_entry <= _BY_STREETS
            near = np.flatnonzero(is_near & ~(is_barrier[entry_node] & (from_entry > SAME_STOP)))
            between = _node_distances(streets, exit_node[near], entry_node[near], is_barrier)
            found[near] = np.minimum(found[near], (to_exit + from_entry)[near] + between)
    return found


def _node_distances(streets: Network, first: Ints, second: Ints, is_barrier: Mask) -> Floats:
    """Between pairs of nodes, as far as ``_BY_STREETS``."""
    found = np.where(first == second, 0, np.inf)
    short = streets.length <= _BY_STREETS
    arcs = pd.DataFrame(
        {
            "tail": np.r_[streets.u[short], streets.v[short]],
            "head": np.r_[streets.v[short], streets.u[short]],
            "length": np.tile(streets.length[short], 2),
        }
    )
    arcs = arcs[~is_barrier[arcs["tail"]]].groupby(["tail", "head"], as_index=False).min()
    shape = (streets.n_nodes, streets.n_nodes)
    graph = csr_array((arcs["length"], (arcs["tail"], arcs["head"])), shape=shape)
    apart = np.flatnonzero(first != second)
    sources, row = np.unique(first[apart], return_inverse=True)
    for some in slices(len(sources), _SEARCHES_AT_ONCE):
        metres = dijkstra(graph, indices=sources[some], limit=_BY_STREETS)
        own = (row >= some.start) & (row < some.stop)
        found[apart[own]] = metres[row[own] - some.start, second[apart[own]]]
    return found
