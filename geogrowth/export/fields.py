"""Any pandas column as one that a GeoPackage can hold, under a name that it accepts."""

import datetime as dt
import json
from collections.abc import Iterable, Mapping
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import pyarrow as pa

_RESERVED = ("fid", "geom", "geometry")
_EXACT_IN_FLOAT = 2**53
_ARROW_TYPES = {
    "boolean": pa.bool_(),
    "integer": pa.int64(),
    "floating": pa.float64(),
    "bytes": pa.binary(),
}


def main_lines(layers: Mapping[str, Any]) -> Any:
    """A result's links, or an assessment's streets."""
    return layers["links" if "links" in layers else "streets"]


def with_input_columns(inputs: pd.DataFrame, ours: pd.DataFrame) -> pd.DataFrame:
    """The input's attributes, then our columns, joined by position, with the index of ``ours``.

    An input column whose name is taken, in any letter case, becomes ``<name>_input``. Named levels
    of the input's index become columns unless ``ours`` has them in its own index.
    """
    if len(inputs) != len(ours):
        raise ValueError(f"{len(inputs)} input rows cannot be joined to {len(ours)} result rows.")
    theirs = attributes(inputs, taken=ours.columns, skip_levels=ours.index.names)
    joined = pd.concat([theirs, pd.DataFrame(ours).reset_index(drop=True)], axis=1)
    joined.index = ours.index
    geometry = geometry_name(ours)
    return joined if geometry is None else gpd.GeoDataFrame(joined, geometry=geometry)


def with_own_column(links: gpd.GeoDataFrame, name: str, values: Any) -> gpd.GeoDataFrame:
    """The links with one more column of ours. An input column of that name gives way."""
    clashes = [label for label in links.columns if str(label).casefold() == name]
    others = [name, *links.columns.drop(clashes)]
    renamed = links.rename(columns=dict(zip(clashes, distinct_names(clashes, others), strict=True)))
    renamed = renamed.rename_axis([f"{n}_input" if n == name else n for n in links.index.names])
    renamed.insert(renamed.columns.get_loc("phase") + 1, name, values)
    return renamed


def has_own(table: pd.DataFrame, name: str) -> bool:
    """Whether we wrote this column. The input's, which come before ``source_row``, may bear the
    name of one that only an option adds."""
    labels = list(table.columns)
    return name in labels[labels.index("source_row") if "source_row" in labels else 0 :]


def is_cycleway(streets: pd.DataFrame) -> Any:
    """Per row of the layer ``streets``. Early releases tell that only by the stress."""
    return (streets["cycleway"] if "cycleway" in streets else streets["stress"] <= 1).to_numpy(bool)


def geometry_name(table: pd.DataFrame) -> Any:
    """The label of a table's active geometry column, if it has one."""
    name = table.active_geometry_name if isinstance(table, gpd.GeoDataFrame) else None
    return name if name in table.columns else None


def attributes(
    table: pd.DataFrame, *, taken: Iterable[object] = (), skip_levels: Iterable[object] = ()
) -> pd.DataFrame:
    """A table's named index levels and its columns but the geometry, under distinct text names."""
    geometry = geometry_name(table)
    columns = [
        (label, column.reset_index(drop=True))
        for label, column in pd.DataFrame(table).items()
        if geometry is None or label != geometry
    ]
    levels = []
    for position, label in enumerate(table.index.names):
        if label is not None and label not in skip_levels:
            level = pd.Series(table.index.get_level_values(position))
            if not any(label == other and level.equals(column) for other, column in columns):
                levels.append((label, level))
    names = distinct_names([label for label, _ in columns + levels], taken)
    named = [(name, column) for name, (_, column) in zip(names, columns + levels, strict=True)]
    in_order = named[len(columns) :] + named[: len(columns)]
    return pd.DataFrame(dict(in_order), index=pd.RangeIndex(len(table)))


def distinct_names(labels: list[Any], taken: Iterable[object]) -> list[str]:
    """Names for these labels that differ, in any letter case, from each other and ``taken``."""
    names = [storable(str(label)) or "unnamed" for label in labels]
    used = {str(name).casefold() for name in (*taken, *_RESERVED)}
    clashes = []
    for position, name in enumerate(names):
        if name.casefold() in used:
            clashes.append(position)
        used.add(name.casefold())
    for position in clashes:
        name = f"{names[position]}_input"
        attempt = 1
        while name.casefold() in used:
            attempt += 1
            name = f"{names[position]}_input_{attempt}"
        names[position] = name
        used.add(name.casefold())
    return names


