"""A screening's raster: writing it, and reading a point, a picture or a zone's outline from it."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
import shapely
from affine import Affine
from numpy.typing import ArrayLike, NDArray
from rasterio.enums import Resampling
from rasterio.features import shapes
from rasterio.io import DatasetReader, DatasetWriter, MemoryFile
from rasterio.warp import transform_bounds
from rasterio.windows import Window
from shapely.geometry import shape

from analysis.atlas.frame import DEGREES, transformer
from analysis.land.cells import BLOCK, Cells
from analysis.land.results import UNKNOWN, Excluded, Land, Point, Zone
from stations.records import Floats

# Its bands. A cell outside the region has no reason, and each other has the bit ELIGIBLE and the
# bit of every check that takes it. The mean speed is in cm/s, and 0 where it is not known.
REASONS, ZONE, SPEED = 1, 2, 3
ELIGIBLE = 1
STATES = {"excluded": 0, "eligible": 1, "unknown": 2, "outside": 255}  # in the download
TILED = {"driver": "GTiff", "tiled": True, "blockxsize": BLOCK // 2, "blockysize": BLOCK // 2}
LARGEST_READ = 1500  # cells along a side


def bit_of(check: int) -> int:
    return 2 << check


def stored_speed(speed: Floats) -> NDArray[np.uint32]:
    return np.rint(100 * np.nan_to_num(speed)).astype(np.uint32)


@contextmanager
def created(path: Path, cells: Cells) -> Iterator[DatasetWriter]:
    """Give a new raster to write to. Blocks that are not written hold 0."""
    place = {"crs": cells.frame.crs, "transform": cells.transform}
    size = {"height": cells.rows, "width": cells.columns, "count": 3, "dtype": "uint32"}
    packing = {"compress": "deflate", "zlevel": 1, "interleave": "band", "sparse_ok": True}
    with rasterio.open(path, "w", **TILED, **place, **size, **packing) as file:
        yield file
        if max(cells.shape) > LARGEST_READ:
            file.build_overviews([3, 9], Resampling.nearest)


def states(reasons: NDArray[Any], checks: Sequence[Excluded]) -> NDArray[np.uint8]:
    """Return each cell's value of STATES. Ground that is ruled out is so whatever is unknown."""
    unknown = sum(bit_of(n) for n, check in enumerate(checks) if check.kind in UNKNOWN)
    cases = [reasons == 0, reasons == ELIGIBLE, reasons & ~np.uint32(unknown) == ELIGIBLE]
    codes = [STATES[name] for name in ("outside", "eligible", "unknown")]
    return np.select(cases, codes, STATES["excluded"]).astype(np.uint8)


def bounds(path: Path) -> tuple[float, float, float, float]:
    """Return the raster's west, south, east and north, in degrees."""
    with rasterio.open(path, driver="GTiff") as file:
        return transform_bounds(file.crs, DEGREES, *file.bounds)


def sampled(path: Path, band: int, longitude: ArrayLike, latitude: ArrayLike) -> NDArray[Any]:
    """Return a band's values at some places, and 0 beyond it. Far apart, they are a little off."""
    with rasterio.open(path, driver="GTiff") as file:
        columns, rows = _cells_at(file, longitude, latitude)
        within = (columns >= 0) & (columns < file.width) & (rows >= 0) & (rows < file.height)
        values = np.zeros(within.shape, np.uint32)
        if within.any():
            columns, rows = columns[within].astype(int), rows[within].astype(int)
            window = Window(columns.min(), rows.min(), np.ptp(columns) + 1, np.ptp(rows) + 1)
            size = min(window.height, LARGEST_READ), min(window.width, LARGEST_READ)
            read = file.read(band, window=window, out_shape=size)
            down, across = rows - window.row_off, columns - window.col_off
            values[within] = read[down * size[0] // window.height, across * size[1] // window.width]
        return values


def points(
    path: Path, checks: Sequence[Excluded], places: Sequence[tuple[float, float]]
) -> list[Point]:
    """Return why the ground at each latitude and longitude is in or out."""
    found = []
    with rasterio.open(path, driver="GTiff") as file:
        latitudes, longitudes = np.reshape(places, (-1, 2)).T
        for column, row in zip(*_cells_at(file, longitudes, latitudes), strict=True):
            values = np.zeros(3, np.uint32)
            if 0 <= column < file.width and 0 <= row < file.height:
                values = file.read(window=Window(int(column), int(row), 1, 1)).ravel()
            reasons, zone, speed = values.tolist()
            state = next(key for key, code in STATES.items() if code == states(values[0], checks))
            taken = [check for n, check in enumerate(checks) if reasons & bit_of(n)]
            found.append(Point(state, taken, zone, speed / 100 or None))
    return found


def outlines(path: Path, zones: Sequence[Zone]) -> list[Any]:
    """Return each zone's eligible ground, in longitude and latitude."""
    with rasterio.open(path, driver="GTiff") as file:
        to_degrees = transformer(file.crs.wkt, DEGREES)
        areas = []
        for zone in zones:
            window = Window(*zone.window)
            areas.append(_traced(file, window, file.read(ZONE, window=window) == zone.number))
    return list(shapely.transform(areas, to_degrees.transform, interleaved=False))


def eligible_within(path: Path, checks: Sequence[Excluded], area: Any) -> Any | None:
    """Return the eligible ground around an area, both in longitude and latitude.

    None if no part of the area's box is in the screened region.
    """
    with rasterio.open(path, driver="GTiff") as file:
        corners = np.array(_cells_at(file, *shapely.get_coordinates(area).T))
        first, last = np.clip([corners.min(axis=1), corners.max(axis=1) + 1], 0, file.shape[::-1])
        window = Window(*first.astype(int), *(last.astype(int) - first.astype(int)))
        found = states(file.read(REASONS, window=window), checks)
        if (found == STATES["outside"]).all():
            return None
        eligible = _traced(file, window, found == STATES["eligible"])
        to_degrees = transformer(file.crs.wkt, DEGREES)
    return shapely.transform(eligible, to_degrees.transform, interleaved=False)


def _traced(file: DatasetReader, window: Window, cells: NDArray[np.bool_]) -> Any:
    corner = file.transform @ Affine.translation(window.col_off, window.row_off)
    parts = shapes(cells.view("u1"), cells, transform=corner)
    return shapely.MultiPolygon([shape(part) for part, _value in parts])


def eligible_geotiff(path: Path, land: Land, tags: dict[str, str]) -> bytes:
    """Return a GeoTIFF of the cells' STATES."""
    with rasterio.open(path, driver="GTiff") as file, MemoryFile() as memory:
        form = {"count": 1, "dtype": "uint8", "nodata": STATES["outside"], "compress": "deflate"}
        place = {name: file.profile[name] for name in ("crs", "transform", "width", "height")}
        with memory.open(**TILED, **place, **form) as copy:
            for _index, window in copy.block_windows(1):
                copy.write(
                    states(file.read(REASONS, window=window), land.exclusions), 1, window=window
                )
            copy.descriptions = (", ".join(f"{code} {name}" for name, code in STATES.items()),)
            copy.update_tags(**tags)
        return memory.read()


def _cells_at(file: DatasetReader, longitude: ArrayLike, latitude: ArrayLike) -> tuple[Any, Any]:
    to_metres = transformer(DEGREES, file.crs.wkt)
    x, y = (np.nan_to_num(each, posinf=1e9) for each in to_metres.transform(longitude, latitude))
    return ~file.transform @ (x, y)
