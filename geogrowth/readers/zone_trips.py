"""Trips between zones, as a census publishes them: by the codes of origin and destination."""

import re
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray

from geogrowth._errors import InputError, Notes, listing
from geogrowth._seeds import Use, generator
from geogrowth.network.model import Floats, Geometries, Ints
from geogrowth.readers.sources import load_features, notes_of
from geogrowth.readers.values import as_text, fold, text_of, words_of

#: More zones than this are refused.
MAX_ZONES = 100_000
#: A zone gets as many places as keep all zones to about this number, within these bounds.
_PLACES_IN_ALL, _FEWEST_PLACES, _MOST_PLACES = 1000, 2, 8
#: A column holds zone codes if at least this share of its distinct values are codes. It may be
#: small, for a country's trips with one city's zones.
_LEAST_MATCH = 0.001
#: A zone's column can be its code if at least this share of its values are distinct.
_DISTINCT = 0.5
_ENDS = re.compile(r"orig|dest|from|to$|home|work|resid|start|end$|zone|code|geo|o$|d$")


class Flows(NamedTuple):
    """A table of trips between zones."""

    table: pd.DataFrame  #: its other columns
    zones: Ints  #: shape (rows, 2): the origin's and the destination's zone; -1 if unknown
    shapes: Geometries  #: per zone


def read_flows(table: pd.DataFrame, name: str, source: Any, crs: Any, notes: Notes) -> Flows:
    """Find the two columns of the trips, and the column of the zones, whose values agree."""
    zones = load_features(source, what="--zones", crs_to=crs)
    notes.add(*notes_of(zones))
    if len(zones) > MAX_ZONES:
        raise InputError(
            f"--zones has {len(zones):,} rows, over the limit of {MAX_ZONES:,}. "
            "Clip it to the region."
        )
    zones = zones[~(zones.geometry.isna() | zones.geometry.is_empty)]
    keys = {label: codes for label, codes in _codes(zones).items() if _could_be_key(codes)}
    cells = _codes(table)
    fits = {key: _code_columns(cells, set(codes) - {""}) for key, codes in keys.items()}
    for key, codes in keys.items():  # a matrix, with one column for each destination
        across = [label for label in cells if _code(str(label)) in set(codes)]
        first = next(iter(cells))
        if len(across) > len(cells) / 2 and first in fits[key] and first not in across:
            table = table.melt(first, across, var_name="destination", value_name="trips")
            table = table[as_text(table["trips"]) != ""].reset_index(drop=True)
            cells, fits = _codes(table), {key: {first: (1, 1), "destination": (1, 1)}}
            break
    fits = {key: found for key, found in fits.items() if len(found) >= 2}
    if not fits:
        raise InputError(
            f"{name} has no two columns whose values are codes of --zones. It has "
            f"{_examples(table)}; the zones have {_examples(zones)}. Give the zones that the "
            "trips were counted in."
        )
    key = max(fits, key=lambda key: sorted(fits[key].values())[-2])
    ends = sorted(fits[key], key=fits[key].__getitem__, reverse=True)[:2]
    notes.add(f"{name}: {ends[0]!r} and {ends[1]!r} are matched to the zones' {key!r}.")
    number, known = pd.factorize(keys[key])
    shapes = np.array(zones.geometry.make_valid().array)
    if len(known) < len(zones):
        shapes = np.array([shapely.union_all(shapes[number == n]) for n in range(len(known))])
    found = np.column_stack([pd.Index(known).get_indexer(cells[end]) for end in ends])
    found[np.column_stack([cells[end] == "" for end in ends])] = -1
    return Flows(table.drop(columns=ends), found, shapes)


def _code(text: str) -> str:
    """A code for comparing. Spreadsheets drop the zeros that lead a number."""
    return re.sub(r"^0+(?=\d+$)", "", fold(text))


def _codes(table: pd.DataFrame) -> dict[Any, NDArray[Any]]:
    """Each column's values as codes, but for geometries and fractions."""
    columns = {label: table[label] for label in table.columns}
    columns |= {n: table.index.get_level_values(n).to_series() for n in table.index.names if n}
    found = {}
    for label, cells in columns.items():
        if cells.dtype.name != "geometry" and not (cells.dtype.kind == "f" and (cells % 1).any()):
            number, texts = pd.factorize(as_text(cells))
            found[label] = np.array(list(map(_code, texts)), object)[number]
    return found


def _could_be_key(codes: NDArray[Any]) -> bool:
    return len(set(codes)) >= _DISTINCT * len(codes)


def _code_columns(cells: dict[Any, NDArray[Any]], known: set[str]) -> dict[Any, tuple[float, ...]]:
    """The columns that hold some of the codes, each with a key that is high for a likely one.

    Small counts also match zones that are numbered from 1, so a column's name decides first.
    """
    fits: dict[Any, tuple[float, ...]] = {}
    for label, codes in cells.items():
        own = set(codes) - {""}
        if (shared := own & known) and len(shared) >= _LEAST_MATCH * len(own):
            sure = not all(map(str.isdecimal, shared)) or any(map(_ENDS.match, words_of(label)))
            fits[label] = sure, len(shared) / len(own | known)
    return fits


def _examples(table: pd.DataFrame) -> str:
    labels = [label for label in table.columns if table[label].dtype.name != "geometry"]
    return listing(f"{label} = {text_of(table[label].iloc[0])}" for label in labels) or "no columns"


def spread(flows: Flows, rows: Ints, seed: int) -> tuple[Floats, Floats, Ints]:
    """Trips between seeded places in the zones of these rows: origins, destinations and rows."""
    rng = generator(seed, Use.ZONE_PLACES)
    used, zone = np.unique(flows.zones[rows], return_inverse=True)
    count = int(np.clip(_PLACES_IN_ALL // len(used), _FEWEST_PLACES, _MOST_PLACES))
    places = np.array([places_in(shape, count, rng) for shape in flows.shapes[used]])
    start, end = zone.reshape(-1, 2).repeat(count, axis=0).T
    # Every place of the origin's zone sends to another of the destination's, and never to itself.
    first = np.tile(np.arange(count), len(rows))
    second = (first + rng.integers(1, count, len(rows)).repeat(count)) % count
    return places[start, first], places[end, second], rows.repeat(count)


def places_in(shape: shapely.Geometry, count: int, rng: np.random.Generator) -> Floats:
    """So many points, spread evenly over a polygon; or the centre of anything else."""
    triangles = shapely.get_parts(shapely.constrained_delaunay_triangles(shape))
    if not shapely.area(triangles).sum() > 0:
        return shapely.get_coordinates(shape.centroid).repeat(count, axis=0)
    ends = np.cumsum(shapely.area(triangles))
    picked = np.searchsorted(ends, (np.arange(count) + rng.random(count)) / count * ends[-1])
    corners = shapely.get_coordinates(triangles[picked]).reshape(count, 4, 2)[:, :3]
    return np.einsum("pc,pcx->px", rng.dirichlet(np.ones(3), count), corners)
