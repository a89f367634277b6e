"""Saying where a place is, by the nearest place that has a name."""

from collections.abc import Sequence

import numpy as np
import scipy  # its spatial module loads only when it is used

from analysis.land.results import Landmark
from stations.quality.neighbours import EARTH_RADIUS_KM
from stations.records import Floats


def landmarks(
    places: Floats, named: Floats, names: Sequence[str], within_km: float
) -> list[Landmark | None]:
    """Return each place's nearest named point within reach. Both are [longitude, latitude]."""
    if not len(named):
        return [None] * len(places)
    narrowed = np.array([np.cos(np.radians(places[:, 1].mean())), 1])
    nearest = scipy.spatial.KDTree(named * narrowed).query(places * narrowed)[1]
    east, north = EARTH_RADIUS_KM * np.radians(places - named[nearest]).T
    east *= np.cos(np.radians((places[:, 1] + named[nearest, 1]) / 2))
    away, bearings = np.hypot(east, north).round(1), np.degrees(np.arctan2(east, north)).round()
    return [
        Landmark(names[index], km, bearing % 360) if km <= within_km else None
        for index, km, bearing in zip(nearest, away.tolist(), bearings.tolist(), strict=True)
    ]
