"""Every option that the verbs share: its type, default and help, in one place.

The verbs' signatures, their docstrings and the command line's flags are all made from this.
"""

import functools
import inspect
import textwrap
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Annotated, Any, TypedDict, TypeVar, cast, get_args, get_type_hints

from geogrowth._errors import suggest
from geogrowth._progress import Progress
from geogrowth.api.progress import reporting
from geogrowth.strategies.registry import StrategyName

F = TypeVar("F", bound=Callable[..., Any])


@dataclass(frozen=True)
class Option:
    """What is known of an option beside its type."""

    default: Any
    flag_type: type | None  #: how the command line reads it; None if it has no plain flag
    metavar: str
    help: str


class InputOptions(TypedDict, total=False):
    """How lines become a network."""

    layer: Annotated[
        str | None,
        Option(None, str, "NAME", "The layer to read. Default: the only line layer."),
    ]
    crs: Annotated[
        Any, Option(None, str, "CRS", "The CRS of a file that has none, such as EPSG:25832.")
    ]
    snap: Annotated[
        float | str,
        Option("auto", str, "METRES", "Join ends that lie this near to a line, or 'auto'."),
    ]
    junctions: Annotated[
        str,
        Option("auto", str, "RULE", "Where lines join: ends, vertices, crossings or auto."),
    ]
    merge_segments: Annotated[
        bool,
        Option(False, bool, "", "Join chains of segments between junctions into single links."),
    ]


class ScoreOptions(TypedDict, total=False):
    """What a network is worth."""

    buffer: Annotated[
        float, Option(300.0, float, "METRES", "How far from a link counts as covered.")
    ]
    built: Annotated[
        Any,
        Option(
            None,
            str,
            "RULE",
            "What already stands: COLUMN (true, 1, yes), COLUMN=a,b or COLUMN!=a,b.",
        ),
    ]
    cost: Annotated[
        str | None,
        Option(None, str, "COLUMN", "Each feature's total cost, shared by length among its links."),
    ]
    cost_per_m: Annotated[str | None, Option(None, str, "COLUMN", "Each feature's cost per metre.")]
    demand: Annotated[
        Any,
        Option(None, str, "FILE", "Points or polygons to reach. Coverage becomes their weight."),
    ]
    demand_weight: Annotated[
        str | None,
        Option(None, str, "COLUMN", "The weight of each demand feature. Default: 1 each."),
    ]
    trips: Annotated[
        Any,
        Option(
            None,
            str,
            "FILE",
            "Origin-destination lines or coordinates, which weight directness and betweenness.",
        ),
    ]
    trips_weight: Annotated[
        str | None,
        Option(None, str, "COLUMN", "The number of trips. Default: a column 'count', or 1 each."),
    ]
    trips_distance: Annotated[
        float,
        Option(500.0, float, "METRES", "How far a trip's end may lie from the nearest line."),
    ]
    discount: Annotated[
        float | None,
        Option(None, float, "GAP", "Count the first step GAP times as much as the last in AUCs."),
    ]


class RuleOptions(TypedDict, total=False):
    """Which orders are allowed."""

    priority: Annotated[
        str | None,
        Option(None, str, "COLUMN=a,b", "Tiers, best first. The best tier in reach goes first."),
    ]
    project: Annotated[
        str | None,
        Option(None, str, "COLUMN", "Links with one value are built together, in one phase."),
    ]
    allow_disconnected: Annotated[
        bool, Option(False, bool, "", "Let links be built away from what stands.")
    ]


class PhaseOptions(TypedDict, total=False):
    """How an order is cut into phases."""

    phases: Annotated[
        int | None,
        Option(None, int, "N", "That many phases of equal length or cost. Default: 5."),
    ]
    budget: Annotated[
        float | Sequence[float] | str | None,
        Option(
            None,
            str,
            "AMOUNT",
            "The most that each phase may cost, or a list with one amount per phase. "
            "Without costs, in metres.",
        ),
    ]
    start_year: Annotated[
        int | None, Option(None, int, "YEAR", "The year in which phase 1 begins. Adds dates.")
    ]
    years_per_phase: Annotated[
        float | None, Option(None, float, "YEARS", "How long each phase lasts. Default: 1.")
    ]


