"""Putting OpenStreetMap's XML into the order that osmium needs to assemble areas.

Overpass may list ways before their nodes, and an editor gives what it has added negative ids.
"""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain, pairwise
from pathlib import Path
from typing import Any

_KINDS = "nwr"
#: Negative ids are counted on from here, far above any real one.
_FIRST_DRAFT = 10**12


@contextmanager
def in_order(osmium: Any, file: Any, path: Path) -> Iterator[Any]:
    """The file itself, or a sorted copy of it."""
    if path.suffix.lower() == ".pbf" or _is_sorted(osmium, file):
        yield file
        return
    things = {_key(thing): _copy(osmium, thing) for thing in osmium.FileProcessor(file)}
    with tempfile.TemporaryDirectory() as folder:
        copy = str(Path(folder, "sorted.osm.pbf"))
        with osmium.SimpleWriter(copy) as writer:
            adders = writer.add_node, writer.add_way, writer.add_relation
            for key in sorted(things):
                adders[key[0]](things[key])
        yield osmium.io.File(copy)


def _positive(number: int) -> int:
    return number if number > 0 else _FIRST_DRAFT - number


def _key(thing: Any) -> tuple[int, int]:
    return _KINDS.index(thing.type_str()), _positive(thing.id)


def _is_sorted(osmium: Any, file: Any) -> bool:
    keys = chain([(0, 0)], map(_key, osmium.FileProcessor(file)))
    return all(one < other and other[1] < _FIRST_DRAFT for one, other in pairwise(keys))


def _copy(osmium: Any, thing: Any) -> Any:
    own = {"id": _positive(thing.id), "tags": dict(thing.tags)}
    if thing.is_node():
        return osmium.osm.mutable.Node(location=thing.location, **own)
    if thing.is_way():
        return osmium.osm.mutable.Way(nodes=[_positive(node.ref) for node in thing.nodes], **own)
    members = [(each.type, _positive(each.ref), each.role) for each in thing.members]
    return osmium.osm.mutable.Relation(members=members, **own)
