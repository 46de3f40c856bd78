from ..outputs import Sink
from ..parameters import Choice, Number
from . import shared
from .base import Command


class Generate(Command):
    """Draws a stylized network to try the other algorithms on.

    These are the networks of Sebastiao et al., doi:10.1007/s41109-026-00792-5.
    """

    title = "Generate a stylized network"
    argument = "NAME"
    parameters = (
        Choice(
            "NAME",
            "Network",
            "Which network to draw.",
            "grid",
            advanced=False,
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
            "Size",
            "Nodes along a side or a bank, or rings. Empty: as in the paper.",
            advanced=False,
            least=1,
            whole=True,
        ),
        Number("SPACING", "Spacing (metres)", "Between neighbouring nodes.", 100.0, advanced=False),
        Number("RADIALS", "Radials", "The radial lines of radio-concentric.", 10, whole=True),
        Number(
            "DISTORTION",
            "Distortion",
            "How far distorted-grid moves its nodes, as a share of the spacing.",
            0.45,
            most=1,
        ),
        shared.SEED,
    )
    sinks = (Sink("OUTPUT", "Stylized network", "One line per link.", "plan"),)
    numbers = shared.SIZE
