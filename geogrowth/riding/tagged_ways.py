"""One way's levels of traffic stress, from its tags and from what is assumed of its class.

Pairs hold a value for riding forward, in the direction in which the way is drawn, and one for
riding backward. Traffic is taken to keep to the right.
"""

from typing import NamedTuple

from geogrowth.readers.osm import tags as osm
from geogrowth.readers.osm.tags import Tags
from geogrowth.riding import criteria
from geogrowth.wording.street_reasons import FACILITIES, Traffic, apart_reason, traffic_reason

#: The keys under which a table's own columns join the tags. Each holds a plain number.
OWN_SPEED = "own speed"
OWN_LANES = "own lanes"
OWN_TRAFFIC = "own traffic"
#: OSMnx's mark on an edge that runs against its way.
REVERSED = "reversed"

NO_FACILITY, PAINTED, TRACK = FACILITIES
_FORWARD = 0
_BACKWARD = 1
_WITH = (
    "yes",
    "y",
    "true",
    "t",
    "1",
    "ft",
    "one way",
    "one-way",
    "ja",
    "oui",
    "sí",
    "si",
    "wahr",
    "vrai",
)
_AGAINST = ("-1", "reverse", "tf")
_BOTH = (
    "no",
    "n",
    "false",
    "f",
    "0",
    "b",
    "both",
    "two way",
    "two-way",
    "nein",
    "non",
    "falsch",
    "faux",
)
#: Every value of ``oneway`` that is understood. The last two count as both ways.
ONE_WAY_VALUES = (*_WITH, *_AGAINST, *_BOTH, "reversible", "alternating")
_LANES = ("lane", "opposite_lane", "buffered_lane")
MOST_LANES = 20


class Rating(NamedTuple):
    """A way as riders meet it. Its fields are columns of the table of levels."""

    level: int  #: of its worse permitted direction; 0 if it is no street to riders
    level_reason: str
    level_forward: int = 0  #: 0 where riding is not permitted
    level_backward: int = 0
    apart_forward: bool = False  #: riders are apart from motor traffic
    apart_backward: bool = False
    protected: bool = False  #: it is made for bicycles, in every permitted direction
    sidepath: bool = False  #: its cycle track is drawn as a way of its own
    one_way: int = 0  #: for motor traffic: 1 forward, -1 backward
    speed_kmh: float = 0.0
    lanes_crossed: int = 0
    crossing_assumed: bool = True  #: one of those two is
    assumed: str = ""  #: which of speed, lanes and traffic are


def rate(tags: Tags, default_speed: float) -> Rating:
    closed = osm.why_closed(tags)
    if closed is not None and not osm.is_main_road(tags):
        return Rating(0, closed)
    one_way = _one_way(tags)
    permitted = _permitted(tags, one_way)
    if osm.is_car_free(tags):
        forward, backward = map(int, permitted)
        kind = "cycleway" if osm.is_cycleway(tags) else osm.class_of(tags)
        reason = apart_reason(kind, all(permitted))
        return Rating(1, reason, forward, backward, True, True, osm.is_cycleway(tags))
    each_way, lanes_in_all = _traffic(tags, one_way, default_speed)
    levels = [_level(traffic) for traffic in each_way]
    directions = [way for way in (_FORWARD, _BACKWARD) if permitted[way]]
    worst = max(directions or [_driven(one_way)], key=levels.__getitem__)
    apart = [traffic.facility == TRACK for traffic in each_way]
    sidepath = osm.has_sidepath(tags)
    differs = len({levels[way] for way in directions}) > 1
    return Rating(
        level=levels[worst],
        level_reason=traffic_reason(
            each_way[worst], bool(one_way), len(directions), sidepath, differs
        ),
        level_forward=levels[_FORWARD] * permitted[_FORWARD],
        level_backward=levels[_BACKWARD] * permitted[_BACKWARD],
        apart_forward=apart[_FORWARD],
        apart_backward=apart[_BACKWARD],
        protected=bool(directions) and all(apart[way] for way in directions),
        sidepath=sidepath,
        one_way=one_way,
        speed_kmh=max(traffic.speed for traffic in each_way),
        lanes_crossed=lanes_in_all,
        crossing_assumed=not {"speed", "lanes"}.isdisjoint(each_way[worst].assumed),
        assumed="" if apart[worst] else ", ".join(each_way[worst].assumed),
    )


def _driven(one_way: int) -> int:
    """The direction of a one-way street's traffic."""
    return _BACKWARD if one_way < 0 else _FORWARD


def turned_round(rating: Rating) -> Rating:
    """The same way, drawn in the other direction."""
    return rating._replace(
        level_forward=rating.level_backward,
        level_backward=rating.level_forward,
        apart_forward=rating.apart_backward,
        apart_backward=rating.apart_forward,
        one_way=-rating.one_way,
    )


def _level(traffic: Traffic) -> int:
    if traffic.facility == TRACK:
        return 1
    return criteria.street_level(
        traffic.speed,
        traffic.lanes,
        traffic.vehicles,
        traffic.centre_line,
        traffic.facility == PAINTED,
    )


