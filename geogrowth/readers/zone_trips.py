"""Trips between zones, as a census publishes them: by the codes of origin and destination."""

import re
from collections import Counter
from collections.abc import Collection
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray

from geogrowth._errors import InputError, Notes, listing
from geogrowth._seeds import Use, generator
from geogrowth.network.model import Floats, Geometries, Ints
from geogrowth.readers.cells.columns import is_row_number
from geogrowth.readers.cells.values import TOTAL_WORDS, as_text, fold, text_of, words_of
from geogrowth.readers.formats.merged_cells import MERGED
from geogrowth.readers.sources import load_features, notes_of
from geogrowth.wording.option_names import opt

#: More zones than this are refused.
MAX_ZONES = 100_000
#: A zone gets as many places as keep all zones to about this number, within these bounds.
_PLACES_IN_ALL = 1000
_FEWEST_PLACES = 2
_MOST_PLACES = 8
#: A column holds zone codes if at least this share of its distinct values are codes. It may be
#: small, for a country's trips with one city's zones.
_LEAST_MATCH = 0.001
#: A zone's column can be its code if at least this share of its values are distinct.
_DISTINCT = 0.5
#: A code, such as a census tract's, has at most so many decimals.
_CODE_DECIMALS = 2
_ORIGIN = re.compile(
    r"orig|from|home|resid|start|source|von$|quell|wohn|van$|herkomst|de$|d[eé]part|o$"
)
_DESTINATION = re.compile(
    r"dest|to$|work|end$|target|nach$|ziel|arbeit|naar$|bestemming|vers$|arriv|d$"
)
_ZONE = re.compile(r"zone|code|geo|tract|taz|bezirk")


class Flows(NamedTuple):
    """A table of trips between zones."""

    table: pd.DataFrame  #: its other columns
    zones: Ints  #: shape (rows, 2): the origin's and the destination's zone; -1 if unknown
    shapes: Geometries  #: per zone


def read_flows(table: pd.DataFrame, name: str, source: Any, crs: Any, notes: Notes) -> Flows:
    """Find the two columns of the trips, and the column of the zones, whose values agree."""
    zones = load_features(source, what=opt.zones, crs_to=crs)
    notes.add(*notes_of(zones))
    if len(zones) > MAX_ZONES:
        raise InputError(
            f"{opt.zones} has {len(zones):,} rows, over the limit of {MAX_ZONES:,}. "
            "Clip it to the region."
        )
    zones = zones[~(zones.geometry.isna() | zones.geometry.is_empty)]
    keys = {label: codes for label, codes in _codes(zones).items() if _could_be_key(codes)}
    unfolded = (_unfolded(table, codes) for codes in keys.values())
    table = next((pairs for pairs in unfolded if pairs is not None), table)
    cells = _codes(table)
    counters = {label for label in table.columns if is_row_number(table[label])}
    fits = {key: _code_columns(cells, codes, counters) for key, codes in keys.items()}
    fits = {key: found for key, found in fits.items() if len(found) >= 2}
    if not fits:
        raise InputError(
            f"{name} has no two columns whose values are codes of {opt.zones}. It has "
            f"{_examples(table)}; the zones have {_examples(zones)}. Give the zones that the "
            "trips were counted in."
        )
    key = max(fits, key=lambda key: sorted(fits[key].values())[-2])
    ends = sorted(fits[key], key=fits[key].__getitem__, reverse=True)[:2]
    ends.sort(
        key=lambda end: (_says(end, _DESTINATION) - _says(end, _ORIGIN), list(cells).index(end))
    )
    cells = {end: _spelt_as(cells[end], keys[key]) for end in ends}
    notes.add(f"{name}: {ends[0]!r} and {ends[1]!r} are matched to the zones' {key!r}.")
    number, known = pd.factorize(keys[key])
    shapes = np.array(zones.geometry.make_valid().array)
    if len(known) < len(zones):
        shapes = np.array([shapely.union_all(shapes[number == n]) for n in range(len(known))])
    found = np.column_stack([pd.Index(known).get_indexer(cells[end]) for end in ends])
    found[np.column_stack([cells[end] == "" for end in ends])] = -1
    return Flows(table.drop(columns=ends, errors="ignore"), found, shapes)


