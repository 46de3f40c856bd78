"""The options of ``revise``. What is not given stays as the result has it."""

from collections.abc import Sequence
from typing import Annotated, Any

from geogrowth._progress import Progress
from geogrowth.api.options.declaration import Dialog, Option
from geogrowth.api.options.shared import DocumentOptions


class ReviseOptions(DocumentOptions, total=False):
    """The options of ``revise``. Its input is a programme."""

    edits: Annotated[
        Any,
        Option(
            "FILE",
            "The edited workbook, or any table with id or name, and some of status, year, cost, "
            "not_before, deadline and requires.",
            dialog=Dialog(
                "Edits (the edited workbook, or a table)",
                "The programme's workbook with your changes. Or any table with id or name, and "
                "some of status, year, cost, not_before, deadline and requires.",
            ),
        ),
    ]
    plan: Annotated[
        Any,
        Option(
            "FILE",
            "A redrawn plan. Projects are known by their codes or their lines.",
            repeats=True,
            dialog=Dialog(
                "Redrawn plan",
                "With the fields of the first. Projects are known by their codes or their lines, "
                "and new lines become new projects.",
            ),
        ),
    ]
    budget: Annotated[
        float | Sequence[float] | str | None,
        Option(
            "AMOUNT",
            "Another budget for each phase, or a list with one amount per phase.",
            dialog=Dialog(
                "New budget per phase",
                "One amount, or one per phase with commas between. Empty: as before.",
            ),
        ),
    ]
    phases: Annotated[
        int | None,
        Option(
            "N",
            "Another number of phases.",
            dialog=Dialog("New number of phases", "Empty: as before.", least=1),
        ),
    ]
    start_year: Annotated[
        int | None,
        Option(
            "YEAR",
            "Another first year. What was due before it, and is not built, comes first.",
            dialog=Dialog(
                "New start year",
                "What was due before it, and is not marked built, comes first. Empty: as before.",
                least=1000,
                most=9000,
            ),
        ),
    ]
    carry_over: Annotated[
        bool | None,
        Option(
            "",
            "From now on, add what a phase leaves to the next.",
            dialog=Dialog(
                "Unspent money carries over from now on",
                "What a phase leaves is added to the next. Unticked: as before.",
            ),
        ),
    ]
    fresh: Annotated[
        bool,
        Option(
            "",
            "Plan freely, within the rules and the edits, whatever was promised.",
            False,
            dialog=Dialog(
                "Plan afresh",
                "Plan freely, within the rules and the edits. Many projects may move.",
            ),
        ),
    ]
    moves: Annotated[
        int | None,
        Option(
            "N",
            "The effort of a fresh plan, in tried moves.",
            dialog=Dialog(
                "Effort of a fresh plan (moves tried)",
                "Empty: as suits the plan's size.",
            ),
        ),
    ]
    demand: Annotated[
        Any,
        Option(
            "FILE",
            "Other people, or those that a result of an early release lacks.",
            repeats=True,
            dialog=Dialog(
                "Residents",
                "Empty: those in the result. A result of an early release holds none.",
            ),
        ),
    ]
    trips: Annotated[
        Any,
        Option(
            "FILE",
            "Other trips, or those that a result of an early release lacks.",
            dialog=Dialog(
                "Trips",
                "Empty: those in the result. A result of an early release holds none.",
            ),
        ),
    ]
    zones: Annotated[
        Any,
        Option(
            "FILE",
            "The zones of those trips.",
            dialog=Dialog(
                "Zones of the trips",
                "For trips that go by the codes of zones.",
            ),
        ),
    ]
    streets: Annotated[
        Any,
        Option(
            "FILE",
            "Other streets, or those that a result of an early release lacks.",
            dialog=Dialog(
                "Streets",
                "Empty: those in the result. A result of an early release holds none.",
            ),
        ),
    ]
    districts: Annotated[
        Any,
        Option(
            "FILE",
            "Other districts, or those that a result of an early release lacks.",
            dialog=Dialog(
                "Districts",
                "Empty: those in the result. A result of an early release holds none.",
            ),
        ),
    ]
    places: Annotated[
        Any,
        Option(
            "FILE",
            "Other places, or those that a result of an early release lacks.",
            dialog=Dialog(
                "Places to ride to",
                "Empty: those in the result. A result of an early release holds none.",
            ),
        ),
    ]
    progress: Annotated[
        Progress | bool, Option("", "True for a bar, or a function of (stage, done, total).", False)
    ]
