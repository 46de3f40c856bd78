"""Opening files: which reader, which layer, which encoding."""

import json
import os
import shutil
import tempfile
import warnings
import zipfile
import zlib
from pathlib import Path, PurePosixPath
from typing import Any

import geopandas as gpd
import pandas as pd
import pyogrio
import shapely
from pyogrio.errors import DataLayerError, DataSourceError

from geogrowth._errors import InputError, listing, suggest
from geogrowth.network.model import MAX_LINKS
from geogrowth.readers import delimited, networkx_graphs
from geogrowth.readers.values import fold

_TABLES = (".csv", ".tsv", ".txt")
_ARCHIVED = (".shp", ".gpkg", ".geojson", ".fgb", ".kml", ".dxf", ".parquet", ".graphml", ".tab")
_PLAINER = str.maketrans("!;:", "___")
_MAX_UNPACKED = 4 * 2**30
_FORMATS = (
    "GeoPackage, Shapefile, GeoJSON, FlatGeobuf, GeoParquet, KML, KMZ, DXF, GraphML, "
    "or CSV with a WKT column"
)
# What the KML reader adds to every placemark to say how Google Earth should draw it.
_KML_DISPLAY = ("tessellate", "extrude", "visibility", "altitudeMode", "drawOrder", "icon")

Table = tuple[pd.DataFrame, list[str]]


def read_file(source: str | os.PathLike[str], layer: str | None, *, plan: bool) -> Table:
    """A file's rows and notes on reading them; a plain DataFrame if it has no geometry.

    A ``plan`` is looked for among the line layers, and refused if it has too many rows.
    """
    text = os.fspath(source)
    if "|layername=" in text and not os.path.exists(text):
        text, _, named = text.partition("|layername=")
        layer = layer or named
    path = Path(os.path.expanduser(text))
    try:
        if not text or not path.exists():
            raise InputError(f"There is no file {text!r}. Check the name and the folder.")
        if path.is_file() and not path.stat().st_size:
            raise InputError(f"{path.name} is empty. Save or download it again.")
        path = path.absolute()
        if path.is_file() and ("!" in str(path) or ";" in path.name):
            return _read_copy(path, layer, plan)
        return _read(path, layer, plan)
    except OSError as error:
        raise InputError(f"Cannot read {text}: {error.strerror or error}.") from None
    except (DataSourceError, DataLayerError, UnicodeDecodeError) as error:
        cause = str(error).split("; It might help")[0].rstrip(".")
        raise InputError(f"Cannot read {path.name} ({cause}). Give a whole {_FORMATS}.") from None


def refuse_too_many(rows: int, name: str) -> None:
    if rows > MAX_LINKS:
        raise InputError(
            f"{name} has {rows:,} rows, over the limit of {MAX_LINKS:,} links. "
            "Clip it to a smaller area, or keep only the main roads."
        )


def _read(path: Path, layer: str | None, plan: bool) -> Table:
    suffix = path.suffix.lower()
    if suffix in (".zip", ".kmz"):
        return _read_archive(path, layer, plan)
    if suffix in (".osm", ".pbf"):
        raise InputError(
            f"{path.name} is raw OpenStreetMap data. Make a network of it first, with "
            "`geogrowth osm` or gg.from_osm."
        )
    if suffix in (*_TABLES, ".parquet", ".geoparquet", ".graphml") and layer is not None:
        raise InputError(f"{path.name} has no layers. Leave out --layer.")
    if suffix in _TABLES:
        return delimited.read_table(path.read_bytes(), path.name)
    if suffix in (".parquet", ".geoparquet"):
        return _read_parquet(path, plan), []
    if suffix == ".graphml":
        return networkx_graphs.read_graphml(path), []
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about dropped M values, renumbered ids and the like
        if suffix in (".geojson", ".json"):
            return _read_geojson(path, layer, plan)
        if suffix == ".kml":
            return _read_kml(path, layer), []
        if suffix == ".shp":
            return _read_shapefile(path, layer, plan)
        return _read_layer(path, _choose_layer(path, layer, plan), plan), []


def _read_copy(path: Path, layer: str | None, plan: bool) -> Table:
    """Read under a plainer name, since pyogrio takes ! and ; for parts of a URL."""
    with tempfile.TemporaryDirectory() as folder:
        for file in path.parent.iterdir():
            if file.stem == path.stem and file.is_file():
                shutil.copyfile(file, Path(folder, file.name.translate(_PLAINER)))
        return _read(Path(folder, path.name.translate(_PLAINER)), layer, plan)


