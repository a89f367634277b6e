"""Marking the cells that a layer rules out, and measuring slope and distance."""

from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from math import ceil
from typing import Any

import numpy as np
import shapely
from rasterio.warp import Resampling
from scipy import ndimage
from scipy.spatial import KDTree

from analysis.atlas.rasters import MapFile, tiles_of
from analysis.land.cells import CELL, Cells, between
from analysis.land.features import Features, reaches, single_parts
from analysis.land.rules import FURTHEST_KM
from analysis.land.wind_maps import ELEVATIONS, overview
from stations.records import Floats, Mask
from windsite.core.messages import Message, Refusal, message

DETAIL = 5  # m; finer detail is dropped from a shape before its setback is drawn
WIDEST_CROSSING = 500  # m; a zone may lie on both sides of a line with no more setback
FINE_ELEVATION, COARSEST_ELEVATION = 100, 250  # m
SAMPLED = 10  # cells along the side of a square that has one distance


@dataclass(frozen=True)
class Cover:
    """Some classes of a land-cover map. With none named, it is a mask of 0 and 1."""

    source: MapFile
    classes: tuple[tuple[int, int], ...] = ()  # the first and the last code of each range

    def marked(self, codes: Floats) -> Floats:
        """Return 1 for a code that is ruled out, 0 for another and NaN for no data."""
        if not self.classes:
            return (codes == 1).astype(np.float32)  # a mask often has no data in place of 0
        chosen = np.any([(codes >= low) & (codes <= high) for low, high in self.classes], axis=0)
        return np.where(np.isnan(codes), np.nan, chosen).astype(np.float32)

    def check(self) -> None:
        with tiles_of(self.source) as tiles:
            values = np.unique(np.concatenate([overview(tile) for tile in tiles]))
        if (values % 1).any() or not (self.classes or set(values) <= {0, 1}):
            raise Refusal(
                "%(name)s is no mask of 0 and 1. For a map of whole class codes, say which classes "
                "are ruled out, as in landcover.tif:50,80.",
                name=self.source.name,
            )


@dataclass(frozen=True)
class Exclusion:
    name: str
    layer: Features | Cover
    setback: float  # m
    kind: str = ""  # a key of `rules.SETBACKS`, where it is one of those


class Shapes:
    """Marks the cells within a setback of some features, those outside the region included."""

    def __init__(self, features: Features, setback: float, cells: Cells, region: Any) -> None:
        shapes = cells.projected(features, region, setback / 1000).shapes
        parts = single_parts(shapes)
        is_line = shapely.get_dimensions(parts) == 1
        # A road comes in short stretches, and each would get two round ends to draw.
        lines = shapely.get_parts(shapely.line_merge(shapely.MultiLineString([*parts[is_line]])))
        self.setback, self.tree = setback, shapely.STRtree(np.append(parts[~is_line], lines))
        are_lines = (shapely.get_dimensions(shapes) < 2).all() and features.counts[1] > 0
        self.is_crossed = bool(are_lines) and setback <= WIDEST_CROSSING

    def on(self, cells: Cells) -> Floats:
        """Return 1 where a cell is ruled out, and otherwise 0."""
        box = shapely.box(*cells.grown(ceil(self.setback / CELL) + 1).bounds)
        shapes = self.tree.geometries[self.tree.query(box)]
        large = ~shapely.covers(box, shapely.envelope(shapes))
        shapes[large] = shapely.intersection(shapes[large], box)
        if self.setback:
            shapes = shapely.buffer(shapely.simplify(shapes, DETAIL), self.setback, quad_segs=16)
        # A point or a line with no setback still takes the cells that it stands in.
        thin = shapely.get_dimensions(shapes) < 2
        shapes[thin] = shapely.buffer(shapes[thin], CELL / 2)
        return cells.covered(shapes).astype(np.float32)


