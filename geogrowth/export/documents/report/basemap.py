"""The optional background map, which is all that a report ever asks the network for."""

import re
from contextlib import suppress
from typing import NamedTuple
from urllib.parse import urlsplit

from geogrowth._errors import InputError
from geogrowth.wording.option_names import opt

_OPENSTREETMAP = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"
_HOST = re.compile(r"(?:\{s\}\.)?[a-z0-9.-]+(?::\d+)?", re.IGNORECASE)
_LONGEST_URL = 2000


class Tiles(NamedTuple):
    url: str
    origin: str  #: for the page's security policy
    credit: str


def tiles_of(basemap: bool | str | None) -> Tiles | None:
    """OpenStreetMap's tiles for True, or those at a URL with {z}, {x} and {y}."""
    if not basemap:
        return None
    url = basemap.strip() if isinstance(basemap, str) else _OPENSTREETMAP
    with suppress(ValueError):
        parts = urlsplit(url)
        fields = set(re.findall(r"\{([^{}]*)\}", url.replace("{-y}", "{y}")))
        whole = set("zxy") <= fields <= set("zxysr") and len(url) <= _LONGEST_URL
        if whole and parts.scheme in ("http", "https") and _HOST.fullmatch(parts.netloc):
            host = parts.netloc.removeprefix("{s}.")
            credit = "© OpenStreetMap contributors" if url == _OPENSTREETMAP else f"Tiles: {host}"
            return Tiles(url, f"{parts.scheme}://{parts.netloc.replace('{s}', '*')}", credit)
    raise InputError(
        f"{opt.basemap} {url[:200]!r} is no address of map tiles. It begins with https:// and "
        "holds {z}, {x} and {y}, as in https://tiles.example.org/{z}/{x}/{y}.png."
    )
