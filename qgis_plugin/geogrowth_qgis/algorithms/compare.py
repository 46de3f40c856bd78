from dataclasses import replace

from ..outputs import Document, Sink
from ..parameters import Choice, Choices, Field, Number, Text
from . import results, topics
from .base import RESEARCH, Command

#: Saved models hold positions in the list of strategies, so this one stays where it is.
_OPTIMIZED_AT = 15


class Compare(Command):
    """Runs several strategies on one plan, and finds the orders that no other beats on both
    coverage and directness.

    The tables hold every run's scores. The map and the AUCs are those of the run that the balance
    favours. In the report, click any run to see its order.
    """

    title = "Compare strategies"
    toolbox_group = RESEARCH
    doing, main_stage = "Running the strategies…", "Runs"
    parameters = topics.dialog(
        topics.INPUT,
        Choices(
            "STRATEGIES",
            "Strategies (manual-… suit the paper's grid alone)",
            f"'optimized' is the optimizer, which takes the longest. {topics.PAPER_GRID_ONLY}",
            ",".join(name for name, by_default in topics.COMPARED.items() if by_default),
            choices=(
                *topics.STRATEGIES[:_OPTIMIZED_AT],
                "optimized",
                *topics.STRATEGIES[_OPTIMIZED_AT:],
            ),
        ),
        Number(
            "RUNS",
            "Runs per strategy",
            "Each run has another seed. A strategy that meets no tie runs once.",
            10,
            least=1,
            whole=True,
        ),
        Field(
            "ORDER",
            "Order field",
            "An order of your own to compare as well: numbers, years or dates, lowest first.",
        ),
        topics.BUFFER,
        topics.BUILT,
        topics.PHASES,
        topics.START_YEAR,
        own_order=(topics.ORDER_VALUES,),
        strategy=(
            replace(topics.DIRECTION, choices=(*topics.DIRECTION.choices, "both")),
            *topics.STRATEGY_SETTINGS,
            Text(
                "CHOOSE",
                "Run to show",
                "A run's number or a strategy's name, to show instead of what the balance favours.",
            ),
        ),
        documents=(
            *topics.DOCUMENTS,
            Choice(
                "FIGURE",
                "Kind of figure",
                "What the figure shows. Empty: the plane of the two AUCs.",
                choices=("plane", "curves", "multiples", "phases"),
            ),
        ),
        calculation=(topics.MOVES, topics.WORKERS, *topics.RUNNING),
    )
    sinks = (
        *results.ORDER_SINKS,
        Sink("RUNS_OUTPUT", "Runs", "The scores of every run.", "runs", results.SOURCE.TypeVector),
        Sink(
            "STRATEGIES_OUTPUT",
            "Strategies",
            "The mean and standard deviation of each strategy's scores.",
            "strategies",
            results.SOURCE.TypeVector,
        ),
    )
    documents = (
        *results.ORDER_DOCUMENTS,
        Document("CSV", "Runs as CSV", "The scores of every run.", "CSV (*.csv)"),
    )
    numbers = results.AUCS
    unlogged = results.PAPER_AUCS
