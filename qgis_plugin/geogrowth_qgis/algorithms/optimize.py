from dataclasses import replace

from ..outputs import Sink
from ..parameters import Field, Number
from . import shared
from .base import Command


class Optimize(Command):
    """Searches for a better build order than any strategy gives, or improves your own.

    It takes longer than “Grow in phases”. To bound the time, give a time limit: Cancel keeps
    nothing.

    Ask for a front to get several orders, from the most direct to the widest covering. The map
    shows the one that the balance favours, and the report shows them all.
    """

    title = "Optimize the order"
    main_stage = "Optimizing"
    parameters = (
        shared.INPUT,
        replace(shared.BALANCE, advanced=False),
        shared.BUFFER,
        shared.BUILT,
        shared.PHASES,
        shared.START_YEAR,
        Field(
            "ORDER",
            "Order field",
            "An order of your own to start from: numbers, years or dates, lowest first.",
            advanced=False,
        ),
        Number(
            "FRONT",
            "Orders on the front",
            "Find up to this many orders, none of which beats another on both scores.",
            advanced=False,
            least=1,
            most=100,
            whole=True,
        ),
        Number(
            "SECONDS",
            "Time limit (seconds)",
            "Search for this long, instead of a number of moves. The result then varies.",
            advanced=False,
        ),
        shared.ORDER_VALUES,
        shared.MOVES,
        *shared.MONEY_AND_PEOPLE,
        *shared.RULES,
        *shared.CLEANING,
        *shared.RUNNING,
    )
    sinks = (
        *shared.ORDER_SINKS,
        Sink(
            "FRONT_OUTPUT",
            "Front",
            "Made only if a front is asked for: the scores of each order on it.",
            "front",
            shared.SOURCE.TypeVector,
        ),
    )
    documents = shared.ORDER_DOCUMENTS
    numbers = shared.AUCS
    unlogged = shared.PAPER_AUCS
