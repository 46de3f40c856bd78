from ..outputs import Sink
from ..parameters import Field, Number
from . import results, topics
from .base import RESEARCH, Command


class Optimize(Command):
    """Searches for a better build order than any strategy gives, or improves your own.

    It takes longer than “Grow in phases”. To bound the time, give a time limit: Cancel keeps
    nothing.

    Ask for a front to get several orders, from the most direct to the widest covering. The map
    shows the one that the balance favours, and the report shows them all.
    """

    title = "Optimize the order"
    toolbox_group = RESEARCH
    doing, main_stage = "Looking for a better order…", "Optimizing"
    parameters = topics.dialog(
        topics.INPUT,
        topics.BALANCE,
        topics.BUFFER,
        topics.BUILT,
        topics.PHASES,
        topics.START_YEAR,
        Field(
            "ORDER",
            "Order field",
            "An order of your own to start from: numbers, years or dates, lowest first.",
        ),
        Number(
            "FRONT",
            "Orders on the front",
            "Find up to this many orders, none of which beats another on both scores.",
            least=1,
            most=100,
            whole=True,
        ),
        topics.SECONDS,
        own_order=(topics.ORDER_VALUES,),
        calculation=(topics.MOVES, *topics.RUNNING),
    )
    sinks = (
        *results.ORDER_SINKS,
        Sink(
            "FRONT_OUTPUT",
            "Front",
            "Made only if a front is asked for: the scores of each order on it.",
            "front",
            results.SOURCE.TypeVector,
        ),
    )
    documents = results.ORDER_DOCUMENTS
    numbers = results.AUCS
    unlogged = results.PAPER_AUCS