class RunOptions(TypedDict, total=False):
    """How the work is done."""

    seed: Annotated[int, Option(0, int, "N", "Decides ties, random strategies and samples.")]
    sample: Annotated[
        int | None,
        Option(None, int, "K", "Estimate directness and centralities from K origins."),
    ]
    exact: Annotated[
        bool, Option(False, bool, "", "Refuse, rather than sample, if memory is too small.")
    ]
    progress: Annotated[
        Progress | bool,
        Option(False, None, "", "True for a bar, or a function of (stage, done, total)."),
    ]


class Options(RunOptions, PhaseOptions, RuleOptions, ScoreOptions, InputOptions, total=False):
    """The options of every verb that scores an order."""


class StrategyOptions(TypedDict, total=False):
    """How a strategy is set. Each of these is a field of ``StrategySettings``."""

    balance: Annotated[
        float, Option(0.5, float, "B", "From 0 (directness only) to 1 (coverage only).")
    ]
    lookahead: Annotated[
        int, Option(1, int, "K", "For the directness strategies: steps to look ahead.")
    ]
    then: Annotated[
        StrategyName | None,
        Option(None, str, "NAME", "The strategy to switch to at full coverage."),
    ]
    switch_at: Annotated[
        float | None, Option(None, float, "SHARE", "Switch at this share of the length instead.")
    ]
    score: Annotated[
        str | None, Option(None, str, "COLUMN", "For the strategy 'column': highest first.")
    ]


class GrowOptions(Options, StrategyOptions, total=False):
    """The options of the verbs that run strategies."""


GROUPS: dict[str, type] = {
    "Strategy": StrategyOptions,
    "Scores": ScoreOptions,
    "Rules": RuleOptions,
    "Phases": PhaseOptions,
    "Input": InputOptions,
    "Run": RunOptions,
}


def described(group: type) -> dict[str, tuple[Any, Option]]:
    """Each option's type and description."""
    hints = get_type_hints(group, include_extras=True)
    return {name: (get_args(hint)[0], get_args(hint)[1]) for name, hint in hints.items()}


def options_in(group: type) -> dict[str, tuple[str, Any, Option]]:
    """A group's options in the order of ``GROUPS``, each with its panel, type and description."""
    return {
        name: (panel, *found)
        for panel, part in GROUPS.items()
        for name, found in described(part).items()
        if name in group.__annotations__
    }


def verb(group: type) -> Callable[[F], F]:
    """Give a function that takes ``**options`` the group's keywords, defaults and help.

    It then always receives all of them, with ``progress`` as a function.
    """
    shared = {name: (hint, option) for name, (_, hint, option) in options_in(group).items()}

    def decorate(function: F) -> F:
        signature = inspect.signature(function)
        own = [p for p in signature.parameters.values() if p.kind != p.VAR_KEYWORD]
        known = [*(p.name for p in own), *shared]

        @functools.wraps(function)
        def wrapper(*args: Any, **keywords: Any) -> Any:
            for name in keywords.keys() - set(known):
                raise TypeError(
                    f"{function.__name__}() has no option {name!r}. {suggest(name, known)}"
                )
            keywords = {name: option.default for name, (_, option) in shared.items()} | keywords
            if "progress" not in shared:
                return function(*args, **keywords)
            with reporting(keywords["progress"]) as keywords["progress"]:
                return function(*args, **keywords)

        added = [
            inspect.Parameter(
                name, inspect.Parameter.KEYWORD_ONLY, default=option.default, annotation=hint
            )
            for name, (hint, option) in shared.items()
        ]
        wrapper.__signature__ = signature.replace(parameters=[*own, *added])  # type: ignore[attr-defined]
        helps = [
            f"{name}\n{textwrap.indent(textwrap.fill(option.help, 88), '    ')}"
            for name, (_, option) in shared.items()
        ]
        wrapper.__doc__ = inspect.cleandoc(function.__doc__ or "").replace(
            "**options", "\n".join(helps)
        )
        return cast(F, wrapper)

    return decorate
