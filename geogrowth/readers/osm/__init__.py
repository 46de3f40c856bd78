"""Street networks from OpenStreetMap, downloaded or out of a local file."""

from geogrowth.readers.osm.streets import from_osm
from geogrowth.readers.osm.tags import NETWORK_TYPES, ROAD_CLASSES

__all__ = ["NETWORK_TYPES", "ROAD_CLASSES", "from_osm"]