def _direction(value: str | None) -> int | None:
    """1 for forward only, -1 for backward only, 0 for both; None if the value says nothing."""
    if value in _WITH:
        return 1
    if value in _AGAINST:
        return -1
    return 0 if value in _BOTH else None


def _one_way(tags: Tags) -> int:
    tagged = _direction(tags.get("oneway"))
    return int(tags.get("junction") in ("roundabout", "circular")) if tagged is None else tagged


def _permitted(tags: Tags, one_way: int) -> tuple[bool, bool]:
    """Whether bicycles may be ridden in each direction."""
    only = _direction(tags.get("oneway:bicycle"))
    if only is None:
        is_opposite = any(tags.get(side, "").startswith("opposite") for side in osm.SIDES)
        has_contraflow = _facilities(tags, one_way)[_driven(-one_way)] != NO_FACILITY
        only = 0 if is_opposite or has_contraflow else one_way
    permitted = [only >= 0, only <= 0]
    for way, name in enumerate(osm.DIRECTIONS):
        permitted[way] |= tags.get(f"bicycle:{name}") in ("yes", "designated")
        permitted[way] &= osm.why_closed_towards(tags, name) is None
    return permitted[_FORWARD], permitted[_BACKWARD]


def _facilities(tags: Tags, one_way: int) -> list[str]:
    """The best facility in each direction."""
    best = [NO_FACILITY, NO_FACILITY]
    for side in ("right", "left"):
        keys = (f"cycleway:{side}", "cycleway:both", "cycleway")
        key = next((key for key in keys if key in tags), "")
        value = tags.get(key, "")
        facility = TRACK if value in osm.TRACKS else PAINTED if value in _LANES else NO_FACILITY
        flows = _flow_of_side(tags, side, key, one_way)
        for way, is_served in ((_FORWARD, flows >= 0), (_BACKWARD, flows <= 0)):
            if is_served:
                best[way] = max(best[way], facility, key=FACILITIES.index)
    return best


def _flow_of_side(tags: Tags, side: str, key: str, one_way: int) -> int:
    """The direction in which a side's facility is ridden, which ``key`` describes."""
    for of in (f"cycleway:{side}", "cycleway:both", "cycleway"):
        tagged = _direction(tags.get(f"{of}:oneway"))
        # On both sides of a two-way street, "yes" says only that each is ridden with its traffic.
        if tagged is not None and (of.endswith(side) or one_way or not tagged):
            return tagged
    with_its_side = 1 if side == "right" else -1
    if not one_way:
        return with_its_side
    if tags.get(key, "").startswith("opposite"):
        return -one_way
    is_contraflow = tags.get("oneway:bicycle") in _BOTH and key != "cycleway"
    return with_its_side if is_contraflow else one_way


def _lanes(text: str | None) -> int | None:
    try:
        lanes = float(text or "")
    except ValueError:
        return None
    return int(lanes) if 1 <= lanes <= MOST_LANES else None


def _speed(tags: Tags, direction: str) -> float | None:
    keys = (OWN_SPEED, f"maxspeed:{direction}", *osm.SPEEDS)
    return next(filter(None, (criteria.speed_of(tags[key]) for key in keys if key in tags)), None)


def _traffic(tags: Tags, one_way: int, default_speed: float) -> tuple[list[Traffic], int]:
    """What a rider meets in each direction, and the lanes in all."""
    kind = "bicycle_street" if osm.is_bicycle_street(tags) else osm.class_of(tags)
    usual = criteria.assumed_for(kind)
    vehicles = usual.traffic
    if osm.has_no_through_traffic(tags):
        vehicles = min(vehicles, criteria.assumed_for("residential").traffic)
    in_all = _lanes(tags.get(OWN_LANES, tags.get("lanes")))
    lanes = _lanes_each_way(tags, in_all, one_way)
    centre_line = usual.centre_line
    if in_all is not None and not one_way:
        centre_line = in_all > 1
    each_way = []
    for direction, own_lanes, facility in zip(
        osm.DIRECTIONS, lanes, _facilities(tags, one_way), strict=True
    ):
        speed = _speed(tags, direction)
        known = {"speed": speed, "lanes": own_lanes, "traffic": tags.get(OWN_TRAFFIC)}
        each_way.append(
            Traffic(
                speed or usual.speed or default_speed,
                own_lanes or usual.lanes,
                float(tags.get(OWN_TRAFFIC, vehicles)),
                centre_line and tags.get("lane_markings") != "no",
                facility,
                tuple(fact for fact, value in known.items() if value is None),
            )
        )
    driven = [each_way[_driven(one_way)]] if one_way else each_way
    return each_way, in_all or sum(traffic.lanes for traffic in driven)


def _lanes_each_way(tags: Tags, in_all: int | None, one_way: int) -> list[int | None]:
    """An odd lane is taken for a turning lane. Contraflow meets all of a one-way street's lanes."""
    if one_way:
        return [in_all, in_all]
    tagged = [_lanes(tags.get(f"lanes:{direction}")) for direction in osm.DIRECTIONS]
    if in_all is None:
        return tagged
    if OWN_LANES in tags:
        tagged = [None, None]
    return [
        own or max(1, in_all - other if other else in_all // 2)
        for own, other in (tagged, tagged[::-1])
    ]
