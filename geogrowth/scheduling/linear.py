"""What is linear in a schedule, for HiGHS: whether the terms can be kept, and the most coverage.

The variable ``built[project, phase]`` is 1 from the project's phase on. A part that projects share
has such variables too; one that they do not shares its project's.
"""

from contextlib import suppress
from typing import Any

import numpy as np
from scipy.sparse import coo_array, vstack

from geogrowth.kernels.graph import TIE
from geogrowth.metrics.sampled_coverage import Cells
from geogrowth.network.model import Floats, Ints
from geogrowth.scheduling.terms import Terms

#: The longest that HiGHS may take over one question.
SECONDS = 10.0
_SOLVED, _INFEASIBLE = 0, 2
#: HiGHS meets a constraint to about this share. Budgets and floors are made that much tighter if
#: the schedule that it finds does not keep them.
TOLERANCE = 1e-6


class Undecided(Exception):
    """HiGHS ran out of time before it knew whether the terms can be kept."""


class LinearModel:
    """The terms as linear constraints, to which an objective can be added."""

    def __init__(self, terms: Terms, relaxed: bool = False, margin: float = 0.0) -> None:
        """A ``relaxed`` model allows all that the terms do, and a little more; the other, less."""
        self.terms, parts, phases = terms, terms.parts, np.arange(terms.phases)
        self._lower, self._upper = list[Floats](), list[Floats]()
        self._rows: list[tuple[Any, Floats]] = []
        earliest, latest = terms.earliest[:, None], terms.latest[:, None]
        self.built = self.variables(phases >= latest, phases >= earliest)
        project, part = parts.project, parts.needed.items
        shared = np.bincount(part) > 1
        self.stands = np.empty((parts.number, terms.phases), np.int64)
        self.stands[part] = self.built[project]
        self.stands[shared] = self.variables(np.zeros((shared.sum(), terms.phases)), 1)
        self._no_more(self.built[project[shared[part]]], self.stands[part[shared[part]]])
        self.within_sum(
            self.stands[shared],
            (np.cumsum(shared) - 1)[part[shared[part]]],
            self.built[project[shared[part]]],
        )
        self._no_more(self.built[:, :-1], self.built[:, 1:])
        self._no_more(self.built[terms.requires[:, 0]], self.built[terms.requires[:, 1]])
        scale = terms.budgets.max()
        price = terms.part_price(np.minimum if relaxed else np.maximum) / scale
        #: What every phase's budget is raised by, as a share of the largest. It is held at 0.
        self.extra = self.variables(np.zeros(1), 0)
        # Money is not carried over. Where a part's price depends on who pays, the sums must do.
        carried = relaxed and (price != terms.part_price(np.maximum) / scale).any()
        budgets = np.cumsum(terms.budgets) if carried else terms.budgets
        for now in phases:
            columns, weights = np.r_[self.stands[:, now], self.extra], np.r_[price, -1]
            if now and not carried:
                columns, weights = np.r_[columns, self.stands[:, now - 1]], np.r_[weights, -price]
            self._add(
                np.zeros(len(columns)),
                columns,
                weights,
                [budgets[now] / scale * (1 + TIE - margin)],
            )
        #: The share of their floors that the districts get. It is held at 1.
        self.floor_share = self.variables(np.ones(1), 1)
        if terms.district_share:
            worth = terms.part_price(np.maximum if relaxed else np.minimum) / scale
            for shares, floor in zip(terms.districts, terms.floors / scale, strict=True):
                columns = np.r_[self.stands[:, -1], self.floor_share]
                weights = np.r_[-shares * worth, floor * (1 - TIE + margin)]
                self._add(np.zeros(len(columns)), columns, weights, [0])
        self._add_tiers()

    def variables(self, lower: Any, upper: Any) -> Ints:
        """New variables, in the shape of their lower bounds."""
        first = sum(map(len, self._lower))
        self._lower.append(np.ravel(lower).astype(float))
        self._upper.append(np.broadcast_to(upper, np.shape(lower)).ravel().astype(float))
        return first + np.arange(np.size(lower)).reshape(np.shape(lower))

    def _add(self, row: Any, column: Any, weight: Any, most: Any) -> None:
        self._rows.append(((np.ravel(weight), np.ravel(row), np.ravel(column)), np.ravel(most)))

    def _no_more(self, small: Ints, large: Ints) -> None:
        rows = np.arange(small.size)
        self.within_sum(small.reshape(-1, 1), rows, large.reshape(-1, 1))

    def within_sum(self, small: Ints, owner: Ints, large: Ints) -> None:
        """In each column, a row of ``small`` is at most the sum of its rows in ``large``."""
        rows = np.arange(small.size).reshape(small.shape)
        weights = np.r_[np.ones(small.size), -np.ones(large.size)]
        self._add(np.r_[rows, rows[owner]], np.r_[small, large], weights, np.zeros(small.size))

    def _add_tiers(self) -> None:
        """A tier's turn comes in a phase once all that it waits for is built."""
        terms, phases = self.terms, np.arange(self.terms.phases)
        tier = np.unique(terms.tier, return_inverse=True)[1]
        blocking = (terms.earliest[:, None] <= phases) & (phases <= terms.last_affordable[:, None])
        for number in range(1, tier.max() + 1):
            turn = self.variables(np.zeros(terms.phases), 1)
            project, now = np.nonzero(blocking & (tier < number)[:, None])
            self._no_more(turn[now], self.built[project, now])
            waiting = self.built[terms.waiting_tier == number]
            self._no_more(waiting[:, 0], np.full(len(waiting), turn[0]))
            later = waiting[:, 1:].reshape(-1, 1)
            either = np.r_[waiting[:, :-1].ravel(), np.tile(turn[1:], len(waiting))]
            self.within_sum(later, np.tile(np.arange(len(later)), 2), either[:, None])

    def solve(
        self, column: Ints, gain: Floats, whole: bool, free: Ints | None = None
    ) -> tuple[Floats, float] | None:
        """The variables that make most of ``gain`` on some columns, and that; None if none fit.

        Projects are ``whole``, or may be built in part. ``free`` variables may be 0 or more.
        """
        from scipy.optimize import Bounds, LinearConstraint, milp

        lower, upper = np.concatenate(self._lower), np.concatenate(self._upper)
        if (lower > upper).any() or self.terms.latest.min() < 0:
            return None
        if free is not None:
            lower[free], upper[free] = 0, np.inf
        objective, integer = np.zeros(len(lower)), np.zeros(len(lower))
        objective[column.ravel()], integer[self.built] = -gain.ravel(), whole
        blocks = [
            coo_array(
                (weight, (row.astype(np.int32), at.astype(np.int32))), (len(most), len(lower))
            )
            for (weight, row, at), most in self._rows
        ]
        limits = np.concatenate([most for _, most in self._rows])
        found = milp(
            objective,
            integrality=integer,
            bounds=Bounds(lower, upper),
            constraints=LinearConstraint(vstack(blocks, format="csr"), ub=limits),
            options={"time_limit": SECONDS},
        )
        if found.status == _INFEASIBLE:
            return None
        if found.x is None or (found.status != _SOLVED and not whole):
            raise Undecided
        return found.x, -found.fun

    def phases_in(self, solution: Floats) -> Floats:
        """Per project, its phase; in between, where it is built in part."""
        return self.terms.phases - solution[self.built].sum(axis=1)


def any_schedule(terms: Terms, margin: float = 0.0) -> Ints | None:
    """A phase for each project that keeps the terms, though it may leave money idle; or None."""
    model = LinearModel(terms, margin=margin)
    found = model.solve(np.empty(0, np.int64), np.empty(0), whole=True)
    return None if found is None else model.phases_in(found[0]).round().astype(np.int64)


def most_coverage(terms: Terms, cells: Cells, weights: Floats) -> tuple[float, Floats] | None:
    """The most coverage if projects could be built in part, and each one's phase then."""
    model = LinearModel(terms, relaxed=True)
    covered = model.variables(np.zeros((len(cells.weight), terms.phases)), 1)
    model.within_sum(covered, cells.items, model.stands.repeat(np.diff(cells.start), axis=0))
    # HiGHS takes gains under its tolerance for nothing, so they are scaled up.
    scale = covered.size
    with suppress(Undecided):
        if found := model.solve(covered, np.outer(cells.weight, weights) * scale, whole=False):
            return found[1] / scale, model.phases_in(found[0])
    return None
