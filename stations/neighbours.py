"""Which stations speak for which: the nearest few that have readings."""

from collections.abc import Iterable
from math import degrees

import numpy as np
from django.db.models import OuterRef, Q, QuerySet, Subquery

from stations.models import Observation, Station
from stations.quality.neighbours import EARTH_RADIUS_KM, FURTHEST_KM, nearest


def neighbours_of(station: Station) -> list[Station]:
    """Nearest first. A station with no position has none, and is nobody's."""
    ids = neighbour_ids(station)
    by_id = Station.objects.in_bulk(ids)
    return [by_id[pk] for pk in ids if pk in by_id]


def neighbour_ids(station: Station) -> list[int]:
    if station.latitude is None:
        return []
    reach = degrees(FURTHEST_KM / EARTH_RADIUS_KM)
    band = Station.objects.filter(
        latitude__range=(station.latitude - reach, station.latitude + reach)
    )
    network = _Network(band, also=[station.pk])
    return network.around(network.ids.index(station.pk)) if station.pk in network.ids else []


def dependents_of(station_ids: Iterable[int]) -> set[int]:
    """The other stations whose results can change with these stations' readings.

    These count as having readings, so the answer holds before their first and after their last.
    """
    changed = set(station_ids)
    if not changed:
        return set()
    network = _Network(Station.objects.all(), also=changed)
    return {
        pk
        for index, pk in enumerate(network.ids)
        if pk not in changed and not changed.isdisjoint(network.around(index))
    }


class _Network:
    """Stations with a position and readings, in order of code, which settles equal distances."""

    def __init__(self, stations: QuerySet[Station], also: Iterable[int]) -> None:
        # One probe of the index a station. PostgreSQL may answer EXISTS by reading every reading.
        first = Observation.objects.filter(station=OuterRef("pk")).order_by("time").values("time")
        rows = sorted(
            stations.filter(latitude__isnull=False, longitude__isnull=False)
            .alias(first_reading=Subquery(first[:1]))
            .filter(Q(first_reading__isnull=False) | Q(pk__in=also))
            .values_list("code", "pk", "latitude", "longitude")
        )
        self.ids = [row[1] for row in rows]
        self.latitudes, self.longitudes = np.array([row[2:] for row in rows]).reshape(-1, 2).T

    def around(self, index: int) -> list[int]:
        return [self.ids[other] for other in nearest(index, self.latitudes, self.longitudes)]
