"""Opening a result again."""

from geogrowth.api.check import Check
from geogrowth.export.geopackage import parse_run, read_geopackage
from geogrowth.results.comparison import Comparison
from geogrowth.results.growth import FilePath, Growth
from geogrowth.results.tables import nothing_skipped


def load(path: FilePath) -> Growth | Check:
    """Open a GeoPackage that any release of geogrowth wrote, as the result that it was."""
    layers = read_geopackage(path)
    file, summary, options = parse_run(layers.pop("run"))
    if file["command"] == "check":
        skipped = layers.get("skipped", nothing_skipped(layers["links"]))
        return Check(summary, layers["links"], layers["repairs"], skipped, options)
    kind = Comparison if file["command"] == "compare" else Growth
    return kind(file["command"], layers, summary, options)
