"""Rasters of the wind: what each holds, and the Weibull distribution that they give a cell."""

import re
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from math import log
from typing import Any, NamedTuple, Self

import numpy as np
from rasterio.windows import Window

from analysis.atlas.rasters import MapFile, Tile, tiles_of
from analysis.fitting import weibull
from analysis.land.cells import Cells, between
from analysis.land.features import reaches
from analysis.land.rules import QUANTITIES, WIND_HEIGHTS
from analysis.wind.density import standard_atmosphere
from stations.records import Floats
from windsite.core.messages import Message, Refusal, message

OWN_MAP = "wind_map"  # ours has the mean speed, the power density and the elevation in one file
# What a value can be, and between which limits a whole map's median lies.
POSSIBLE = {
    "speed": (0.05, 30),
    "scale": (0.05, 34),
    "shape": (0.5, 8),
    "power": (0.01, 30_000),
    "density": (0.5, 1.5),
    OWN_MAP: (0.05, 30),
}
USUAL = POSSIBLE | {"speed": (1.5, 16), "scale": (1.5, 18), "shape": (1, 4), "power": (16, 5000)}
_NAMES = {
    "speed": r"wind.?speed|mean.?speed",
    "scale": r"weibull.?[ac](?![a-z])",
    "shape": r"weibull.?k(?![a-z])",
    "power": r"power.?density",
    "density": r"air.?density",
}
USUAL_SHAPE = 2.0
COARSEST = 1000  # m; a wider cell hides ridges and passes
ELEVATIONS = (-450, 9000)


@dataclass(frozen=True)
class WindRaster:
    source: MapFile
    quantity: str  # a key of POSSIBLE
    height: float

    @classmethod
    def of(cls, source: MapFile, quantity: str = "", height: float | None = None) -> Self:
        """Take what is not given from the file's name, and check it against the values."""
        source = replace(source, wind_map=True)
        with tiles_of(source) as tiles:
            tags = tiles[0].dataset.tags()
            if "WINDSITE_FORMAT" in tags and tiles[0].dataset.count > 2:
                quantity = OWN_MAP
                height = height or _height_named(f"{tags.get('HEIGHT_M')}m")
            quantity = quantity or quantity_named(source.name)
            height = height or _height_named(source.name)
            if not (quantity and height):
                raise Refusal(
                    "%(name)s does not say which quantity it holds, or at which height. Choose "
                    "them, or name it as the Global Wind Atlas does: IRN_wind-speed_100m.tif.",
                    name=source.name,
                )
            _check_values(source, tiles, quantity)
        return cls(source, quantity, height)


def quantity_named(name: str) -> str:
    named = [key for key, pattern in _NAMES.items() if re.search(pattern, name.lower())]
    return named[0] if len(named) == 1 else ""


def _height_named(name: str) -> float | None:
    heights = {float(text) for text in re.findall(r"(?i)(\d+(?:\.\d+)?)[ _-]?m(?![a-z])", name)}
    low, high = WIND_HEIGHTS
    return heights.pop() if len(heights) == 1 and low <= min(heights) <= high else None


def overview(tile: Tile, side: int = 256) -> Floats:
    """Return an even sample of a raster's values, leaving out those that it marks as no data."""
    whole = Window(0, 0, tile.dataset.width, tile.dataset.height)
    values, _where = tile.read(whole, max(max(tile.dataset.shape) / side, 1))
    return values[np.isfinite(values)]


def _check_values(source: MapFile, tiles: list[Tile], quantity: str) -> None:
    values = np.concatenate([overview(tile) for tile in tiles])
    values = values[values > 0]
    low, high = USUAL[quantity]
    median = float(np.median(values)) if len(values) else 0
    if not low <= median <= high:
        raise Refusal(
            "The values of %(name)s are around %(median).3g, but a map of %(quantity)s has "
            "%(low)g to %(high)g. Check which quantity it holds, and its unit.",
            name=source.name,
            median=median,
            quantity=QUANTITIES[quantity],
            low=low,
            high=high,
        )


class CellWind(NamedTuple):
    """Arrays of cells, NaN where the maps have no data."""

    speed: Floats  # the mean, m/s
    scale: Floats  # Weibull's A, m/s
    shape: Floats
    density: Floats  # kg/m³


