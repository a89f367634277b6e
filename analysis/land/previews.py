"""A layer made small enough to draw on a page."""

from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from rasterio.io import MemoryFile
from rasterio.transform import from_bounds
from rasterio.warp import reproject
from rasterio.windows import Window

from analysis.atlas.frame import DEGREES
from analysis.atlas.rasters import Tile
from analysis.land.cells import between
from analysis.land.features import Bounds, Features
from stations.records import Floats
from windsite.core.messages import Refusal

SIDE = 800  # cells
SHADES = 6
MOST_DRAWN = 3000  # features


def coarse(tiles: list[Tile]) -> tuple[Floats, Bounds]:
    """Return a raster's values on a square of cells in degrees, and its bounds."""
    boxes = np.array([tile.bounds for tile in tiles])
    bounds: Bounds = (*boxes[:, :2].min(axis=0).tolist(), *boxes[:, 2:].max(axis=0).tolist())
    if not np.isfinite(bounds).all():
        raise Refusal("The raster does not lie on the Earth. Check its coordinate system.")
    drawn = np.full((SIDE, SIDE), np.nan)
    target = {"dst_transform": from_bounds(*bounds, SIDE, SIDE), "dst_crs": DEGREES}
    gaps = {"src_nodata": np.nan, "dst_nodata": np.nan, "init_dest_nodata": False}
    for tile in tiles:
        whole = Window(0, 0, tile.dataset.width, tile.dataset.height)
        values, where = tile.read(whole, max(max(tile.dataset.shape) / SIDE, 1))
        reproject(values, drawn, src_transform=where, src_crs=tile.crs, **target, **gaps)
    return drawn, bounds


def shaded(
    values: Floats, bounds: Bounds, limits: tuple[float, float]
) -> tuple[bytes, float, float]:
    """Return a GeoTIFF of shades from 1, with 0 for no data, and the lowest and highest value."""
    values = between(*limits)(values)
    if np.isnan(values).all():
        raise Refusal(
            "The raster has no value from %(low)g to %(high)g. Check what it holds.",
            low=limits[0],
            high=limits[1],
        )
    low, high = float(np.nanmin(values)), float(np.nanmax(values))
    shades = np.digitize(values, np.linspace(low, high, SHADES + 1)[:-1]) * np.isfinite(values)
    place = {"crs": DEGREES, "transform": from_bounds(*bounds, SIDE, SIDE)}
    with MemoryFile() as memory:
        with memory.open(
            "GTiff", SIDE, SIDE, 1, dtype="uint8", compress="deflate", **place
        ) as file:
            file.write(shades.astype(np.uint8), 1)
        return memory.read(), low, high


def some_features(features: Features, kinds: NDArray[np.str_]) -> dict[str, Any]:
    """Return GeoJSON of the longest features of each kind, simplified."""
    west, south, east, north = features.bounds
    # Points have no length, so a seeded draw spreads those that are shown.
    order = np.lexsort(
        (np.random.default_rng(0).random(len(kinds)), -shapely.length(features.shapes))
    )
    each = MOST_DRAWN // len(set(kinds))
    shown = np.concatenate([order[kinds[order] == kind][:each] for kind in np.unique(kinds)])
    simple = shapely.simplify(features.shapes[shown], max(east - west, north - south) / 4000)
    rounded = shapely.transform(simple, lambda corners: corners.round(5))
    listed = [
        {
            "type": "Feature",
            "geometry": shape.__geo_interface__,
            "properties": {"name": features.names[index], "kind": str(kinds[index])},
        }
        for index, shape in zip(shown, rounded, strict=True)
    ]
    return {"type": "FeatureCollection", "features": listed}
