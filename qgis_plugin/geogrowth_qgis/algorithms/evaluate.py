from dataclasses import replace

from ..parameters import Field
from . import shared
from .base import Command


class Evaluate(Command):
    """Scores a build order of your own, such as the years in an adopted plan.

    Features with equal values are one step and one phase. Empty values go last. The AUCs can be
    set beside those of “Grow in phases” with the same buffer.
    """

    title = "Evaluate my order"
    main_stage = "Coverage"
    parameters = (
        shared.INPUT,
        Field(
            "ORDER",
            "Order field",
            "Numbers, years or dates. The lowest is built first.",
            advanced=False,
            required=True,
        ),
        shared.BUFFER,
        shared.BUILT,
        replace(
            shared.PHASES,
            default=None,
            help=f"{shared.PHASES.help} Empty: one phase for each value of the order field.",
        ),
        shared.START_YEAR,
        *shared.MONEY_AND_PEOPLE,
        shared.ORDER_VALUES,
        shared.PROJECT,
        shared.PROJECT_PER_LAYER,
        *shared.CLEANING,
        *shared.RUNNING,
    )
    sinks = shared.ORDER_SINKS
    documents = shared.ORDER_DOCUMENTS
    numbers = shared.AUCS
    unlogged = shared.PAPER_AUCS