def _unfolded(table: pd.DataFrame, key: NDArray[Any]) -> pd.DataFrame | None:
    """A matrix, with a column for each destination, as one row per pair; None if it is none."""
    zones = set(key) - {""}

    def destination(label: Any) -> str:
        code = _code(str(label))
        # R puts an X before the name of a column that is a number.
        return code if code in zones else _code(re.sub(r"^X(?=\d)", "", str(label)))

    heads = _spelt_as(np.array(list(map(destination, table.columns)), object), key)
    is_zone = np.array([head in zones for head in heads], bool)
    if is_zone.sum() < 2:
        return None
    before = table.columns[: is_zone.argmax()]
    counters = {label for label in before if is_row_number(table[label])}
    fits = _code_columns(_codes(table[before]), key, counters)
    origin = max(fits, key=fits.__getitem__, default=None)
    origins = table[origin] if origin in table.columns else table.index
    if origin is None and zones.isdisjoint(_code(text_of(label)) for label in table.index):
        return None
    if MERGED in table:
        raise InputError(f"{opt.trips} is a matrix with merged numbers. Give each cell its own.")
    # Destinations that no zone has stay in, so that they are counted as left out.
    is_destination = [
        label != origin
        and head not in TOTAL_WORDS
        and not re.match(r"column_|unnamed", head)
        and (label not in before or any(map(str.isdecimal, head)))
        for label, head in zip(table.columns, heads, strict=True)
    ]
    matrix = table.loc[:, is_destination].set_axis(heads[is_destination], axis=1)
    matrix.index = pd.Index(origins, name="origin")
    pairs = matrix.melt(var_name="destination", value_name="trips", ignore_index=False)
    return pairs[as_text(pairs["trips"]) != ""].reset_index()


def _code(text: str) -> str:
    """A code for comparing. Spreadsheets drop the zeros that lead a number."""
    return re.sub(r"^0+(?=\d+(?:\.\d+)?$)", "", fold(text))


def _spelt_as(codes: NDArray[Any], known: NDArray[Any]) -> NDArray[Any]:
    """The codes as the zones spell them, where one side has lost the last zero of 7.10."""

    def trimmed(code: str) -> str:
        return code.rstrip("0").rstrip(".") if re.fullmatch(r"\d+\.\d+", code) else code

    exact = set(known)
    counts = Counter(map(trimmed, exact))
    spelling = {trimmed(code): code for code in exact if counts[trimmed(code)] == 1}
    number, texts = pd.factorize(codes)
    spelt = [text if text in exact else spelling.get(trimmed(text), text) for text in texts]
    return np.array(spelt, object)[number]


def _codes(table: pd.DataFrame) -> dict[Any, NDArray[Any]]:
    """Each column's values as codes, but for geometries and measurements."""
    columns = {label: table[label] for label in table.columns}
    columns |= {n: table.index.get_level_values(n).to_series() for n in table.index.names if n}
    found = {}
    for label, cells in columns.items():
        measured = cells.dtype.kind == "f" and (cells.round(_CODE_DECIMALS) - cells).any()
        if cells.dtype.name != "geometry" and not measured:
            number, texts = pd.factorize(as_text(cells))
            found[label] = np.array(list(map(_code, texts)), object)[number]
    return found


def _could_be_key(codes: NDArray[Any]) -> bool:
    return len(set(codes)) >= _DISTINCT * len(codes)


def _says(label: Any, words: re.Pattern[str]) -> bool:
    return any(map(words.match, words_of(label)))


def _code_columns(
    cells: dict[Any, NDArray[Any]], key: NDArray[Any], counters: Collection[Any]
) -> dict[Any, tuple[float, ...]]:
    """The columns that hold some of the key's codes, each ranked higher the likelier it is.

    Small counts, and the ``counters`` of rows, also match zones that are numbered from 1. So a
    column's name decides first.
    """
    known = set(key) - {""}
    fits = dict[Any, tuple[float, ...]]()
    for label, codes in cells.items():
        own = set(_spelt_as(pd.unique(codes), key)) - {""}
        if (shared := own & known) and len(shared) >= _LEAST_MATCH * len(own):
            named = any(_says(label, words) for words in (_ORIGIN, _DESTINATION, _ZONE))
            sure = named or any(map(str.isalpha, "".join(shared)))
            fits[label] = sure, named or label not in counters, len(shared) / len(own | known)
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
