"""How the service is doing, for the operations page, the health endpoint and `windsite status`."""

import shutil
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.db import Error, connection
from django.db.models import F, Q, QuerySet
from django.utils import timezone

from analysis.recompute import stale_stations
from reports.models import Report
from stations.models import Job, Station, Upload
from windsite.core import jobs
from windsite.core.incidents import Incident
from windsite.operations import heartbeat

LOW_DISK = 10**9  # bytes
ENDED_BADLY = Q(state__in=[Job.State.FAILED, Job.State.REFUSED])
WILL_BE_RETRIED = Q(state__in=jobs.UNFINISHED, error__isnull=False)


def vital_signs() -> dict[str, bool]:
    return {"database": _database_answers()} | {
        part: heartbeat.is_alive(part) for part in heartbeat.PARTS
    }


def counts() -> dict[str, int]:
    """All of them quick to take, however many readings there are."""
    return {
        "stations": Station.objects.count(),
        "stale_stations": stale_stations().count(),
        "silent_stations": silent_stations().count(),
        "reports": Report.objects.count(),
        "waiting_tasks": sum(rows.filter(state__in=jobs.UNFINISHED).count() for rows in _jobs()),
        "failed_uploads": failures_of(Upload).count(),
        "failed_tasks": sum(
            failures_of(model).count() for model in jobs.workers() if model is not Upload
        ),
        "free_disk_bytes": shutil.disk_usage(settings.WINDSITE_HOME).free,
    }


def is_disk_low() -> bool:
    return shutil.disk_usage(settings.WINDSITE_HOME).free < LOW_DISK


def silent_stations() -> QuerySet[Station]:
    """Return the stations that have stopped sending readings, the latest to stop first."""
    since = timezone.now() - timedelta(days=settings.WINDSITE_SILENT_DAYS)
    silent = Station.objects.filter(result__source="readings", result__last__lt=since)
    return silent.select_related("result").order_by("-result__last", "name")


def failures_of(model: type[Job]) -> QuerySet[Job]:
    return Incident.undismissed(_faults(model))


def dismissed() -> list[Job]:
    listed = {job.job_key for model in jobs.workers() for job in failures_of(model).only("pk")}
    return [job for job in _troubled(ENDED_BADLY) if job.job_key not in listed]


def being_retried() -> list[Job]:
    """Work that failed and was started again. It has yet to go well."""
    return _troubled(Q(state__in=jobs.UNFINISHED, error__isnull=True))


def _faults(model: type[Job]) -> QuerySet[Job]:
    failed = model._default_manager.filter(ENDED_BADLY | WILL_BE_RETRIED)
    failed = failed.exclude(model.OWN_SLIPS & Q(state=Job.State.REFUSED))
    return failed.order_by(F("finished_at").desc(nulls_first=True), "-pk")


def _troubled(state: Q) -> list[Job]:
    keys = [key.partition(":") for key in Incident.objects.values_list("key", flat=True)]
    troubled: list[Job] = []
    for model in jobs.workers():
        if ids := [int(pk) for label, _, pk in keys if label == model._meta.label_lower]:
            troubled += model._default_manager.filter(state, pk__in=ids).order_by("-pk")
    return troubled


def latest_failures(each: int) -> list[Job]:
    return [job for model in jobs.workers() for job in failures_of(model)[:each]]


def running_jobs() -> list[Job]:
    return [job for rows in _jobs() for job in rows.filter(state=Job.State.RUNNING)]


def last_reports() -> QuerySet[Report]:
    return Report.objects.select_related("province").order_by("-issued_at", "-pk")


def _jobs() -> list[QuerySet[Any]]:
    return [model._default_manager.all() for model in jobs.workers()]


def _database_answers() -> bool:
    try:
        with connection.cursor() as cursor:
            cursor.execute("SELECT 1")
    except Error:
        return False
    return True
