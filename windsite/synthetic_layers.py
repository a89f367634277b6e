"""Made-up map layers, for the demo and the benchmark. They say nothing of any real place."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Any, cast

import numpy as np
import rasterio
import shapely
from rasterio.transform import from_bounds
from scipy import ndimage

from analysis.land.features import Bounds
from stations.records import Floats

# In Sistan: where the made-up wind peaks, and the part that has an elevation map.
WINDIEST, SURVEYED = (61.2, 30.9), (60.0, 29.3, 62.0, 31.6)
PROVINCE = (58.7, 25.0, 63.4, 31.6)


def hills(bounds: Bounds, cell: float, widths: dict[float, float], seed: int) -> Floats:
    """Return smooth noise on cells of so many degrees. `widths` has each hill size's height."""
    west, south, east, north = bounds
    shape = round((north - south) / cell), round((east - west) / cell)
    random, total = np.random.default_rng(seed), np.zeros(shape, np.float32)
    for width, height in widths.items():
        knots = random.normal(0, height, [max(round(side * cell / width), 2) for side in shape])
        smooth = ndimage.zoom(knots.astype(np.float32), 4)
        total += ndimage.zoom(smooth, np.divide(shape, smooth.shape), order=1)
    return cast(Floats, total)  # single precision, to halve the memory


def write_raster(path: Path, values: Floats, bounds: Bounds) -> Path:
    rows, columns = values.shape
    place = {"crs": "EPSG:4326", "transform": from_bounds(*bounds, columns, rows)}
    form = {"count": 1, "dtype": values.dtype, "compress": "zstd", "tiled": True}
    with rasterio.open(path, "w", "GTiff", columns, rows, **place, **form) as file:
        file.write(values, 1)
    return path


def write_features(folder: Path, bounds: Bounds, towns: int, seed: int) -> dict[str, Path]:
    """Write so many towns, and roads, lines, airports, lakes and reserves to match, as GeoJSON."""
    random = np.random.default_rng(seed)

    def points(count: int) -> Any:
        return shapely.points(random.uniform(bounds[:2], bounds[2:], (max(count, 2), 2)))

    def blobs(count: int, size: float) -> Any:
        def blob(centre: Any) -> Any:
            around = shapely.get_coordinates(centre) + random.normal(0, size / 2, (6, 2))
            return shapely.multipoints(around).buffer(size).buffer(-size / 2)

        return [blob(centre) for centre in points(count)]

    def ways(count: int) -> Any:
        def way(start: Any) -> Any:
            heading = random.uniform(0, 2 * np.pi) + random.normal(0, 0.08, 150).cumsum()
            steps = 0.008 * np.column_stack([np.cos(heading), np.sin(heading)])
            return shapely.LineString(shapely.get_coordinates(start) + steps.cumsum(axis=0))

        return [way(start) for start in points(count)]

    makers: dict[str, Callable[[], Any]] = {
        "towns": lambda: points(towns),
        "airports": lambda: points(towns // 60),
        "protected": lambda: blobs(towns // 40, 0.1),
        "lakes": lambda: blobs(towns // 50, 0.05),
        "roads": lambda: ways(towns // 10),
        "grid": lambda: ways(towns // 20),
    }
    paths = {name: folder / f"synthetic_{name}.geojson" for name in makers}
    for name, make in makers.items():
        features = [
            {"type": "Feature", "properties": {}, "geometry": shape.__geo_interface__}
            for shape in make()
        ]
        paths[name].write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return paths


def write_demo_layers(folder: Path) -> list[Path]:
    """Write layers for Sistan and Baluchestan, of which only the north has an elevation map."""
    speed = 4.4 + hills(PROVINCE, 0.008, {0.8: 0.5, 0.15: 0.3}, seed=1)
    rows, columns = np.indices(speed.shape)
    east, north = PROVINCE[0] + 0.008 * columns, PROVINCE[3] - 0.008 * rows
    speed += 3.6 * np.exp(-((np.hypot(east - WINDIEST[0], north - WINDIEST[1]) / 0.9) ** 2))
    ground = 900 + hills(SURVEYED, 0.0009, {0.3: 150, 0.02: 110}, seed=2)
    return [
        write_raster(folder / "synthetic_wind-speed_100m.tif", speed.round(2), PROVINCE),
        write_raster(folder / "synthetic_elevation.tif", ground.astype(np.int16), SURVEYED),
        *write_features(folder, PROVINCE, towns=600, seed=3).values(),
    ]
