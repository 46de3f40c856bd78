"""What OpenStreetMap's tags say of access: who may use a way, and what stands on it.

The meanings are those of the OpenStreetMap wiki's pages "Key:access", "Bicycle", "Key:barrier" and
"OSM tags for routing/Access restrictions".
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from geogrowth._choices import NETWORK_TYPES
from geogrowth._errors import InputError, choice, suggest

FERRY = "ferry"

_FAST = ("motorway", "trunk")
_MAIN = ("primary", "secondary", "tertiary")
_LOCAL = ("unclassified", "residential", "living_street", "road")
#: Cars are kept off these.
CAR_FREE = ("path", "cycleway", "pedestrian", "footway", "bridleway", "busway", FERRY)
_MINOR = ("service", "track", "path", "cycleway", "pedestrian", "footway", "bridleway")
ROAD_CLASSES = (*_FAST, *_MAIN, *_LOCAL, *_MINOR, "steps", "busway", FERRY)
_CLASSES = {
    "bike": ("trunk", *_MAIN, *_LOCAL, *_MINOR, "busway", FERRY),
    "drive": (*_FAST, *_MAIN, *_LOCAL),
    "walk": ("trunk", *_MAIN, *_LOCAL, *_MINOR, "steps"),
    "all": ROAD_CLASSES,
}
# The tags that may forbid or allow each kind of traffic, the most specific first.
_ACCESS = {
    "bike": ("bicycle", "vehicle", "access"),
    "drive": ("motorcar", "motor_vehicle", "vehicle", "access"),
    "walk": ("foot", "access"),
    "all": (),
}
_ALLOWED = ("yes", "designated", "permissive", "official", "destination")
_FORBIDDEN = ("no", "private", "permit", "military", "agricultural", "forestry", "delivery")
#: Bicycles may use these only where a tag says so.
_BY_INVITATION = ("footway", "pedestrian", "bridleway", "busway")
_PRIVATE_SERVICE = ("driveway", "parking_aisle", "private")
#: The values that make a path or track too rough for an everyday bicycle.
ROUGH = {
    "sac_scale": (
        *("mountain_hiking", "demanding_mountain_hiking", "alpine_hiking"),
        *("demanding_alpine_hiking", "difficult_alpine_hiking"),
    ),
    "mtb:scale": tuple(f"{grade}{sign}" for grade in range(2, 7) for sign in ("", "+", "-")),
    "smoothness": ("very_bad", "horrible", "very_horrible", "impassable"),
    "surface": ("sand", "mud", "grass", "rock", "stepping_stones"),
    "tracktype": ("grade5",),
}
_OFF_ROAD = ("path", "track", "bridleway", "footway", "cycleway")
#: No bicycle passes these barriers, unless a tag says that it does.
_TIGHT_BARRIERS = ("stile", "turnstile", "full-height_turnstile", "kissing_gate", "wall", "fence")

#: Signals of these kinds stop no traffic for a rider.
_NO_STOP = ("blinker", "emergency", "ramp_meter")

DIRECTIONS = ("forward", "backward")
SIDES = ("cycleway", "cycleway:both", "cycleway:left", "cycleway:right")
BICYCLE = ("bicycle", "bicycle:forward", "bicycle:backward")
TRACKS = ("track", "opposite_track")

#: The tags that always become columns.
COLUMNS = ("name", "highway", "bridge", "tunnel", "layer")
#: The tags whose meaning depends on the direction in which a way is drawn.
DIRECTED = (
    *("oneway", "oneway:bicycle", "junction", "bicycle:forward", "bicycle:backward"),
    *("vehicle:forward", "vehicle:backward"),
    *("maxspeed:forward", "maxspeed:backward", "lanes:forward", "lanes:backward"),
    *("cycleway:left", "cycleway:right", *(f"{side}:oneway" for side in SIDES)),
)
#: Where a speed limit may stand, the most exact first.
SPEEDS = ("maxspeed", "maxspeed:type", "source:maxspeed", "zone:maxspeed", "zone:traffic")
#: Every tag of a way that is looked at.
USED = (
    *COLUMNS,
    *("route", "area", "service", "motorroad", "bicycle_road", "cyclestreet"),
    *("access", "vehicle", "motor_vehicle", "motorcar", "bicycle", "foot"),
    *SPEEDS,
    *("lanes", "lane_markings", "cycleway", "cycleway:both"),
    *DIRECTED,
    *ROUGH,
)

#: What a node may be to riders. Each is a column of the streets.
SIGNAL = "signals"
REFUGE = "refuges"
GATE = "gate"
#: A node with none of these tags is none of those.
NODE_KEYS = (
    *("highway", "barrier", "traffic_calming"),
    *("crossing", "crossing:signals", "crossing:island"),
)
#: Every tag of a node that is looked at.
NODE_TAGS = (*NODE_KEYS, "locked", "traffic_signals", *_ACCESS["bike"])

Tags = Mapping[str, str]


class Way(NamedTuple):
    """A stretch of an OpenStreetMap way, in longitude and latitude."""

    id: int
    tags: Tags
    nodes: list[int]
    places: list[tuple[float, float]]


def class_of(tags: Tags) -> str:
    """A way's ``highway``, or ``FERRY``; empty if it has neither."""
    return tags.get("highway", FERRY if tags.get("route") == FERRY else "")


def _access(tags: Tags, network_type: str) -> str | None:
    return next((tags[key] for key in _ACCESS[network_type] if key in tags), None)


def is_bicycle_street(tags: Tags) -> bool:
    return "yes" in (tags.get("bicycle_road"), tags.get("cyclestreet"))


