"""Which province a place belongs to, by outlines that are coarse at coasts and lack islands."""

import numpy as np

from stations import outlines
from stations.outlines import Outline, holds
from stations.quality.nearness import EARTH_RADIUS_KM
from stations.records import Floats

FURTHEST_KM = 100.0  # from a province to an island of its own
COARSENESS_KM = 10.0  # by which two outlines of one coast may differ
MOST_CORNERS = 200


def province_of(point: Floats, provinces: list[Outline]) -> int | None:
    """The place in the list of the first that holds [longitude, latitude], or else of the nearest.

    The nearest counts only where no other country is nearer, and where the land in between could
    not be a province that the list lacks.
    """
    distances = [_distance_km(point, outline) for outline in provinces]
    nearest = int(np.argmin(distances))
    if not distances[nearest]:
        return nearest
    if distances[nearest] > FURTHEST_KM:
        return None
    around = [(_distance_km(point, one), one) for one in outlines.countries()]
    corners = max(provinces[nearest], key=len)
    corners = corners[:: 1 + len(corners) // MOST_CORNERS]
    rings = [(ring, away) for away, one in around if away < np.inf for ring in one]
    if not rings:
        return nearest
    mainland, away = max(rings, key=lambda ring: holds([ring[0]], corners).sum())
    is_nearest_country = away == min(away for away, _ in around)
    is_beside = distances[nearest] <= _distance_km(point, [mainland]) + COARSENESS_KM
    return nearest if is_nearest_country and is_beside else None


def _distance_km(point: Floats, outline: Outline) -> float:
    """0 inside it. On a plane that touches the Earth at the point, which is true enough nearby."""
    scale = np.radians(EARTH_RADIUS_KM) * np.array([np.cos(np.radians(point[1])), 1])
    least = np.inf
    for ring in outline:
        starts = (ring - point) * scale
        if (starts.min(axis=0) > FURTHEST_KM).any() or (starts.max(axis=0) < -FURTHEST_KM).any():
            continue
        sides = np.roll(starts, 1, axis=0) - starts
        along = -(starts * sides).sum(axis=1) / (sides**2).sum(axis=1).clip(min=1e-12)
        least = min(least, np.hypot(*(starts + along.clip(0, 1)[:, None] * sides).T).min())
    return 0.0 if least < np.inf and holds(outline, point[None])[0] else float(least)