class WindMaps:
    """The rasters at one height that reach a region. Where several overlap, the first counts."""

    def __init__(
        self, rasters: Sequence[WindRaster], region: Any, height: float, stack: ExitStack
    ) -> None:
        opened = [(one, stack.enter_context(tiles_of(one.source))) for one in rasters]
        near = [(one, ts) for one, ts in opened if any(reaches(t.bounds, region) for t in ts)]
        heights = {one.height for one, _ in near if one.quantity in ("speed", "scale", OWN_MAP)}
        if not heights:
            raise Refusal(
                "No raster of the mean speed or of Weibull's A reaches the region. Add one that "
                "does, or check the coordinate systems."
            )
        self.height = min(heights, key=lambda each: (abs(log(each / height)), each))
        used = [(one, tiles) for one, tiles in near if one.height == self.height]
        self.names = [one.source.name for one, _tiles in used]
        self.unused = [one.source.name for one in rasters if one.source.name not in self.names]
        self.tiles = {
            quantity: [tile for one, tiles in used if one.quantity == quantity for tile in tiles]
            for quantity in POSSIBLE
        }

    @property
    def has_density(self) -> bool:
        return bool(self.tiles["density"])

    def notes(self) -> list[Message]:
        has, notes = {quantity for quantity, tiles in self.tiles.items() if tiles}, []
        if self.unused:
            text = message(
                "The wind is taken at %(height)g m. These rasters are at another height or "
                "elsewhere, and are not used: %(names)s.",
                height=self.height,
                names=", ".join(self.unused),
            )
            notes.append(text)
        if has & {"speed", "scale"} and "shape" not in has and not has >= {"speed", "power"}:
            notes.append(message("There is no raster of Weibull's k, so it is taken to be 2."))
        cell = max(tile.cell for tiles in self.tiles.values() for tile in tiles)
        if cell > COARSEST:
            text = message(
                "The wind map's cells are %(km).0f km wide, which hides ridges and passes.",
                km=cell / 1000,
            )
            notes.append(text)
        return notes

    def on(self, cells: Cells, elevation: Floats) -> CellWind:
        """Return the cells' wind. Their elevation in m gives the density where no raster does."""
        density = _first(self._drawn(cells, "density"), self._density_at(elevation))
        speed, scale, shape = (self._drawn(cells, name) for name in ("speed", "scale", "shape"))
        if self.tiles["power"] and np.isnan(shape).any():
            shape = _first(shape, _shape_from(speed, self._drawn(cells, "power"), density))
        scale = np.where(np.isnan(shape) & np.isfinite(speed), np.nan, scale)
        shape = _first(shape, USUAL_SHAPE)
        ratio = weibull.mean(shape, 1)
        wind = CellWind(_first(speed, scale * ratio), _first(scale, speed / ratio), shape, density)
        if not self.tiles[OWN_MAP]:
            return wind
        own = self._of_own_maps(cells, density)  # it rests on measurements, so it goes first
        is_own = np.isfinite(own.scale)
        return CellWind(*(np.where(is_own, *pair) for pair in zip(own, wind, strict=True)))

    def _of_own_maps(self, cells: Cells, density: Floats) -> CellWind:
        def band(number: int, limits: tuple[float, float]) -> Floats:
            tiles = [replace(tile, band=number) for tile in self.tiles[OWN_MAP]]
            return cells.drawn(tiles, between(*limits))

        speed, power = band(1, POSSIBLE["speed"]), band(2, POSSIBLE["power"])
        density = _first(self._density_at(band(3, ELEVATIONS)), density)
        shape = _shape_from(speed, power, density)
        return CellWind(speed, weibull.scale_from_mean(shape, speed), shape, density)

    def _drawn(self, cells: Cells, quantity: str) -> Floats:
        return cells.drawn(self.tiles[quantity], between(*POSSIBLE[quantity]))

    def _density_at(self, elevation: Any) -> Any:
        return standard_atmosphere(elevation + self.height)


def _first(values: Floats, otherwise: Floats | float) -> Floats:
    return np.where(np.isnan(values), otherwise, values)


def _shape_from(speed: Floats, power: Floats, density: Floats) -> Floats:
    """Return the k at which Γ(1 + 3/k)/Γ(1 + 1/k)³ = power/(½·ρ·speed³). [Studies]"""
    shapes = np.geomspace(*POSSIBLE["shape"], 400)[::-1]
    factors = weibull.moment(shapes, 1, 3) / weibull.mean(shapes, 1) ** 3
    return np.interp(power / (density / 2 * speed**3), factors, shapes)
