"""Time and memory of a wind map of 200 × 200 nodes and 12 sectors, from rasters to GeoTIFF.

Run `python -m benchmarks.atlas_map`. It fails if the map takes a minute or 1 GB.
"""

import resource
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import rasterio
from affine import Affine
from scipy.ndimage import gaussian_filter

from analysis.atlas.climate import SECTORS, Climate
from analysis.atlas.frame import Frame
from analysis.atlas.land_cover import parse_table
from analysis.atlas.maps import to_geotiff, wind_field
from analysis.atlas.rasters import MapFile
from analysis.atlas.survey import Landscape, survey_surroundings
from analysis.atlas.tables import built_in_table
from analysis.atlas.transform import regional_wind

NODES, RADIUS, HEIGHT = 200, 10_000, 80
MOST_SECONDS, MOST_BYTES = 60, 10**9
FRAME = Frame(34.5, 47.5)
SPAN = 0.8  # degrees across each raster


def write_raster(path: Path, values: np.ndarray) -> Path:
    step = SPAN / len(values)
    corner = Affine(step, 0, FRAME.longitude - SPAN / 2, 0, -step, FRAME.latitude + SPAN / 2)
    rows, columns = values.shape
    with rasterio.open(
        path, "w", "GTiff", columns, rows, 1, "EPSG:4326", corner, values.dtype, compress="deflate"
    ) as raster:
        raster.write(values, 1)
    return path


def made_up_landscape(folder: Path) -> Landscape:
    """Hills at SRTM's 1 arc-second, and fields at WorldCover's 10 m."""
    random = np.random.default_rng(7)
    hills = gaussian_filter(random.standard_normal((2880, 2880), np.float32), 25)
    elevation = (1400 + 80 * hills / hills.std()).astype(np.int16)
    fields = random.choice(np.array([10, 20, 30, 40, 50, 60, 80], np.uint8), (240, 240))
    cover = fields.repeat(40, axis=0).repeat(40, axis=1)
    table = parse_table(built_in_table("worldcover"))
    return Landscape(
        FRAME,
        elevation_map=MapFile(write_raster(folder / "elevation.tif", elevation)),
        cover_map=MapFile(write_raster(folder / "cover.tif", cover), table=table),
    )


def make_map(landscape: Landscape) -> bytes:
    climate = Climate(np.full(SECTORS, 0.07), np.linspace(4, 8, SECTORS), np.full(SECTORS, 1.9))
    (station,) = survey_surroundings(landscape, [10])
    wind = regional_wind(climate, station.at(10), FRAME.latitude, station.fluxes)
    field = wind_field(wind, landscape, HEIGHT, RADIUS, NODES, lambda z: np.full_like(z, 1.07))
    if not np.isfinite(field.power_density).all():
        sys.exit("The map has gaps, so not all of it was timed.")
    return to_geotiff(field, FRAME, RADIUS, {})


def main() -> None:
    with TemporaryDirectory() as folder:
        landscape = made_up_landscape(Path(folder))
        started, cpu_started = time.perf_counter(), time.process_time()
        make_map(landscape)
        seconds, cpu = time.perf_counter() - started, time.process_time() - cpu_started
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    peak *= 1 if sys.platform == "darwin" else 1024
    print(f"Map of {NODES} × {NODES} nodes and {SECTORS} sectors")
    print(f"{seconds:.1f} s ({cpu:.1f} s of CPU), against a limit of {MOST_SECONDS} s")
    print(f"{peak / 1e6:.0f} MB at the peak, against a limit of {MOST_BYTES / 1e6:.0f} MB")
    if seconds > MOST_SECONDS or peak > MOST_BYTES:
        sys.exit("Over the limit.")


if __name__ == "__main__":
    main()