def _read_layer(path: Path, layer: str, plan: bool, **options: Any) -> pd.DataFrame:
    info = pyogrio.read_info(path, layer=layer, **options)
    if plan:
        refuse_too_many(info["features"], path.name)
    frame = pyogrio.read_dataframe(path, layer=layer, on_invalid="ignore", **options)
    for field, kind in zip(info["fields"], info["dtypes"], strict=True):
        if field == "geometry" and isinstance(frame, gpd.GeoDataFrame):
            rest = pyogrio.read_dataframe(path, layer=layer, read_geometry=False, **options)
            frame["geometry_input"] = rest[field]
        # One null turns a column of whole numbers, or of true and false, into floats.
        elif kind.startswith(("int", "bool")) and frame[field].dtype.kind == "f":
            frame[field] = frame[field].astype("boolean" if kind == "bool" else "Int64")
    return frame


def _named(layer: str, names: list[str], file: str) -> str:
    found = [name for name in names if name == layer]
    found = found or [name for name in names if fold(name) == fold(str(layer))]
    if not found:
        raise InputError(f"{file} has no layer {layer!r}. {suggest(str(layer), names)}")
    return found[0]


def _choose_layer(path: Path, layer: str | None, plan: bool) -> str:
    kinds = dict(pyogrio.list_layers(path).tolist())
    if layer is not None:
        return _named(layer, list(kinds), path.name)
    kinds.pop("layer_styles", None)
    if len(kinds) == 1:
        return next(iter(kinds))
    if plan and {"links", "run"} <= set(kinds):  # one of our own results
        return "links"
    return _only([n for n, kind in kinds.items() if _fits(path, n, kind, plan)], kinds, path, plan)


def _fits(path: Path, layer: str, kind: str | None, plan: bool) -> bool:
    if kind is None or not plan:
        return kind is not None
    if kind.startswith(("Unknown", "GeometryCollection")):
        sample = pyogrio.read_dataframe(
            path, layer=layer, columns=[], max_features=1000, on_invalid="ignore"
        )
        return bool((shapely.get_dimensions(sample.geometry.array) == 1).any())
    return "LineString" in kind or "Curve" in kind


def _only(fitting: list[str], names: Any, path: Path, plan: bool) -> str:
    if len(fitting) == 1:
        return fitting[0]
    what = "line layer" if plan else "layer"
    if not fitting:
        raise InputError(
            f"{path.name} has no {what}, only: {listing(names) or '(nothing)'}. Give a {_FORMATS}."
        )
    how = "with --layer" if plan else f"as '{path.name}|layername={fitting[0]}'"
    raise InputError(f"{path.name} has several {what}s: {listing(fitting, 25)}. Choose one {how}.")


def _read_parquet(path: Path, plan: bool) -> pd.DataFrame:
    import pyarrow as pa
    import pyarrow.parquet as pq

    try:
        metadata = pq.read_metadata(path)
        if plan:
            refuse_too_many(metadata.num_rows, path.name)
        is_geo = b"geo" in (metadata.metadata or {})
        return gpd.read_parquet(path) if is_geo else pd.read_parquet(path)
    except (pa.ArrowException, shapely.errors.ShapelyError) as error:
        raise InputError(f"{path.name} is not readable Parquet ({error}). Save it again.") from None


def _read_geojson(path: Path, layer: str | None, plan: bool) -> Table:
    raw = path.read_bytes()
    text, notes = delimited.decode(raw, path.name)
    clean = text.strip().encode()
    with tempfile.TemporaryDirectory() as folder:
        if clean != raw.rstrip():
            path = Path(folder, path.name)
            path.write_bytes(clean)
        try:
            return _read_layer(path, _choose_layer(path, layer, plan), plan), notes
        except (DataSourceError, DataLayerError):
            try:
                json.loads(text)
            except (json.JSONDecodeError, RecursionError) as error:
                raise InputError(
                    f"{path.name} is not valid JSON ({error}). Mend it, or export it again."
                ) from None
            raise


