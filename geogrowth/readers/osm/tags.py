"""What OpenStreetMap's tags mean: which ways belong to a network, and which are built."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from geogrowth._errors import InputError, choice, suggest

NETWORK_TYPES = ("bike", "drive", "walk", "all")

_FAST = ("motorway", "trunk")
_MAIN = ("primary", "secondary", "tertiary")
_LOCAL = ("unclassified", "residential", "living_street", "road")
_PATHS = ("service", "track", "path", "cycleway", "pedestrian", "footway", "bridleway")
ROAD_CLASSES = (*_FAST, *_MAIN, *_LOCAL, *_PATHS, "steps", "busway")
_CLASSES = {
    "bike": ("trunk", *_MAIN, *_LOCAL, *_PATHS),
    "drive": (*_FAST, *_MAIN, *_LOCAL),
    "walk": ("trunk", *_MAIN, *_LOCAL, *_PATHS, "steps"),
    "all": ROAD_CLASSES,
}
# The tags that may forbid or allow each kind of traffic, the most specific first.
_ACCESS = {
    "bike": ("bicycle", "vehicle", "access"),
    "drive": ("motorcar", "motor_vehicle", "vehicle", "access"),
    "walk": ("foot", "access"),
    "all": (),
}
_SIDES = ("cycleway", "cycleway:both", "cycleway:left", "cycleway:right")
_BICYCLE = ("bicycle", "bicycle:forward", "bicycle:backward")
#: Values of a side's tag for a protected track: part of this way, or drawn as a way of its own.
_TRACKS = ("track", "opposite_track", "separate")
_ALLOWED = ("yes", "designated", "permissive")

#: The tags that become columns.
COLUMNS = ("name", "highway", "bridge", "tunnel", "layer")
#: Every tag that is looked at.
USED = (
    *COLUMNS,
    *_SIDES,
    *_BICYCLE,
    *("area", "service", "access", "vehicle", "motor_vehicle", "motorcar", "motorroad", "foot"),
)

Tags = Mapping[str, str]


class Way(NamedTuple):
    """A stretch of an OpenStreetMap way, in longitude and latitude."""

    id: int
    tags: Tags
    nodes: list[int]
    places: list[tuple[float, float]]


@dataclass(frozen=True)
class Selection:
    """Which ways are wanted."""

    network_type: str
    classes: frozenset[str]  #: values of ``highway``
    by_hand: bool  #: the classes were listed by the user

    def wants(self, tags: Tags) -> bool:
        highway = tags.get("highway")
        if highway not in self.classes or tags.get("area") == "yes":
            return False
        if self.network_type == "all":
            return True
        if tags.get("service") in ("driveway", "parking_aisle", "private"):
            return False
        access = next((tags[key] for key in _ACCESS[self.network_type] if key in tags), None)
        if access in ("no", "private"):
            return False
        invited = tags.get(_ACCESS[self.network_type][0]) in _ALLOWED
        if self.network_type != "drive" and tags.get("motorroad") == "yes":
            return invited
        if self.network_type == "bike" and highway in ("footway", "pedestrian", "bridleway"):
            return self.by_hand or invited
        return True


def select(network_type: str, road_classes: str | Iterable[str] | None) -> Selection:
    """The selection that the options describe. A class includes its ``_link`` roads."""
    network_type = choice("network type", network_type, NETWORK_TYPES)
    if road_classes is None:
        classes = list(_CLASSES[network_type])
    else:
        listed = [road_classes] if isinstance(road_classes, str) else road_classes
        words = [word.strip().casefold() for text in listed for word in str(text).split(",")]
        classes = [word for word in words if word]
        known = [*ROAD_CLASSES, *(f"{name}_link" for name in (*_FAST, *_MAIN))]
        for name in classes or [""]:
            if name not in known:
                raise InputError(f"Unknown road class {name!r}. {suggest(name, ROAD_CLASSES)}")
    classes += [f"{name}_link" for name in classes if name in (*_FAST, *_MAIN)]
    return Selection(network_type, frozenset(classes), road_classes is not None)


def is_protected(tags: Tags) -> bool:
    """Whether cyclists ride apart from motor traffic here. Painted lanes do not count."""
    highway = tags.get("highway")
    if highway == "cycleway":
        return True
    if highway in ("path", "footway", "pedestrian", "bridleway"):
        return tags.get("bicycle") == "designated"
    if any(tags.get(key) == "use_sidepath" for key in _BICYCLE):
        return True
    return any(tags.get(side) in _TRACKS for side in _SIDES)
