"""The wind on a square of nodes around a station, and its GeoTIFF."""

from collections.abc import Callable
from dataclasses import dataclass, fields, replace

import numpy as np
from affine import Affine
from rasterio.io import MemoryFile

from analysis.atlas.caveats import FAR
from analysis.atlas.exposure import Place
from analysis.atlas.frame import Frame
from analysis.atlas.grid import Grid
from analysis.atlas.ground import roses
from analysis.atlas.layers import COVER_CELL, Relief, square
from analysis.atlas.survey import COVER_REACH, Landscape, typical_roughness
from analysis.atlas.terrain import Flow, faded, ruggedness
from analysis.atlas.transform import RegionalWind
from stations.records import Floats, Mask
from windsite.core.messages import Refusal

NODES_AT_ONCE = 4000
RUGGEDNESS_NODES = 41  # along a side; the index looks 3.5 km around, so it varies slowly


@dataclass(frozen=True)
class WindField:
    """Layers of [row, column], the first row southmost. NaN where the maps do not reach."""

    mean_speed: Floats  # m/s
    power_density: Floats  # W/m²
    elevation: Floats  # m
    ruggedness_difference: Floats  # against the station, in points of per cent


UNITS = ("m/s", "W/m2", "m", "%")


def node_positions(radius: float, nodes: int) -> Floats:
    """The centres of `nodes` cells across a square that reaches `radius` from the station."""
    return radius * ((2 * np.arange(nodes) + 1) / nodes - 1)


def wind_field(
    wind: RegionalWind,
    landscape: Landscape,
    height: float,
    radius: float,
    nodes: int,
    density_at: Callable[[Floats], Floats],
    progress: Callable[[float], None] = lambda share: None,
) -> WindField:
    """`density_at` gives the air's density from the elevation, which is NaN with no map.

    Obstacles are left out: their wakes are smaller than a cell and end below a hub.
    """
    axis = node_positions(radius, nodes)
    x, y = (coordinate.ravel() for coordinate in np.meshgrid(axis, axis))
    area = _Area(landscape, height, wind.frequency.shape[-1], radius)
    if not (usable := area.usable(x, y)).any():
        raise Refusal("The terrain maps cover none of the map's nodes. Choose a shorter reach.")

    mean_speed, mean_cube, elevation, difference = np.full((4, len(x)), np.nan)
    if (relief := area.relief) is not None:
        elevation[usable] = relief.elevation.at(x, y)[usable]
        difference[usable] = _ruggedness_difference(relief, axis).at(x, y)[usable]

    wanted = np.flatnonzero(usable)
    for start in range(0, len(wanted), NODES_AT_ONCE):
        part = wanted[start : start + NODES_AT_ONCE]
        climate = wind.at(area.place(x[part], y[part]))
        mean_speed[part], mean_cube[part] = climate.mean_speed, climate.mean_cube
        progress((start + len(part)) / len(wanted))
    layers = (mean_speed, 0.5 * density_at(elevation) * mean_cube, elevation, difference)
    return WindField(*(layer.reshape(nodes, nodes) for layer in layers))


def sector_scales(
    wind: RegionalWind, landscape: Landscape, height: float, x: Floats, y: Floats
) -> Floats:
    """Return Weibull's A in m/s as [point, sector], leaving out the terrain's turning of the wind.

    It is NaN where the maps do not reach, and over 20 km from the first point.
    """
    away = np.hypot(x - x[0], y - y[0])
    sectors, reach = wind.frequency.shape[-1], away[away <= FAR].max()
    area = _Area(landscape, height, sectors, reach, x[0], y[0])
    usable, scales = area.usable(x, y) & (away <= FAR), np.full((len(x), sectors), np.nan)
    if usable.any():
        place = area.place(x[usable], y[usable])
        scales[usable] = wind.at(replace(place, turning=0 * place.turning)).scale
    return scales


class _Area:
    """The maps within a `radius` of a point, read once for any number of places at one height."""

    def __init__(
        self,
        landscape: Landscape,
        height: float,
        sectors: int,
        radius: float,
        x: float = 0,
        y: float = 0,
    ) -> None:
        self.height, self.sectors = height, sectors
        self.ground, self.relief = landscape.ground(x, y, radius), landscape.relief(x, y, radius)
        self.painted = self.ground.painted(square(x, y, radius + COVER_REACH, COVER_CELL))
        self.flow = None
        if self.relief is not None:
            roughness = typical_roughness(self.ground.rose(x, y, sectors))
            self.flow = Flow(faded(self.relief.elevation), height, roughness)

    def usable(self, x: Floats, y: Floats) -> Mask:
        usable = np.ones(len(x), bool)
        for layer in (self.ground.cover, self.relief):
            if layer is not None:
                usable &= layer.coverage.usable(x, y)
        return usable

    def place(self, x: Floats, y: Floats) -> Place:
        rose = roses(*self.painted, x, y, self.sectors)
        factor = rose.speed_factor(self.height)
        place = Place(self.height, rose.effective_roughness, rose.land_share, factor, 0 * factor)
        if self.flow is None:
            return place
        speed_up, turning = self.flow.by_sector(x, y, self.sectors)
        return replace(place, speed_factor=factor * speed_up, turning=turning)


def to_geotiff(field: WindField, frame: Frame, radius: float, tags: dict[str, str]) -> bytes:
    """One named band a layer, in a transverse Mercator projection centred on the station."""
    names = tuple(layer.name for layer in fields(field))
    bands = np.array([getattr(field, name)[::-1] for name in names], np.float32)
    nodes = bands.shape[-1]
    cell = 2 * radius / nodes
    with MemoryFile() as file:
        with file.open(
            driver="GTiff",
            width=nodes,
            height=nodes,
            count=len(names),
            dtype="float32",
            nodata=np.nan,
            crs=frame.crs,
            transform=Affine(cell, 0, -radius, 0, -cell, radius),
            compress="deflate",
        ) as dataset:
            dataset.write(bands)
            dataset.descriptions, dataset.units = names, UNITS
            dataset.update_tags(**tags)
        return file.read()


def from_geotiff(content: bytes) -> tuple[WindField, Frame, float]:
    """The field, the frame and the radius that `to_geotiff` was given."""
    with MemoryFile(content) as file, file.open() as dataset:
        origin = dataset.crs.to_dict()
        field = WindField(*dataset.read()[:, ::-1].astype(float))
        return field, Frame(origin["lat_0"], origin["lon_0"]), dataset.bounds.right


def _ruggedness_difference(relief: Relief, axis: Floats) -> Grid:
    coarse = np.linspace(axis[0], axis[-1], min(RUGGEDNESS_NODES, len(axis)))
    x, y = (np.append(coordinate, 0) for coordinate in np.meshgrid(coarse, coarse))
    index = 100 * ruggedness(relief.mapped, x, y, 12).mean(axis=1)
    difference = (index[:-1] - index[-1]).reshape(len(coarse), -1)
    return Grid(difference, coarse[0], coarse[0], coarse[1] - coarse[0])
