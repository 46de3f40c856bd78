"""The engine's messages in the words of the dialog: labels for flags, and the layers' names."""

from __future__ import annotations

import re
from collections.abc import Mapping

from .engine.locating import SETUP

_IN_THE_TOOLBOX = {
    "`geogrowth check`": "“Check a plan”",
    "`schedule`": "“Schedule a programme”",
    "'optimize'": "“Optimize the order”",
    "pip install 'geogrowth[raster]'": f"run “{SETUP}”.",
    "pip install 'geogrowth[osm]'": f"run “{SETUP}” with the OpenStreetMap packages.",
}
#: A field cannot be set to 1 in a dialog.
_NOT_IN_A_DIALOG = re.compile(r", or give --[a-z-]+ 1 to count each row once")
_CHOICES = "additive|subtractive|both|crossings|vertices|ends|column|optimized|directness"
_FLAG = re.compile(
    r"(?<![\w'-])--(?P<name>[a-z-]*[a-z])"
    rf"(?: (?:COLUMN|FILE|METRES|N)\b| (?P<value>(?:\d+(?:\.\d+)?|EPSG:\d+|{_CHOICES})\b))?"
)


def reworded(message: str, labels: Mapping[str, str], layer_names: Mapping[str, str]) -> str:
    """``labels`` are by flag, and ``layer_names`` by the exported files' names."""

    def in_words(found: re.Match[str]) -> str:
        label = labels.get(f"--{found['name']}")
        words = f"“{label.split(' (')[0]}”" if label else found["name"].replace("-", " ")
        return f"{words} set to {found['value']}" if found["value"] else words

    message = _FLAG.sub(in_words, _NOT_IN_A_DIALOG.sub("", message))
    for theirs, ours in {**_IN_THE_TOOLBOX, **layer_names}.items():
        message = message.replace(theirs, ours)
    return message
