"""Finding stored readings for pages. Each query is a short range of an index, at any table size."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime, timedelta

from django.db.models import QuerySet

from stations.models import Observation, Station
from stations.models.observations import FLAGGED_OR_REVIEWED
from stations.neighbours import neighbours_of

EACH_SIDE = 4
REACH = timedelta(hours=12)
SAME_HOUR = timedelta(minutes=30)
NEAREST_STATIONS = 3


def page_of(
    readings: QuerySet[Observation], size: int, after: datetime | None, before: datetime | None
) -> list[Observation]:
    """A station's readings in time order: those just after or before an instant, or the latest."""
    if after:
        return list(readings.filter(time__gt=after).order_by("time")[:size])
    earlier = readings.filter(time__lt=before) if before else readings
    return list(earlier.order_by("-time")[:size])[::-1]


def under_review(decision: int) -> QuerySet[Observation]:
    """Readings with this decision, which for none means the flagged ones that await one."""
    return Observation.objects.filter(FLAGGED_OR_REVIEWED, review=decision)


@dataclass(frozen=True)
class Setting:
    """A reading among those before and after it, and nearby stations' at the same hours."""

    reading: Observation
    own: list[Observation]
    nearby: list[tuple[Station, list[Observation | None]]]


def settings_of(station: Station, readings: list[Observation]) -> list[Setting]:
    if not readings:
        return []
    neighbours = neighbours_of(station)[:NEAREST_STATIONS]
    around = Observation.objects.filter(station__in=[station, *neighbours])
    # A branch for each reading: joined by OR, a planner may read the stations' whole records.
    first, *others = (
        around.filter(time__range=(reading.time - REACH, reading.time + REACH))
        for reading in readings
    )
    rows: dict[int, list[Observation]] = defaultdict(list)
    for row in sorted(set(first.union(*others, all=True)), key=lambda row: row.time):
        rows[row.station_id].append(row)
    return [_setting(reading, rows, neighbours) for reading in readings]


def _setting(
    reading: Observation, rows: dict[int, list[Observation]], neighbours: list[Station]
) -> Setting:
    near = [row for row in rows[reading.station_id] if abs(row.time - reading.time) <= REACH]
    own = [
        *[row for row in near if row.time < reading.time][-EACH_SIDE:],
        reading,
        *[row for row in near if row.time > reading.time][:EACH_SIDE],
    ]
    nearby = [(other, [_at(row.time, rows[other.pk]) for row in own]) for other in neighbours]
    return Setting(reading, own, [line for line in nearby if any(line[1])])


def _at(time: datetime, rows: list[Observation]) -> Observation | None:
    close = (row for row in rows if abs(row.time - time) <= SAME_HOUR)
    return min(close, key=lambda row: abs(row.time - time), default=None)
