"""Opening map files, and redrawing a part of them in a station's frame."""

import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from math import prod
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import is_zipfile

import numpy as np
import rasterio
from affine import Affine
from pyproj import CRS
from rasterio.errors import NotGeoreferencedWarning, RasterioError
from rasterio.io import DatasetReader
from rasterio.warp import Resampling, reproject, transform_bounds
from rasterio.windows import Window

from analysis.atlas.frame import DEGREES, Frame, named_crs, transformer
from analysis.atlas.grid import Grid
from stations.readers.files.sources import open_sources
from stations.records import Floats, Mask
from windsite.core.messages import Refusal, naming

# Only formats that hold their own data. Others that GDAL reads can point at any file or host.
DRIVERS = ["GTiff", "SRTMHGT", "AAIGrid", "EHdr", "GSAG", "GSBG", "GS7BG"]
SUFFIXES = (".tif", ".tiff", ".hgt", ".asc", ".flt", ".bil", ".grd")
# Layers that come beside an elevation model, and count its scenes or give its masks and errors.
NOT_A_MAP = re.compile(r"(?i)[_.](?:num|msk|stk|qai|edm|flm|hem|wbm|att|inputquality)\.\w+$")
LENGTHS = {
    r"(?<![a-z])(?:ft|ftus|foot|feet)(?![a-z])": 0.3048,
    "^(cm|centi)": 0.01,
    "^(dm|deci)": 0.1,
}
LARGEST_UNPACKED = 2**30
MOST_TILES = 16
MOST_CELLS, MOST_CELLS_AT_ONCE = 5000 * 10**6, 100 * 10**6  # a few bytes can declare any number
FINEST = 2  # source cells read across one cell of the result, at most
READ_WHOLE = 500_000  # cells, which are read sooner than PROJ can say which of them are wanted
METRES_A_DEGREE = 111_200


@dataclass(frozen=True)
class MapFile:
    """A raster, or a zip of neighbouring tiles."""

    path: Path
    crs: str = ""  # overrides the file's own
    table: dict[int, float] | None = None  # the roughness of each code, where it holds classes
    usual_crs: str = ""  # for a file that has none
    wind_map: bool = False  # it may be one of our own, which has several bands

    @property
    def name(self) -> str:
        return self.path.name


@dataclass(frozen=True)
class Tile:
    dataset: DatasetReader
    crs: CRS
    band: int = 1

    @property
    def cell(self) -> float:
        """Return a cell's size from north to south, in metres."""
        if self.crs.is_geographic:
            return self.dataset.res[1] * METRES_A_DEGREE
        return self.dataset.res[1] * self.crs.axis_info[0].unit_conversion_factor

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        """West, south, east and north, in degrees."""
        return transformer(self.crs, DEGREES).transform_bounds(*self.dataset.bounds)

    @property
    def metres_a_unit(self) -> float:
        """Return the metres in a unit of its values, by the band or else the vertical axis."""
        tags = self.dataset.tags(1) | self.dataset.tags()
        stated = (tags[key] for key in tags if key.lower() in ("units", "unit", "unittype"))
        if unit := (self.dataset.units[0] or next(stated, "")).lower():
            return next((size for name, size in LENGTHS.items() if re.search(name, unit)), 1.0)
        axes = CRS(self.dataset.crs).axis_info if self.dataset.crs else []
        return next((axis.unit_conversion_factor for axis in axes if axis.direction == "up"), 1.0)

    def read(self, window: Window, stride: float) -> tuple[Floats, Affine]:
        """Every `stride`-th cell of a window, with NaN for no data, and where they lie."""
        rows, columns = (max(round(size / stride), 1) for size in (window.height, window.width))
        raw = self.dataset.read(self.band, window=window, out_shape=(rows, columns), masked=True)
        with np.errstate(over="ignore"):
            values = raw.data.astype(np.float32) * self.dataset.scales[0] + self.dataset.offsets[0]
        values *= self.metres_a_unit
        values[np.ma.getmaskarray(raw)] = np.nan
        corner = self.dataset.transform @ Affine.translation(window.col_off, window.row_off)
        return values, corner @ Affine.scale(window.width / columns, window.height / rows)

    def window(self, frame: Frame, bounds: tuple[float, ...]) -> Window | None:
        """The cells that hold a box given in the frame, with a few to spare."""
        west, south, east, north = transform_bounds(frame.crs, self.crs, *bounds)
        corners = [~self.dataset.transform @ (x, y) for x in (west, east) for y in (south, north)]
        size = (self.dataset.width, self.dataset.height)
        first = np.clip(np.floor(np.min(corners, axis=0)) - 3, 0, size)
        last = np.clip(np.ceil(np.max(corners, axis=0)) + 3, 0, size)
        if not np.all(last > first):
            return None
        return Window(*first.astype(int), *(last - first).astype(int))


@contextmanager
def tiles_of(source: MapFile) -> Iterator[list[Tile]]:
    """A map's rasters, open for the block. A zip may hold several."""
    try:
        with ExitStack() as stack, warnings.catch_warnings():
            warnings.simplefilter("ignore", NotGeoreferencedWarning)
            stack.enter_context(rasterio.Env())
            paths = [source.path]
            if is_zipfile(source.path):
                paths = _unpack(source, Path(stack.enter_context(TemporaryDirectory())))
            yield [_tile(source, stack.enter_context(_open(source, path))) for path in paths]
    except (RasterioError, OSError) as error:
        raise Refusal(
            "%(name)s cannot be read as a map. Give a whole GeoTIFF, ESRI or Surfer grid, or an "
            "SRTM tile under its own name (such as N34E047.hgt), alone or zipped.",
            name=source.name,
        ) from error


