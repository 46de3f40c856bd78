from ..parameters import Choice
from . import shared
from .base import Command


class Grow(Command):
    """Orders the links of a planned network so that it is useful early, and cuts the order into
    build phases.

    Choose the layer of planned lines and press Run. If some of them already stand, say which
    under “Already built”.

    <b>Coverage</b> is the land within the buffer of a built link. <b>Directness</b> is how near
    routes come to straight lines. The two AUCs, from 0 to 1, say how early each is reached.

    Costs, budgets, residents, trips, tiers and projects are under Advanced. Point at a parameter
    for its help.
    """

    title = "Grow in phases"
    main_stage = "Ordering"
    parameters = (
        shared.INPUT,
        Choice(
            "STRATEGY",
            "Strategy",
            "What decides the next link. 'balanced' serves both coverage and directness, and "
            "suits most plans. 'column' follows your own score field. The manual ones are the "
            "paper's orders for its 10 × 10 grid.",
            "balanced",
            advanced=False,
            choices=shared.STRATEGIES,
        ),
        shared.BUFFER,
        shared.BUILT,
        shared.PHASES,
        shared.START_YEAR,
        shared.BALANCE,
        *shared.MONEY_AND_PEOPLE,
        *shared.RULES,
        Choice(
            "DIRECTION",
            "Direction",
            "'additive' builds up. 'subtractive' takes the whole plan apart and reverses that.",
            "additive",
            choices=("additive", "subtractive"),
        ),
        *shared.STRATEGY_SETTINGS,
        *shared.CLEANING,
        *shared.RUNNING,
    )
    sinks = shared.ORDER_SINKS
    documents = shared.ORDER_DOCUMENTS
    numbers = shared.AUCS
    unlogged = shared.PAPER_AUCS
