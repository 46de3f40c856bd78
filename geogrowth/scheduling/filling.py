"""From a wish list of projects to a schedule that leaves no money idle.

This is the serial scheme of project scheduling: each phase goes down the list, and takes every
project that is allowed and still fits. Any schedule in which no allowed project waits for money
that is left comes from some list, so a search can work on lists alone.
"""

from typing import NamedTuple

import numpy as np

from geogrowth.kernels.graph import TIE, Groups, grouped
from geogrowth.kernels.jit import allocating
from geogrowth.network.model import Floats, Ints
from geogrowth.scheduling.terms import Terms


class Programme(NamedTuple):
    """Projects in phases."""

    phase: Ints  #: per project
    sequence: Ints  #: the projects as they were taken, and then the unfunded
    part_phase: Ints
    paid: Floats  #: per part, by the project that builds it


class _Rules(NamedTuple):
    budgets: Floats
    earliest: Ints
    last_affordable: Ints
    tier: Ints  #: from 0, without gaps
    waiting_tier: Ints
    requires: Groups
    parts: Groups
    price: Floats  #: per entry of ``parts``
    n_parts: int


class Filler:
    """Makes programmes on one set of terms."""

    def __init__(self, terms: Terms) -> None:
        self.terms, parts = terms, terms.parts
        self._rules = _Rules(
            terms.budgets * (1 + TIE),
            terms.earliest,
            terms.last_affordable,
            np.unique(terms.tier, return_inverse=True)[1],
            terms.waiting_tier,
            grouped(terms.requires[:, 0], terms.requires[:, 1], terms.projects),
            parts.needed,
            parts.price,
            parts.number,
        )
        self._rank = terms.waiting_tier * (terms.depth.max() + 1) + terms.depth
        #: Per project, the last phase that ``keeps`` accepts.
        self.due = terms.latest

    def from_list(self, wishes: Ints) -> Programme:
        return Programme(*_fill(self._rules, wishes))

    def from_phases(self, phase: Ints, merit: Floats) -> Programme:
        """Each project in the phase wished for, or near it. Where money is short, merit decides."""
        return self.from_list(np.lexsort((-merit, self._rank, self.terms.latest > phase, phase)))

    def keeps(self, programme: Programme) -> bool:
        """Whether deadlines and district shares are kept. The other terms always are."""
        terms = self.terms
        if (programme.phase > self.due).any():
            return False
        return not terms.district_share or bool(
            (terms.districts @ programme.paid >= terms.floors * (1 - TIE)).all()
        )


@allocating
def _fill(rules: _Rules, wishes: Ints) -> tuple[Ints, Ints, Ints, Floats]:
    """The fields of a ``Programme``."""
    count, phases, parts = len(wishes), len(rules.budgets), rules.parts
    phase, sequence, taken = np.full(count, phases), np.empty(count, np.int64), 0
    part_phase, paid = np.full(rules.n_parts, phases), np.zeros(rules.n_parts)
    # Per tier, the projects that worse tiers must wait for. One more stands behind the last.
    ahead = np.empty(count + 1, np.int64)
    for now in range(phases):
        ahead[:count], ahead[count] = 0, 1
        for project in range(count):
            if phase[project] > now and rules.earliest[project] <= now:
                ahead[rules.tier[project]] += now <= rules.last_affordable[project]
        left, before, turn = rules.budgets[now], -1, 0
        while taken > before:
            before = taken
            for project in wishes:
                if phase[project] <= now or rules.earliest[project] > now:
                    continue
                while ahead[turn] == 0:
                    turn += 1
                allowed, cost = rules.waiting_tier[project] <= turn, 0.0
                for at in range(rules.requires.start[project], rules.requires.start[project + 1]):
                    allowed &= phase[rules.requires.items[at]] <= now
                for at in range(parts.start[project], parts.start[project + 1]):
                    cost += rules.price[at] if part_phase[parts.items[at]] > now else 0.0
                if not allowed or cost > left:
                    continue
                for at in range(parts.start[project], parts.start[project + 1]):
                    if part_phase[parts.items[at]] > now:
                        part_phase[parts.items[at]], paid[parts.items[at]] = now, rules.price[at]
                ahead[rules.tier[project]] -= now <= rules.last_affordable[project]
                phase[project], sequence[taken] = now, project
                left, taken = left - cost, taken + 1
    for project in wishes:
        if phase[project] == phases:
            sequence[taken] = project
            taken += 1
    return phase, sequence, part_phase, paid
