from ..outputs import Document, Sink
from ..parameters import Choice, Choices, Field, Number, Text
from . import shared
from .base import Command

#: Saved models hold positions in the list of strategies, so this one stays where it is.
_OPTIMIZED_AT = 15


class Compare(Command):
    """Runs several strategies on one plan, and finds the orders that no other beats on both
    coverage and directness.

    The tables hold every run's scores. The map and the AUCs are those of the run that the balance
    favours. In the report, click any run to see its order.
    """

    title = "Compare strategies"
    main_stage = "Comparing"
    parameters = (
        shared.INPUT,
        Choices(
            "STRATEGIES",
            "Strategies",
            "The strategies to run. 'optimized' is the optimizer, which takes the longest.",
            ",".join(name for name, by_default in shared.COMPARED.items() if by_default),
            advanced=False,
            choices=(
                *shared.STRATEGIES[:_OPTIMIZED_AT],
                "optimized",
                *shared.STRATEGIES[_OPTIMIZED_AT:],
            ),
        ),
        Number(
            "RUNS",
            "Runs per strategy",
            "Each run has another seed. A strategy that meets no tie runs once.",
            10,
            advanced=False,
            least=1,
            whole=True,
        ),
        Field(
            "ORDER",
            "Order field",
            "An order of your own to compare as well: numbers, years or dates, lowest first.",
            advanced=False,
        ),
        shared.BUFFER,
        shared.BUILT,
        shared.PHASES,
        shared.START_YEAR,
        shared.ORDER_VALUES,
        shared.BALANCE,
        Text(
            "CHOOSE",
            "Run to show",
            "A run's number or a strategy's name, to show instead of what the balance favours.",
        ),
        *shared.MONEY_AND_PEOPLE,
        *shared.RULES,
        Choice(
            "DIRECTION",
            "Direction",
            "'additive' builds up. 'subtractive' takes the whole plan apart and reverses that.",
            "additive",
            choices=("additive", "subtractive", "both"),
        ),
        *shared.STRATEGY_SETTINGS,
        shared.MOVES,
        Number(
            "WORKERS",
            "Processes",
            "The most processes to use. Empty: one per core, as memory allows.",
            least=1,
            whole=True,
        ),
        *shared.CLEANING,
        *shared.RUNNING,
        Choice(
            "FIGURE",
            "Kind of figure",
            "What the figure shows. Empty: the plane of the two AUCs.",
            choices=("plane", "curves", "multiples", "phases"),
        ),
    )
    sinks = (
        *shared.ORDER_SINKS,
        Sink("RUNS_OUTPUT", "Runs", "The scores of every run.", "runs", shared.SOURCE.TypeVector),
        Sink(
            "STRATEGIES_OUTPUT",
            "Strategies",
            "The mean and standard deviation of each strategy's scores.",
            "strategies",
            shared.SOURCE.TypeVector,
        ),
    )
    documents = (
        *shared.ORDER_DOCUMENTS,
        Document("CSV", "Runs as CSV", "The scores of every run.", "CSV (*.csv)"),
    )
    numbers = shared.AUCS
    unlogged = shared.PAPER_AUCS
