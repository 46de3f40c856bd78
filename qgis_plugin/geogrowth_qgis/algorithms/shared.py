"""The parameters and outputs that several algorithms have."""

import json
from pathlib import Path

from qgis.core import QgsProcessing

from ..layer_parameters import Built, DemandRaster, Layer, MoreLayers, PlanLayer, ProjectPerLayer
from ..outputs import Document, Sink
from ..parameters import Choice, Crs, Field, Number, Switch, Text, ValueList

SOURCE = QgsProcessing.SourceType
#: Each of the engine's strategies, and whether it is compared by default. The build writes this.
COMPARED = json.loads(Path(__file__).parent.with_name("strategies.json").read_text("utf-8"))
STRATEGIES = tuple(COMPARED)

INPUT = PlanLayer(
    "INPUT",
    "Planned network",
    "The lines of the whole plan, with those that already stand. Any CRS will do.",
    advanced=False,
    required=True,
    kinds=(SOURCE.TypeVectorLine,),
)
ORDER_VALUES = ValueList(
    "ORDER_VALUES",
    "Order field's values, first to last",
    "For a field of words, such as Short,Medium,Long. Numbers, years and dates need no list.",
)
BUFFER = Number(
    "BUFFER",
    "Buffer (metres)",
    "How far from a link counts as covered. In metres, whatever the layer's units.",
    300.0,
    advanced=False,
    most=1e6,
)
BUILT = Built(
    "BUILT",
    "Already built",
    "A true-or-false field, or an expression such as \"status\" = 'built'. Growth starts from "
    "the features for which it is true.",
    advanced=False,
)
PHASES = Number(
    "PHASES",
    "Number of phases",
    "That many phases of equal length, or of equal cost. Not used when there is a budget.",
    5,
    advanced=False,
    least=1,
    whole=True,
)
START_YEAR = Number(
    "START_YEAR",
    "Start year",
    "The year in which phase 1 begins. Adds dates, so that the Temporal Controller plays the "
    "growth.",
    advanced=False,
    least=1000,
    most=9000,
    whole=True,
)
BALANCE = Number(
    "BALANCE",
    "Balance",
    "From 0 (only directness counts) to 1 (only coverage counts). Steers the strategy "
    "'balanced' and the optimizer, and picks the order to show when there are several.",
    0.5,
    most=1,
)
SEED = Number("SEED", "Seed", "The same seed gives the same result.", 0, most=2**31 - 1, whole=True)
MOVES = Number(
    "MOVES",
    "Moves",
    "The optimizer's effort: how many changes it tries. Empty: as suits the plan's size.",
    whole=True,
)
OVERWRITE = Switch(
    "OVERWRITE",
    "Replace an existing GeoPackage",
    "Let “Whole GeoPackage” replace a file, with all the layers in it.",
    False,
)

