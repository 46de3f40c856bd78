from dataclasses import replace

from ..outputs import Sink
from . import results, topics
from .base import DATA, Command


class Check(Command):
    """Shows the network that your lines make, and every repair.

    Lines are joined and split just as in the other algorithms. Run this first on a plan drawn by
    hand: the points mark the ends that were snapped, and the near misses that were not.
    """

    title = "Check a plan"
    toolbox_group = DATA
    doing = "Joining the lines into a network…"
    parameters = (
        topics.INPUT,
        *(replace(p, topic="Lines") if p.name == "CRS" else p for p in topics.LINES),
        replace(topics.OVERWRITE, topic="Documents"),
    )
    sinks = (
        Sink(
            "REPAIRS_OUTPUT",
            "Repairs",
            "A point for each repair and near miss.",
            "repairs",
            results.SOURCE.TypeVectorPoint,
        ),
        Sink("OUTPUT", "Links", "The clean network. Component 0 is its longest part.", "links"),
        results.SKIPPED,
    )
    documents = (results.GEOPACKAGE,)
    numbers = (
        *results.SIZE,
        ("nodes", "Nodes"),
        ("components", "Separate parts"),
        ("largest_component_share", "Share of the length in the largest part"),
    )
