"""Elevation and roughness around a point, from maps that may have voids or end too soon."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from rasterio.fill import fillnodata
from rasterio.warp import Resampling
from rasterio.windows import Window
from scipy.ndimage import distance_transform_edt

from analysis.atlas.drag import WATER
from analysis.atlas.frame import Frame
from analysis.atlas.grid import Grid
from analysis.atlas.land_cover import roughness_of
from analysis.atlas.rasters import MapFile, Tile, redraw, tiles_of
from stations.records import Floats, Mask
from windsite.core.messages import Message, Refusal, message

LEAST_REACH = 2000  # m that a map must extend beyond a point
WANTED_REACH = 5000  # m that an elevation map should
MOST_VOID = 0.1  # share of the ground near a point that may be filled in
ELEVATION_CELLS = (20, 100)  # m, the finest and coarsest that the flow is computed on
COARSEST_ELEVATION = 250  # m; a coarser map hides the hills that matter
COVER_CELL = 25
MOST_CELLS = 1700  # along a side, which bounds the memory of a wide map
SOUND_ELEVATIONS = (-450, 9000)  # files mark voids with values beyond, and do not always say so


@dataclass(frozen=True)
class Coverage:
    """The area in which a map really had values."""

    name: str
    reach: Grid  # metres to the map's edge
    void: Mask

    def usable(self, x: Floats, y: Floats) -> Mask:
        void = replace(self.reach, values=self.void.astype(float))
        return (self.reach.at(x, y) >= LEAST_REACH) & (void.at(x, y) == 0)

    def review(self, x: float, y: float, wanted_reach: float) -> list[Message]:
        """Refuse a point that the map cannot serve, and say what weakens one that it can."""
        reach = float(self.reach.at(x, y))
        east, north = self.reach.coordinates()
        distance = np.hypot(east - x, north - y)
        near, around = (self.void[distance < far].mean() for far in (LEAST_REACH, wanted_reach))
        if reach < LEAST_REACH:
            raise Refusal(
                "The map %(name)s is too small: it ends %(reach).1f km from the point. Give one "
                "that reaches %(wanted)g km on every side, or a zip with the neighbouring tiles.",
                name=self.name,
                reach=np.floor(reach / 100) / 10,
                wanted=wanted_reach / 1000,
            )
        if near > MOST_VOID or not self.usable(np.array(x), np.array(y)):
            raise Refusal(
                "The map %(name)s has no data at the point, or for over %(most).0f%% of the ground "
                "within %(reach)g km. Give a map whose voids are filled.",
                name=self.name,
                most=100 * MOST_VOID,
                reach=LEAST_REACH / 1000,
            )
        caveats = []
        if reach < wanted_reach:
            caveats.append(
                message(
                    "The map %(name)s ends %(reach).1f km away, and its edge was continued from "
                    "there. It should reach %(wanted)g km on every side.",
                    name=self.name,
                    reach=reach / 1000,
                    wanted=wanted_reach / 1000,
                )
            )
        if around > 0:
            caveats.append(
                message(
                    "The map %(name)s has no data for %(share).1f%% of the ground within "
                    "%(wanted)g km. Those voids were filled from their surroundings.",
                    name=self.name,
                    share=max(100 * float(around), 0.1),
                    wanted=wanted_reach / 1000,
                )
            )
        return caveats


@dataclass(frozen=True)
class Relief:
    elevation: Grid
    coverage: Coverage

    @property
    def mapped(self) -> Grid:
        """The elevation, with NaN beyond the map's edge."""
        inside = self.coverage.reach.values > 0
        return replace(self.elevation, values=np.where(inside, self.elevation.values, np.nan))


@dataclass(frozen=True)
class Cover:
    log_roughness: Grid
    land: Grid
    coverage: Coverage


def read_relief(source: MapFile, frame: Frame, x: float, y: float, half_width: float) -> Relief:
    """The elevations of a square around a point of the frame. All are in m."""
    with tiles_of(source) as tiles:
        _check_fine(source, tiles)
        cell = float(np.clip(round(min(tile.cell for tile in tiles)), *ELEVATION_CELLS))
        like = square(x, y, half_width, cell)
        drawn, covered = redraw(tiles, frame, like, _elevation_layers, Resampling.cubic)
        (elevation,), coverage = _completed(source, tiles, like, drawn, covered, smooth=True)
    return Relief(elevation, coverage)


