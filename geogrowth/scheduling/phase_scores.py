"""What a programme is worth, kept current as projects move between phases.

    objective = Σ over phases of weight × (B × coverage gained + (1 − B) × directness)

With streets, bikeability takes the place of directness.
"""

import numpy as np
from numpy.typing import NDArray

from geogrowth.kernels.jit import kernel
from geogrowth.metrics.hub_estimates import BikeabilityEstimate, DirectnessEstimate, HubEstimate
from geogrowth.metrics.problem import Problem
from geogrowth.metrics.sampled_coverage import Cells
from geogrowth.network.model import Floats, Ints
from geogrowth.scheduling.schedule_tuning import TUNING
from geogrowth.scheduling.terms import Parts


def phase_weights(phases: int, discount: float | None) -> Floats:
    """Weights that add up to 1. The first phase's is ``discount`` times the last's."""
    weights = (discount or 1.0) ** -np.linspace(0, 1, phases)
    return weights / weights.sum()


def new_estimate(problem: Problem, phases: int) -> HubEstimate:
    """The second score at the start, small enough to be kept for each phase."""
    size = TUNING.matrix_size / phases
    if (routes := problem.routes) is not None:
        return problem.cached(("hubs", size), lambda: BikeabilityEstimate(routes, size)).copy()
    return DirectnessEstimate(problem.graph, problem.built, problem.trip_matrix, size)


class PhaseScores:
    """The estimated scores at the end of each phase. The last move can be undone."""

    def __init__(
        self, parts: Parts, cells: Cells, start: HubEstimate | None, balance: float, weights: Floats
    ) -> None:
        """Nothing is funded at first. Without a ``start``, only coverage counts."""
        phases = len(weights)
        self._parts, self._cells, self._balance, self._weights = parts, cells, balance, weights
        self.part_phase = self._before = np.full(parts.number, phases)
        self._covering = np.zeros((phases, len(cells.weight)), np.int32)
        self._gained = np.zeros(phases)
        self._estimates = [] if start is None else [start.copy() for _ in weights]
        self._second = np.full(phases, 0.0 if start is None else start.value)
        self._changed: list[tuple[int, float]] = []

    @property
    def objective(self) -> float:
        mixed = self._balance * self._gained + (1 - self._balance) * self._second
        return float(self._weights @ mixed)

    def move_to(self, part_phase: Ints) -> None:
        old, self._before, self.part_phase = self.part_phase, self.part_phase, part_phase
        self._cover(old, part_phase)
        self._changed.clear()
        moved = np.flatnonzero(old != part_phase)
        if not (self._estimates and len(moved)):
            return
        start, links = self._parts.links.only(moved)
        was, will = (phase[moved].repeat(np.diff(start)) for phase in (old, part_phase))
        for now in range(min(was.min(), will.min()), max(was.max(), will.max())):
            removed, added = links[(was <= now) & (will > now)], links[(was > now) & (will <= now)]
            if len(removed) or len(added):
                self._changed.append((now, self._second[now]))
                self._estimates[now].change(removed, added)
                self._second[now] = self._estimates[now].value

    def undo(self) -> None:
        self._cover(self.part_phase, self._before)
        self.part_phase = self._before
        for now, value in self._changed:
            self._second[now] = value
            self._estimates[now].undo()

    def _cover(self, old: Ints, new: Ints) -> None:
        if self._balance > 0:
            _shift(self._cells, old, new, self._covering, self._gained)


@kernel
def _shift(cells: Cells, old: Ints, new: Ints, covering: NDArray[np.int32], gained: Floats) -> None:
    """Move parts between phases.

    Changes ``covering`` (per phase and cell, the parts that cover it) and ``gained`` (per phase).
    """
    for part in range(len(old)):
        step = 1 if new[part] < old[part] else -1
        for phase in range(min(old[part], new[part]), max(old[part], new[part])):
            count, change = covering[phase], 0.0
            for cell in cells.items[cells.start[part] : cells.start[part + 1]]:
                if count[cell] == (step < 0):
                    change += cells.weight[cell]
                count[cell] += step
            gained[phase] += step * change
