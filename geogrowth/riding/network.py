"""The network that people ride on: the streets, and the plan's links joined to them."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from enum import IntEnum
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pandas as pd

from geogrowth.network.model import Floats, Ints
from geogrowth.readers.demand import Demand

if TYPE_CHECKING:
    from geogrowth.riding.made_up_trips import Town

#: The factor of an ordinary quiet street, and the highest plain factor that counts as calm.
CALM = 1.1
#: Origin nodes, destination nodes and counts.
NodeTrips = tuple[Ints, Ints, Floats]
NO_TRIPS: NodeTrips = (np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0))


class Manner(IntEnum):
    """How a piece is ridden in one direction, until its link is built."""

    CALM = 0
    STRESSFUL = 1
    UNRIDDEN = 2  #: it is walked, or closed


class Rebuilds(IntEnum):
    """What building a piece's link does to a hard crossing at the piece's end."""

    NOTHING = 0
    WITH_ANOTHER = 1  #: the link ends there, and makes it calm together with another that does
    ALONE = 2  #: the link passes through


class Stops(NamedTuple):
    """Where the plan's links can be entered and left, in order along each."""

    link: Ints
    node: Ints
    along: Floats  #: metres from the link's first vertex
    off: Floats  #: metres from the link to the node


class HardCrossings(NamedTuple):
    """The streets that are above the calm level to cross, each at one junction."""

    node: Ints
    level: Ints
    along: Ints  #: per piece, for its two ends, the street that it is part of; or -1
    rebuilds: Ints  #: per piece, a ``Rebuilds``
    #: Rows of a junction, and a link of the plan that is a crossing to be built there.
    planned: Ints = np.empty((0, 2), np.int64)
    #: The pieces that only those may ride who begin or end at their node ``v``.
    doors: Ints = np.empty(0, np.int64)


class Errands(NamedTuple):
    """Trips from home to the nearest place of each kind."""

    trips: pd.DataFrame  #: the ``kind``, and the nodes ``home`` and ``place``
    people: pd.DataFrame  #: by node, with a column for everyone and then one for each group
    places: pd.Series  #: their kinds, by node

    @property
    def everyone(self) -> pd.Series:
        return self.people.iloc[:, 0]


@dataclass(frozen=True, eq=False)
class Riding:
    """Pieces of street, of the plan's links, and of the connectors between them.

    Pairs are for riding from ``u`` to ``v``, and back. What is built is calm and two-way.
    """

    u: Ints
    v: Ints
    length: Floats
    factor: Floats  #: pairs: how much longer a piece feels until it is built; infinite if closed
    manner: Ints  #: pairs of a ``Manner``
    link: Ints  #: the plan's link that it is part of; -1 for a street
    street: Ints  #: its row in a result's layer of streets; -1 if it has none
    xy: Floats  #: per node
    trips: NodeTrips
    crossings: HardCrossings | None = None
    #: None if the plan's links are themselves streets. They are then the first pieces, in order.
    stops: Stops | None = None
    made_up: bool = False  #: the trips are from a model
    left_out: float = 0.0  #: the share of the user's trips that have no place on it
    #: Other trips from that model, for a search to follow, so that it never sees those reported.
    practice: NodeTrips | None = None
    homes: pd.Series | None = None  #: by node, the people of the demand
    errands: Errands | None = None
    #: What puts people on its nodes, where they are; and the groups among them, by name.
    town: "Town | None" = None
    groups: Mapping[str, Demand] = field(default_factory=dict)

    @property
    def counts_real_trips(self) -> bool:
        """Whether its trips are the user's alone, so that a number of them means something."""
        return not self.made_up and self.errands is None

    def in_practice(self) -> "Riding":
        """As a search sees it."""
        return replace(self, trips=self.practice or self.trips, practice=None)

    def mirrored(self) -> "Riding":
        """With every trip and every direction turned round, which leaves each route as good."""
        origin, destination, count = self.trips
        turned = destination, origin, count
        return replace(self, trips=turned, factor=self.factor[:, ::-1], manner=self.manner[:, ::-1])
