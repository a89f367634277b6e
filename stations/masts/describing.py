"""What is stored of a mast's logger and sensors, to and from `stations.sensors`."""

from dataclasses import fields
from datetime import UTC, datetime
from typing import Any

from django.db.models import Max

from stations import models
from stations.masts.blocks import columns_of
from stations.models import Station
from stations.readers.masts.matching import column_key, mean_keys, unclaimed
from stations.sensors import SPEED, Clock, MastDescription, Sensor, Setting

SETTING = [field.name for field in fields(Setting)]


def is_mast(station_id: int) -> bool:
    return models.Block.objects.filter(station=station_id, kind="mast").exists()


def measuring_height(station: Station) -> float:
    """Return the height of a mast's top cup, or else of the station's anemometer."""
    cups = models.Sensor.objects.filter(station=station.pk, kind=SPEED, in_use=True)
    top = station.pk and is_mast(station.pk) and cups.aggregate(top=Max("height"))["top"]
    return top or station.anemometer_height


def description_of(station: Station) -> MastDescription:
    mast = of_logger(models.Mast.objects.filter(station=station).first() or models.Mast())
    mast.name, mast.latitude, mast.longitude = station.name, station.latitude, station.longitude
    mast.sensors = list(map(_sensor, station.sensors.prefetch_related("settings")))
    return mast


def of_logger(logger: models.Mast) -> MastDescription:
    earlier = [Clock(datetime.fromisoformat(at), *rest) for at, *rest in logger.earlier_clocks]
    return MastDescription(
        utc_offset=logger.utc_offset,
        stamps_at_end=logger.stamps_at_end,
        earlier_clocks=earlier,
        least_quality=logger.least_quality,
        ignored=logger.ignored,
    )


def propose(station: Station, described: MastDescription) -> None:
    """Add what a file suggests and nobody has described."""
    logger = models.Mast.objects.filter(station=station).first() or models.Mast(station=station)
    before = logger.utc_offset, logger.stamps_at_end
    for name in ("utc_offset", "stamps_at_end"):
        if getattr(logger, name) is None:
            setattr(logger, name, getattr(described, name))
    if not logger.pk or before != (logger.utc_offset, logger.stamps_at_end):
        logger.save(by_a_file=True)
    for sensor in unclaimed(described.sensors, description_of(station)):
        store(models.Sensor(station=station), sensor, by_a_file=True)


def withdraw(station: Station) -> None:
    """Delete what only files that are gone have suggested."""
    left = set(map(column_key, columns_of(station.pk)))
    for row in station.sensors.filter(is_proposed=True).prefetch_related("settings"):
        if not mean_keys([_sensor(row)]) & left:
            row.delete()
    if not left:
        models.Mast.objects.filter(station=station, is_proposed=True).delete()


def store(row: models.Sensor, sensor: Sensor, by_a_file: bool = False) -> None:
    """A new row takes over the cleaning of a deleted one that had its column or its name."""
    is_new = row.pk is None
    for name in ("name", "kind", "height", "bearing", "in_use"):
        setattr(row, name, getattr(sensor, name))
    row.save(by_a_file=by_a_file)
    row.settings.all().delete()
    models.SensorSetting.objects.bulk_create(
        models.SensorSetting(sensor=row, **{n: aware(v) for n, v in vars(setting).items()})
        for setting in sensor.settings
    )
    if is_new:
        orphans = row.station.cleaning.filter(sensor=None).exclude(label="")
        own = mean_keys([sensor]) | {column_key(sensor.name)}
        labels = [
            text for text in set(orphans.values_list("label", flat=True)) if column_key(text) in own
        ]
        orphans.filter(label__in=labels).update(sensor=row)


def naive(value: Any) -> Any:
    return value.replace(tzinfo=None) if isinstance(value, datetime) else value


def aware(value: Any) -> Any:
    return value.replace(tzinfo=UTC) if isinstance(value, datetime) else value


def setting_of(row: models.SensorSetting) -> Setting:
    return Setting(*(naive(getattr(row, name)) for name in SETTING))


def _sensor(row: models.Sensor) -> Sensor:
    settings = tuple(map(setting_of, row.settings.all()))
    return Sensor(row.name, row.kind, row.height, row.bearing, settings, row.in_use)
