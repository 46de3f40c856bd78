"""The verb ``load``: opening a result again."""

from typing import Any

from geogrowth.export.files import PathLike
from geogrowth.export.geopackage import parse_run, read_geopackage
from geogrowth.results.checked_plan import Check
from geogrowth.results.comparison import Comparison
from geogrowth.results.growth import Growth
from geogrowth.results.scheduled import Schedule
from geogrowth.results.tables import nothing_skipped


def load(path: PathLike) -> Any:
    """Open a GeoPackage that any release of geogrowth wrote.

    Parameters
    ----------
    path
        The file.

    Returns
    -------
    Growth, Comparison, Schedule or Check
        The result that was saved. Only the file can tell which, so type checkers accept any use.
    """
    layers = read_geopackage(path)
    file, summary, options = parse_run(layers.pop("run"))
    if file["command"] == "check":
        skipped = layers.get("skipped", nothing_skipped(layers["links"]))
        return Check(summary, layers["links"], layers["repairs"], skipped, options)
    kinds = {"compare": Comparison, "schedule": Schedule, "propose": Schedule}
    kind = kinds.get(file["command"], Growth)
    return kind(file["command"], layers, summary, options)
