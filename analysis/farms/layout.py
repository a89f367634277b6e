"""Where a farm's turbines stand: metres east and north of an origin, with true north."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, Self

import numpy as np
import shapely
from numpy.typing import ArrayLike
from pyproj import Transformer

from analysis.atlas.caveats import FAR, FARTHEST
from analysis.atlas.frame import DEGREES, Frame
from analysis.farms.wakes import diameter_of
from analysis.wind.power_curves import PowerCurve
from stations.quality.neighbours import distance_km
from stations.records import Floats
from windsite.core.messages import FLAG_LABELS, Message, Refusal, message

Position = tuple[float, float]  # a latitude and a longitude

MOST_TURBINES = 500
WIDEST_KM = 100  # from a farm's middle to any of its points
FAR_KM, FARTHEST_KM = FAR // 1000, FARTHEST // 1000  # from a turbine to where its wind was measured
CLOSE_DIAMETERS = 2  # nearer than this, a rotor is in the near wake, which Park2 does not describe
EDGE_DEGREES = 0.002  # an edge that is straight in degrees bends in metres, unless it is short

FLAG_LABELS["rotor_diameter"] = message("rotor diameter (m)")


@dataclass(frozen=True)
class Layout:
    east: tuple[float, ...]
    north: tuple[float, ...]
    origin: Position | None = None  # None where the farm's place on the earth is not known
    names: tuple[str, ...] = ()  # these two are empty, or have one entry for each turbine
    models: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        check_count(len(self.east))
        check_extent(self.points)

    @classmethod
    def of(cls, points: ArrayLike, origin: Position | None = None) -> Self:
        """Make a layout from [turbine, east and north]."""
        east, north = np.reshape(points, (-1, 2)).astype(float).T.tolist()
        return cls(tuple(east), tuple(north), origin)

    @classmethod
    def of_degrees(cls, positions: ArrayLike, origin: Position | None = None) -> Self:
        """Make a layout from [turbine, latitude and longitude], by default about its middle."""
        degrees = np.reshape(positions, (-1, 2))
        check_count(len(degrees))
        origin = origin or middle_of(degrees)
        return cls.of(to_metres(degrees, origin), origin)

    def __len__(self) -> int:
        return len(self.east)

    @property
    def points(self) -> Floats:
        return np.column_stack([self.east, self.north])

    @property
    def positions(self) -> list[Position] | None:
        if self.origin is None:
            return None
        return [(lat, lon) for lat, lon in to_degrees(self.points, self.origin).tolist()]

    @property
    def labels(self) -> list[str]:
        """Each turbine's name, or else its number."""
        return [name or str(n) for n, name in enumerate(self.names or [""] * len(self), 1)]

    def placed_at(self, origin: Position) -> Self:
        """Return the layout about another origin. Bare metres are taken to be measured from it."""
        if positions := self.positions:
            check_distance(self, origin)
            moved = self.of_degrees(positions, origin)
            return replace(moved, names=self.names, models=self.models)
        if np.hypot(self.east, self.north).max() > 1000 * WIDEST_KM:
            raise Refusal(
                "The positions are in metres, but their coordinate system is not known. Give "
                "--crs, such as EPSG:32639 for UTM zone 39 north, or give latitudes and longitudes."
            )
        return replace(self, origin=origin)


@dataclass(frozen=True)
class Boundary:
    """The land that a farm may use."""

    area: shapely.Geometry  # in m east and north; it may have holes, and several pieces
    origin: Position | None = None

    @classmethod
    def of_degrees(cls, area: shapely.Geometry, origin: Position | None = None) -> Self:
        """Make a boundary from longitudes and latitudes, by default about its middle."""
        corners = shapely.get_coordinates(area)[:, ::-1]
        origin = origin or middle_of(corners)
        check_extent(to_metres(corners, origin))
        dense = shapely.segmentize(area, EDGE_DEGREES)
        return cls(shapes_in_metres(dense, origin), origin)

    @property
    def middle(self) -> Layout:
        return Layout.of(self.area.centroid.coords, self.origin)

    def placed_at(self, origin: Position) -> Self:
        """Return the boundary about another origin, as `Layout.placed_at` does."""
        self.middle.placed_at(origin)  # for its refusals
        in_degrees = self.in_degrees
        return (
            replace(self, origin=origin)
            if in_degrees is None
            else self.of_degrees(in_degrees, origin)
        )

    @property
    def in_degrees(self) -> shapely.Geometry | None:
        """The area in longitude and latitude, as GIS files have it."""
        if (origin := self.origin) is None:
            return None
        return shapely.transform(self.area, lambda corners: to_degrees(corners, origin)[:, ::-1])


