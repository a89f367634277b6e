"""The operations page and the health endpoint."""

from contextlib import suppress
from typing import Any

from django.conf import settings
from django.contrib import messages
from django.contrib.auth.decorators import login_not_required, permission_required
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.urls import NoReverseMatch, reverse
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from analysis.recompute import stale_stations
from reports.api.access import BearerToken
from stations.models import Job, Upload
from windsite.core import jobs
from windsite.operations import heartbeat, status

SHOWN = 25
LOW_DISK = 10**9  # bytes
operators_only = permission_required("windsite.operate", raise_exception=True)


@login_not_required
@require_safe
@never_cache
def health(request: HttpRequest) -> HttpResponse:
    """Anyone may learn whether the service runs. The counts need a login or a token."""
    signs = status.vital_signs()
    well = all(signs.values())
    answer: dict[str, Any] = {"status": "ok" if well else "down", **signs}
    if signs["database"] and (request.user.is_authenticated or BearerToken()(request)):
        answer |= status.counts()
    return JsonResponse(answer, status=200 if well else 503)


@operators_only
@require_safe
@never_cache
def operations(request: HttpRequest) -> HttpResponse:
    counts = status.counts()
    context = {
        "parts": [
            {"name": name, "alive": heartbeat.is_alive(part), "seen": heartbeat.last_seen(part)}
            for part, name in zip(heartbeat.PARTS, [_("Worker"), _("Schedule")], strict=True)
        ],
        "counts": counts,
        "free_gigabytes": counts["free_disk_bytes"] / 10**9,
        "disk_is_low": counts["free_disk_bytes"] < LOW_DISK,
        "has_mail_server": bool(settings.EMAIL_HOST),
        "running": [_described(job) for job in status.running_jobs()],
        "failures": [_described(job) for job in status.latest_failures(SHOWN)],
        "failure_count": counts["failed_uploads"] + counts["failed_tasks"],
        "stale": stale_stations().select_related("result")[:SHOWN],
        "silent": status.silent_stations()[:SHOWN],
        "silent_days": settings.WINDSITE_SILENT_DAYS,
        "reports": status.last_reports()[:10],
    }
    return render(request, "operations/page.html", context)


@operators_only
@require_POST
def retry(request: HttpRequest) -> HttpResponse:
    """One job by its key, or "all" but the refused uploads, which would only be refused again."""
    key = request.POST.get("job")
    for model in jobs.workers():
        for job in status.failures_of(model):
            if key == job.job_key or (key == "all" and not _is_refused_upload(job)):
                jobs.submit(job)
    messages.info(request, _("The work has been queued again."))
    return redirect("operations")


def _is_refused_upload(job: Job) -> bool:
    return isinstance(job, Upload) and job.state == Job.State.REFUSED


def _described(job: Job) -> dict[str, Any]:
    described = {"job": job, "kind": job._meta.verbose_name}
    with suppress(NoReverseMatch):
        page = f"admin:{job._meta.app_label}_{job._meta.model_name}_change"
        described["url"] = reverse(page, args=[job.pk])
    return described