def redraw(
    tiles: list[Tile],
    frame: Frame,
    like: Grid,
    layers: Callable[[Floats], list[Floats]],
    resampling: Resampling,
    find_covered: bool = True,
) -> tuple[list[Floats], Mask]:
    """The layers made from the tiles' values on the cells of `like`, and the cells they cover.

    Layers are made before resampling, because class codes and voids must not be averaged.
    """
    rows, columns = shape = like.values.shape
    west, south = like.west - like.cell / 2, like.south - like.cell / 2
    bounds = (west, south, west + columns * like.cell, south + rows * like.cell)
    north_up = Affine(like.cell, 0, west, 0, -like.cell, bounds[3])

    def warp(tile: Tile, values: Floats, where: Affine, how: Resampling) -> Floats:
        drawn: np.ndarray = np.full(shape, np.nan, np.float32)
        reproject(
            values,
            drawn,
            src_transform=where,
            src_crs=tile.crs,
            src_nodata=np.nan,
            dst_transform=north_up,
            dst_crs=frame.crs,
            dst_nodata=np.nan,
            resampling=how,
        )
        return drawn[::-1]

    results: list[Floats] = []
    covered = np.zeros(shape, bool)
    for tile in tiles:
        stride = max(like.cell / FINEST / tile.cell, 1)
        is_small = len(tiles) == 1 and stride == 1 and prod(tile.dataset.shape) <= READ_WHOLE
        window: Window | None = Window(0, 0, tile.dataset.width, tile.dataset.height)
        if not (is_small and resampling == Resampling.nearest):
            window = tile.window(frame, bounds)
        if window is None:
            continue
        values, where = tile.read(window, stride)
        drawn = [warp(tile, layer, where, resampling) for layer in layers(values)]
        results = [
            np.where(np.isnan(old), new, old)
            for old, new in zip(results or drawn, drawn, strict=True)
        ]
        if find_covered:
            covered |= warp(tile, np.ones_like(values), where, Resampling.nearest) == 1
    return results, covered


def _open(source: MapFile, path: Path) -> DatasetReader:
    if not path.is_file():
        raise Refusal("The map %(name)s is not there. Check its name.", name=source.name)
    if NOT_A_MAP.search(path.name):
        raise Refusal(
            "%(name)s is a layer of counts, masks or errors. Give the elevation file that came "
            "with it, such as the one ending in _dem.tif.",
            name=source.name,
        )
    # With no overviews: they hold averages, which are wrong for class codes.
    return DatasetReader(path.resolve(), driver=DRIVERS, OVERVIEW_LEVEL="NONE")


def _tile(source: MapFile, dataset: DatasetReader) -> Tile:
    has_bands = source.wind_map and "WINDSITE_FORMAT" in dataset.tags()
    if (dataset.count != 1 and not has_bands) or dataset.transform.is_identity:
        raise Refusal(
            "%(name)s is a picture, not a map of values. Export it as a GeoTIFF with one band "
            "and with coordinates.",
            name=source.name,
        )
    if prod(dataset.shape) > MOST_CELLS or prod(dataset.block_shapes[0]) > MOST_CELLS_AT_ONCE:
        raise Refusal(
            "%(name)s is past the limit of %(cells)d million cells, or of %(block)d million in one "
            "block. Crop it, and save it as a tiled GeoTIFF.",
            name=source.name,
            cells=MOST_CELLS // 10**6,
            block=MOST_CELLS_AT_ONCE // 10**6,
        )
    given = source.crs or ("" if dataset.crs else source.usual_crs)
    crs = named_crs(given) if given else CRS(dataset.crs) if dataset.crs else None
    if crs is None or not (crs.is_geographic or crs.is_projected):
        raise Refusal(
            "%(name)s does not say which coordinate system it is in. Give its EPSG code with "
            "--crs, such as EPSG:32639 for UTM zone 39 north.",
            name=source.name,
        )
    if crs.is_geographic and max(abs(dataset.bounds.bottom), abs(dataset.bounds.top)) > 91:
        raise Refusal(
            "The coordinates of %(name)s are not degrees. Check its coordinate system.",
            name=source.name,
        )
    return Tile(dataset, crs)


def _unpack(source: MapFile, folder: Path) -> list[Path]:
    """Write a zip's maps and their side files into a folder, and return the maps' paths."""
    with naming(source.name):
        members = {
            folder / packed.name: packed
            for packed in open_sources(source.path)
            if Path(packed.name).suffix.lower() in (*SUFFIXES, ".prj", ".tfw", ".hdr")
            and not NOT_A_MAP.search(packed.name)
        }
    maps = sorted(path for path in members if path.suffix.lower() in SUFFIXES)
    size = sum(packed.size for packed in members.values())
    if not 0 < len(maps) <= MOST_TILES or size > LARGEST_UNPACKED:
        raise Refusal(
            "%(name)s must hold from 1 to %(most)d maps, of 1 GB in all. Crop them to the "
            "area that is needed.",
            name=source.name,
            most=MOST_TILES,
        )
    with naming(source.name):
        for path, packed in members.items():
            packed.save_as(path)
    return maps
