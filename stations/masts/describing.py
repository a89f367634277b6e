"""What is stored of a mast's sensors and cleaning, to and from `stations.sensors`."""

from collections.abc import Iterable
from dataclasses import fields
from datetime import UTC, datetime
from typing import Any

from django.db import transaction
from django.db.models import Max

from stations import models, versions
from stations.models import Station
from stations.sensors import SPEED, Description, Sensor, Setting, Span, unclaimed

SETTING = [field.name for field in fields(Setting)]


def is_mast(station_id: int) -> bool:
    return models.Block.objects.filter(station=station_id, kind="mast").exists()


def measuring_height(station: Station) -> float:
    """Of a mast's top cup, or else of the station's anemometer."""
    cups = models.Sensor.objects.filter(station=station.pk, kind=SPEED, in_use=True)
    top = station.pk and is_mast(station.pk) and cups.aggregate(top=Max("height"))["top"]
    return top or station.anemometer_height


def description_of(station: Station, unused_too: bool = False) -> Description:
    rows = station.sensors.prefetch_related("settings")
    sensors = [
        Sensor(
            row.name, row.kind, row.height, row.bearing, tuple(map(_setting, row.settings.all()))
        )
        for row in rows
        if row.in_use or unused_too
    ]
    logger = models.Mast.objects.filter(station=station).first() or models.Mast()
    clock = logger.utc_offset, logger.stamps_at_end
    return Description(sensors, *clock, station.name, station.latitude, station.longitude)


def spans_of(station: Station) -> list[Span]:
    rows = station.cleaning.values_list("sensor", "start", "end", "reason", "state")
    return [Span(*map(naive, row)) for row in rows]


def propose(station: Station, found: Description) -> list[Sensor]:
    """Add what a file suggests and nobody has described, and give those sensors."""
    logger, _new = models.Mast.objects.get_or_create(station=station)
    for name in ("utc_offset", "stamps_at_end"):
        if getattr(logger, name) is None and getattr(found, name) is not None:
            setattr(logger, name, getattr(found, name))
            logger.save()
    new = unclaimed(found.sensors, description_of(station, unused_too=True).sensors)
    _add(station, new)
    return new


@transaction.atomic
def describe(station: Station, given: Description) -> None:
    """Its sensors replace those with their names or columns. What it leaves open stays as it is."""
    versions.lock_readings([station.pk])
    kept = unclaimed(description_of(station, unused_too=True).sensors, given.sensors)
    station.sensors.exclude(name__in=[sensor.name for sensor in kept]).delete()
    _add(station, given.sensors)
    clock = {name: getattr(given, name) for name in ("utc_offset", "stamps_at_end")}
    stated = {name: value for name, value in clock.items() if value is not None}
    models.Mast.objects.update_or_create(station=station, defaults=stated)


@transaction.atomic
def decide(station: Station, spans: Iterable[Span], user: Any = None) -> None:
    """Deciding on the same period again replaces the earlier decision."""
    versions.lock_readings([station.pk])
    rows = {
        (span.sensor, span.start, span.end): models.CleaningPeriod(
            station=station, decided_by=user, **{n: aware(v) for n, v in vars(span).items()}
        )
        for span in spans
    }
    models.CleaningPeriod.objects.bulk_create(
        rows.values(),
        update_conflicts=True,
        unique_fields=["station", "sensor", "start", "end"],
        update_fields=["reason", "state", "decided_by", "decided_at"],
    )
    versions.touch([station.pk], neighbours=False)


def naive(value: Any) -> Any:
    return value.replace(tzinfo=None) if isinstance(value, datetime) else value


def aware(value: Any) -> Any:
    return value.replace(tzinfo=UTC) if isinstance(value, datetime) else value


def _setting(row: models.SensorSetting) -> Setting:
    return Setting(*(naive(getattr(row, name)) for name in SETTING))


def _add(station: Station, sensors: Iterable[Sensor]) -> None:
    for one in sensors:
        row = station.sensors.create(
            name=one.name, kind=one.kind, height=one.height, bearing=one.bearing
        )
        models.SensorSetting.objects.bulk_create(
            models.SensorSetting(sensor=row, **{n: aware(v) for n, v in vars(setting).items()})
            for setting in one.settings
        )
