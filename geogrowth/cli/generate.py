"""The command ``generate``."""

from typing import Annotated, Any

from typer import Argument

import geogrowth as gg
from geogrowth.api.options import Option
from geogrowth.cli.flags import Outcome, Overwrite, command
from geogrowth.cli.line_files import LineFile, write_made
from geogrowth.network.stylized import NAMES


@command(
    gg.stylized,
    size=Option("N", "Nodes along a side or bank, or rings."),
    spacing=Option("METRES", "Between neighbouring nodes."),
    radials=Option("N", "Radial lines of radio-concentric."),
    distortion=Option("SHARE", "How far distorted-grid moves nodes, of the spacing."),
    seed=Option("N", "Seeds the distortion."),
)
def generate(
    name: Annotated[str, Argument(metavar="NAME", help=", ".join(NAMES) + ".")],
    output: LineFile,
    overwrite: Overwrite = False,
    **options: Any,
) -> Outcome:
    """Write one of the paper's stylized networks."""
    del options["progress"]
    return write_made(lambda: gg.stylized(name, **options), output, overwrite)
