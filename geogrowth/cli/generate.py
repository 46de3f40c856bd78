"""The command ``generate``."""

from typing import Annotated, Any

from typer import Argument, Option

import geogrowth as gg
from geogrowth.cli.flags import Outcome, Overwrite, command
from geogrowth.cli.line_files import LineFile, write_made
from geogrowth.network.stylized import NAMES


@command()
def generate(
    name: Annotated[str, Argument(metavar="NAME", help=", ".join(NAMES) + ".")],
    output: LineFile,
    size: Annotated[
        int | None, Option(metavar="N", help="Nodes along a side or bank, or rings.")
    ] = None,
    spacing: Annotated[float, Option(metavar="METRES", help="Between neighbouring nodes.")] = 100.0,
    radials: Annotated[int, Option(metavar="N", help="Radial lines of radio-concentric.")] = 10,
    distortion: Annotated[
        float, Option(metavar="SHARE", help="How far distorted-grid moves nodes, of the spacing.")
    ] = 0.45,
    seed: Annotated[int, Option(metavar="N", help="Seeds the distortion.")] = 0,
    overwrite: Overwrite = False,
    **_: Any,
) -> Outcome:
    """Write one of the paper's stylized networks."""
    return write_made(
        lambda: gg.stylized(
            name, size=size, spacing=spacing, seed=seed, radials=radials, distortion=distortion
        ),
        output,
        overwrite,
    )
