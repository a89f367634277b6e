"""Laying turbines out in rows across the prevailing wind. Boundaries are in m east and north."""

from collections.abc import Iterator
from itertools import product
from math import ceil, sqrt

import numpy as np
import shapely

from analysis.farms.layout import check_count, distances, gaps_between
from analysis.farms.wakes import in_wind_frame
from stations.records import Floats
from windsite.core.messages import Refusal

ACROSS, ALONG = 3, 8  # diameters between the turbines of a row, and between rows
LEAST_SPACING = 3  # diameters
MARGIN = 0.1  # m inside the boundary, so that a rounded position is still within it
TIGHTENINGS = 11
SHIFTS = np.arange(4) / 4  # of the grid, in parts of a cell
MOST_GRID_POINTS = 200_000
PACKING_ANGLES = np.arange(0, 360, 15)
TRIANGLES = np.array([sqrt(3) / 2, 1])  # the spacings of a grid whose rows are staggered
PUSHING_ATTEMPTS, MOST_PUSHES = 10, 600
PUSHED_PAIRS = 10**7  # in one attempt, which bounds its time


def rows(
    count: int,
    diameter: float,
    direction: float,
    boundary: shapely.Geometry | None = None,
    across: float = ACROSS,
    along: float = ALONG,
    least: float = LEAST_SPACING,
    near: tuple[float, float] | None = None,
) -> Floats:
    """Return [turbine, east and north], in rows that face a wind from `direction`. [Windsite]

    Spacings are in diameters, and none is below `least`. The farm is about as wide as it is deep,
    and lies `near` a point: by default the origin, or the middle of the boundary. In a boundary
    that is too small the rows close up, and at last give way to the tightest packing.
    """
    check_count(count)
    check_least_spacing(least)
    wanted, tightest = diameter * np.maximum([along, across], least), diameter * least
    if boundary is None:
        in_row = min(ceil(sqrt(count * wanted[0] / wanted[1])), count)
        row, place = np.divmod(np.arange(count), ceil(count / ceil(count / in_row)))
        place[row == row[-1]] += (place.max() - place[-1]) // 2
        points = _on_ground(row * wanted[0], place * wanted[1], direction)
        return points - points.mean(axis=0) + (near or 0)

    inner = inner_area(boundary)
    middle = moved_inside(np.array([near or inner.centroid.coords[0]], float), inner)[0]
    for spacing in np.linspace(wanted, [tightest] * 2, TIGHTENINGS):
        grids = [one for one in _grids(inner, middle, spacing, direction) if len(one) >= count]
        if grids:
            choices = (_nearest(points, middle, direction, count) for points in grids)
            return checked(min(choices, key=lambda c: c.std(axis=0).sum()), boundary, tightest)
    return checked(packed(count, inner, tightest), boundary, tightest)


