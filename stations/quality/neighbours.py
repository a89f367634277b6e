"""Which stations are near enough to speak for a place."""

import numpy as np

from stations.records import Floats

MOST_NEIGHBOURS = 6
FURTHEST_KM = 150.0
EARTH_RADIUS_KM = 6371.0


def nearest(index: int, latitudes: Floats, longitudes: Floats) -> list[int]:
    """The neighbours of one of these places, nearest first; of two as near, the earlier."""
    distances = distances_km(index, latitudes, longitudes)
    near = np.flatnonzero(distances <= FURTHEST_KM)
    near = near[near != index]
    return near[np.argsort(distances[near], kind="stable")][:MOST_NEIGHBOURS].tolist()


def distances_km(index: int, latitudes: Floats, longitudes: Floats) -> Floats:
    """Return the distances from one of these places to each, by the haversine formula."""
    north, east = np.radians(latitudes), np.radians(longitudes)
    across = np.cos(north) * np.cos(north[index]) * np.sin((east - east[index]) / 2) ** 2
    haversine = np.sin((north - north[index]) / 2) ** 2 + across
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(haversine.clip(max=1)))


def distance_km(first: tuple[float, float], second: tuple[float, float]) -> float:
    """Return the distance between two places, each a latitude and a longitude."""
    return float(distances_km(0, *np.transpose([first, second]))[1])
