"""The command ``optimize``."""

from typing import Any

import geogrowth as gg
from geogrowth.api.options import Option
from geogrowth.cli.flags import Input, Outcome, Output, Overwrite, command
from geogrowth.cli.outputs import Extras, Outputs


@command(
    gg.optimize,
    Extras,
    order=Option("COLUMN", "Your order, to begin with. Default: our own."),
    front=Option("N", "Seek up to N orders along the trade-off."),
    moves=Option("N", "The effort, in tried moves. Repeats exactly."),
    seconds=Option("S", "The effort, in time."),
)
def optimize(
    edges: Input, output: Output = None, overwrite: Overwrite = False, **options: Any
) -> Outcome:
    """Search for a better order than any strategy gives. Ctrl-C keeps the best so far."""
    return Outputs(output, overwrite, options).write(gg.optimize(edges, **options))
