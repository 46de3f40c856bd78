from dataclasses import replace

from ..outputs import Sink
from ..parameters import Choice, Number
from . import results, topics
from .base import RESEARCH, Command


class Generate(Command):
    """Draws a stylized network to try the other algorithms on.

    These are the networks of Sebastiao et al., doi:10.1007/s41109-026-00792-5.
    """

    title = "Generate a stylized network"
    toolbox_group = RESEARCH
    doing = "Drawing the network…"
    argument = "NAME"
    parameters = (
        Choice(
            "NAME",
            "Network",
            "Which network to draw.",
            "grid",
            choices=(
                "grid",
                "grid-diagonal",
                "three-bridges",
                "radio-concentric",
                "distorted-grid",
            ),
        ),
        Number(
            "SIZE",
            "Size (nodes along a side, or rings)",
            "Nodes along a side or a bank, or rings. Empty: as in the paper.",
            least=1,
            whole=True,
        ),
        Number("SPACING", "Spacing (metres)", "Between neighbouring nodes.", 100.0),
        Number(
            "RADIALS", "Radials", "The radial lines of radio-concentric.", 10, "Shape", whole=True
        ),
        Number(
            "DISTORTION",
            "Distortion (share of the spacing)",
            "How far distorted-grid moves its nodes, as a share of the spacing.",
            0.45,
            "Shape",
            most=1,
        ),
        replace(topics.SEED, topic="Shape"),
    )
    sinks = (Sink("OUTPUT", "Stylized network", "One line per link.", "plan"),)
    numbers = results.SIZE
