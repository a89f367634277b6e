"""A station's version rises with every change, so the database knows which figures are stale.

Writers take locks in one order, and so never deadlock: `lock_readings` for the stations
whose readings they change, then `touch`. SQLite has one writer, and needs neither lock.
"""

from collections.abc import Iterable
from datetime import date, timedelta
from typing import Any

from django.db import connection, transaction
from django.db.models import F, OuterRef, QuerySet, Subquery
from django.db.models.functions import Coalesce
from django.db.models.signals import post_delete, post_save, pre_save
from django.dispatch import Signal, receiver

from stations.models import (
    CleaningLog,
    CleaningPeriod,
    Mast,
    ReferenceStation,
    Sensor,
    SensorSetting,
    Station,
    Unchanged,
)
from stations.neighbours import dependents_of

# Sent with `station_ids`, inside the transaction of the change.
changed = Signal()

POSITION = frozenset(Station.POSITION)
# The first halves of PostgreSQL's two-part advisory keys.
READINGS_LOCK, VERSIONS_LOCK = 1, 2
# Stations share locks beyond this number, since the server has room for only a few thousand.
LOCK_SLOTS = 512


def touch(station_ids: Iterable[int], neighbours: bool = True, since: date | None = None) -> None:
    """Make these stations stale and, with `neighbours`, those that are checked against them.

    So are those that have one of them for a reference.
    `since` is the first UTC day that the change bears on. Without it, it bears on all.
    """
    ids = set(station_ids)
    if not ids:
        return
    corrected = ReferenceStation.objects.values_list("station", "reference")
    if neighbours:
        ids |= dependents_of(ids)
    ids |= {site for site, reference in corrected if reference in ids}
    with transaction.atomic():
        lock_versions()
        _note_unchanged(ids, since)
        Station.objects.filter(pk__in=ids).update(version=F("version") + 1)
        changed.send(Station, station_ids=sorted(ids))


def versions_until(stations: QuerySet[Station], end: date) -> dict[int, int]:
    """Return each station's version, which holds while nothing up to that day changes."""
    later = Unchanged.objects.filter(station=OuterRef("pk"), month__gt=end).order_by("month")
    version = Coalesce(Subquery(later.values("version")[:1]), "version")
    return dict(stations.values_list("pk", version))


def _note_unchanged(ids: set[int], since: date | None) -> None:
    rows = Unchanged.objects.filter(station__in=ids)
    if since:
        month = since.replace(day=1)
        if unnoted := ids - set(rows.filter(month=month).values_list("station", flat=True)):
            stations = Station.objects.filter(pk__in=unnoted)
            before = versions_until(stations, month - timedelta(days=1))
            new = (Unchanged(station_id=pk, month=month, version=v) for pk, v in before.items())
            Unchanged.objects.bulk_create(new, ignore_conflicts=True)
        rows = rows.filter(month__gt=month)
    rows.delete()


def lock_readings(station_ids: Iterable[int]) -> None:
    """Keep other writers off these stations' readings until the transaction ends."""
    _lock(READINGS_LOCK, sorted({pk % LOCK_SLOTS for pk in station_ids}))


def lock_versions() -> None:
    """Be the only writer of station rows until the transaction ends."""
    _lock(VERSIONS_LOCK, [0])


@receiver(pre_save, sender=Station)
def _before_save(instance: Station, update_fields: frozenset[str] | None, **_: object) -> None:
    if update_fields:
        lock_versions()
        before = Station.objects.values(*update_fields).get(pk=instance.pk)
        moved = any(before[name] != getattr(instance, name) for name in update_fields & POSITION)
        if moved:
            touch([instance.pk])  # for those whose neighbour it was
        vars(instance)["_before_save"] = before, moved


@receiver(post_save, sender=Station)
def _after_save(instance: Station, update_fields: frozenset[str] | None, **_: object) -> None:
    if update_fields:
        before, moved = vars(instance).pop("_before_save")
        after = Station.objects.values(*update_fields).get(pk=instance.pk)
        if any(before[name] != after[name] for name in update_fields - {"aliases"}):
            touch([instance.pk], neighbours=moved)
        instance.refresh_from_db(fields=["version"])


def _mast_changed(instance: Any, raw: bool = False, origin: Any = None, **_: object) -> None:
    """`origin` is the row or the query whose deletion takes this row with it."""
    goes_with = getattr(origin, "model", type(origin))
    if isinstance(instance, CleaningPeriod) and goes_with is CleaningLog:
        return
    if isinstance(instance, SensorSetting):
        if goes_with is Sensor or goes_with is Station:
            return
        instance = instance.sensor
    gone = (origin if isinstance(origin, QuerySet) else [origin]) if goes_with is Station else []
    if not raw and instance.station_id not in [station.pk for station in gone]:
        touch([instance.station_id], neighbours=False)


for _model in (Mast, Sensor, SensorSetting, CleaningLog, CleaningPeriod, ReferenceStation):
    post_save.connect(_mast_changed, _model)
    post_delete.connect(_mast_changed, _model)


def _lock(space: int, keys: list[int]) -> None:
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute(
                "SELECT pg_advisory_xact_lock(%s, key) FROM unnest(%s::int[]) AS key", [space, keys]
            )