STRATEGY_SETTINGS = (
    Field("SCORE", "Score field", "For the strategy 'column': the highest is built first."),
    Number(
        "LOOKAHEAD",
        "Look-ahead (steps)",
        "For the directness strategies: how many steps to look ahead.",
        1,
        least=1,
        most=8,
        whole=True,
    ),
    Choice(
        "THEN",
        "Second strategy",
        "The strategy to switch to once coverage is complete.",
        choices=STRATEGIES,
    ),
    Number(
        "SWITCH_AT",
        "Switch at (share of the length)",
        "Switch to the second strategy at this share of the length to build, from 0 to 1.",
        most=1,
    ),
)
MONEY_AND_PEOPLE = (
    Field("COST", "Cost field", "Each feature's total cost. Gains then count per unit of cost."),
    Field("COST_PER_M", "Cost per metre field", "Each feature's cost per metre, instead."),
    Number(
        "DEFAULT_COST_PER_M",
        "Cost per metre where the cost is empty",
        "Prices the features that have no cost or, without a cost field, all of them.",
    ),
    Text(
        "BUDGET",
        "Budget per phase (money, or metres without costs)",
        "The most that each phase may cost, or one amount per phase with commas between. Without "
        "costs, in metres. Takes the place of the number of phases.",
    ),
    Number(
        "YEARS_PER_PHASE",
        "Years per phase",
        "With a start year: how long each phase lasts. Empty: 1.",
        most=1000,
    ),
    Layer(
        "DEMAND",
        "Demand",
        "Points or polygons to reach, such as homes, schools or census areas. Coverage becomes "
        "the weight reached.",
        kinds=(SOURCE.TypeVectorPoint, SOURCE.TypeVectorPolygon, SOURCE.TypeVector),
    ),
    Field(
        "DEMAND_WEIGHT",
        "Demand weight field",
        "The weight of each demand feature, such as its residents. Empty: the evident field, or 1.",
        of="DEMAND",
    ),
    DemandRaster("DEMAND_RASTER", "Population grid", "A GeoTIFF with the people in each cell."),
    Layer(
        "TRIPS",
        "Trips",
        "Origin-destination lines, or a table with origin_x, origin_y, destination_x and "
        "destination_y (or lon and lat). They weight directness and betweenness.",
        kinds=(SOURCE.TypeVector,),
    ),
    Field(
        "TRIPS_WEIGHT",
        "Trip count field",
        "The number of trips. Empty: the evident field, or else 1 each.",
        of="TRIPS",
    ),
    Layer(
        "ZONES",
        "Zones",
        "Where the trips are a table of zone codes: the zones, with a field of those codes.",
        kinds=(SOURCE.TypeVectorPolygon, SOURCE.TypeVectorPoint),
    ),
    Number(
        "TRIPS_DISTANCE",
        "Trip end distance (metres)",
        "How far a trip's end may lie from the nearest line of the plan.",
        500.0,
    ),
    Layer(
        "STREETS",
        "Streets around the plan",
        "People ride on these until the plan is built. Adds the score bikeability.",
        kinds=(SOURCE.TypeVectorLine,),
    ),
    Text(
        "STRESS",
        "Stress of the streets",
        "How much longer a street feels until it is built: highway for OpenStreetMap's classes, a "
        "field of factors, or field=A Road:7,B Road:2.4. Without streets, it describes the plan.",
    ),
    Number(
        "DISCOUNT",
        "Discount",
        "Count the first step this many times as much as the last in the scores.",
        least=1,
    ),
)
PROJECT = Field("PROJECT", "Project field", "Links with one value are built together.")
PROJECT_PER_LAYER = ProjectPerLayer(
    "PROJECT_PER_LAYER", "Each layer is a project", "For a plan with one layer per route.", False
)
RULES = (
    Text(
        "PRIORITY",
        "Tiers (field=first,second)",
        "A field and its values, best first, as in highway=primary,secondary. The best tier in "
        "reach is built first.",
    ),
    PROJECT,
    PROJECT_PER_LAYER,
    Switch(
        "ALLOW_DISCONNECTED",
        "Allow building away from what stands",
        "Otherwise each link must touch what is built before it.",
        False,
    ),
)
CLEANING = (
    MoreLayers(
        "MORE_INPUTS",
        "Further layers of the plan",
        'They may differ in CRS and fields. In “Already built”, "source_layer" is a layer\'s name.',
    ),
    Text("WHERE", "Features to keep (rule)", "Such as status!=variant, or year<=2035."),
    Field("NAME", "Street name field", "Names links and projects. Empty: the likeliest field."),
    Number(
        "MERGE_PARALLEL",
        "Merge parallel lines within (metres)",
        "Lines that run this near to each other count once. Empty: 3. 0 keeps them apart.",
        most=100,
    ),
    Number(
        "SNAP",
        "Snap distance (metres)",
        "Join ends that lie this near to a line. Empty: chosen from the drawing.",
    ),
    Choice(
        "JUNCTIONS",
        "Junctions",
        "Where lines join: only at their ends, at shared vertices, or wherever they cross.",
        "auto",
        choices=("auto", "ends", "vertices", "crossings"),
    ),
    Switch(
        "MERGE_SEGMENTS",
        "Merge segments",
        "Join chains of segments between junctions into single links. Large plans run faster.",
        False,
    ),
    Crs("CRS", "CRS of a layer that has none", "Needed only if the planned network has no CRS."),
)
RUNNING = (
    SEED,
    Number(
        "SAMPLE",
        "Sample of origins",
        "Estimate directness and centralities from this many origins, for very large plans.",
        least=2,
        whole=True,
    ),
    Switch("EXACT", "Never sample", "Refuse, rather than sample, if memory is too small.", False),
    Switch(
        "BASEMAP",
        "Background map in the report",
        "The report then needs the internet to show its background.",
        False,
    ),
    Number(
        "STEP",
        "Step to draw in the figure",
        "Make the figure a map of what stands after this step.",
        whole=True,
    ),
    OVERWRITE,
)

SKIPPED = Sink(
    "SKIPPED_OUTPUT",
    "Skipped features",
    "Made only if some features are in no link. Each has its reason.",
    "skipped",
)
ORDER_SINKS = (
    Sink("OUTPUT", "Links", "Every link, with its step, its phase and what it adds.", "links"),
    Sink("PHASES_OUTPUT", "Phases", "One feature per phase, with the state at its end.", "phases"),
    Sink(
        "COVERAGE_OUTPUT",
        "Coverage",
        "The area that each phase newly covers.",
        "coverage",
        SOURCE.TypeVectorPolygon,
    ),
    SKIPPED,
)
GEOPACKAGE = Document(
    "GEOPACKAGE",
    "Whole GeoPackage",
    "Every layer of the result in one file, with the styles and settings.",
    "GeoPackage (*.gpkg)",
)
ORDER_DOCUMENTS = (
    Document(
        "REPORT",
        "Report",
        "One web page that plays the growth, and works offline.",
        "HTML files (*.html *.htm)",
        by_default=True,
    ),
    GEOPACKAGE,
    Document("PLOT", "Figure", "The result as a figure.", "PNG (*.png);;SVG (*.svg);;PDF (*.pdf)"),
    Document("GIF", "Animation", "The growth as an animated image.", "GIF (*.gif)"),
    Document("CURVE", "Curves", "Coverage and directness after each step.", "CSV (*.csv)"),
)
SIZE = (("links", "Links"), ("length_m", "Length in metres"))
AUCS = (
    ("raw_auc_coverage", "AUC of coverage"),
    ("raw_auc_directness", "AUC of directness"),
    ("raw_auc_bikeability", "AUC of bikeability"),
)
PAPER_AUCS = (
    ("auc_coverage", "AUC of coverage, in the paper's form"),
    ("auc_directness", "AUC of directness, in the paper's form"),
)