def to_arrow(column: pd.Series) -> pa.Array:
    """A column as booleans, numbers, dates, instants or bytes where that is exact, else as text."""
    dtype = column.dtype
    if isinstance(dtype, pd.CategoricalDtype):
        return _from_objects(column)
    if dtype.kind == "b":
        return pa.array(column, pa.bool_(), from_pandas=True)
    if dtype.kind == "i":
        return pa.array(column, from_pandas=True).cast(pa.int64())
    if dtype.kind == "f":
        return pa.array(column.to_numpy("float64", na_value=np.nan), from_pandas=True)
    if dtype.kind == "M" and not isinstance(dtype, pd.ArrowDtype):
        return _from_instants(column)
    return _from_objects(column)


def from_arrow(table: pa.Table) -> pd.DataFrame:
    """A table as pandas, keeping integers and booleans with gaps exact."""
    nullable = {pa.int64(): pd.Int64Dtype(), pa.bool_(): pd.BooleanDtype()}
    columns = {}
    for name, column in zip(table.column_names, table.columns, strict=True):
        if pa.types.is_date(column.type):
            column = column.cast(pa.timestamp("us"))
        columns[name] = column.to_pandas(types_mapper=nullable.get if column.null_count else None)
    return pd.DataFrame(columns, index=pd.RangeIndex(table.num_rows))


def _from_instants(column: pd.Series) -> pa.Array:
    """The format knows dates, and UTC to the millisecond. Other times become ISO 8601 text."""
    known = column.dropna()
    if column.dt.tz is None:
        if (known == known.dt.normalize()).all():
            return pa.array(column.dt.as_unit("ms")).cast(pa.date32())
    elif not ((known.dt.microsecond % 1000).any() or known.dt.nanosecond.any()):
        return pa.array(column.dt.tz_convert("UTC").dt.as_unit("ms"))
    return _as_texts(_values(column))


def _from_objects(column: pd.Series) -> pa.Array:
    values = _values(column)
    known = [value for value in values if value is not None]
    kind = pd.api.types.infer_dtype(known)
    try:
        if kind in _ARROW_TYPES:
            return pa.array(values, _ARROW_TYPES[kind])
        if kind == "mixed-integer-float" and max(map(abs, known)) <= _EXACT_IN_FLOAT:
            return pa.array(values, pa.float64())
        if kind == "date" and not any(isinstance(value, dt.datetime) for value in known):
            return pa.array(values, pa.date32())
        if kind == "datetime" and len({value.tzinfo is None for value in known}) == 1:
            zoned = known[0].tzinfo is not None
            return _from_instants(pd.to_datetime(pd.Series(values, dtype=object), utc=zoned))
    except (OverflowError, ValueError, TypeError):
        pass  # out of the type's range, which text is not
    return _as_texts(values)


def _values(column: pd.Series) -> list[Any]:
    values = np.array(column.astype(object), dtype=object)
    values[column.isna().to_numpy()] = None
    return values.tolist()


def _as_texts(values: list[Any]) -> pa.Array:
    return pa.array([None if value is None else as_text(value) for value in values], pa.string())


def as_text(value: object) -> str:
    """Any value as text: collections as JSON, times in ISO 8601, geometries as WKT."""
    if not isinstance(value, str):
        value = plain(value)
    if isinstance(value, list | dict):
        return storable(json.dumps(value, ensure_ascii=False))
    return storable(str(value))


def storable(text: str) -> str:
    """Text with what SQLite cannot hold (NUL, half a surrogate pair) spelt as an escape."""
    if not text.isascii():
        text = text.encode("utf-8", "backslashreplace").decode()
    return text.replace("\0", "\\x00")


def plain(value: Any) -> Any:
    """A value in the types of JSON."""
    if value is None or value is pd.NA or value is pd.NaT:
        return None
    if isinstance(value, np.datetime64):
        return plain(pd.Timestamp(value))
    if isinstance(value, np.timedelta64 | dt.timedelta):
        return pd.Timedelta(value).isoformat()
    if isinstance(value, np.generic):
        return plain(value.item()) if not isinstance(value, np.longdouble) else float(value)
    if isinstance(value, str | int | float):
        return value
    if isinstance(value, dt.date | dt.time):
        return value.isoformat()
    if isinstance(value, Mapping):
        return {str(plain(key)): plain(item) for key, item in value.items()}
    if isinstance(value, set | frozenset):
        return sorted((plain(item) for item in value), key=repr)
    if isinstance(value, np.ndarray | pd.Series | pd.Index):
        return plain(value.tolist())
    if isinstance(value, list | tuple | range):
        return [plain(item) for item in value]
    return str(value)
