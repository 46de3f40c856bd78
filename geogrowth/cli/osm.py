"""The command ``osm``."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

import geogrowth as gg
from geogrowth.cli.flags import Outcome, Overwrite, command
from geogrowth.cli.line_files import LineFile, write_made
from geogrowth.readers.osm import NETWORK_TYPES


@command()
def osm(
    output: LineFile,
    place: Annotated[
        str | None, Argument(metavar="[PLACE]", help="A place to download, or a local file.")
    ] = None,
    bbox: Annotated[str | None, Option(metavar="W,S,E,N", help="A box, in degrees.")] = None,
    polygon: Annotated[str | None, Option(metavar="FILE", help="An area, as polygons.")] = None,
    file: Annotated[
        Path | None, Option("--file", metavar="FILE", help="A local .osm or .osm.pbf file.")
    ] = None,
    network_type: Annotated[str, Option(metavar="TYPE", help=", ".join(NETWORK_TYPES))] = "bike",
    road_classes: Annotated[
        str | None, Option(metavar="a,b", help="The values of 'highway' to keep.")
    ] = None,
    largest_part: Annotated[
        bool, Option("--largest-part", help="Keep only the longest connected part.")
    ] = False,
    overpass_url: Annotated[
        str | None, Option(metavar="URL", help="Another Overpass server.")
    ] = None,
    overwrite: Overwrite = False,
    **_: Any,
) -> Outcome:
    """Get streets from OpenStreetMap, with protected cycleways marked in a column 'built'."""
    return write_made(
        lambda: gg.from_osm(
            place,
            bbox=bbox,
            polygon=polygon,
            file=file,
            network_type=network_type,
            road_classes=road_classes,
            largest_part=largest_part,
            overpass_url=overpass_url,
        ),
        output,
        overwrite,
    )
