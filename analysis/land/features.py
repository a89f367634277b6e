"""Points, lines and areas in longitude and latitude, and moving them between coordinate systems."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import shapely
from numpy.typing import NDArray
from pyproj import CRS

from analysis.atlas.frame import DEGREES, transformer
from windsite.core.messages import Refusal

Shapes = NDArray[np.object_]  # of shapely geometries
Bounds = tuple[float, float, float, float]  # west, south, east, north
MOST_FEATURES, MOST_CORNERS = 1_000_000, 20_000_000
LONGEST_SIDE_KM = 2  # a longer side would bend in another projection
KM_A_DEGREE = 111.2
LONGEST_NAME = 120


@dataclass(frozen=True)
class Features:
    """Valid geometries in longitude and latitude, each with its name or an empty text."""

    shapes: Shapes
    names: list[str]

    def __len__(self) -> int:
        return len(self.shapes)

    @classmethod
    def of(cls, shapes: Sequence[Any] | Shapes, names: Sequence[Any], crs: CRS | None) -> Self:
        """Repair shapes and bring them to degrees. With no `crs`, they must be in degrees."""
        given = np.empty(len(shapes), object)
        given[:] = shapes
        kept = np.flatnonzero(~shapely.is_missing(given) & ~shapely.is_empty(given))
        given = shapely.force_2d(given[kept])
        check_count(len(given), int(shapely.get_num_coordinates(given).sum()))
        if crs is None or crs.is_geographic:
            _check_degrees(given)
        if crs is not None and not crs.equals(DEGREES, ignore_axis_order=True):
            given = reprojected(given, crs, CRS(DEGREES))
            _check_degrees(given)
        return cls(repaired(given), [_name(names[index]) for index in kept.tolist()])

    @classmethod
    def joined(cls, several: Sequence["Features"]) -> Self:
        shapes = np.concatenate([np.empty(0, object), *(each.shapes for each in several)])
        check_count(len(shapes), int(shapely.get_num_coordinates(shapes).sum()))
        return cls(shapes, [name for each in several for name in each.names])

    @property
    def bounds(self) -> Bounds:
        return tuple(shapely.total_bounds(self.shapes).tolist())

    @property
    def counts(self) -> tuple[int, int, int]:
        """Return how many are points, lines and areas."""
        return tuple(np.bincount(shapely.get_dimensions(self.shapes), minlength=3).tolist())

    def within(self, bounds: Bounds) -> "Features":
        """Return the features that reach a box, cut to it."""
        box = shapely.box(*bounds)
        near = shapely.STRtree(self.shapes).query(box, "intersects")
        shapes = self.shapes[near]
        crossing = ~shapely.covers(box, shapely.envelope(shapes))
        shapes[crossing] = shapely.intersection(shapes[crossing], box)
        return Features(shapes, [self.names[index] for index in near])


def reprojected(shapes: Shapes, source: CRS, target: CRS) -> Shapes:
    """Return the shapes in another system, with corners added so that long sides keep their way."""
    unit_km = (
        KM_A_DEGREE if source.is_geographic else source.axis_info[0].unit_conversion_factor / 1000
    )
    step = LONGEST_SIDE_KM / unit_km
    check_count(0, np.nan_to_num(shapely.length(shapes).sum() / step, nan=np.inf))
    # Adding corners to an invalid polygon would drop parts of it.
    dense = shapely.segmentize(repaired(shapes), step)
    return shapely.transform(dense, transformer(source, target).transform, interleaved=False)


def repaired(shapes: Shapes) -> Shapes:
    """Return the shapes with invalid ones mended. Overlapping parts unite, and holes stay."""
    shapes, broken = shapes.copy(), ~shapely.is_valid(shapes)
    shapes[broken] = shapely.make_valid(shapes[broken], method="structure")
    return shapes


def single_parts(shapes: Shapes) -> Shapes:
    """Return the points, lines and polygons that shapes are made of, leaving out empty ones."""
    while (shapely.get_type_id(shapes) >= shapely.GeometryType.MULTIPOINT).any():
        shapes = shapely.get_parts(shapes)
    return shapes[~shapely.is_empty(shapes)]


def padded(bounds: Sequence[float], kilometres: float) -> Bounds:
    """Return a box in degrees, widened by at least this much on each side."""
    west, south, east, north = bounds
    rise = kilometres / KM_A_DEGREE * 1.01
    width = rise / np.cos(np.radians(min(max(abs(south), abs(north)) + rise, 89)))
    return west - width, max(south - rise, -90), east + width, min(north + rise, 90)


def reaches(bounds: Sequence[float], area: Any, kilometres: float = 0) -> bool:
    """Return whether a layer's box comes within so many km of an area."""
    return bool(shapely.box(*padded(bounds, kilometres + 1e-6)).intersects(area))


def check_count(features: int, corners: float = 0) -> None:
    if features > MOST_FEATURES or corners > MOST_CORNERS:
        raise Refusal(
            "The layer is past the limit of %(features)d features or %(corners)d million corners. "
            "Crop it to the country, or simplify it.",
            features=MOST_FEATURES,
            corners=MOST_CORNERS // 10**6,
        )


def _check_degrees(shapes: Shapes) -> None:
    if not (np.abs(shapely.get_coordinates(shapes)) <= (180.001, 90.001)).all():
        raise Refusal(
            "The coordinates are not degrees of longitude and latitude. Give their coordinate "
            "system with --crs, such as EPSG:32639 for UTM zone 39 north."
        )


def _name(value: object) -> str:
    text = value if isinstance(value, str) else ""
    # Control characters cannot be stored in PostgreSQL or written to KML.
    printable = "".join(c if c.isprintable() or c == "\u200c" else " " for c in text[:LONGEST_NAME])
    return " ".join(printable.split())
