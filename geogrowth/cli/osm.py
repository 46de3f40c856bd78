"""The command ``osm``."""

from typing import Annotated, Any

from typer import Argument

import geogrowth as gg
from geogrowth.api.options import Option
from geogrowth.cli.flags import Outcome, Overwrite, command
from geogrowth.cli.line_files import LineFile, write_made
from geogrowth.readers.osm import NETWORK_TYPES


@command(
    gg.from_osm,
    bbox=Option("W,S,E,N", "A box, in degrees."),
    polygon=Option("FILE", "An area, as polygons."),
    file=Option("FILE", "A local .osm or .osm.pbf file."),
    network_type=Option("TYPE", ", ".join(NETWORK_TYPES)),
    road_classes=Option("a,b", "The values of 'highway' to keep."),
    largest_part=Option("", "Keep only the longest connected part."),
    overpass_url=Option("URL", "Another Overpass server."),
)
def osm(
    output: LineFile,
    place: Annotated[
        str | None, Argument(metavar="[PLACE]", help="A place to download, or a local file.")
    ] = None,
    overwrite: Overwrite = False,
    **options: Any,
) -> Outcome:
    """Get streets from OpenStreetMap, with protected cycleways marked in a column 'built'."""
    del options["progress"]
    return write_made(lambda: gg.from_osm(place, **options), output, overwrite)
