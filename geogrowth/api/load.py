"""The verb ``load``: opening a result again."""

from typing import Any, Unpack

from geogrowth._errors import Notes
from geogrowth.api.context_setup import context_layer
from geogrowth.api.options import DocumentOptions, verb
from geogrowth.api.problem_setup import check_words
from geogrowth.export.fields import main_lines
from geogrowth.export.files import PathLike
from geogrowth.export.geopackage.result_file import parse_run, read_geopackage
from geogrowth.results.assessment import Assessment
from geogrowth.results.checked_plan import Check
from geogrowth.results.comparison import Comparison
from geogrowth.results.growth import Growth
from geogrowth.results.scheduled import Schedule
from geogrowth.results.tables import nothing_skipped, recorded

_KINDS = {"compare": Comparison, **dict.fromkeys(("schedule", "propose", "revise"), Schedule)}


@verb(DocumentOptions)
def load(path: PathLike, **options: Unpack[DocumentOptions]) -> Any:
    """Open a GeoPackage that any release of geogrowth wrote.

    What is given here takes the place of what the file has. The file is not changed.

    Parameters
    ----------
    path
        The file.
    **options

    Returns
    -------
    Growth, Comparison, Schedule, Assessment or Check
        The result that was saved. Only the file can tell which, so type checkers accept any use.
    """
    check_words(options)
    layers = read_geopackage(path)
    file, summary, settings = parse_run(layers.pop("run"))
    if file["command"] == "check":
        skipped = layers.get("skipped", nothing_skipped(layers["links"]))
        return Check(summary, layers["links"], layers["repairs"], skipped, settings)
    given = recorded({name: value for name, value in options.items() if value is not None})
    if "context" in given:
        lines = main_lines(layers)
        layers |= context_layer(options, None, lines, Notes())
    kind = _KINDS.get(file["command"], Growth)
    result: Growth | Assessment = (
        Assessment(layers, summary, settings)
        if file["command"] == "assess"
        else kind(file["command"], layers, summary, settings)
    )
    if given:
        result._restate(**given)
    return result
