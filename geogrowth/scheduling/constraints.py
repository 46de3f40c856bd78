"""What a schedule must keep: budgets, dates, requirements, tiers and district shares.

Here phases count from 0, and a project in the phase after the last is unfunded.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from geogrowth.kernels.graph import TIE, Groups
from geogrowth.metrics.fragments import neighbours, parts_in_scraps
from geogrowth.metrics.parts import Parts
from geogrowth.metrics.problem import Problem
from geogrowth.network.model import Floats, Ints, Mask

#: The deadline of a project that has none.
NEVER = 1 << 30
#: A budget for each phase, with no end given, is followed for no more phases than this.
MOST_PHASES = 200


def touching(problem: Problem) -> Groups:
    """Per project, those that share a node with it, itself included."""
    links = problem.items.items
    graph = problem.graph
    owner = np.arange(problem.n_items).repeat(np.diff(problem.items.start))
    return neighbours(np.tile(owner, 2), np.r_[graph.u[links], graph.v[links]], problem.n_items)


@dataclass(frozen=True, eq=False)
class Constraints:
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
    #: The least length, in metres, of a piece of network that holds a new link.
    min_piece: float = 0.0
    #: Per project, how many years into its earliest phase its dates let it begin.
    years_late: Ints | int = 0
    #: What a phase leaves is added to the next.
    carry_over: bool = False
    #: Per district, the most that it can be owed. It may have had the rest in past phases.
    most_owed: Floats | float = np.inf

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

    def payments(self, sequence: Ints) -> Floats:
        """Per project, what it pays if all are built in this sequence."""
        parts = self.parts
        entries = np.argsort(np.argsort(sequence)[parts.project], kind="stable")
        first = entries[np.unique(parts.needed.items[entries], return_index=True)[1]]
        return np.bincount(parts.project[first], parts.price[first], self.projects).astype(float)

    def passed_on(self, values: Ints, pick: np.ufunc, to_needed: bool, step: int = 0) -> Ints:
        """Values per project, carried along the requirements until none changes."""
        source, target = self.requires.T if to_needed else self.requires.T[::-1]
        values = values.copy()
        before = None
        while before is None or (values != before).any():
            before = values.copy()
            pick.at(values, target, values[source] + step)
        return values

    @cached_property
    def earliest(self) -> Ints:
        """Per project, the first phase that it, and all that it requires, may be built in."""
        return self.passed_on(self.not_before, np.maximum, to_needed=False)

    @cached_property
    def latest(self) -> Ints:
        """Per project, the last phase that it, and all that require it, allow."""
        due = np.where(self.deadline < self.phases, self.deadline, self.phases)
        return self.passed_on(due, np.minimum, to_needed=True)

    @cached_property
    def depth(self) -> Ints:
        """Per project, the length of the longest chain of projects that it requires."""
        return self.passed_on(np.zeros(self.projects, np.int64), np.maximum, False, step=1)

    @property
    def is_due(self) -> Mask:
        """Per project, whether a deadline forces it into the funded phases."""
        return self.latest < self.phases

    @property
    def dates_agree(self) -> bool:
        """Whether every deadline could be kept if there were money enough."""
        return not (self.earliest > self.latest)[self.is_due].any()

    def up_to_last_deadline(self) -> "Constraints":
        """The constraints without the phases that have no bearing on whether they can be kept."""
        if self.floors.any():
            return self
        phases = int(self.latest[self.is_due].max(initial=0)) + 1
        return replace(self, budgets=self.budgets[:phases], district_share=0.0)

    @property
    def most_money(self) -> Floats:
        """Per phase, the most that it could spend."""
        return np.cumsum(self.budgets) if self.carry_over else self.budgets

    @cached_property
    def largest_budget(self) -> Floats:
        """Per project, the most money in any phase that it may be built in; or -1."""
        from_here_on = np.maximum.accumulate(self.most_money[::-1])[::-1]
        return np.append(from_here_on, -1)[self.earliest.clip(max=self.phases)]

    def _fit(self, cost: Floats) -> Mask:
        """Per project, whether some phase could pay this for it, and for each that it requires."""
        fits = cost <= self.largest_budget * (1 + TIE)
        return self.passed_on(fits.astype(np.int64), np.minimum, to_needed=False) > 0

    @cached_property
    def is_affordable(self) -> Mask:
        """Per project, whether some phase could pay for all of it."""
        return self._fit(self.cost)

    @cached_property
    def may_be_built(self) -> Mask:
        """Per project, whether some phase could pay for what it shares with no other."""
        parts = self.parts
        unshared = np.bincount(parts.needed.items)[parts.needed.items] == 1
        own = np.bincount(parts.project, parts.price * unshared, self.projects)
        return self._fit(own.astype(float))

    def in_scraps(self, built: Mask) -> Mask:
        """Per project, whether it is one of those ``built``, and any of it then lies in a scrap."""
        parts = self.parts
        standing = np.bincount(parts.needed.items, built[parts.project], parts.number) > 0
        short = parts_in_scraps(parts.fragments, standing, self.min_piece)
        return built & (np.bincount(parts.project, short[parts.needed.items], self.projects) > 0)

    @cached_property
    def lone(self) -> Mask:
        """Per project, whether it could only stand as a scrap, whatever sound ones were built."""
        lone = np.zeros(self.projects, bool)
        while self.min_piece and (more := self.in_scraps(self.may_be_built & ~lone)).any():
            lone |= more
        return lone

    @cached_property
    def leads_somewhere(self) -> Mask:
        """Per project, whether it could be part of a long piece, or one that could requires it."""
        sound = (self.may_be_built & ~self.lone).astype(np.int64)
        return self.passed_on(sound, np.maximum, to_needed=True) > 0

    @cached_property
    def waiting_tier(self) -> Ints:
        """Per project, the tier whose turn it waits for. What is required goes sooner."""
        tier = np.unique(self.tier, return_inverse=True)[1]
        return self.passed_on(tier, np.minimum, to_needed=True)

    def in_districts(self, projects: Mask) -> Floats:
        """Per district, the least that these projects together cost there."""
        parts = self.parts
        is_needed = np.bincount(parts.needed.items, projects[parts.project], parts.number) > 0
        return self.districts @ (self.part_price(np.minimum) * is_needed)

    @cached_property
    def floors(self) -> Floats:
        """Per district, the least that is to be spent there."""
        price = self.part_price(np.minimum)
        affordable = np.unique(self.parts.needed.items[self.is_affordable[self.parts.project]])
        programme = min(self.budgets.sum(), price[affordable].sum())
        floors = self.district_share * programme * (self.districts @ price) / (price.sum() or 1)
        floors = np.minimum(floors, self.most_owed)
        return floors if self.funding == "listed" else 0 * floors  # all is funded in any case
