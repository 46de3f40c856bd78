"""The verb ``schedule``: a programme of whole projects, by year."""

from concurrent.futures import Executor
from typing import Any, Unpack

from geogrowth._errors import InputError
from geogrowth._validation import number, require_with, whole_number
from geogrowth.api.options import ScheduleOptions, verb
from geogrowth.api.parallel import RepeatedRuns, Workers, run_all
from geogrowth.api.schedule_request import Request
from geogrowth.api.schedule_result import VerbOutputs, schedule_of
from geogrowth.api.search_settings import checked_search, goal_of
from geogrowth.api.street_setup import has_streets
from geogrowth.results.scenario import Scenario
from geogrowth.results.scheduled import Schedule
from geogrowth.scheduling.constraints import MOST_PHASES
from geogrowth.scheduling.contest import Contest
from geogrowth.scheduling.scheduler import Evaluation, Scheduler
from geogrowth.scheduling.variants import (
    COST_SPREAD,
    MAX_VARIANTS,
    SAFE_SHARE,
    Replanning,
    Variant,
    most_phases,
    phase_end_states,
    ranges_of,
    spread_of,
    state_ranges,
)
from geogrowth.strategies.selector import StrategySettings
from geogrowth.wording.option_names import opt
from geogrowth.wording.reasons import what_varies


@verb(ScheduleOptions)
def schedule(
    edges: Any,
    *,
    workers: int | None = None,
    executor: Executor | None = None,
    scheduler: str | None = None,
    **options: Unpack[ScheduleOptions],
) -> Schedule:
    """Put whole projects into phases, within budgets and dates. Ctrl-C keeps the best so far.

    It maximises the mean of the goal over the ends of the funded phases. By default that is
    coverage and directness alike or, with streets, ``calm:2,bikeability:1``.

    Links without a ``project`` are formed into corridors. A project takes the strictest rule among
    its rows. ``phases`` with a single ``budget`` gives that many phases of that budget.

    Parameters
    ----------
    edges
        Lines, as for ``grow``.
    workers, executor, scheduler
        Where the variants are made, as for ``compare``.
    **options

    Returns
    -------
    Schedule
        The projects by rank, with their phases, gains and reasons, and the layers of ``grow``.

    Examples
    --------
    >>> import geogrowth as gg
    >>> programme = gg.schedule(gg.stylized("grid", size=4), budget=[600, 600], buffer=60)
    >>> programme.summary["funded_length_m"]
    1200.0
    """
    where = Workers(workers, executor, scheduler)
    options = _checked(options)
    task, days, areas, baseline = Request(edges, options).possible_setup()
    scenario = task.projects.scenario
    problem = scenario.problem
    goal = goal_of(options, problem)
    if problem.demand is None and goal.balance > 0:
        scenario.notes.add(
            f"There is no {opt.demand}, so coverage counts land, not people: a road into the "
            f"fields counts as much as a street of homes. Give {opt.demand} to plan for people."
        )
    if task.projects.formed.all() and problem.riding is None and not any(scenario.row_streets):
        scenario.notes.add(
            "The lines have no names, so projects are named by where they lie. Give "
            f"{opt.name} if a column has names, or {opt.streets} to take those of the streets."
        )
    search = Scheduler(problem, task.constraints, goal, scenario.options["seed"], scenario.progress)
    search.improve(options["moves"], options["seconds"])
    evaluation = search.result()

    bound = search.bound.most(evaluation.constraints, evaluation.programme)
    more = VerbOutputs({"coverage_bound": bound}, {}, {})
    told_after = MOST_PHASES
    if baseline is not None:
        contest = Contest(baseline, problem, evaluation, days)
        told_after = contest.phases_compared
        more.figures["baseline_objective"] = contest.baseline_objective(goal)
        more.figures["baseline"] = contest.gain()
        more.columns.update(contest.of_projects())
        more.layers["baseline"] = baseline.table()
    interrupted = search.interrupted
    if options["variants"] is not None and not interrupted:
        again = Replanning(task.constraints, goal, options["moves"], options["seconds"])
        try:
            variants = _variants(scenario, again, options["variants"], where)
            _add_variants(variants, scenario, evaluation, told_after, more)
        except KeyboardInterrupt:
            interrupted = True
    if interrupted:
        scenario.notes.add("Interrupted: the result is the best schedule found so far.")
    more.figures["interrupted"] = interrupted
    settled = {"min_piece": task.constraints.min_piece}
    return schedule_of("schedule", task, evaluation, days, areas, settled, more)


def _checked(given: ScheduleOptions) -> ScheduleOptions:
    """The options that only ``schedule`` has, each within its bounds."""
    options = checked_search(given, has_streets(given))
    if given["places"] is not None and not has_streets(given):
        raise InputError(f"{opt.places} needs {opt.streets}, on which people ride to them.")
    require_with("district_share", given["district_share"], "districts", given["districts"])
    require_with("district_name", given["district_name"], "districts", given["districts"])
    if given["carry_over"] and given["baseline"] is None:
        require_with("carry_over", True, "budget", given["budget"])
    if given["district_share"] is not None:
        options["district_share"] = number("district_share", given["district_share"], most=1)
    if given["min_piece"] is not None:
        options["min_piece"] = number("min_piece", given["min_piece"])
    if given["variants"] is not None:
        count = given["variants"]
        options["variants"] = whole_number("variants", count, least=1, most=MAX_VARIANTS)
    return options


def _variants(scenario: Scenario, again: Replanning, count: int, where: Workers) -> list[Variant]:
    first_seed = scenario.options["seed"] + 1
    seeds = range(first_seed, first_seed + count)
    runs = RepeatedRuns("variants", scenario.problem, StrategySettings(again), seeds)
    found: list[Variant] = []
    run_all([runs], where, lambda _, made: found.extend(made), scenario.progress, scenario.notes)
    return found


def _add_variants(
    variants: list[Variant],
    scenario: Scenario,
    evaluation: Evaluation,
    told_after: int,
    more: VerbOutputs,
) -> None:
    """Put what the variants show into ``more``. The gain is told after so many phases."""
    if fixed := sum(not variant.own_costs for variant in variants):
        scenario.notes.add(
            f"In {fixed} of {len(variants)} variants, costs within ±{COST_SPREAD:.0%} made the "
            "deadlines or district shares impossible to keep. Those went by the given costs."
        )
    phases = evaluation.constraints.phases
    columns = spread_of(evaluation.programme.phase, variants, phases)
    more.columns.update({name: values[evaluation.ranking] for name, values in columns.items()})
    ranges = ranges_of(scenario.problem, evaluation.goal)
    own = phase_end_states(scenario.problem, evaluation.programme.phase, phases, scenario.progress)
    more.figures["variants"] = {
        "count": len(variants),
        "varied": what_varies(ranges),
        "ranges": {each.code: dict(each.values) for each in ranges},
        "safe_share": SAFE_SHARE,
        "phases": most_phases(variants, phases),
        "states": state_ranges([own, *(each.states for each in variants)], told_after),
    }
