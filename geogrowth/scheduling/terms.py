"""The terms that a schedule must keep: budgets, dates, requirements, tiers and district shares.

Here phases count from 0, and a project in the phase after the last is unfunded.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from geogrowth.kernels.graph import TIE, Groups, grouped
from geogrowth.metrics.problem import Problem
from geogrowth.network.model import Floats, Ints

#: The deadline of a project that has none.
NEVER = 1 << 30


class Parts(NamedTuple):
    """What is built in one go: a project's own links together, or a link that projects share."""

    of_link: Ints  #: -1 if it is built
    links: Groups  #: per part
    needed: Groups  #: per project, its parts
    price: Floats  #: per entry of ``needed``, what the project pays if it builds that part

    @property
    def number(self) -> int:
        return len(self.links.start) - 1

    @property
    def project(self) -> Ints:
        """Per entry of ``needed``, its project."""
        return np.arange(len(self.needed.start) - 1).repeat(np.diff(self.needed.start))


def parts_of(problem: Problem) -> Parts:
    links = np.flatnonzero(~problem.built)
    key = np.where(problem.is_shared[links], problem.n_items + links, problem.item_of[links])
    of_link = np.full(len(problem.built), -1)
    distinct, of_link[links] = np.unique(key, return_inverse=True)
    claims, count = problem.item_claims.items, len(distinct)
    pairs = problem.claim_item[claims] * count + of_link[problem.claim_link[claims]]
    pairs, entry = np.unique(pairs, return_inverse=True)
    price = np.bincount(entry, problem.claim_cost[claims]).astype(float)
    needed = grouped(pairs // count, pairs % count, problem.n_items)
    return Parts(of_link, grouped(of_link[links], links, count), needed, price)


@dataclass(frozen=True, eq=False)
class Terms:
    """Each rule as the user gave it, and what follows from them together."""

    parts: Parts
    budgets: Floats  #: per phase
    not_before: Ints  #: per project
    deadline: Ints  #: per project; ``NEVER`` for none, and below 0 if it is before the first phase
    requires: Ints  #: rows of a project, and one that it needs
    tier: Ints  #: per project
    #: Per district and part, the share of the part's cost that lies there.
    districts: Floats
    district_share: float = 0.0
    #: "listed" budgets are all there is. An "open" one is repeated until all is built, and "equal"
    #: ones are raised until it is.
    funding: Literal["listed", "open", "equal"] = "listed"

    @property
    def phases(self) -> int:
        return len(self.budgets)

    @property
    def projects(self) -> int:
        return len(self.tier)

    @cached_property
    def cost(self) -> Floats:
        """Per project, if it builds all that it needs."""
        return np.bincount(self.parts.project, self.parts.price, self.projects).astype(float)

    def part_price(self, pick: np.ufunc) -> Floats:
        """Per part, the ``np.minimum`` or ``np.maximum`` of what its projects would pay."""
        price = np.zeros(self.parts.number)
        price[self.parts.needed.items] = self.parts.price
        pick.at(price, self.parts.needed.items, self.parts.price)
        return price

    def _passed_on(self, values: Ints, pick: np.ufunc, to_needed: bool, step: int = 0) -> Ints:
        """Values per project, carried along the requirements until none changes."""
        source, target = self.requires.T if to_needed else self.requires.T[::-1]
        values, before = values.copy(), None
        while before is None or (values != before).any():
            before = values.copy()
            pick.at(values, target, values[source] + step)
        return values

    @cached_property
    def earliest(self) -> Ints:
        """Per project, the first phase that it, and all that it requires, may be built in."""
        return self._passed_on(self.not_before, np.maximum, to_needed=False)

    @cached_property
    def latest(self) -> Ints:
        """Per project, the last phase that it, and all that require it, allow."""
        due = np.where(self.deadline < self.phases, self.deadline, self.phases)
        return self._passed_on(due, np.minimum, to_needed=True)

    @cached_property
    def depth(self) -> Ints:
        """Per project, the length of the longest chain of projects that it requires."""
        return self._passed_on(np.zeros(self.projects, np.int64), np.maximum, False, step=1)

    @cached_property
    def last_affordable(self) -> Ints:
        """Per project, the last phase that could pay for it, and for all it requires; or -1."""
        fits = self.cost[:, None] <= self.budgets * (1 + TIE)
        fits &= self.earliest[:, None] <= np.arange(self.phases)
        last = (fits * np.arange(1, self.phases + 1)).max(axis=1) - 1
        return np.where(self._passed_on(last, np.minimum, to_needed=False) < 0, -1, last)

    @cached_property
    def waiting_tier(self) -> Ints:
        """Per project, the tier whose turn it waits for. What is due, or required, goes sooner."""
        tier = np.unique(self.tier, return_inverse=True)[1]
        return np.where(self.latest < self.phases, 0, self._passed_on(tier, np.minimum, True))

    @cached_property
    def floors(self) -> Floats:
        """Per district, the least that is to be spent there."""
        price = self.part_price(np.minimum)
        affordable = np.unique(
            self.parts.needed.items[self.last_affordable[self.parts.project] >= 0]
        )
        programme = min(self.budgets.sum(), price[affordable].sum())
        floors = self.district_share * programme * (self.districts @ price) / (price.sum() or 1)
        return floors if self.funding == "listed" else 0 * floors  # all is funded in any case
