"""Screening a region: its eligible land, its zones, and a raster of why each cell is in or out."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from math import isnan
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
import shapely
from pyproj import Geod, Transformer
from rasterio.io import DatasetWriter
from rasterio.windows import Window

from analysis.atlas.frame import DEGREES
from analysis.atlas.rasters import MapFile
from analysis.land import ground, results
from analysis.land.capacity import Factors, for_farms, speed_up
from analysis.land.cells import CELL_KM2, Cells
from analysis.land.exclusions import Classes, Cover, Distance, Exclusion, Shapes, Terrain
from analysis.land.features import Features, padded
from analysis.land.results import Excluded, Land, Landmark, Zone
from analysis.land.rules import EXPECTED, MOST_EXCLUSIONS, Rules
from analysis.land.wind_maps import CellWind, WindMaps, WindRaster
from analysis.land.zoning import Groups, Pieces
from analysis.wind.power_curves import PowerCurve
from stations.records import Floats, Mask
from windsite.core.messages import Refusal

RULE_HEIGHT = 100  # m, of `Rules.least_speed`
GDAL_CACHE = 64 * 2**20  # bytes; left alone, it takes a twentieth of the machine's memory
LANDMARK_KM = 50


@dataclass(frozen=True)
class Layers:
    region: Any  # a shapely area in longitude and latitude
    wind: Sequence[WindRaster]
    elevation: Sequence[MapFile] = ()
    exclusions: Sequence[Exclusion] = ()
    grid: Features | None = None  # lines and substations, to measure the distance to
    roads: Features | None = None
    usual_elevation: float | None = None  # m, for the air's density where no map gives it
    rules: Rules = field(default_factory=Rules)


def screen(
    layers: Layers,
    curves: Sequence[PowerCurve],
    raster: Path,
    progress: Callable[[float], None] = lambda share: None,
) -> Land:
    """Screen a region for wind farms of these turbines, and write the cells to `raster`."""
    if len(layers.exclusions) > MOST_EXCLUSIONS:
        raise Refusal(
            "There are more exclusions than the limit of %(limit)d. Merge those with one setback.",
            limit=MOST_EXCLUSIONS,
        )
    with ExitStack() as stack:
        stack.enter_context(rasterio.Env(GDAL_CACHEMAX=GDAL_CACHE))
        work = _Screening(layers, for_farms(curves), stack)
        blocks = list(work.blocks())
        with ground.created(raster, work.cells) as file:
            for done, (window, cells, inside) in enumerate(blocks):
                progress(0.95 * done / len(blocks))
                work.add_block(file, window, cells, cells.covered(inside))
            zones = work.zones(file)
        return work.land(zones)


class _Screening:
    def __init__(self, layers: Layers, curves: list[PowerCurve], stack: ExitStack) -> None:
        self.layers, self.rules, region = layers, layers.rules, layers.region
        self.cells = cells = Cells.around(region)
        wanted = curves[0].hub_height if len(curves) == 1 else RULE_HEIGHT
        self.wind = WindMaps(layers.wind, region, wanted, stack)
        self.factors = Factors(curves, self.wind.height)
        self.terrain = Terrain(layers.elevation, region, stack)
        self.markers = [
            Classes(one.layer, one.setback, stack)
            if isinstance(one.layer, Cover)
            else Shapes(one.layer, one.setback, cells, region)
            for one in layers.exclusions
        ]
        self.distances = [Distance(each, cells, region) for each in (layers.grid, layers.roads)]
        self.checks = [Excluded(one.name, one.kind, one.setback, 0, 0) for one in layers.exclusions]
        own = [results.SLOPE] * bool(self.terrain.fine) + [results.LOW_WIND, results.NO_WIND]
        own += [results.NO_ELEVATION] * bool(self.terrain.fine)
        own += [results.NO_COVER] * any(isinstance(one, Classes) for one in self.markers)
        self.checks += [Excluded(kind, kind, None, 0, 0) for kind in own]
        self.taken = np.zeros((len(self.checks), 2))  # cells, alone and in order
        self.inside = self.eligible = 0
        self.pieces = Pieces()

    def blocks(self) -> Iterator[tuple[Window, Cells, np.ndarray]]:
        """Yield the blocks that the region reaches, each with its part of the region."""
        region = self.layers.region
        (area,) = self.cells.projected(Features(np.array([region]), [""]), region, 0).shapes
        for window, cells in self.cells.blocks():
            if not (part := area.intersection(shapely.box(*cells.bounds))).is_empty:
                yield window, cells, np.array([part])

    def add_block(self, file: DatasetWriter, window: Window, cells: Cells, inside: Mask) -> None:
        elevation, slope = self.terrain.on(cells)
        wind = self.wind.on(cells, np.nan_to_num(elevation, nan=self.layers.usual_elevation or 0))
        reasons, eligible, joined = inside.astype(np.uint32), inside.copy(), inside.copy()
        for index, marked in enumerate(self._marks(cells, slope, wind)):
            marked &= inside
            self.taken[index] += marked.sum(), (marked & eligible).sum()
            reasons[marked] |= ground.bit_of(index)
            eligible &= ~marked
            if not (index < len(self.markers) and self.markers[index].is_crossed):
                joined &= ~marked
        self.inside += int(inside.sum())
        self.eligible += int(eligible.sum())
        file.write(reasons, ground.REASONS, window=window)
        file.write(ground.stored_speed(wind.speed), ground.SPEED, window=window)
        if eligible.any():
            own = CellWind(*(each[eligible] for each in wind))
            distances = (distance.on(cells, eligible) for distance in self.distances)
            figures = [*own, *distances, *self.factors.of(own).T]
            self.pieces.add(window, joined, eligible, wind.speed, figures)

    def _marks(self, cells: Cells, slope: Floats, wind: CellWind) -> list[Mask]:
        """Return the cells that each check takes."""
        marks = [marker.on(cells) for marker in self.markers]
        at_rule_height = wind.speed * speed_up(self.wind.height, RULE_HEIGHT)
        own = {
            results.SLOPE: slope > self.rules.steepest,
            results.LOW_WIND: at_rule_height < self.rules.least_speed,
            results.NO_WIND: np.isnan(wind.scale),
            results.NO_ELEVATION: np.isnan(slope),
            results.NO_COVER: np.isnan(sum(marks)),
        }
        return [*(each == 1 for each in marks), *(own[c.kind] for c in self.checks[len(marks) :])]

    def zones(self, file: DatasetWriter) -> list[Zone]:
        """Return the zones after what is left over, and write their numbers to the raster."""
        if not self.eligible:
            return []
        groups = self.pieces.grouped(self.rules.least_zone / self.rules.density / CELL_KM2)
        for window, pieces in self.pieces.blocks():
            file.write(groups.of_piece[pieces].astype(np.uint32), ground.ZONE, window=window)
        to_degrees = Transformer.from_crs(self.cells.frame.crs, DEGREES, always_xy=True)
        places = np.column_stack(to_degrees.transform(*self.cells.centres(*groups.points.T)))
        nearby = landmarks(places, self._settlements())
        return [self._zone(groups, n, places[n], nearby[n]) for n in range(len(places))]

    def _zone(self, groups: Groups, number: int, place: Floats, near: Landmark | None) -> Zone:
        speed, scale, shape, density, grid, road, *factors = groups.means[number].tolist()
        best, below_class = self.factors.best(np.array(factors), speed)
        return Zone(
            number=number,
            km2=round(float(groups.cells[number]) * CELL_KM2, 2),
            mean_speed=round(speed, 3),
            scale=round(scale, 3),
            shape=round(shape, 3),
            air_density=round(density, 4),
            turbine=self.factors.curves[best].name,
            hub_height=self.factors.hubs[best],
            below_class=below_class,
            gross_factor=round(factors[best], 5),
            km_to_grid=None if isnan(grid) else round(grid, 2),
            km_to_road=None if isnan(road) else round(road, 2),
            latitude=round(float(place[1]), 5),
            longitude=round(float(place[0]), 5),
            window=tuple(groups.windows[number].tolist()),
            near=near,
        )

    def _settlements(self) -> Features:
        box = padded(self.layers.region.bounds, LANDMARK_KM)
        layers = (one.layer for one in self.layers.exclusions if one.kind == "settlements")
        return Features.joined([one.within(box) for one in layers if isinstance(one, Features)])

    def land(self, zones: list[Zone]) -> Land:
        if not self.inside:
            raise Refusal("The region is smaller than a cell of 100 m. Check its outline.")
        exclusions = [
            replace(check, alone_km2=alone, in_order_km2=in_order)
            for check, (alone, in_order) in zip(
                self.checks, (CELL_KM2 * self.taken).round(2).tolist(), strict=True
            )
        ]
        checked = {check.kind for check in self.checks} - {"grid"}
        checked |= {"grid"} if self.distances[0].tree else set()
        if self.wind.has_density or self.terrain.fine or self.terrain.coarse:
            checked.add("air_density")
        return Land(
            region_km2=round(self.inside * CELL_KM2, 2),
            eligible_km2=round(self.eligible * CELL_KM2, 2),
            exclusions=exclusions,
            zones=zones[1:],
            scattered=zones[0] if zones and zones[0].km2 else None,
            not_checked=[kind for kind in EXPECTED if kind not in checked],
            wind_files=self.wind.names,
            height=self.wind.height,
            rules=self.rules,
            notes=[*self.wind.notes(), *self.terrain.notes()],
        )


def landmarks(places: Floats, features: Features) -> list[Landmark | None]:
    """Return the nearest named feature within 50 km of each [longitude, latitude]."""
    named = [index for index, name in enumerate(features.names) if name]
    if not named:
        return [None] * len(places)
    points = shapely.get_coordinates(shapely.centroid(features.shapes[named]))
    narrowed = [np.cos(np.radians(places[:, 1].mean())), 1]
    tree = shapely.STRtree(shapely.points(points * narrowed))
    nearest = tree.nearest(shapely.points(places * narrowed))
    bearings, _back, metres = Geod(ellps="WGS84").inv(*points[nearest].T, *places.T)
    return [
        Landmark(features.names[named[index]], round(away / 1000, 1), round(bearing % 360))
        if away <= 1000 * LANDMARK_KM
        else None
        for index, bearing, away in zip(nearest, bearings.tolist(), metres.tolist(), strict=True)
    ]
