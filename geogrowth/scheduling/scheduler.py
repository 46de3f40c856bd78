"""From a problem and its constraints to the best programme that can be found.

The search moves projects between phases, and follows the scores' quick estimates. Only its best few
programmes are ranked and scored exactly, and every figure in a result comes from that.
"""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from geogrowth._progress import Progress
from geogrowth._seeds import Use, generator
from geogrowth.kernels.jit import interruptible
from geogrowth.kernels.threads import side_by_side, usable_cores
from geogrowth.metrics.curves import Curves, measure, order_of_items
from geogrowth.metrics.goal import Goal
from geogrowth.metrics.problem import Problem
from geogrowth.metrics.scores.calm import CALM
from geogrowth.network.model import Floats, Ints
from geogrowth.optimizer.effort import Effort
from geogrowth.scheduling.calm.peeling import peeled_order
from geogrowth.scheduling.constraints import Constraints
from geogrowth.scheduling.coverage_bound import CoverageBound
from geogrowth.scheduling.filling import Programme
from geogrowth.scheduling.first_programme import first_programme
from geogrowth.scheduling.linear import TOLERANCE
from geogrowth.scheduling.objective import (
    EstimatedObjective,
    objective_of,
    standing_at_phase_ends,
    values_in_goal,
)
from geogrowth.scheduling.programme_search import ProgrammeSearch, usual_moves
from geogrowth.scheduling.project_ranks import ranked, ranked_by_routes
from geogrowth.scheduling.schedule_tuning import TUNING
from geogrowth.strategies.registry import order_items
from geogrowth.strategies.selector import StrategySettings

#: Objectives are compared to this many digits, so that noise decides nothing.
_DIGITS = 10


class Evaluation(NamedTuple):
    """A programme, ranked and scored exactly."""

    constraints: Constraints
    programme: Programme
    forced: Ints  #: per project, the phase from which the rules force it past tiers and scraps
    ranking: Ints  #: the projects
    curves: Curves
    step_phase: Ints  #: per step from 1, its phase
    goal: Goal
    objective: float
    #: Each score as a goal counts it, at the start and at the end of each phase.
    values: dict[str, Floats]


def first_priority_list(problem: Problem, goal: Goal, seed: int, progress: Progress) -> Ints:
    """The projects as ``grow`` would order them, or by calm routes. The search starts there."""
    settings = StrategySettings("balanced", balance=goal.balance)
    order = order_items(problem.in_practice, settings, seed, progress).items
    return peeled_order(problem.in_practice, order, progress) if goal.weights.get(CALM) else order


