"""Layers drawn in km east and north of one point, so that their areas follow from geometry."""

import json

import numpy as np
import rasterio
import shapely
from affine import Affine
from pyproj import CRS

from analysis.atlas.rasters import MapFile
from analysis.land.features import Features, reprojected
from analysis.land.wind_maps import WindRaster
from tests.analysis.farms.made_up import TURBINE

DRAWN_IN = CRS("+proj=laea +lat_0=31 +lon_0=61.5 +datum=WGS84")
REGION = shapely.box(-10, -10, 10, 10)
CURVES = [TURBINE]


def in_degrees(*shapes):
    metres = shapely.transform(np.array(shapes, object), lambda km: 1000 * km)
    return reprojected(metres, DRAWN_IN, CRS(4326))


def features(*shapes, name=""):
    return Features(in_degrees(*shapes), [name] * len(shapes))


def at(east, north):
    """The latitude and longitude of a point."""
    return in_degrees(shapely.Point(east, north))[0].coords[0][::-1]


def raster(path, value, cell=0.25, reach=12, nodata=np.nan, **tags):
    """`value` is a number or a function of km east and north; several make several bands."""
    middles = np.arange(-reach + cell / 2, reach, cell)
    east, north = np.meshgrid(middles, middles[::-1])
    bands = value if isinstance(value, list) else [value]
    values = [
        np.broadcast_to(one(east, north) if callable(one) else one, east.shape) for one in bands
    ]
    corner = Affine(1000 * cell, 0, -1000 * reach, 0, -1000 * cell, 1000 * reach)
    size = *east.shape, len(bands)
    with rasterio.open(path, "w", "GTiff", *size, DRAWN_IN, corner, "float32", nodata) as file:
        file.write(np.array(values, np.float32))
        file.update_tags(**tags)
    return path


def wind(folder, value=8, quantity="wind-speed", height=100, **options):
    path = raster(folder / f"XXX_{quantity}_{height}m.tif", value, **options)
    return WindRaster.of(MapFile(path))


def geojson(path, *shapes, name=None):
    listed = [
        {"type": "Feature", "properties": {"name": name}, "geometry": shape.__geo_interface__}
        for shape in in_degrees(*shapes)
    ]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": listed}))
    return path
