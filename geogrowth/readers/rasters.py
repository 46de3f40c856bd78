"""Population grids: the people of one or more GeoTIFFs, in the rectangle around the plan."""

import os
import tempfile
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from pyproj import Transformer

from geogrowth._errors import InputError, Notes, counted, listing, suggest
from geogrowth.network.model import Floats, Geometries
from geogrowth.readers.cells.densities import area_unit, fill_values, speaks_of_density
from geogrowth.readers.formats import archives
from geogrowth.wording.option_names import opt

_ENDINGS = (".tif", ".tiff")
#: More cells than this around the plan, in all grids together, are refused.
MAX_CELLS = 25_000_000
#: Up to this many inhabited cells are squares, with their people spread evenly. More than that are
#: points, provided that a cell is no wider than this share of the buffer.
_MOST_SQUARES = 20_000
_SMALL_CELL = 0.5
#: How far around the plan the grid is read, in buffers: as far as adaptive-coverage looks.
MARGIN = 2
_CORNERS = np.array([(0, 0), (1, 0), (1, 1), (0, 1)])
#: Less than this share of the plan, or of a grid, is a matter of rounding at its edge.
_NEGLIGIBLE = 0.005
#: No square kilometre on Earth holds this many people.
_MOST_PER_KM2 = 200_000


class _Grid(NamedTuple):
    """What one file holds around the plan, in the plan's CRS."""

    name: str
    shapes: Geometries  #: the inhabited cells
    people: Floats
    extent: shapely.Polygon
    cells: int  #: all that were read


def is_raster(source: Any) -> bool:
    """Whether the source is a GeoTIFF, or a zip file that holds any."""
    if not isinstance(source, str | os.PathLike):
        return False
    path = Path(source).expanduser()
    if path.suffix.lower() == ".zip":
        with suppress(OSError, zipfile.BadZipFile), zipfile.ZipFile(path) as archive:
            return any(name.lower().endswith(_ENDINGS) for name in archive.namelist())
    return path.suffix.lower() in _ENDINGS


def read_rasters(
    sources: Sequence[Any], band: str | None, plan: gpd.GeoDataFrame, buffer: float, notes: Notes
) -> tuple[Geometries, Floats]:
    """The inhabited cells in the rectangle around the plan, and the people of each there."""
    around = shapely.box(*plan.total_bounds).buffer(MARGIN * buffer, join_style="mitre")
    names = []
    grids = list[_Grid]()
    for path in _files(sources):
        names.append(path.name)
        room = MAX_CELLS - sum(grid.cells for grid in grids)
        if grid := _read(path, band, around, plan.crs, buffer, room, notes):
            grids.append(grid)
    name = f"{opt.demand} ({listing(names, 3)})"
    if not grids:
        raise InputError(f"{name} does not reach the plan. Check its area and its CRS.")
    shapes, people = _added_up(grids, notes)
    if not len(people):
        raise InputError(f"{name} has no people around the plan. Check its area and its CRS.")
    lines = np.asarray(plan.geometry.array)
    extent = shapely.union_all([grid.extent for grid in grids])
    beyond = shapely.length(lines - extent).sum() / shapely.length(lines).sum()
    if beyond > _NEGLIGIBLE:
        notes.add(
            f"{name} ends before the plan does: {beyond:.0%} of the plan lies beyond it, where "
            f"nobody is counted. Give the neighbouring tiles too, each with {opt.demand}."
        )
    return shapes, people


def _files(sources: Sequence[Any]) -> Iterator[Path]:
    """Each GeoTIFF. One from a zip file lasts only until the next source is asked for."""
    for source in sources:
        path = Path(source).expanduser().absolute()
        if not path.is_file():
            raise InputError(f"There is no file {str(source)!r}. Check the name and the folder.")
        if path.suffix.lower() in _ENDINGS:
            yield path
            continue
        with tempfile.TemporaryDirectory() as folder:
            files = archives.unpack(path, Path(folder)).values()
            yield from (file for file in files if file.suffix.lower() in _ENDINGS)