def _towards(tags: Tags, direction: str) -> Tags:
    """The tags as they hold in one of the ``DIRECTIONS``, whose own tags of access come first."""
    directed = {key: f"{key}:{direction}" for key in ("bicycle", "vehicle")}
    own = {key: tags[each] for key, each in directed.items() if each in tags}
    return {**tags, **own} if own else tags


def why_closed(tags: Tags) -> str | None:
    """The tag that keeps bicycles off a way in both directions, if there is one."""
    forward, backward = (why_closed_towards(tags, direction) for direction in DIRECTIONS)
    return backward and forward


def why_closed_towards(tags: Tags, direction: str) -> str | None:
    """The same for one of the ``DIRECTIONS``."""
    own = _towards(tags, direction)
    kind = class_of(own)
    is_public_bicycle_street = is_bicycle_street(own) and own.get("access") != "private"
    invited = own.get("bicycle") in _ALLOWED or is_public_bicycle_street
    if kind.removesuffix("_link") not in _CLASSES["bike"]:
        return f"highway={kind}" if kind else "no highway"
    if kind in _BY_INVITATION and not invited:
        return f"highway={kind}"
    if (key := _closing_key(own, invited)) is None:
        return None
    key = f"{key}:{direction}" if own[key] != tags.get(key) else key
    return f"{key}={tags[key]}"


def _closing_key(tags: Tags, invited: bool) -> str | None:
    closing: dict[str, tuple[str, ...]] = {"area": ("yes",), GATE: ("true", "1", "yes")}
    closing["bicycle"] = (*_FORBIDDEN, "dismount")
    if not invited:
        closing |= {"service": _PRIVATE_SERVICE, "motorroad": ("yes",)}
    if not invited and "bicycle" not in tags:
        closing["vehicle" if "vehicle" in tags else "access"] = _FORBIDDEN
    if class_of(tags) in _OFF_ROAD:
        closing |= ROUGH
    return next((key for key in closing if tags.get(key) in closing[key]), None)


def is_main_road(tags: Tags) -> bool:
    """Whether riders have traffic to cross here, even if they may not ride along."""
    is_main = class_of(tags).removesuffix("_link") in ("trunk", *_MAIN)
    return is_main and not is_car_free(tags) and tags.get("area") != "yes"


def is_car_free(tags: Tags) -> bool:
    access = (_access(_towards(tags, direction), "drive") for direction in DIRECTIONS)
    return class_of(tags) in CAR_FREE or all(each in _FORBIDDEN for each in access)


def has_no_through_traffic(tags: Tags) -> bool:
    return is_bicycle_street(tags) or _access(tags, "drive") == "destination"


@dataclass(frozen=True)
class Selection:
    """Which ways are wanted."""

    network_type: str
    classes: frozenset[str]  #: values of ``highway``, and ``FERRY``
    by_hand: bool  #: the classes were listed by the user
    #: Main roads are kept though bicycles are banned from them, since they must be crossed.
    with_main_roads: bool = False

    def wants(self, tags: Tags) -> bool:
        kind = class_of(tags)
        if kind not in self.classes or tags.get("area") == "yes":
            return False
        if self.network_type == "all" or (self.with_main_roads and is_main_road(tags)):
            return True
        if self.network_type == "bike" and not self.by_hand:
            return why_closed(tags) is None
        if self.network_type == "bike":
            each_way = (_towards(tags, direction) for direction in DIRECTIONS)
            return not all(_closing_key(own, own.get("bicycle") in _ALLOWED) for own in each_way)
        invited = tags.get(_ACCESS[self.network_type][0]) in _ALLOWED
        if tags.get("service") in _PRIVATE_SERVICE:
            return False
        if _access(tags, self.network_type) in ("no", "private"):
            return False
        return invited or self.network_type == "drive" or tags.get("motorroad") != "yes"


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


def is_cycleway(tags: Tags) -> bool:
    """Whether the way as a whole is made for bicycles."""
    highway = tags.get("highway")
    is_path = highway in ("path", "footway", "pedestrian", "bridleway")
    return highway == "cycleway" or (is_path and tags.get("bicycle") == "designated")


def has_sidepath(tags: Tags) -> bool:
    """Whether a road's cycle track is drawn as a way of its own."""
    if any(tags.get(key) == "use_sidepath" for key in BICYCLE):
        return True
    return any(tags.get(side) == "separate" for side in SIDES)


def is_protected(tags: Tags) -> bool:
    """Whether cyclists ride apart from motor traffic here, on either side. Paint does not count."""
    has_track = any(tags.get(side) in TRACKS for side in SIDES)
    return is_cycleway(tags) or has_sidepath(tags) or has_track


def node_roles(tags: Tags) -> set[str]:
    """Which of ``SIGNAL``, ``REFUGE`` and ``GATE``, closed to bicycles, a node is."""
    roles = set()
    crossing = tags.get("crossing", "").split(";")
    has_lights = not {"traffic_signals", "toucan", "pelican"}.isdisjoint(crossing)
    stops_traffic = tags.get("traffic_signals") not in _NO_STOP
    if (tags.get("highway") == "traffic_signals" and stops_traffic) or has_lights:
        roles.add(SIGNAL)
    if tags.get("crossing:signals") == "yes":
        roles.add(SIGNAL)
    if "island" in (*crossing, tags.get("traffic_calming")) or tags.get("crossing:island") == "yes":
        roles.add(REFUGE)
    if "barrier" in tags and tags.get("bicycle") not in _ALLOWED:
        is_shut = tags.get("locked") == "yes" or _access(tags, "bike") in _FORBIDDEN
        if is_shut or tags["barrier"] in _TIGHT_BARRIERS:
            roles.add(GATE)
    return roles
