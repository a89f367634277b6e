"""Which stations speak for which: the nearest few that have readings."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from django.db.models import OuterRef, Q, QuerySet, Subquery

from stations.models import Observation, Station
from stations.records import Floats

MOST_NEIGHBOURS = 6
FURTHEST_KM = 150.0
EARTH_RADIUS_KM = 6371.0


def neighbours_of(station: Station) -> list[Station]:
    """Nearest first. A station with no position has none, and is nobody's."""
    ids = neighbour_ids(station)
    found = Station.objects.in_bulk(ids)
    return [found[pk] for pk in ids if pk in found]


def neighbour_ids(station: Station) -> list[int]:
    if station.latitude is None or station.longitude is None:
        return []
    reach = float(np.degrees(FURTHEST_KM / EARTH_RADIUS_KM))
    band = Station.objects.filter(
        latitude__range=(station.latitude - reach, station.latitude + reach)
    )
    return _Network.of(band).nearest(station.pk, station.latitude, station.longitude)


def dependents_of(station_ids: Iterable[int]) -> set[int]:
    """The stations whose results can change with these stations' readings.

    These count as having readings, so the answer holds before their first and after their last.
    """
    changed = set(station_ids)
    if not changed:
        return set()
    network = _Network.of(Station.objects.all(), also=changed)
    return {
        pk
        for pk, latitude, longitude in zip(
            network.ids, network.latitudes, network.longitudes, strict=True
        )
        if not changed.isdisjoint(network.nearest(pk, latitude, longitude))
    }


@dataclass(frozen=True)
class _Network:
    """Stations with a position and readings, in order of code, which settles equal distances."""

    ids: list[int]
    latitudes: Floats
    longitudes: Floats

    @classmethod
    def of(cls, stations: QuerySet[Station], also: Iterable[int] = ()) -> "_Network":
        # One probe of the index a station. PostgreSQL may answer EXISTS by reading every reading.
        first = Observation.objects.filter(station=OuterRef("pk")).order_by("time").values("time")
        rows = sorted(
            stations.filter(latitude__isnull=False, longitude__isnull=False)
            .alias(first_reading=Subquery(first[:1]))
            .filter(Q(first_reading__isnull=False) | Q(pk__in=also))
            .values_list("code", "pk", "latitude", "longitude")
        )
        positions = np.array([row[2:] for row in rows], float).reshape(-1, 2)
        return cls([row[1] for row in rows], *positions.T)

    def nearest(self, pk: int, latitude: float, longitude: float) -> list[int]:
        distances = _kilometres(latitude, longitude, self.latitudes, self.longitudes)
        near = np.flatnonzero(distances <= FURTHEST_KM)
        ids = (self.ids[index] for index in near[np.argsort(distances[near], kind="stable")])
        return [other for other in ids if other != pk][:MOST_NEIGHBOURS]


def _kilometres(latitude: float, longitude: float, latitudes: Floats, longitudes: Floats) -> Floats:
    here, there = np.radians(latitude), np.radians(latitudes)
    across = np.sin(np.radians(longitudes - longitude) / 2) ** 2
    haversine = np.sin((there - here) / 2) ** 2 + np.cos(here) * np.cos(there) * across
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(haversine.clip(max=1)))