def read_cover(source: MapFile, frame: Frame, x: float, y: float, half_width: float) -> Cover:
    """The roughness and the land's share, in a square around a point of the frame (m)."""
    like = square(x, y, half_width, COVER_CELL)
    with tiles_of(source) as tiles:
        layers = partial(_cover_layers, source)
        drawn, covered = redraw(tiles, frame, like, layers, Resampling.average)
        (log_roughness, land), coverage = _completed(source, tiles, like, drawn, covered)
    return Cover(log_roughness, land, coverage)


def inspect(source: MapFile, *, elevation: bool) -> tuple[float, float, float, float]:
    """Refuse a map that can be seen to be unusable. Gives its west, south, east and north."""
    with tiles_of(source) as tiles:
        for tile in tiles:
            size = (tile.dataset.width, tile.dataset.height)
            sample, _ = tile.read(Window(0, 0, *size), max(max(size) / 500, 1))
            if not elevation:
                _cover_layers(source, sample)
        if elevation:
            _check_fine(source, tiles)
        return _bounds(tiles)


def check_serves(source: MapFile, frame: Frame, *, elevation: bool) -> None:
    """Refuse a map that cannot describe the frame's origin. Reads only what that takes."""
    read = read_relief if elevation else read_cover
    read(source, frame, 0, 0, 2 * LEAST_REACH).coverage.review(0, 0, WANTED_REACH)


def square(x: float, y: float, half_width: float, cell: float) -> Grid:
    """An empty grid with a cell centred on the point. Its cells widen if they would be too many."""
    cell = max(cell, 2 * half_width / MOST_CELLS)
    steps = int(np.ceil(half_width / cell))
    empty = np.broadcast_to(np.nan, (2 * steps + 1, 2 * steps + 1))
    return Grid(empty, x - steps * cell, y - steps * cell, cell)


def _elevation_layers(values: Floats) -> list[Floats]:
    lowest, highest = SOUND_ELEVATIONS
    return [np.where((values >= lowest) & (values <= highest), values, np.nan)]


def _cover_layers(source: MapFile, values: Floats) -> list[Floats]:
    roughness = roughness_of(values, source.table, source.name)
    land = np.where(np.isnan(roughness), roughness, roughness > 1.001 * WATER)
    return [np.log(np.maximum(roughness, WATER)), land]


def _check_fine(source: MapFile, tiles: list[Tile]) -> None:
    if (cell := max(tile.cell for tile in tiles)) > COARSEST_ELEVATION:
        raise Refusal(
            "The cells of %(name)s are %(cell).0f m wide, too coarse to show hills. Give a map "
            "with cells of 100 m or less, such as SRTM.",
            name=source.name,
            cell=cell,
        )


def _bounds(tiles: list[Tile]) -> tuple[float, float, float, float]:
    west, south, east, north = zip(*(tile.bounds for tile in tiles), strict=True)
    return min(west), min(south), max(east), max(north)


def _completed(
    source: MapFile,
    tiles: list[Tile],
    like: Grid,
    drawn: list[Floats],
    covered: Mask,
    smooth: bool = False,
) -> tuple[list[Grid], Coverage]:
    """Fill the voids, and continue the map's edge outward."""
    if not covered[len(covered) // 2, len(covered) // 2]:
        west, south, east, north = _bounds(tiles)
        raise Refusal(
            "The point is outside the map %(name)s, which covers latitudes %(south).2f to "
            "%(north).2f and longitudes %(west).2f to %(east).2f. Check the position and the map's "
            "coordinate system.",
            name=source.name,
            west=west,
            south=south,
            east=east,
            north=north,
        )
    void = covered & np.isnan(drawn[0])
    if smooth and void.any():  # the nearest value would leave cliffs
        drawn = [fillnodata(layer.copy(), ~np.isnan(layer)) for layer in drawn]
    if (missing := np.isnan(drawn[0])).any():
        nearest = distance_transform_edt(missing, return_distances=False, return_indices=True)
        drawn = [layer[tuple(nearest)] for layer in drawn]
    reach = np.full(covered.shape, 1e6)
    if not covered.all():
        reach = distance_transform_edt(covered) * like.cell
    grids = [replace(like, values=np.ascontiguousarray(layer)) for layer in drawn]
    return grids, Coverage(source.name, replace(like, values=reach), void)
