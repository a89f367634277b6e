"""A station's version rises with every change, so the database knows which figures are stale.

Writers take locks in one order, and so never deadlock: `lock_readings` for the stations
whose readings they change, then `touch`. SQLite has one writer, and needs neither lock.
"""

from collections.abc import Iterable

from django.db import connection, transaction
from django.db.models import F
from django.db.models.signals import post_save, pre_save
from django.dispatch import Signal, receiver

from stations.models import Station
from stations.neighbours import dependents_of

# Sent with `station_ids`, inside the transaction of the change.
changed = Signal()

POSITION = frozenset(Station.POSITION)
# The first halves of PostgreSQL's two-part advisory keys.
READINGS_LOCK, VERSIONS_LOCK = 1, 2
# Stations share locks beyond this number, since the server has room for only a few thousand.
LOCK_SLOTS = 512


def touch(station_ids: Iterable[int], neighbours: bool = True) -> None:
    """Make these stations stale and, with `neighbours`, those that are checked against them."""
    ids = set(station_ids)
    if not ids:
        return
    if neighbours:
        ids |= dependents_of(ids)
    with transaction.atomic():
        lock_versions()
        Station.objects.filter(pk__in=ids).update(version=F("version") + 1)
        changed.send(Station, station_ids=sorted(ids))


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


def _lock(space: int, keys: list[int]) -> None:
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute(
                "SELECT pg_advisory_xact_lock(%s, key) FROM unnest(%s::int[]) AS key", [space, keys]
            )
