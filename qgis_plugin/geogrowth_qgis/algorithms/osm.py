from ..layer_parameters import Layer
from ..outputs import Sink
from ..parameters import Choice, Extent, File, Switch, Text
from . import results
from .base import DATA, Command


class Osm(Command):
    """Gets streets from OpenStreetMap, with protected cycleways marked in a field 'built'.

    Give one of a place, an extent or an area to download. Or give a local file, which an extent or
    an area may clip.

    The data is © OpenStreetMap contributors, under the Open Database License.
    """

    title = "Get streets from OpenStreetMap"
    toolbox_group = DATA
    doing = "Getting the streets…"
    argument = "PLACE"
    parameters = (
        Text("PLACE", "Place", "An area's name, such as Oelde, Germany."),
        Extent("BBOX", "Extent", "A box around the streets to get."),
        Layer(
            "POLYGON",
            "Area",
            "Polygons around the streets to get.",
            kinds=(results.SOURCE.TypeVectorPolygon,),
        ),
        File("FILE", "Local file", "An .osm or .osm.pbf file to read instead."),
        Choice(
            "NETWORK_TYPE",
            "Network type",
            "Who may use the ways.",
            "bike",
            choices=("bike", "drive", "walk", "all"),
        ),
        Switch(
            "LARGEST_PART",
            "Keep only the largest part",
            "Leave out the streets that do not connect to the longest part.",
            False,
        ),
        Text(
            "ROAD_CLASSES",
            "Road classes",
            "The values of 'highway' to keep, with commas between, as in primary,cycleway.",
            topic="Streets",
        ),
        Text(
            "OVERPASS_URL",
            "Overpass server",
            "The address of another server to download from.",
            topic="Download",
        ),
    )
    sinks = (Sink("OUTPUT", "Streets", "One line per link, in the local UTM zone.", "plan"),)
    numbers = results.SIZE