def _added_up(grids: list[_Grid], notes: Notes) -> tuple[Geometries, Floats]:
    """All cells. One that two tiles both hold, with the same people, counts once."""
    shapes = np.concatenate([grid.shapes for grid in grids])
    people = np.concatenate([grid.people for grid in grids])
    if len(grids) == 1:
        return shapes, people
    centre = shapely.get_coordinates(shapely.centroid(shapes))
    again = pd.DataFrame(np.c_[centre.round(1), people.round(3)]).duplicated().to_numpy()
    owner = np.arange(len(grids)).repeat([len(grid.people) for grid in grids])
    tree = shapely.STRtree([grid.extent for grid in grids])
    cell, within = tree.query(shapely.points(centre), "within")
    twice = np.unique(cell[(within < owner[cell]) & ~again[cell]])
    if people[twice].sum() > _NEGLIGIBLE * people.sum():
        notes.add(
            f"{opt.demand}: {listing(grids[at].name for at in np.unique(owner[twice]))} overlaps "
            "an earlier grid, and the people of both are added. If they are the same people, as in "
            "two years, give only one."
        )
    return shapes[~again], people[~again]


def _read(
    path: Path,
    band: str | None,
    around: shapely.Polygon,
    plan_crs: Any,
    buffer: float,
    room: int,
    notes: Notes,
) -> _Grid | None:
    """One file's cells, if it has no more than there is ``room`` for. None if it lies elsewhere."""
    try:
        import rasterio
    except ImportError:
        raise InputError(
            "Reading a population grid needs rasterio. Install it: pip install rasterio"
        ) from None
    name = f"{opt.demand} ({path.name})"
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # a grid without a place is refused below
            grid = rasterio.open(path, driver="GTiff")
        with grid:
            if not grid.crs or grid.transform.is_identity:
                raise InputError(f"{name} has no CRS. Assign its true CRS in QGIS, and save it.")
            crs = grid.crs.to_wkt()
            number = _band(grid, band, name, notes)
            outline = gpd.GeoSeries([around.segmentize(around.length / 100)], crs=plan_crs)
            rows, columns = _window(grid, outline.to_crs(crs).get_coordinates().to_numpy())
            count = max(rows[1] - rows[0], 0) * max(columns[1] - columns[0], 0)
            if not count:
                return None
            if count > room:
                raise InputError(
                    f"{name} brings the cells around the plan over the limit of {MAX_CELLS:,}. "
                    "Sum it into larger cells."
                )
            values = _values(grid, number, (rows, columns), name, notes)
            labels = [grid.units[number - 1], grid.descriptions[number - 1]]
            tags = grid.tags() | grid.tags(number)
            labels += [text for key, text in tags.items() if "unit" in key.lower()]
            transform = grid.transform
    except rasterio.errors.RasterioError as error:
        raise InputError(f"Cannot read {path.name} ({error}). Give a whole GeoTIFF.") from None
    to_plan = Transformer.from_crs(crs, plan_crs, always_xy=True)

    def placed(cells: Floats) -> Floats:
        """From the columns and rows of the window to the plan's coordinates."""
        across = cells[..., 0] + columns[0]
        down = cells[..., 1] + rows[0]
        return np.stack(to_plan.transform(*_applied(transform, across, down)), axis=-1)

    row, column = np.nonzero(values > 0)
    corner = np.c_[column, row][:, None]
    people = values[row, column]
    window = shapely.box(0, 0, *values.shape[::-1])
    extent = shapely.transform(window.segmentize(window.length / 100), placed)
    area = np.full(len(people), extent.area / count)
    if len(row) > _MOST_SQUARES and (width := np.sqrt(area[0])) <= _SMALL_CELL * buffer:
        shapes = shapely.points(placed(corner + _CORNERS.mean(axis=0))[:, 0])
        notes.add(f"{name}: the people of each {width:.0f} m cell are taken to be at its centre.")
    else:
        shapes = shapely.polygons(placed(corner + _CORNERS))
        area = shapely.area(shapes)
    people = _as_counts(people, area, [*filter(None, labels), path.stem], name, notes)
    return _Grid(path.name, *_within(shapes, people, around), extent, count)