def packed(count: int, inner: shapely.Geometry, spacing: float) -> Floats:
    """Return `count` points at least `spacing` m apart, or refuse a boundary that is too small.

    It tries square and triangular grids, and sweeps that take each point that still has room, from
    many sides. If those nearly hold the count, it adds the rest and pushes the points apart.
    """
    candidates, best = candidate_points(inner, 6000), np.zeros((0, 2))
    side = np.diff(shapely.get_coordinates(shapely.oriented_envelope(inner))[:2], axis=0)[0]
    for angle in np.degrees(np.arctan2(*side)) + PACKING_ANGLES:
        left = candidates[np.lexsort(np.round(in_wind_frame(candidates, angle)[::-1], 3))]
        swept: list[Floats] = []
        while len(left) and len(swept) < count:
            swept.append(left[0])
            left = left[distances(left, left[:1])[:, 0] >= spacing]
        square = _grids(inner, swept[0], np.full(2, spacing), angle)
        triangular = _grids(inner, swept[0], TRIANGLES * spacing, angle, staggered=True)
        best = max(best, np.array(swept), *square, *triangular, key=len)
        if len(best) >= count:
            return best[:count]
    random = np.random.default_rng(0)
    for _attempt in range(PUSHING_ATTEMPTS if count <= 1.25 * len(best) + 1 else 0):
        points = np.vstack([best, random.choice(candidates, count - len(best))])
        points += random.normal(0, spacing / 4, points.shape)
        for _push in range(min(MOST_PUSHES, PUSHED_PAIRS // count**2)):
            points = moved_inside(points, inner)
            if (gaps := gaps_between(points)).min() >= spacing:
                return points
            overlap = np.maximum(1.002 * spacing / np.maximum(gaps, 1e-3) - 1, 0) * 0.7
            points = points + overlap.sum(axis=1)[:, None] * points - overlap @ points
    raise _too_small(count, len(best), spacing)


def moved_inside(points: Floats, inner: shapely.Geometry) -> Floats:
    """Return the points, with those outside an area put on its nearest edge."""
    moved, outside = points.copy(), ~shapely.contains_xy(inner, *points.T)
    to_edge = shapely.shortest_line(inner, shapely.points(points[outside]))
    moved[outside] = shapely.get_coordinates(to_edge)[::2]
    return moved


def inner_area(boundary: shapely.Geometry) -> shapely.Geometry:
    """Return the part of a boundary in which a turbine may stand, ready for quick tests."""
    inner = shapely.buffer(boundary, -MARGIN, join_style="mitre")
    if inner.is_empty:
        raise Refusal("The boundary encloses no land. Give its corners in order, around an area.")
    shapely.prepare(inner)
    return inner


def candidate_points(inner: shapely.Geometry, about: int) -> Floats:
    """Return about so many points: half on an area's edges and corners, and half within it."""
    west, south, east, north = inner.bounds
    step = sqrt(max(2 * inner.area / about, (east - west) * (north - south) / MOST_GRID_POINTS))
    grid = np.stack(np.meshgrid(np.arange(west, east, step), np.arange(south, north, step)), -1)
    within = grid[shapely.contains_xy(inner, grid[..., 0], grid[..., 1])]
    edges = shapely.get_coordinates(shapely.segmentize(inner, 2 * inner.length / about))
    return np.vstack([edges[:: 1 + len(edges) // about], within])


def checked(points: Floats, boundary: shapely.Geometry, spacing: float) -> Floats:
    """Return the points, once it is certain that they keep the boundary and the spacing, in m."""
    inside = shapely.intersects_xy(boundary, *points.T).all()
    if not inside or gaps_between(points).min() < spacing - 1e-6:
        raise AssertionError("A layout was made that breaks its own rules.")
    return points


def check_least_spacing(diameters: float) -> None:
    if not diameters >= 1:
        raise Refusal("Turbines cannot stand closer than a diameter. Give a spacing of 1 or more.")


def _too_small(count: int, most: int, spacing: float) -> Refusal:
    return Refusal(
        "The boundary is too small for %(count)d turbines %(spacing).0f m apart: room was found "
        "for %(most)d. Ask for fewer turbines or a closer spacing, or widen the boundary.",
        count=count,
        spacing=spacing,
        most=most,
    )


def _grids(
    inner: shapely.Geometry,
    near: Floats,
    spacing: Floats,
    direction: float,
    staggered: bool = False,
) -> Iterator[Floats]:
    """The points within an area of one grid, for each shift of it. `spacing` is along, across.

    Of a vast area, only the part `near` a point is covered.
    """
    corners = in_wind_frame(shapely.get_coordinates(inner.convex_hull), direction)
    middle, reach = np.array(in_wind_frame(near, direction)), spacing * sqrt(MOST_GRID_POINTS) / 2
    # A hair inside, since a point on the very edge may fall on either side of it.
    starts = np.maximum(np.min(corners, axis=1), middle - reach) + 1e-6
    ends = np.minimum(np.max(corners, axis=1), middle + reach)
    lines = [np.arange(-1, size) for size in (ends - starts) // spacing + 1]
    row, place = (index.ravel() for index in np.meshgrid(*lines, indexing="ij"))
    place = place + staggered * (row % 2) / 2
    shifts = SHIFTS if len(row) * len(SHIFTS) ** 2 <= MOST_GRID_POINTS else SHIFTS[:1]
    for shift in product(shifts, repeat=2):
        downwind, across = (starts + (np.column_stack([row, place]) + shift) * spacing).T
        points = _on_ground(downwind, across, direction)
        yield points[shapely.contains_xy(inner, *points.T)]


def _nearest(points: Floats, middle: Floats, direction: float, count: int) -> Floats:
    """The points in the smallest square about the middle, row by row from upwind."""
    reach = np.abs(in_wind_frame(points - middle, direction)).max(axis=0)
    return points[np.sort(np.argsort(reach.round(3), kind="stable")[:count])]


def _on_ground(downwind: Floats, across: Floats, direction: float) -> Floats:
    """The reverse of `in_wind_frame`."""
    sine, cosine = np.sin(np.radians(direction)), np.cos(np.radians(direction))
    return np.column_stack([across * cosine - downwind * sine, -downwind * cosine - across * sine])
