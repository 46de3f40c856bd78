"""The command ``evaluate``."""

from typing import Any

import geogrowth as gg
from geogrowth.api.options import Option
from geogrowth.cli.flags import Input, Outcome, Output, Overwrite, command
from geogrowth.cli.outputs import Extras, Outputs


@command(
    gg.evaluate, Extras, order=Option("COLUMN", "Numbers, years, dates, or COLUMN=first,second.")
)
def evaluate(
    edges: Input, output: Output = None, overwrite: Overwrite = False, **options: Any
) -> Outcome:
    """Score an order of your own. Equal values are one step and one phase."""
    return Outputs(output, overwrite, options).write(gg.evaluate(edges, **options))