def to_metres(positions: Floats, origin: Position) -> Floats:
    """Convert [point, latitude and longitude] to [point, east and north]."""
    return np.column_stack(_projection(*origin).transform(*positions.T[::-1].tolist()))


def shapes_in_metres(shapes: Any, origin: Position) -> Any:
    """Convert shapely's shapes from longitude and latitude to east and north."""
    return shapely.transform(shapes, lambda corners: to_metres(corners[:, ::-1], origin))


def to_degrees(points: Floats, origin: Position) -> Floats:
    """Convert [point, east and north] to [point, latitude and longitude]."""
    east, north = points.T.tolist()
    longitude, latitude = _projection(*origin).transform(east, north, direction="INVERSE")
    return np.column_stack([latitude, longitude])


def middle_of(positions: Floats) -> Position:
    """Return the median latitude and longitude, which one mistyped point does not move."""
    first = positions[0, 1]
    eastwards = (positions[:, 1] - first + 180) % 360 - 180  # across the date line too
    longitude = (first + np.median(eastwards) + 180) % 360 - 180
    return round(float(np.median(positions[:, 0])), 7), round(float(longitude), 7)


def distances(points: Floats, others: Floats) -> Floats:
    """Return the distances in m, as [point, other]."""
    east, north = (points[:, None, axis] - others[None, :, axis] for axis in (0, 1))
    return np.sqrt(east**2 + north**2)


def gaps_between(points: Floats) -> Floats:
    """Return the `distances` among points, with ∞ from each to itself."""
    return distances(points, points) + np.diag(np.full(len(points), np.inf))


def check_count(count: int) -> None:
    if not 1 <= count <= MOST_TURBINES:
        raise Refusal(
            "A farm may have 1 to %(most)d turbines, and this one has %(count)d. Change its size, "
            "or split it.",
            most=MOST_TURBINES,
            count=count,
        )


def check_extent(points: Floats) -> None:
    """Refuse points, in m, of which one is too far from the others to be of the same farm."""
    with np.errstate(invalid="ignore"):
        near = np.hypot(*(points - np.median(points, axis=0)).T) <= 1000 * WIDEST_KM
    if not near.all():
        raise Refusal(
            "Point %(number)d is over %(most)d km from the middle of the others. Check its "
            "coordinates, and their unit.",
            number=int(near.argmin()) + 1,
            most=WIDEST_KM,
        )


def check_spacing(layout: Layout, turbines: Sequence[PowerCurve]) -> list[Message]:
    """Refuse turbines whose blades could meet, and return a caveat for any that are close."""
    diameters = np.array([diameter_of(curve) for curve in turbines])
    gaps, needed = gaps_between(layout.points), (diameters[:, None] + diameters) / 2
    pair = np.unravel_index((gaps / needed).argmin(), gaps.shape)
    first, second = (layout.labels[index] for index in pair)
    if gaps[pair] < needed[pair] - 1e-6:
        raise Refusal(
            "Turbines %(first)s and %(second)s are %(gap)g m apart, which is less than a rotor's "
            "diameter of %(diameter)g m. Move or remove one, or check the positions' unit.",
            first=first,
            second=second,
            gap=float(np.floor(10 * gaps[pair]) / 10),
            diameter=float(needed[pair]),
        )
    if gaps[pair] >= CLOSE_DIAMETERS * needed[pair] - 1e-6:
        return []
    close = message(
        "Turbines %(first)s and %(second)s are under %(least)d diameters apart. The wake model "
        "is not made for that, and the turbines' maker may not allow it.",
        first=first,
        second=second,
        least=CLOSE_DIAMETERS,
    )
    return [close]


def check_distance(layout: Layout, wind_at: Position | None) -> list[Message]:
    """Refuse a farm far from where its wind was measured, and return a caveat for a distant one."""
    if wind_at is None or not (positions := layout.positions):
        return []
    km = max(distance_km(wind_at, position) for position in positions)
    if km > FARTHEST_KM:
        raise Refusal(
            "The turbines are up to %(km)d km from where their wind was measured, at latitude "
            "%(latitude).2f and longitude %(longitude).2f. The limit is %(most)d km. Check that "
            "latitude and longitude are not swapped, or choose a nearer wind.",
            km=round(km),
            latitude=wind_at[0],
            longitude=wind_at[1],
            most=FARTHEST_KM,
        )
    distant = message(
        "The turbines are up to %(km)d km from where their wind was measured. P90 does not allow "
        "for a different wind there.",
        km=round(km),
    )
    return [distant] if km > FAR_KM else []


@lru_cache(maxsize=32)
def _projection(latitude: float, longitude: float) -> Transformer:
    return Transformer.from_crs(DEGREES, Frame(latitude, longitude).crs, always_xy=True)
