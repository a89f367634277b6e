"""Made-up ground around one point, saved in any format and coordinate system."""

import numpy as np
import rasterio
from affine import Affine
from pyproj import Geod, Transformer
from rasterio.warp import transform_bounds

from analysis.atlas.frame import Frame

FRAME = Frame(34.5123, 47.4871)
UTM = "EPSG:32638"
PLAIN = 1400
HILL = (1500, 1000)  # metres east and north
EARTH = Geod(ellps="WGS84")


def plain(east, north):
    return np.full_like(east, PLAIN)


def hill(east, north, height=60):
    """A round hill to the north-east, whose steepest slope is a thousandth of its height."""
    return PLAIN + height * np.exp(-((east - HILL[0]) ** 2 + (north - HILL[1]) ** 2) / 600**2 / 2)


def lake(east, north):
    """WorldCover's grass, with water from 1 km to the west."""
    return np.where(east < -1000, 80, 30)


def degrees(east, north):
    """Latitude and longitude, by geodesics and so not by the code under test."""
    bearing, distance = np.degrees(np.arctan2(east, north)), np.hypot(east, north)
    longitude, latitude, _ = EARTH.fwd(FRAME.longitude, FRAME.latitude, bearing, distance)
    return latitude, longitude


def sampled(ground, crs, corner, shape):
    columns, rows = np.meshgrid(np.arange(shape[1]) + 0.5, np.arange(shape[0]) + 0.5)
    longitude, latitude = Transformer.from_crs(crs, 4326, always_xy=True).transform(
        *(corner @ (columns, rows))
    )
    origin = np.full(shape, FRAME.longitude), np.full(shape, FRAME.latitude)
    bearing, _, distance = EARTH.inv(*origin, longitude, latitude)
    return ground(distance * np.sin(np.radians(bearing)), distance * np.cos(np.radians(bearing)))


def save(path, ground, crs=UTM, reach=6000, cells=130, driver="GTiff", labelled=True, **options):
    south, west = degrees(-reach, -reach)
    north, east = degrees(reach, reach)
    left, bottom, right, top = transform_bounds(4326, crs, west, south, east, north)
    cell = max(right - left, top - bottom) / cells
    corner = Affine(
        cell, 0, (left + right - cell * cells) / 2, 0, -cell, (bottom + top + cell * cells) / 2
    )
    values = sampled(ground, crs, corner, (cells, cells)).astype("float32")
    stated = crs if labelled else None
    with rasterio.open(
        path, "w", driver, cells, cells, 1, stated, corner, "float32", **options
    ) as raster:
        raster.write(values, 1)
    return path
