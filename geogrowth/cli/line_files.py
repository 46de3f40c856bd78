"""The output of the commands that make a plain layer of lines."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from geogrowth._choices import LINE_ENDINGS
from geogrowth._errors import counted
from geogrowth.cli.flags import Outcome

LineFile = Annotated[
    Path, Option("-o", "--output", metavar="FILE", help=f"Ending in {', '.join(LINE_ENDINGS)}.")
]


def write_made(make: Callable[[], Any], output: Path, overwrite: bool) -> Outcome:
    """Check the target, then make the lines and write them."""
    from geogrowth.export.files import check_target
    from geogrowth.export.line_layer import write_lines

    check_target(output, overwrite=overwrite, suffixes=LINE_ENDINGS)
    lines = make()
    write_lines(lines, output, overwrite=overwrite)
    length = float(lines.length.sum())
    text = f"Wrote {counted(len(lines), 'link')}, {length / 1000:,.1f} km, to {output}"
    return {"links": len(lines), "length_m": length}, text