class Scheduler:
    """Finds a start on constraints that can be kept. ``improve`` then searches from there."""

    def __init__(
        self,
        problem: Problem,
        constraints: Constraints,
        goal: Goal,
        seed: int,
        progress: Progress,
        priority_list: Ints | None = None,
    ) -> None:
        """``priority_list`` is an order of the projects to start from."""
        if priority_list is None:
            priority_list = first_priority_list(problem, goal, seed, progress)
        self._problem = problem
        self._goal = goal
        self._progress = progress
        self._priority_list = priority_list
        self._filler, start = first_programme(constraints, priority_list)
        #: With their final budgets.
        self.constraints = constraints = self._filler.constraints
        self.bound = CoverageBound(problem, progress)
        self._objective = EstimatedObjective(
            problem.in_practice, goal, constraints.parts, constraints.phases, progress
        )
        self._seed = seed
        self._searches = [self._new_search(self._objective, 0)]
        self._searches[0].offer(start)
        if constraints.carry_over:  # a start that saves up for each project in its turn
            spent = np.cumsum(constraints.payments(priority_list)[priority_list])
            self.offer(np.searchsorted(constraints.most_money, spent)[np.argsort(priority_list)])
        self.interrupted = False

    def _new_search(self, objective: EstimatedObjective, number: int) -> ProgrammeSearch:
        rng = generator(self._seed, Use.SCHEDULE, number)
        return ProgrammeSearch(self._problem, self._filler, objective, rng)

    def offer(self, phase: Floats | Ints) -> None:
        """Also consider starting from about these phases."""
        tie_break = np.argsort(self._priority_list) / len(phase) * TOLERANCE
        nearest = np.minimum(phase.round(), self._filler.due)
        programme = self._filler.from_phases(nearest, -tie_break - phase)
        if self._filler.keeps(programme):
            self._searches[0].offer(programme)

    def improve(
        self,
        moves: int | None,
        seconds: float | None,
        share: float = 1.0,
        searches: int = TUNING.searches,
    ) -> None:
        """Each search gets a share of so many moves or seconds, or else of the usual moves."""
        is_usual = moves is None and seconds is None
        moves = usual_moves(self.constraints, self._objective) if moves is None else moves
        moves = round(moves * share)
        seconds = seconds and seconds * share * min(usable_cores() / searches, 1)

        def anneal(search: ProgrammeSearch, progress: Progress) -> None:
            search.anneal(Effort(self.constraints.projects, moves, seconds, progress), is_usual)

        try:
            with interruptible():
                self._offer_the_bound()
                for number in range(len(self._searches), searches):
                    search = self._new_search(self._objective.twin(), number)
                    search.offer(self.best_estimated)
                    self._searches.append(search)
                side_by_side(self._progress, *(partial(anneal, each) for each in self._searches))
        except KeyboardInterrupt:
            self.interrupted = True

    def _offer_the_bound(self) -> None:
        """Where the goal is nearly the bound's own, the bound's phases are a good start."""
        if self._goal.balance < TUNING.linear_start:
            return
        if (phases := self.bound.best_phases(self.constraints)) is not None:
            self.offer(phases)

    @property
    def best_estimated(self) -> Programme:
        return self._finalists[0]

    @property
    def _finalists(self) -> list[Programme]:
        """The best few of all the searches, by their estimates."""
        found = [each for search in self._searches for each in search.finalists]
        found.sort(key=lambda each: -each[0])
        distinct = {programme.phase.tobytes(): programme for _, programme in found}
        return list(distinct.values())[: TUNING.finalists]

    def result(self) -> Evaluation:
        """The best programme. On a small plan, exact scores choose among the best few."""
        best, *others = finalists = self._finalists
        if others and self._problem.network.n_links <= TUNING.small_plan:
            best = max(finalists, key=self._exact_objective)
        constraints, best = self._in_phases_used(best)
        if self._goal.weights.get(CALM):
            ranking = ranked_by_routes(self._problem.in_practice, constraints, best, self._progress)
        else:
            objective = self._objective.in_one_phase()
            ranking = ranked(self._problem, constraints, best, objective, self._progress)
        return self._evaluated(constraints, best, ranking)

    def _exact_objective(self, programme: Programme) -> float:
        """The order within a phase does not bear on it, so the projects need not be ranked."""
        by_phase = np.argsort(programme.phase, kind="stable")
        return round(self._evaluated(*self._in_phases_used(programme), by_phase).objective, _DIGITS)

    def _in_phases_used(self, programme: Programme) -> tuple[Constraints, Programme]:
        """Without the last phases, where there are as many as are needed and those are empty."""
        constraints = self.constraints
        if constraints.funding != "open":
            return constraints, programme
        used = int(programme.phase[programme.phase < constraints.phases].max(initial=0)) + 1
        return replace(constraints, budgets=constraints.budgets[:used]), programme.within(used)

    def _evaluated(
        self, constraints: Constraints, programme: Programme, ranking: Ints
    ) -> Evaluation:
        forced = self._filler.forced
        return evaluated(
            self._problem, constraints, programme, forced, ranking, self._goal, self._progress
        )


def evaluated(
    problem: Problem,
    constraints: Constraints,
    programme: Programme,
    forced: Ints,
    ranking: Ints,
    goal: Goal,
    progress: Progress,
) -> Evaluation:
    curves = measure(problem, order_of_items(problem, ranking), progress)
    order = curves.order
    last_links = order.ends[order.step[order.ends] > 0]
    step_phase = programme.phase[problem.claim_item[order.claims[last_links]]]
    standing = standing_at_phase_ends(curves, step_phase, constraints.phases)
    values = values_in_goal(problem, curves, standing)
    objective = objective_of(values, goal, problem.discount)
    return Evaluation(
        constraints, programme, forced, ranking, curves, step_phase, goal, objective, values
    )
