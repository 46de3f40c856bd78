from dataclasses import replace

from ..parameters import Field
from . import results, topics
from .base import RESEARCH, Command


class Evaluate(Command):
    """Scores a build order of your own, such as the years in an adopted plan.

    Features with equal values are one step and one phase. Empty values go last. The AUCs can be
    set beside those of “Grow in phases” with the same buffer.
    """

    title = "Evaluate my order"
    toolbox_group = RESEARCH
    doing, main_stage = "Scoring your order…", "Coverage"
    parameters = topics.dialog(
        topics.INPUT,
        Field(
            "ORDER",
            "Order field",
            "Numbers, years or dates. The lowest is built first.",
            required=True,
        ),
        topics.BUFFER,
        topics.BUILT,
        replace(
            topics.PHASES,
            default=None,
            help=f"{topics.PHASES.help} Empty: one phase for each value of the order field.",
        ),
        topics.START_YEAR,
        scores=(topics.DISCOUNT,),
        rules=(),
        own_order=(topics.ORDER_VALUES,),
    )
    sinks = results.ORDER_SINKS
    documents = results.ORDER_DOCUMENTS
    numbers = results.AUCS
    unlogged = results.PAPER_AUCS
