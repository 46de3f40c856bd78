from ..parameters import Choice
from . import results, topics
from .base import RESEARCH, Command


class Grow(Command):
    """Orders the links of a planned network so that it is useful early, and cuts the order into
    build phases.

    Choose the layer of planned lines and press Run. If some of them already stand, say which
    under “Already built”.

    <b>Coverage</b> is the land within the buffer of a built link. <b>Directness</b> is how near
    routes come to straight lines. The two AUCs, from 0 to 1, say how early each is reached.

    Costs, budgets, residents, trips and tiers are under Advanced, by topic. For whole projects
    that a city can build, use “Schedule a programme”.
    """

    title = "Grow in phases"
    toolbox_group = RESEARCH
    doing, main_stage = "Putting the links in order…", "Ordering"
    parameters = topics.dialog(
        topics.INPUT,
        Choice(
            "STRATEGY",
            "Strategy (manual-… suit the paper's grid alone)",
            "What decides the next link. 'balanced' serves both coverage and directness, and "
            "suits most plans. 'column' follows your own score field. " + topics.PAPER_GRID_ONLY,
            "balanced",
            choices=topics.STRATEGIES,
        ),
        topics.BUFFER,
        topics.BUILT,
        topics.PHASES,
        topics.START_YEAR,
        strategy=(topics.DIRECTION, *topics.STRATEGY_SETTINGS),
    )
    sinks = results.ORDER_SINKS
    documents = results.ORDER_DOCUMENTS
    numbers = results.AUCS
    unlogged = results.PAPER_AUCS
