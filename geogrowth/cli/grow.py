"""The command ``grow``."""

from typing import Any

import geogrowth as gg
from geogrowth.api.options import Option
from geogrowth.cli.flags import Input, Outcome, Output, Overwrite, command
from geogrowth.cli.outputs import Extras, Outputs
from geogrowth.strategies.registry import STRATEGIES


@command(
    gg.grow,
    Extras,
    strategy=Option("NAME", ", ".join(STRATEGIES) + "."),
    direction=Option("WAY", "additive or subtractive."),
)
def grow(
    edges: Input, output: Output = None, overwrite: Overwrite = False, **options: Any
) -> Outcome:
    """Order a plan's links, and cut the order into build phases."""
    return Outputs(output, overwrite, options).write(gg.grow(edges, **options))
