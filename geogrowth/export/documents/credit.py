"""The line that says where a document's data is from."""

from collections.abc import Mapping
from pathlib import PureWindowsPath
from typing import Any

from geogrowth.export.fields import main_lines
from geogrowth.wording.messages import say

_OSM_CREDIT = "© OpenStreetMap contributors"
_OSM_COLUMNS = ("highway", "osmid", "osm_id")


def credit_line(options: Mapping[str, Any], layers: Mapping[str, Any], version: str) -> str:
    """As far as a result can tell, from its options and its layers."""
    columns = main_lines(layers).columns
    given = [options.get(name) for name in ("input", "streets", "demand", "trips", "places")]
    sources = [one for each in given for one in (each if isinstance(each, list) else [each])]
    files = [
        PureWindowsPath(each).name for each in sources if isinstance(each, str) and each[:1] != "<"
    ]
    has_tags = any(str(label).casefold() in _OSM_COLUMNS for label in columns)
    rated_by_tags = options.get("streets") and options.get("stress") in (None, "highway", "levels")
    parts = [say("Data: {files}.", files=", ".join(files))] if files else []
    if "context" in layers:
        parts.append(say("Map data {credit}.", credit=_OSM_CREDIT))
    elif has_tags or rated_by_tags:
        parts.append(say("Streets {credit}.", credit=_OSM_CREDIT))
    parts.append(say("Made with geogrowth {version}.", version=version))
    return " ".join(parts)
