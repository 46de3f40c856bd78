"""The command ``optimize``."""

from typing import Annotated, Any

from typer import Option

import geogrowth as gg
from geogrowth.api.options import Options
from geogrowth.cli.flags import Input, Outcome, Output, Overwrite, command
from geogrowth.cli.outputs import Extras, Outputs


@command(Options, Extras)
def optimize(
    edges: Input,
    balance: Annotated[
        float, Option(metavar="B", help="From 0 (directness only) to 1 (coverage only).")
    ] = 0.5,
    order: Annotated[
        str | None, Option(metavar="COLUMN", help="Your order, to begin with. Default: our own.")
    ] = None,
    front: Annotated[
        int | None, Option(metavar="N", help="Seek up to N orders along the trade-off.")
    ] = None,
    moves: Annotated[
        int | None, Option(metavar="N", help="The effort, in tried moves. Repeats exactly.")
    ] = None,
    seconds: Annotated[float | None, Option(metavar="S", help="The effort, in time.")] = None,
    output: Output = None,
    overwrite: Overwrite = False,
    **options: Any,
) -> Outcome:
    """Search for a better order than any strategy gives. Ctrl-C keeps the best so far."""
    outputs = Outputs(output, overwrite, options)
    options |= {"front": front, "moves": moves, "seconds": seconds}
    return outputs.write(gg.optimize(edges, balance=balance, order=order, **options))
