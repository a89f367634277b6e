"""People's decisions on a mast's periods. Each stays with its sensor and with its rows."""

from collections.abc import Iterable
from datetime import timedelta
from functools import cache
from typing import Any

import numpy as np
from django.db import transaction
from django.db.models import QuerySet
from django.db.models.signals import pre_delete, pre_save
from django.dispatch import receiver

from stations import versions
from stations.masts.describing import aware, description_of, naive, of_logger
from stations.models import Block, CleaningLog, CleaningPeriod, Mast, SensorSetting, Station
from stations.sensors import OPEN_END, MastDescription, Span, named
from windsite.core.messages import Refusal

MOST_PERIODS = 100_000  # of one log, once its lines are counted for each sensor


def spans_of(periods: QuerySet[CleaningPeriod]) -> list[Span]:
    """Return the periods as spans, without those of sensors that are deleted or not in use."""
    fields = "label", "sensor__in_use", "sensor__name", "start", "end", "reason", "state"
    return [
        Span(name or "", *map(naive, rest))
        for label, in_use, name, *rest in periods.values_list(*fields)
        if in_use or not label
    ]


@transaction.atomic
def decide(
    station: Station, spans: Iterable[Span], user: Any = None, log: CleaningLog | None = None
) -> None:
    """Deciding by hand on the same period again replaces the earlier decision."""
    versions.lock_readings([station.pk])
    sensors, ids = description_of(station).sensors, dict(station.sensors.values_list("name", "pk"))

    @cache
    def whose(text: str) -> list[tuple[int | None, str]]:
        own = (
            (one, one.settings[-1].mean if one.settings else one.name)
            for one in named(text, sensors)
        )
        return [(ids[one.name], label) for one, label in own] if text else [(None, "")]

    rows = {}
    for span in spans:
        for pk, label in whose(span.sensor):
            where = {"sensor_id": pk, "start": aware(span.start), "end": aware(span.end)}
            if log is None:
                same = station.cleaning.filter(log=None, **where)
                (same if pk else same.filter(label="")).delete()
            said = {"label": label, "reason": span.reason, "state": span.state, "log": log}
            rows[*where.values()] = CleaningPeriod(
                station=station, decided_by=user, **where, **said
            )
        if len(rows) > MOST_PERIODS:
            raise Refusal("A log may give at most %(limit)d periods.", limit=MOST_PERIODS)
    CleaningPeriod.objects.bulk_create(rows.values(), batch_size=1000)
    versions.touch([station.pk], neighbours=False)


@receiver(pre_save, sender=Mast)
def _clock_is_set(instance: Mast, raw: bool, **_: object) -> None:
    if not raw:
        before = Mast.objects.filter(pk=instance.pk).first() or Mast()
        _follow_rows(instance.station_id, of_logger(before), of_logger(instance))


@receiver(pre_delete, sender=Mast)
def _clock_is_forgotten(instance: Mast, **_: object) -> None:
    _follow_rows(instance.station_id, of_logger(instance), MastDescription())


def _follow_rows(station_id: int, before: MastDescription, after: MastDescription) -> None:
    """A file that states its zone keeps its UTC, so another clock gives its rows other stamps."""
    blocks = Block.objects.filter(station=station_id, kind="mast").order_by("-upload")
    if before.clocks == after.clocks or not blocks.filter(zone_assumed=False).exists():
        return
    *ends, as_written = zip(*blocks.values_list("first", "last", "zone_assumed"), strict=True)
    first, last = (np.array(list(map(naive, own)), "datetime64[s]") for own in ends)
    first, last = (own + before.ahead(own) * ~np.array(as_written) for own in (first, last))

    def moved(moment: Any, like: Any) -> Any:
        if moment is None or naive(moment) >= OPEN_END:
            return moment
        at = np.array([naive(like)], "datetime64[s]")
        nearest = np.maximum(first - at, at - last).astype(int).clip(0).argmin()
        shift = 0 if as_written[nearest] else int((after.ahead(at) - before.ahead(at))[0])
        return moment + timedelta(seconds=shift)

    periods = list(CleaningPeriod.objects.filter(station=station_id))
    for period in periods:
        period.start, period.end = (moved(at, period.start) for at in (period.start, period.end))
    settings = list(SensorSetting.objects.filter(sensor__station=station_id))
    for setting in settings:
        setting.start, setting.end = (moved(at, at) for at in (setting.start, setting.end))
    CleaningPeriod.objects.bulk_update(periods, ["start", "end"], batch_size=500)
    SensorSetting.objects.bulk_update(settings, ["start", "end"], batch_size=500)
