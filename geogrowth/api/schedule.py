"""The verb ``schedule``: a programme of whole projects, by year."""

from dataclasses import replace
from typing import Any, Unpack

from geogrowth._errors import Notes
from geogrowth._validation import number, refuse_together, require_with, whole_number
from geogrowth.api.options import ScheduleOptions, verb
from geogrowth.api.problem_setup import set_up
from geogrowth.api.schedule_result import schedule_of
from geogrowth.api.schedule_setup import (
    Constraints,
    read_dates,
    schedule_phasing,
    terms_of,
    with_projects,
)
from geogrowth.export.names import district_names
from geogrowth.readers.districts import read_districts
from geogrowth.results.phases import phase_days
from geogrowth.results.scheduled import Schedule
from geogrowth.scheduling.scheduler import MOST_PHASES, Scheduler


@verb(ScheduleOptions)
def schedule(
    edges: Any,
    *,
    balance: float = 0.5,
    project_length: float | None = None,
    not_before: str | None = None,
    deadline: str | None = None,
    requires: str | None = None,
    districts: Any = None,
    district_share: float | None = None,
    moves: int | None = None,
    seconds: float | None = None,
    **options: Unpack[ScheduleOptions],
) -> Schedule:
    """Put whole projects into phases, within budgets and dates. Ctrl-C keeps the best so far.

    It maximises the mean, over the ends of the funded phases, of ``balance`` times the share gained
    of the missing coverage plus ``1 - balance`` times directness or, with streets, bikeability.
    Links without a ``project`` are formed into corridors. A project takes the strictest rule among
    its rows. ``phases`` with a single ``budget`` gives that many phases of that budget.

    Parameters
    ----------
    edges
        Lines, as for ``grow``.
    balance
        From 0 (directness, or bikeability, only) to 1 (coverage only).
    project_length
        About how many metres long a corridor is. Default: from the plan's spacing.
    not_before
        A column with the first year, or phase, in which a row may be built.
    deadline
        A column with the last. Both together fix the year.
    requires
        A column that names the projects to be built in the same phase or an earlier one.
    districts
        Polygons, or a column. Gives what each district gets in each phase.
    district_share
        Each district gets at least this much of its share of the money, which is its share of the
        cost of all that remains to build.
    moves
        The effort, in tried moves. One seed then gives one schedule.
    seconds
        The effort in time instead.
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
    settings = checked_search(balance, project_length, moves, seconds)
    require_with("district_share", district_share, "districts", districts)
    if district_share is not None:
        district_share = number("district_share", district_share, most=1)
    given = Constraints(not_before, deadline, requires, districts, district_share)
    shared: Any = {**options, "allow_disconnected": False}
    early = Notes()
    phasing = schedule_phasing(options, early)
    scenario = set_up(edges, shared, [], apart=given[:-1], own_phasing=phasing)
    scenario.notes.extend(early)
    scenario = replace(scenario, options={name: scenario.options[name] for name in options})
    limits, areas = read_dates(scenario, given), None
    if districts is not None:
        areas = read_districts(
            districts, scenario.plan, scenario.values, district_names, scenario.notes
        )
    projects = with_projects(scenario, settings["project_length"], [each.texts for each in limits])
    days = phase_days(phasing, MOST_PHASES)
    terms, words = terms_of(projects, given, limits, areas, days)
    problem, seed = projects.scenario.problem, scenario.options["seed"]
    scheduler = Scheduler(problem, terms, words, settings["balance"], seed, scenario.progress)
    scheduler.improve(settings["moves"], settings["seconds"])
    if scheduler.interrupted:
        scenario.notes.add("Interrupted: the result is the best schedule found so far.")
    scored = scheduler.result()
    figures = {
        "coverage_bound": scheduler.coverage_bound(scored),
        "interrupted": scheduler.interrupted,
    }
    return schedule_of(
        "schedule", projects, scored, words, days, areas, settings | given._asdict(), figures
    )


def checked_search(
    balance: float, project_length: float | None, moves: int | None, seconds: float | None
) -> dict[str, Any]:
    """The settings of the search, by their keywords."""
    refuse_together(moves=moves, seconds=seconds)
    sizes = {"project_length": project_length, "seconds": seconds}
    return {
        "balance": number("balance", balance, most=1),
        "moves": None if moves is None else whole_number("moves", moves),
    } | {
        name: size if size is None else number(name, size, strict=True)
        for name, size in sizes.items()
    }
