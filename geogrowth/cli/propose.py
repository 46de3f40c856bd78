"""The command ``propose``."""

from typing import Any

import geogrowth as gg
from geogrowth.api.options import Option
from geogrowth.cli.flags import Input, Outcome, Output, Overwrite, command
from geogrowth.cli.outputs import Extras, Outputs
from geogrowth.cli.schedule import SEARCH


@command(
    gg.propose,
    Extras,
    length=Option("METRES", "How much protected route to propose."),
    budget=Option("AMOUNT", "What it may cost, instead. Needs costs."),
    stress=Option("RULE", "highway, a column of factors, or COLUMN=a:7,b:2.4."),
    **SEARCH | {"project_length": Option("METRES", "About how long a corridor is. Default: 900.")},
)
def propose(
    edges: Input, output: Output = None, overwrite: Overwrite = False, **options: Any
) -> Outcome:
    """Choose which streets to give protected infrastructure, where a town has no plan."""
    return Outputs(output, overwrite, options).write(gg.propose(edges, **options))
