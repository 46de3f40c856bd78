"""Street networks from OpenStreetMap, downloaded or out of a local file."""

from geogrowth.network.osm.streets import from_osm
from geogrowth.network.osm.tags import NETWORK_TYPES, ROAD_CLASSES

__all__ = ["NETWORK_TYPES", "ROAD_CLASSES", "from_osm"]
