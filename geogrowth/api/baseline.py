"""The office's own programme, and what a schedule gains over it."""

from typing import Any

import numpy as np
import pandas as pd

from geogrowth._errors import InputError
from geogrowth.kernels.graph import TIE
from geogrowth.metrics.curves import measure
from geogrowth.metrics.problem import Problem
from geogrowth.network.model import Days, Floats, Ints
from geogrowth.results.phases import DEFAULT_PHASES, Phasing, phase_days
from geogrowth.results.scenario import Scenario
from geogrowth.results.tables import states_after
from geogrowth.scheduling.scheduler import Scored, objective_of, phase_ends

#: A baseline with more distinct values than this is grouped: by year, or into equal phases.
_MOST_OWN_PHASES = 20


class Baseline:
    """The order in a scenario's column, scored exactly, with its funded steps in phases."""

    def __init__(self, scenario: Scenario) -> None:
        given = scenario.given
        if given is None or len(given.labels) <= given.last_unplaced:
            raise InputError(
                "--baseline dates nothing that is still to build. Check it, and --built."
            )
        self._given, self._problem = given, scenario.problem
        self.curves = measure(scenario.problem, given.order, scenario.progress)
        steps = len(given.labels) - given.last_unplaced
        #: Per funded step from 0, the links that then stand, and what has been spent.
        self._standing = np.searchsorted(given.order.step, np.arange(steps + 1), side="right")
        self.spent = np.append(0, self.curves.spent)[self._standing]
        self._days = None if given.days is None else given.days[:steps]
        phasing = scenario.phasing
        count = phasing.count if phasing.budget is None else None
        if count is None and steps <= _MOST_OWN_PHASES:
            self._phase = np.arange(steps)
        elif count is None and self._days is not None:
            self._phase = pd.factorize(
                np.maximum.accumulate(self._days[:, 1].astype("datetime64[Y]"))
            )[0]
        else:
            self._phase = Phasing(count or DEFAULT_PHASES).of_steps(np.diff(self.spent)) - 1
        #: Per phase, its last step.
        self._ends = np.cumsum(np.bincount(self._phase))

    @property
    def budgets(self) -> tuple[float, ...]:
        """What it spends in each phase."""
        return tuple(np.diff(self.spent[np.r_[0, self._ends]]).tolist())

    @property
    def days(self) -> Days | None:
        """Each phase's first and last day, if its values are years or dates."""
        if self._days is None:
            return None
        first = np.r_[0, self._ends[:-1]]
        return np.c_[
            np.minimum.reduceat(self._days[:, 0], first),
            np.maximum.reduceat(self._days[:, 1], first),
        ]

    def table(self) -> pd.DataFrame:
        """The layer ``baseline``: the state at the start and after each funded step."""
        table = {"step": np.arange(len(self.spent)), "phase": np.r_[0, self._phase + 1]}
        table["order"] = np.array(["", *self._given.labels[: len(self._phase)]], object)
        return pd.DataFrame(table | states_after(self._problem, self.curves, self._standing))

    def objective(self, budgets: Floats, balance: float) -> float:
        """As for a schedule with these budgets. Within a step, its gain goes with its spending."""
        ends = phase_ends(self.curves, np.arange(len(self._given.labels)), len(self._phase))
        money = np.append(0, np.cumsum(budgets))
        at = {name: np.interp(money, self.spent, values) for name, values in ends.items()}
        return objective_of(at, balance, self._problem.discount)

    def of_projects(self, problem: Problem, scored: Scored) -> dict[str, Any]:
        """Per project by rank: its date in the baseline, and how many phases earlier ours is.

        Its date is that by which the baseline has built half of it.
        """
        order, labels, last = self._given.order, self._given.labels, len(self._phase)
        link_step, steps = order.step[np.argsort(order.links)], []
        for project in scored.ranking:
            links = problem.items.of(project)
            links = links[np.argsort(link_step[links])]
            along = np.cumsum(problem.network.length[links])
            steps.append(link_step[links[np.searchsorted(along, along[-1] / 2)]])
        step, funded = np.array(steps), np.array(steps) <= last
        # The phase of ours in which as much has been spent.
        middle = ((self.spent[1:] + self.spent[:-1]) / 2)[step.clip(max=last) - 1]
        theirs = np.where(
            funded, np.searchsorted(np.cumsum(scored.terms.budgets), middle), scored.terms.phases
        )
        names = [labels[at - 1] if at <= last else "Unfunded" for at in steps]
        return {
            "baseline": names,
            "phases_earlier": theirs - scored.programme.phase[scored.ranking],
        }

    def gain(self, scored: Scored, days: Days | None, start: Phasing) -> dict[str, Any]:
        """The summary's ``baseline``. ``days`` date our phases."""
        money = scored.terms.budgets.sum()
        step = self._step_to_compare(money)
        spending = self.spent[step] if step else money
        their_days = self.days if self._days is not None else phase_days(start, len(self._ends))
        return {
            "spending": float(spending),
            "schedule": self._our_state(scored, spending),
            "baseline": self._their_state(step, spending),
            "year": _year(their_days, self._phase[step - 1]) if step else None,
        } | self._to_match(scored, days, their_days)

    def _our_state(self, scored: Scored, spending: float) -> dict[str, float]:
        """The schedule's state after the last whole project that this much pays for."""
        standing, spent = _funded_steps(scored)
        last = np.searchsorted(spent, spending * (1 + TIE), side="right") - 1
        states = states_after(self._problem, scored.curves, standing)
        state = {name: float(values[last]) for name, values in states.items()}
        if (routes := self._problem.routes) is not None:
            built = np.argsort(scored.curves.order.links) < standing[last]
            state["low_stress_share"] = float(routes.low_stress_share([built])[0])
        return state

    def _their_state(self, step: int, spending: float) -> dict[str, float]:
        """The baseline's state at the end of a step or, for 0, wherever this much takes it."""
        step = step or max(int(np.searchsorted(self.spent, spending)), 1)
        around = slice(step - 1, step + 1)
        states = states_after(self._problem, self.curves, self._standing[around])
        if (routes := self._problem.routes) is not None:
            position = np.argsort(self.curves.order.links)
            built = [position < count for count in self._standing[around]]
            states["low_stress_share"] = routes.low_stress_share(built)
        return {
            name: float(np.interp(spending, self.spent[around], values))
            for name, values in states.items()
        }

    def _to_match(
        self, scored: Scored, days: Days | None, their_days: Days | None
    ) -> dict[str, Any]:
        """When, and for how much, each of the two first has the baseline's final coverage."""
        problem, (standing, spent) = self._problem, _funded_steps(scored)
        key = "coverage_m2" if problem.demand is None else "demand_reached"
        ours = states_after(problem, scored.curves, standing)[key]
        theirs = states_after(problem, self.curves, self._standing)[key]
        level = theirs[-1] * (1 - TIE)
        end = max(int(np.argmax(theirs >= level)), 1)
        whole, end_year = float(self.spent[end]), _year(their_days, self._phase[end - 1])
        found = {"end_spending": whole, "end_year": end_year}
        if ours.max() < level:
            return found | dict.fromkeys(
                ("spending_to_match", "money_saved", "years_gained", "phases_gained")
            )
        match = np.argmax(ours >= level)
        phase = int(np.append(0, scored.step_phase)[match])
        year, needed = _year(days, phase), float(spent[match])
        their_phase = int(np.searchsorted(np.cumsum(scored.terms.budgets), whole * (1 - TIE)))
        return found | {
            "spending_to_match": needed,
            "money_saved": whole - needed,
            "years_gained": end_year - year if end_year and year else None,
            "phases_gained": their_phase - phase if their_phase < scored.terms.phases else None,
        }

    def _step_to_compare(self, money: float) -> int:
        """The last end of a phase that we can pay for; 0 if there is none.

        A baseline that builds the whole plan ends as any other order does, so its middle is taken.
        """
        ends = self._ends[self.spent[self._ends] <= money * (1 + TIE)]
        if len(ends) > 1 and self._standing[ends[-1]] == self._problem.network.n_links:
            return int(ends[:-1][np.abs(self.spent[ends[:-1]] - self.spent[-1] / 2).argmin()])
        return int(ends[-1]) if len(ends) else 0


def _funded_steps(scored: Scored) -> tuple[Ints, Floats]:
    """Per funded step of a schedule from 0, the links that then stand, and what has been spent."""
    funded = int((scored.step_phase < scored.terms.phases).sum())
    standing = np.searchsorted(scored.curves.order.step, np.arange(funded + 1), side="right")
    return standing, np.append(0, scored.curves.spent)[standing]


def _year(days: Days | None, phase: int) -> int | None:
    return None if days is None else pd.Timestamp(days[min(phase, len(days) - 1), 1]).year
