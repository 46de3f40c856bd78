from dataclasses import replace

from ..outputs import Sink
from . import shared
from .base import Command


class Check(Command):
    """Shows the network that your lines make, and every repair.

    Lines are joined and split just as in the other algorithms. Run this first on a plan drawn by
    hand: the points mark the ends that were snapped, and the near misses that were not.
    """

    title = "Check a plan"
    parameters = (
        shared.INPUT,
        *(replace(p, advanced=p.name == "CRS") for p in shared.CLEANING),
        shared.OVERWRITE,
    )
    sinks = (
        Sink(
            "REPAIRS_OUTPUT",
            "Repairs",
            "A point for each repair and near miss.",
            "repairs",
            shared.SOURCE.TypeVectorPoint,
        ),
        Sink("OUTPUT", "Links", "The clean network. Component 0 is its longest part.", "links"),
        shared.SKIPPED,
    )
    documents = (shared.GEOPACKAGE,)
    numbers = (
        *shared.SIZE,
        ("nodes", "Nodes"),
        ("components", "Separate parts"),
        ("largest_component_share", "Share of the length in the largest part"),
    )
