"""A region as 100 m cells of equal area, worked through in blocks so that memory stays small."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
import shapely
from affine import Affine
from pyproj import CRS
from pyproj.crs import ProjectedCRS
from pyproj.crs.coordinate_operation import LambertAzimuthalEqualAreaConversion
from rasterio.features import rasterize
from rasterio.warp import Resampling
from rasterio.windows import Window

from analysis.atlas.frame import DEGREES, Frame
from analysis.atlas.grid import Grid
from analysis.atlas.rasters import Tile, redraw
from analysis.land.features import Features, Shapes, padded, repaired, reprojected, single_parts
from stations.records import Floats, Mask
from windsite.core.messages import Refusal

CELL = 100  # m
CELL_KM2 = (CELL / 1000) ** 2
BLOCK = 800  # cells along a side
LONGEST_SIDE_KM = 2500


class EqualArea(Frame):
    """Lambert's azimuthal projection. Within 600 km, distances are true to 0.1%."""

    @cached_property
    def crs(self) -> CRS:
        origin = round(self.latitude, 4), round(self.longitude, 4)
        # With its base named by a code, PROJ finds the way to another datum much sooner.
        projected = ProjectedCRS(LambertAzimuthalEqualAreaConversion(*origin), geodetic_crs=DEGREES)
        return CRS(projected.to_wkt())


@dataclass(frozen=True)
class Cells:
    """A rectangle of cells. The first row is the northmost."""

    frame: EqualArea
    west: float  # m, of its outer edges
    north: float
    rows: int
    columns: int

    @classmethod
    def around(cls, region: Any) -> Self:
        """Return the cells that hold an area given in longitude and latitude."""
        west, south, east, north = region.bounds
        frame = EqualArea((south + north) / 2, (west + east) / 2)
        extent = np.array([0, 0, np.inf, np.inf])
        if max(east - west, north - south) < 90:
            extent = shapely.bounds(reprojected(np.array([region]), CRS(DEGREES), frame.crs))[0]
        left, bottom = np.floor(extent[:2] / CELL)
        right, top = np.ceil(extent[2:] / CELL)
        if not max(right - left, top - bottom) * CELL <= 1000 * LONGEST_SIDE_KM:
            raise Refusal(
                "The region is more than the limit of %(limit)d km across. Screen it in parts.",
                limit=LONGEST_SIDE_KM,
            )
        return cls(frame, left * CELL, top * CELL, int(top - bottom), int(right - left))

    @property
    def shape(self) -> tuple[int, int]:
        return self.rows, self.columns

    @property
    def transform(self) -> Affine:
        return Affine(CELL, 0, self.west, 0, -CELL, self.north)

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        return self.west, self.north - CELL * self.rows, self.west + CELL * self.columns, self.north

    def blocks(self) -> Iterator[tuple[Window, "Cells"]]:
        """Yield the blocks, row by row."""
        for row in range(0, self.rows, BLOCK):
            for column in range(0, self.columns, BLOCK):
                size = min(BLOCK, self.columns - column), min(BLOCK, self.rows - row)
                corner = self.transform @ (column, row)
                yield Window(column, row, *size), Cells(self.frame, *corner, size[1], size[0])

    def grown(self, cells: int) -> "Cells":
        west, north = self.west - cells * CELL, self.north + cells * CELL
        return Cells(self.frame, west, north, self.rows + 2 * cells, self.columns + 2 * cells)

    def centres(self, rows: Any, columns: Any) -> tuple[Floats, Floats]:
        return self.west + CELL * (columns + 0.5), self.north - CELL * (rows + 0.5)

    def projected(self, features: Features, region: Any, reach_km: float) -> Features:
        """Return, in metres, the parts of the features that lie within reach of a region's box."""
        near = features.within(padded(region.bounds, reach_km + 1))
        return Features(
            repaired(reprojected(near.shapes, CRS(DEGREES), self.frame.crs)), near.names
        )

    def covered(self, areas: Shapes) -> Mask:
        """Return the cells whose centres lie in any of these areas, which are in metres."""
        parts = single_parts(areas)
        parts = parts[shapely.get_dimensions(parts) == 2]
        if not len(parts):
            return np.zeros(self.shape, bool)
        drawn = rasterize(map(_as_geojson, parts), self.shape, transform=self.transform, dtype="u1")
        return drawn.view(bool)

    def drawn(
        self,
        tiles: list[Tile],
        cleaned: Callable[[Floats], Floats],
        resampling: Resampling = Resampling.nearest,
    ) -> Floats:
        """Return the tiles' `cleaned` values on these cells, with NaN for no data."""
        if not tiles:
            return np.full(self.shape, np.nan, np.float32)
        west, south = self.centres(self.rows - 1, 0)
        like = Grid(np.empty(self.shape, np.float32), float(west), float(south), CELL)
        layers, _ = redraw(
            tiles, self.frame, like, lambda v: [cleaned(v)], resampling, find_covered=False
        )
        return layers[0][::-1] if layers else np.full(self.shape, np.nan, np.float32)


def between(low: float, high: float) -> Callable[[Floats], Floats]:
    """Return a function that makes values outside these limits no data, as is a code of −999."""
    return lambda values: np.where((values >= low) & (values <= high), values, np.nan)


def _as_geojson(polygon: Any) -> dict[str, Any]:
    # Several times quicker than shapely's own, which makes a tuple of every corner.
    rings = [shapely.get_coordinates(ring).tolist() for ring in shapely.get_rings(polygon)]
    return {"type": "Polygon", "coordinates": rings}
