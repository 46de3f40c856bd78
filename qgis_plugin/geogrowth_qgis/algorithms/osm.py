from ..layer_parameters import Layer
from ..outputs import Sink
from ..parameters import Choice, Extent, File, Switch, Text
from . import shared
from .base import Command


class Osm(Command):
    """Gets streets from OpenStreetMap, with protected cycleways marked in a field 'built'.

    Give one of a place, an extent or an area to download. Or give a local file, which an extent or
    an area may clip.

    The data is © OpenStreetMap contributors, under the Open Database License.
    """

    title = "Get streets from OpenStreetMap"
    argument = "PLACE"
    parameters = (
        Text("PLACE", "Place", "An area's name, such as Oelde, Germany.", advanced=False),
        Extent("BBOX", "Extent", "A box around the streets to get.", advanced=False),
        Layer(
            "POLYGON",
            "Area",
            "Polygons around the streets to get.",
            advanced=False,
            kinds=(shared.SOURCE.TypeVectorPolygon,),
        ),
        File("FILE", "Local file", "An .osm or .osm.pbf file to read instead.", advanced=False),
        Choice(
            "NETWORK_TYPE",
            "Network type",
            "Who may use the ways.",
            "bike",
            advanced=False,
            choices=("bike", "drive", "walk", "all"),
        ),
        Switch(
            "LARGEST_PART",
            "Keep only the largest part",
            "Leave out the streets that do not connect to the longest part.",
            False,
            advanced=False,
        ),
        Text(
            "ROAD_CLASSES",
            "Road classes",
            "The values of 'highway' to keep, with commas between, as in primary,cycleway.",
        ),
        Text("OVERPASS_URL", "Overpass server", "The address of another server to download from."),
    )
    sinks = (Sink("OUTPUT", "Streets", "One line per link, in the local UTM zone.", "plan"),)
    numbers = shared.SIZE
