"""The command ``grow``."""

from typing import Annotated, Any

from typer import Option

import geogrowth as gg
from geogrowth.api.options import GrowOptions
from geogrowth.cli.flags import Input, Outcome, Output, Overwrite, command
from geogrowth.cli.outputs import Extras, Outputs
from geogrowth.strategies.registry import STRATEGIES


@command(GrowOptions, Extras)
def grow(
    edges: Input,
    strategy: Annotated[str, Option(metavar="NAME", help=", ".join(STRATEGIES) + ".")] = "balanced",
    direction: Annotated[str, Option(metavar="WAY", help="additive or subtractive.")] = "additive",
    output: Output = None,
    overwrite: Overwrite = False,
    **options: Any,
) -> Outcome:
    """Order a plan's links, and cut the order into build phases."""
    outputs = Outputs(output, overwrite, options)
    options |= {"strategy": strategy, "direction": direction}
    return outputs.write(gg.grow(edges, **options))
