"""Population grids: the cells of a GeoTIFF that lie around the plan."""

import os
import warnings
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import shapely
from pyproj import Transformer

from geogrowth._errors import InputError, Notes, suggest
from geogrowth.network.model import Floats

_ENDINGS = (".tif", ".tiff")
#: More cells than this around the plan are refused.
MAX_CELLS = 25_000_000
#: Up to this many inhabited cells are squares, with their people spread evenly. More than that are
#: points, provided that a cell is no wider than this share of the buffer.
_MOST_SQUARES, _SMALL_CELL = 20_000, 0.5
#: How far around the plan the grid is read, in buffers: as far as adaptive-coverage looks.
_MARGIN = 2
_CORNERS = np.array([(0, 0), (1, 0), (1, 1), (0, 1)])


def is_raster(source: Any) -> bool:
    return isinstance(source, str | os.PathLike) and os.fspath(source).lower().endswith(_ENDINGS)


def read_raster(
    source: str | os.PathLike[str],
    band: str | None,
    plan: gpd.GeoDataFrame,
    buffer: float,
    notes: Notes,
) -> gpd.GeoDataFrame:
    """The inhabited cells around the plan, in its CRS, with their value in a column ``weight``."""
    try:
        import rasterio
    except ImportError:
        raise InputError(
            "Reading a population grid needs rasterio. Install it: pip install 'geogrowth[raster]'"
        ) from None
    path = Path(source).expanduser().absolute()
    if not path.is_file():
        raise InputError(f"There is no file {str(source)!r}. Check the name and the folder.")
    name = f"--demand ({path.name})"
    around = shapely.box(*plan.total_bounds).buffer(_MARGIN * buffer, join_style="mitre")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # a grid without a place is refused below
            grid = rasterio.open(path, driver="GTiff")
        with grid:
            if not grid.crs or grid.transform.is_identity:
                raise InputError(f"{name} has no CRS. Assign its true CRS in QGIS, and save it.")
            crs, number = grid.crs.to_wkt(), _band(grid, band, name, notes)
            outline = gpd.GeoSeries([around.segmentize(around.length / 100)], crs=plan.crs)
            rows, columns = _window(grid, outline.to_crs(crs).get_coordinates().to_numpy(), name)
            cells = grid.read(number, window=(rows, columns), masked=True).astype(float)
            people = (cells * grid.scales[number - 1] + grid.offsets[number - 1]).filled(np.nan)
            transform = grid.transform
    except rasterio.errors.RasterioError as error:
        raise InputError(f"Cannot read {path.name} ({error}). Give a whole GeoTIFF.") from None
    if negative := int((people < 0).sum()):
        notes.add(f"{name}: {negative:,} cells below 0 were taken to hold no data.")
    row, column = np.nonzero(np.isfinite(people) & (people > 0))
    if not len(row):
        raise InputError(f"{name} has no people around the plan. Check its area and its CRS.")

    def placed(offsets: Floats, count: int | None = None) -> Floats:
        across = column[:count, None] + columns[0] + offsets[:, 0]
        down = row[:count, None] + rows[0] + offsets[:, 1]
        to_plan = Transformer.from_crs(crs, plan.crs, always_xy=True)
        return np.stack(to_plan.transform(*_applied(transform, across, down)), axis=-1)

    width = np.sqrt(shapely.polygons(placed(_CORNERS, 1))[0].area)
    if len(row) > _MOST_SQUARES and width <= _SMALL_CELL * buffer:
        shapes = shapely.points(placed(_CORNERS.mean(axis=0, keepdims=True))[:, 0])
        notes.add(f"{name}: the people of each {width:.0f} m cell are taken to be at its centre.")
    else:
        shapes = shapely.polygons(placed(_CORNERS))
    return gpd.GeoDataFrame({"weight": people[row, column]}, geometry=shapes, crs=plan.crs)


def _applied(affine: Any, x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """An affine transformation of points. Its operator for that differs between releases."""
    return affine.a * x + affine.b * y + affine.c, affine.d * x + affine.e * y + affine.f


def _band(grid: Any, band: str | None, name: str, notes: Notes) -> int:
    """The number of the band that ``--demand-weight`` names, by its number or its description."""
    bands = {str(number): number for number in grid.indexes}
    bands |= {text: number for number, text in enumerate(grid.descriptions, 1) if text}
    if band is None:
        if grid.count > 1:
            notes.add(f"{name}: band 1 of {grid.count} is read. Name another with --demand-weight.")
        return 1
    if str(band) not in bands:
        raise InputError(f"{name} has no band {band!r}. {suggest(str(band), bands)}")
    return bands[str(band)]


def _window(grid: Any, outline: Floats, name: str) -> tuple[tuple[int, int], tuple[int, int]]:
    """The first and the last-plus-one row, and column, of the cells that an outline spans."""
    outline = outline[np.isfinite(outline).all(axis=1)]
    across, down = _applied(~grid.transform, outline[:, 0], outline[:, 1])
    rows, columns = (
        (int(at.min(initial=size).clip(0)), int(np.ceil(at.max(initial=0).clip(max=size))))
        for at, size in ((down, grid.height), (across, grid.width))
    )
    cells = max(rows[1] - rows[0], 0) * max(columns[1] - columns[0], 0)
    if not cells:
        raise InputError(f"{name} does not reach the plan. Check its area and its CRS.")
    if cells > MAX_CELLS:
        raise InputError(
            f"{name} has {cells:,} cells around the plan, over the limit of {MAX_CELLS:,}. "
            "Sum it into larger cells."
        )
    return rows, columns