def _values(grid: Any, band: int, window: Any, name: str, notes: Notes) -> Floats:
    """The band's values in a window; 0 where it has no data."""
    stored = grid.read(band, window=window, masked=True).astype(float).filled(np.nan)
    values = stored * grid.scales[band - 1] + grid.offsets[band - 1]
    if negative := int((values < 0).sum()):
        notes.add(f"{name}: a value below 0, in {counted(negative, 'cell')}, is taken for no data.")
    if (filled := fill_values(stored) & (stored > 0)).any():
        notes.add(
            f"{name}: the value {stored[filled].max():,.10g}, in {counted(filled.sum(), 'cell')}, "
            "is taken for no data."
        )
    return np.where(np.isfinite(values) & ~filled, values, 0)


def _as_counts(values: Floats, area: Floats, labels: list[str], name: str, notes: Notes) -> Floats:
    """The people in each cell. The first of the ``labels`` that has a unit of area decides."""
    if unit := next(filter(None, map(area_unit, labels)), None):
        notes.add(f"{name} holds a density per {unit[0]}, which is multiplied by each cell's area.")
        return values * area / unit[1]
    crowded = len(values) and values.sum() / area.sum() * 1e6 > _MOST_PER_KM2
    if crowded or any(map(speaks_of_density, labels)):
        notes.add(
            f"{name} looks like a density, but has no unit, and is read as people per cell. If it "
            "is a density, put its unit in the file's name, as in people_per_km2.tif."
        )
    return values


def _within(
    shapes: Geometries, people: Floats, around: shapely.Polygon
) -> tuple[Geometries, Floats]:
    """The cells cut to the rectangle, so that its people are the same whatever the grid."""
    shapely.prepare(around)
    across = np.flatnonzero(~shapely.covers(around, shapes))
    whole = shapely.area(shapes[across])
    shapes = shapes.copy()
    people = people.copy()
    shapes[across] = shapes[across] & around
    people[across] *= shapely.area(shapes[across]) / np.where(whole > 0, whole, 1)
    return shapes[people > 0], people[people > 0]


def _applied(affine: Any, x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """An affine transformation of points. Its operator for that differs between releases."""
    return affine.a * x + affine.b * y + affine.c, affine.d * x + affine.e * y + affine.f


def _band(grid: Any, band: str | None, name: str, notes: Notes) -> int:
    """The number of the band that ``--demand-weight`` names, by its number or its description."""
    bands = {str(number): number for number in grid.indexes}
    bands |= {text: number for number, text in enumerate(grid.descriptions, 1) if text}
    if band is None:
        if grid.count > 1:
            notes.add(
                f"{name}: band 1 of {grid.count} is read. Name another with {opt.demand_weight}."
            )
        return 1
    if str(band) not in bands:
        raise InputError(f"{name} has no band {band!r}. {suggest(str(band), bands)}")
    return bands[str(band)]


def _window(grid: Any, outline: Floats) -> tuple[tuple[int, int], tuple[int, int]]:
    """The first and the last-plus-one row, and column, of the cells that an outline spans."""
    outline = outline[np.isfinite(outline).all(axis=1)]
    across, down = _applied(~grid.transform, outline[:, 0], outline[:, 1])
    rows, columns = (
        (int(at.min(initial=size).clip(0)), int(np.ceil(at.max(initial=0).clip(max=size))))
        for at, size in ((down, grid.height), (across, grid.width))
    )
    return rows, columns
