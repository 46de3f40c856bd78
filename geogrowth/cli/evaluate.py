"""The command ``evaluate``."""

from typing import Annotated, Any

from typer import Option

import geogrowth as gg
from geogrowth.api.options import Options
from geogrowth.cli.flags import Input, Outcome, Output, Overwrite, command
from geogrowth.cli.outputs import Extras, Outputs


@command(Options, Extras)
def evaluate(
    edges: Input,
    order: Annotated[str, Option(metavar="COLUMN", help="Numbers, years or dates; lowest first.")],
    output: Output = None,
    overwrite: Overwrite = False,
    **options: Any,
) -> Outcome:
    """Score an order of your own. Equal values are one step and one phase."""
    outputs = Outputs(output, overwrite, options)
    return outputs.write(gg.evaluate(edges, order=order, **options))
