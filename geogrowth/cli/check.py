"""The commands that make or check a plan."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import geopandas as gpd
from typer import Argument, Option

from geogrowth.api import check as checking
from geogrowth.cli.flags import Input, Outcome, Output, Overwrite, command
from geogrowth.cli.outputs import size_line
from geogrowth.export.files import check_target
from geogrowth.export.line_layer import LINE_ENDINGS, write_lines
from geogrowth.network.stylized import NAMES, stylized
from geogrowth.readers.osm import NETWORK_TYPES, from_osm

Lines = Annotated[
    Path, Option("-o", "--output", metavar="FILE", help=f"Ending in {', '.join(LINE_ENDINGS)}.")
]


@command("Input")
def check(
    edges: Input, output: Output = None, overwrite: Overwrite = False, **options: Any
) -> Outcome:
    """Report the network that the lines make, and every repair."""
    del options["progress"]
    if output is not None:
        check_target(output, overwrite=overwrite, suffixes=[".gpkg"])
    result = checking.check(edges, **options)
    summary = result.summary
    lines = [
        size_line(summary),
        f"The largest part holds {summary['largest_component_share']:.1%} of the length.",
        *(f"  {name}: {value}" for name, value in summary["repairs"].items()),
    ]
    if output is not None:
        lines.append(f"Wrote {result.to_file(output, overwrite=overwrite)}")
    return summary, "\n".join(lines)


def _written(make: Callable[[], gpd.GeoDataFrame], output: Path, overwrite: bool) -> Outcome:
    check_target(output, overwrite=overwrite, suffixes=LINE_ENDINGS)
    lines = make()
    write_lines(lines, output, overwrite=overwrite)
    length = float(lines.length.sum())
    text = f"Wrote {len(lines):,} links, {length / 1000:,.1f} km, to {output}"
    return {"links": len(lines), "length_m": length}, text


@command()
def generate(
    name: Annotated[str, Argument(metavar="NAME", help=", ".join(NAMES) + ".")],
    output: Lines,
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
    return _written(
        lambda: stylized(
            name, size=size, spacing=spacing, seed=seed, radials=radials, distortion=distortion
        ),
        output,
        overwrite,
    )


@command()
def osm(
    output: Lines,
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
    return _written(
        lambda: from_osm(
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
