"""Trips from home to the nearest place of each kind."""

import numpy as np
import pandas as pd
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from geogrowth.network.drawing import NOISE
from geogrowth.network.model import Ints, Mask
from geogrowth.riding.network import Errands, Manner, NodeTrips, Riding

#: Nobody rides to a place whose route is longer than so many metres.
FURTHEST_PLACE = 5000.0


def errands_of(riding: Riding, built: Mask, people: pd.DataFrame, places: pd.Series) -> Errands:
    """``people`` has a row per node and a column per group; ``places`` are kinds, by node.

    The nearest is that by today's shortest route. Those who have none go by the finished plan, and
    walk against one-way streets.
    """
    homes = people.index.to_numpy()
    is_built = np.append(built, False)[riding.link, None]
    today = _backward(riding, (riding.manner != Manner.UNRIDDEN) | is_built)
    finished = _backward(riding, np.isfinite(riding.factor) | (riding.link[:, None] >= 0))
    trips = []
    for kind, nodes in places.index.groupby(places).items():
        place = _nearest(today, np.unique(nodes))[homes]
        place = np.where(place < 0, _nearest(finished, np.unique(nodes))[homes], place)
        trips.append(pd.DataFrame({"kind": kind, "home": homes, "place": place})[place >= 0])
    return Errands(pd.concat(trips, ignore_index=True), people, places)


def _backward(riding: Riding, is_ridden: Mask) -> csr_array:
    """The lengths of the pieces in the directions that are ridden, each turned round."""
    ends = np.c_[riding.u, riding.v]
    arcs = pd.DataFrame(
        {
            "tail": ends[:, ::-1][is_ridden],
            "head": ends[is_ridden],
            "length": np.c_[riding.length, riding.length][is_ridden].clip(NOISE),
        }
    )
    arcs = arcs.groupby(["tail", "head"], as_index=False).min()
    return csr_array((arcs["length"], (arcs["tail"], arcs["head"])), shape=(len(riding.xy),) * 2)


def _nearest(backward: csr_array, places: Ints) -> Ints:
    """Per node, the nearest of the places; below 0 if none is within reach."""
    found = dijkstra(
        backward, indices=places, limit=FURTHEST_PLACE, min_only=True, return_predecessors=True
    )
    return np.asarray(found[2], np.int64)


def trips_with(errands: Errands, given: NodeTrips) -> NodeTrips:
    """Everyone's errands, alone or as a part that is equal to the ``given`` trips."""
    home, place = errands.trips[["home", "place"]].to_numpy().T
    count = errands.everyone.loc[home].to_numpy()
    if len(given[2]):
        count = count * given[2].sum() / count.sum()
    made = count > 0
    return np.r_[given[0], home[made]], np.r_[given[1], place[made]], np.r_[given[2], count[made]]
