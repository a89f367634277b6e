"""atlite's share of `benchmarks.land`, for an interpreter that has it. Prints CPU s and km²."""

import sys
import time
from pathlib import Path

import geopandas
from atlite.gis import ExclusionContainer, shape_availability

folder, main_roads = Path(sys.argv[1]), sys.argv[2]
started = time.process_time()
excluder = ExclusionContainer(crs=3035, res=100)
excluder.add_raster(folder / "corine.tif", codes=range(12, 23))
excluder.add_raster(folder / "corine.tif", codes=[1, 2], buffer=1000)
roads = geopandas.read_file(folder / "roads.zip", where=main_roads)
excluder.add_geometry(roads.geometry, buffer=200)
region = geopandas.read_file(folder / "region.zip").to_crs(3035)
eligible, _transform = shape_availability(region.geometry, excluder)
print(time.process_time() - started, eligible.sum() / 100)
