"""Taking a Task 43 description into a stored mast. What it leaves open stays as it is."""

from collections.abc import Sequence
from dataclasses import replace

from django.db import transaction

from stations import models, versions
from stations.masts.describing import description_of, store
from stations.models import Station
from stations.readers.masts.matching import column_key, mean_keys
from stations.sensors import MastDescription, Sensor, Setting, dates_of, in_force, stretches

Pair = tuple[Sensor | None, Sensor]  # as it is stored, and as it would be


def sensors_after(stored: MastDescription, given: MastDescription) -> list[Pair]:
    """Return the sensors that an import would change.

    A sensor is known by its name, or else by its column of means.
    """
    free = {sensor.name: sensor for sensor in stored.sensors}
    partners = [free.pop(sensor.name, None) for sensor in given.sensors]
    pairs: list[Pair] = []
    for old, new in zip(partners, given.sensors, strict=True):
        if not old and (
            same := [n for n, one in free.items() if mean_keys([one]) & mean_keys([new])]
        ):
            old = free.pop(same[0])
        pairs.append((old, _merged(old, new) if old else new))
    spoken_for = [
        *given.ignored,
        *(c for one in given.sensors for s in one.settings for c in s.columns),
    ]
    taken = set(map(column_key, spoken_for))
    pairs += [
        (one, replace(one, in_use=False)) for one in free.values() if mean_keys([one]) & taken
    ]
    return [(old, new) for old, new in pairs if old != new]


def logger_after(stored: MastDescription, given: MastDescription) -> MastDescription:
    stated = {n: v for n in ("utc_offset", "stamps_at_end") if (v := getattr(given, n)) is not None}
    clocks = given.earlier_clocks if stated else stored.earlier_clocks
    ignored = sorted({*stored.ignored, *given.ignored})
    return replace(stored, **stated, earlier_clocks=clocks, ignored=ignored)


@transaction.atomic
def describe(station: Station, given: MastDescription) -> None:
    versions.lock_readings([station.pk])
    after = logger_after(description_of(station), given)
    logger = models.Mast.objects.filter(station=station).first() or models.Mast(station=station)
    logger.utc_offset, logger.stamps_at_end = after.utc_offset, after.stamps_at_end
    logger.earlier_clocks = [
        [clock.until.isoformat(), clock.utc_offset, clock.stamps_at_end]
        for clock in after.earlier_clocks
    ]
    logger.ignored = after.ignored
    logger.save()  # first, since a new clock may move the stored dates
    for old, new in sensors_after(description_of(station), given):
        store(station.sensors.get(name=old.name) if old else models.Sensor(station=station), new)


def _merged(old: Sensor, new: Sensor) -> Sensor:
    return replace(
        new,
        height=old.height if new.height is None else new.height,
        bearing=old.bearing if new.bearing is None else new.bearing,
        settings=tuple(
            _filled_in(new.settings, old.settings) if old.kind == new.kind else new.settings
        ),
        in_use=old.in_use and new.in_use,
    )


def _filled_in(given: Sequence[Setting], stored: Sequence[Setting]) -> list[Setting]:
    """Wherever the file has no certificate or no column of quality, the stored one stays."""
    filled: list[Setting] = []
    for since, until in stretches(dates_of([*given, *stored])):
        new, old = in_force(given, since), in_force(stored, since) or Setting("")
        if new is None:
            continue
        new = replace(new, start=since, end=until, quality=new.quality or old.quality)
        if old.is_calibrated and not new.is_calibrated:
            line = ("logger_slope", "logger_offset", "slope", "offset")
            new = replace(new, **{name: getattr(old, name) for name in line})
        if filled and replace(filled[-1], start=filled[-1].end, end=until) == new:
            new = replace(filled.pop(), end=until)
        filled.append(new)
    return filled
