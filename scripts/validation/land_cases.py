"""The reference cases of land screening, for the tests, the validation page and the benchmark."""

import json
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pyogrio
import shapely
from pyproj import CRS

from analysis.atlas.rasters import MapFile
from analysis.economics.assumptions import INDICATIVE, Connection, Size
from analysis.land.exclusions import Cover, Exclusion
from analysis.land.features import Features
from analysis.land.on_files import read_layers
from analysis.land.pricing import PricedLand
from analysis.land.results import Land
from analysis.land.screening import Layers, screen
from analysis.land.vectors import read_area, read_features
from analysis.land.wind_maps import WindRaster
from analysis.turbines.choosing import chosen_turbine
from windsite.synthetic_layers import write_raster

V112 = chosen_turbine("Vestas V112-3075")
SETBACKS = {"towns": 1000, "airports": 5000, "protected": 500, "lakes": 300, "roads": 150}
PLAIN_COSTS = replace(INDICATIVE, sizes=(Size(0, 1500, 40),), connection=Connection(0, 1000, 0))
MAIN_ROADS = "type IN ('motorway', 'primary', 'trunk')"


def reference(farms: Path) -> dict:
    return json.loads((farms / "reference.json").read_text())["land"]


def plain_layers(plain: Path) -> Layers:
    exclude = [(plain / f"{name}.geojson", metres) for name, metres in SETBACKS.items()]
    wind, elevation = sorted(plain.glob("XXX_*.tif")), [plain / "elevation.tif"]
    return read_layers(plain / "province.geojson", wind, elevation, exclude, plain / "grid.geojson")


def plain(folder: Path, scratch: Path) -> PricedLand:
    return PricedLand(
        screen(plain_layers(folder), [V112], scratch / "plain.tif"), PLAIN_COSTS, 0.15
    )


def cost_at(priced: PricedLand, megawatts: float) -> float:
    return next(zone.cost for zone in priced.zones if zone.cumulative_mw >= megawatts)


def aachen_exclusions(folder: Path, case: int) -> list[Exclusion]:
    """Return the exclusions of one of the reference's cases, in its order."""

    def chosen(name: str, where: str) -> Features:
        about, _ids, shapes, _columns = pyogrio.raw.read(folder / f"{name}.zip", where=where)
        return Features.of(shapely.from_wkb(shapes), [""] * len(shapes), CRS(about["crs"]))

    def corine(first: int, last: int, setback: float) -> Exclusion:
        return Exclusion("corine", Cover(MapFile(folder / "corine.tif"), ((first, last),)), setback)

    cases = [
        lambda: [Exclusion("protected", read_features(folder / "protected.zip"), 0)],
        lambda: [Exclusion("protected", chosen("protected", "YEAR > 2000"), 400)],
        lambda: [corine(1, 12, 0)],
        lambda: [corine(1, 2, 1000)],
        lambda: [
            corine(12, 22, 0),
            corine(1, 2, 1000),
            Exclusion("roads", chosen("roads", MAIN_ROADS), 200),
        ],
    ]
    return cases[case]()


@cache
def even_wind(scratch: Path) -> Path:
    even = np.full((8, 8), 8, np.float32)
    return write_raster(scratch / "even_wind-speed_100m.tif", even, (5.5, 50, 7, 51.5))


def aachen(folder: Path, scratch: Path, case: int | None) -> Land:
    """Screen Aachen in an even, strong wind, so that only a case or else the slope rules it."""
    layers = Layers(
        read_area(folder / "region.zip"),
        [WindRaster.of(MapFile(even_wind(scratch)))],
        [MapFile(folder / "elevation.tif")] if case is None else [],
        [] if case is None else aachen_exclusions(folder, case),
    )
    return screen(layers, [V112], scratch / "aachen.tif")