def _read_kml(path: Path, layer: str | None) -> pd.DataFrame:
    """Every folder's placemarks, or those of the folder named."""
    folders = [name for name, _ in pyogrio.list_layers(path)]
    wanted = None if layer is None else _named(layer, folders, path.name)
    frames = []
    for index, folder in enumerate(folders):
        if wanted in (None, folder):
            frame = pyogrio.read_dataframe(path, layer=index, on_invalid="ignore")
            frame = frame.drop(columns=list(_KML_DISPLAY), errors="ignore")
            label = "kml_folder" if "folder" in frame.columns else "folder"
            used = [c for c in frame.columns if c == "geometry" or frame[c].notna().any()]
            frames += [frame[used].assign(**{label: folder})] if len(frame) else []
    if not frames:
        raise InputError(f"{path.name} holds no placemarks. Export the features themselves.")
    return pd.concat(frames, ignore_index=True)


def _read_shapefile(path: Path, layer: str | None, plan: bool) -> Table:
    beside = {p.suffix.lower(): p for p in path.parent.iterdir() if p.stem == path.stem}
    if ".shx" not in beside:
        raise InputError(
            f"{path.stem}.shx is missing. A Shapefile is several files: keep the .shp, .shx, "
            ".dbf and .prj together."
        )
    notes: list[str] = []
    options = {}
    if ".dbf" not in beside:
        notes.append(f"{path.stem}.dbf is missing, so the features have no attributes.")
    elif ".cpg" not in beside:
        raw = beside[".dbf"].read_bytes()
        if raw[29:30] in (b"\x00", b"\x57"):  # the header names no code page, or "the system's"
            start = int.from_bytes(raw[8:10], "little")
            names = b" ".join(raw[i : i + 11] for i in range(32, start - 1, 32))
            notes = delimited.decode((names + raw[start:]).replace(b"\0", b" "), path.name)[1]
            notes = [note.replace("save it as UTF-8", "add a .cpg file") for note in notes]
            options["encoding"] = "cp1252" if "Windows-1252" in "".join(notes) else "utf-8"
    name = _choose_layer(path, layer, plan)
    try:
        return _read_layer(path, name, plan, **options), notes
    except UnicodeDecodeError:  # a Shapefile cuts long text short, even within a character
        frame = _read_layer(path, name, plan, encoding="ISO-8859-1").rename(columns=_as_utf8)
        for label in frame.columns:
            if pd.api.types.is_string_dtype(frame[label].dtype):
                frame[label] = frame[label].map(_as_utf8, na_action="ignore")
        return frame, [f"{path.name} has broken characters, which were replaced."]


def _as_utf8(text: Any) -> Any:
    return text.encode("latin-1").decode("utf-8", "replace") if isinstance(text, str) else text


def _read_archive(path: Path, layer: str | None, plan: bool) -> Table:
    """The one dataset in a zip file, in whichever of its folders, or the one named."""
    with tempfile.TemporaryDirectory() as folder:
        files = _unpack(path, Path(folder))
        found = {n: f for n, f in files.items() if f.suffix.lower() in _ARCHIVED}
        found = found or {n: f for n, f in files.items() if f.suffix.lower() in _TABLES}
        if len(found) == 1:
            return _read(next(iter(found.values())), layer, plan)
        if path.suffix.lower() == ".kmz" and found:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                return _read_kml(path, layer), []
        if len({file.stem for file in found.values()}) == len(found):
            found = {file.stem: file for file in found.values()}
        if layer is not None:
            return _read(found[_named(layer, list(found), path.name)], None, plan)
        fitting = [
            name
            for name, file in found.items()
            if file.suffix.lower() != ".shp"
            or _fits(file, file.stem, pyogrio.list_layers(file)[0][1], plan)
        ]
        return _read(found[_only(fitting, files, path, plan)], None, plan)


def _unpack(path: Path, target: Path) -> dict[str, Path]:
    """Unpack a zip file. Its folders get numbers for names, so nothing can land outside."""
    files: dict[str, Path] = {}
    folders: dict[PurePosixPath, int] = {}
    try:
        with zipfile.ZipFile(path) as archive:
            if sum(member.file_size for member in archive.infolist()) > _MAX_UNPACKED:
                raise InputError(f"{path.name} unpacks to over 4 GB. Unzip the one file you need.")
            for member in archive.infolist():
                name = PurePosixPath(member.filename.replace("\\", "/").translate(_PLAINER))
                if member.is_dir() or name.name.startswith(".") or "__MACOSX" in name.parts:
                    continue
                file = target / str(folders.setdefault(name.parent, len(folders))) / name.name
                file.parent.mkdir(exist_ok=True)
                with archive.open(member) as packed, file.open("wb") as unpacked:
                    shutil.copyfileobj(packed, unpacked)
                files[str(name)] = file
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
        raise InputError(f"Cannot unzip {path.name} ({error}). Download it again.") from None
    return files