class Classes:
    """Marks the cells within a setback of some classes of land cover."""

    is_crossed = False

    def __init__(self, cover: Cover, setback: float, stack: ExitStack) -> None:
        self.tiles, self.cover = stack.enter_context(tiles_of(cover.source)), cover
        self.setback = setback

    def on(self, cells: Cells) -> Floats:
        """Return 1 where a cell is ruled out, NaN where the map has no data, and otherwise 0.

        Distance runs to a cell's edge, which is half a cell less than to its centre.
        """
        margin = ceil(self.setback / CELL) + 1
        marks = cells.grown(margin).drawn(self.tiles, self.cover.marked)
        if self.setback and (marks == 1).any():
            away = CELL * ndimage.distance_transform_edt(marks != 1) - CELL / 2
            marks = np.where(away <= self.setback, 1, marks)
        return marks[margin:-margin, margin:-margin]


class Terrain:
    """The elevation maps that reach a region. Only fine ones give slope."""

    def __init__(self, sources: Sequence[MapFile], region: Any, stack: ExitStack) -> None:
        tiles = [tile for one in sources for tile in stack.enter_context(tiles_of(one))]
        near = sorted((t for t in tiles if reaches(t.bounds, region)), key=lambda tile: tile.cell)
        self.fine = [tile for tile in near if round(tile.cell) <= COARSEST_ELEVATION]
        self.coarse = near[len(self.fine) :]

    def notes(self) -> list[Message]:
        tiles = self.fine or self.coarse[:1]
        note = tiles and about_elevation(tiles[-1].cell)
        return [note] if note else []

    def on(self, cells: Cells) -> tuple[Floats, Floats]:
        """Return the elevation in m, and the slope in per cent: 100·√((dz/dx)² + (dz/dy)²)."""
        is_finer = all(tile.cell < 0.75 * CELL for tile in self.fine)
        how = Resampling.average if is_finer else Resampling.bilinear
        heights = cells.grown(1).drawn(self.fine, between(*ELEVATIONS), how)
        slope = 100 * np.hypot(*np.gradient(heights, CELL))[1:-1, 1:-1]
        heights = heights[1:-1, 1:-1]
        if self.coarse:
            coarse = cells.drawn(self.coarse, between(*ELEVATIONS))
            heights = np.where(np.isnan(heights), coarse, heights)
        return heights, slope


def about_elevation(cell: float) -> Message | None:
    """Say what an elevation map with cells of so many metres cannot show."""
    if round(cell) > COARSEST_ELEVATION:
        return message(
            "The elevation map's cells are %(cell).0f m wide, which is too coarse for slope. It "
            "gives only the air's density. Slope needs cells of 100 m or less.",
            cell=cell,
        )
    if round(cell) > FINE_ELEVATION:
        return message(
            "The elevation map's cells are %(cell).0f m wide, so it hides some steep ground.",
            cell=cell,
        )
    return None


class Distance:
    """Measures the straight way to the nearest of some features."""

    def __init__(self, features: Features | None, cells: Cells, region: Any) -> None:
        shapes: Any = cells.projected(features, region, FURTHEST_KM).shapes if features else []
        corners = shapely.get_coordinates(
            shapely.segmentize(shapes, 4 * CELL) if len(shapes) else []
        )
        # One corner in each 200 m keeps the tree small where roads are dense.
        _, kept = np.unique(np.round(corners / (2 * CELL)) @ [1e7, 1], return_index=True)
        self.tree = KDTree(corners[kept], compact_nodes=False) if len(kept) else None

    def on(self, cells: Cells, wanted: Mask) -> Floats:
        """Return the km from each wanted cell, or NaN if there are no features."""
        rows, columns = np.nonzero(wanted)
        if self.tree is None:
            return np.full(len(rows), np.nan)
        across = ceil(cells.columns / SAMPLED)
        squares = rows // SAMPLED * across + columns // SAMPLED
        used = np.flatnonzero(np.bincount(squares))
        middles = (SAMPLED * each + (SAMPLED - 1) / 2 for each in np.divmod(used, across))
        away = np.zeros(squares.max() + 1)
        away[used] = self.tree.query(np.column_stack(cells.centres(*middles)))[0] / 1000
        return away[squares]
