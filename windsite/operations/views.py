"""The operations page and the health endpoint."""

from contextlib import suppress
from typing import Any

from django import forms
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
from reports.api.common import BearerToken
from stations.models import Job, RefusedFile, Upload
from windsite.accounts import logins
from windsite.core import jobs, mail
from windsite.core.cache import shared
from windsite.core.incidents import Incident
from windsite.core.messages import Refusal, TransientError
from windsite.operations import alerts, heartbeat, periodic, status

SHOWN, MOST_DISMISSED = 25, 200
operators_only = permission_required("windsite.operate", raise_exception=True)


@login_not_required
@require_safe
@never_cache
def health(request: HttpRequest) -> HttpResponse:
    """Anyone may learn whether the service runs. The counts need a login or a token."""
    signs = status.vital_signs()
    if failing := [outcome.name for outcome in periodic.failing()]:
        signs["periodic_tasks"] = False
    well = all(signs.values())
    answer: dict[str, Any] = {"status": "ok" if well else "down", **signs}
    if signs["database"] and (request.user.is_authenticated or BearerToken()(request)):
        answer |= status.counts() | {"failing_periodic_tasks": failing}
    return JsonResponse(answer, status=200 if well else 503)


@operators_only
@require_safe
@never_cache
def operations(request: HttpRequest) -> HttpResponse:
    counts, outcomes = status.counts(), periodic.outcomes()
    failure_count = counts["failed_uploads"] + counts["failed_tasks"]
    is_running = all(status.vital_signs().values()) and not any(o.is_failing for o in outcomes)
    retried, failed_test = status.being_retried(), shared.get(mail.FAILED_TEST)
    context = {
        "parts": [
            {"name": name, "alive": heartbeat.is_alive(part), "seen": heartbeat.last_seen(part)}
            for part, name in zip(heartbeat.PARTS, [_("Worker"), _("Schedule")], strict=True)
        ],
        "counts": counts,
        "free_gigabytes": counts["free_disk_bytes"] / 10**9,
        "disk_is_low": status.is_disk_low(),
        "is_well": is_running
        and not (failure_count or retried or failed_test or status.is_disk_low()),
        "retried": [_described(job) for job in retried[:SHOWN]],
        "dismissed": [_described(job) for job in status.dismissed()[:MOST_DISMISSED]],
        "failed_test": failed_test,
        "periodic": outcomes,
        "failing": [outcome for outcome in outcomes if outcome.is_failing],
        "locks": logins.locks(),
        "alerted": alerts.addresses(),
        "has_mail_server": bool(settings.EMAIL_HOST),
        "running": [_described(job) for job in status.running_jobs()],
        "failures": [_described(job) for job in status.latest_failures(SHOWN)],
        "failure_count": failure_count,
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
    for job in _failures() + ([] if key == "all" else status.dismissed()):
        if key == job.job_key or (key == "all" and not _is_refused_upload(job)):
            Incident.retry(job)
    messages.info(request, _("The work has been queued again."))
    return redirect("operations")


@operators_only
@require_POST
def dismiss(request: HttpRequest) -> HttpResponse:
    """One job by its key, or "files" for all refused ones, or "test" for the test e-mail."""
    key = request.POST.get("job")
    if key == "test":
        shared.delete(mail.FAILED_TEST)
    for job in _failures():
        if key == job.job_key or (key == "files" and _is_refused_upload(job)):
            Incident.dismiss(job)
    messages.info(request, _("Dismissed. It will be listed again only if it fails in another way."))
    return redirect("operations")


@operators_only
@require_POST
def unlock(request: HttpRequest) -> HttpResponse:
    logins.lift(logins.Lock(request.POST.get("name", ""), request.POST.get("address", "")))
    messages.info(request, _("The lock is lifted."))
    return redirect("operations")


@operators_only
@require_POST
def test_mail(request: HttpRequest) -> HttpResponse:
    try:
        address = forms.EmailField().clean(request.POST.get("address"))
        alerts.send_test(address)
    except forms.ValidationError as error:
        messages.error(request, error.messages[0])
    except (Refusal, TransientError) as error:
        shared.set(mail.FAILED_TEST, jobs.stored_error(error.message), None)
    else:
        messages.success(
            request, _("The mail server took a test e-mail for %(address)s.") % {"address": address}
        )
    return redirect("operations")


def _failures() -> list[Job]:
    return [job for model in jobs.workers() for job in status.failures_of(model)]


def _is_refused_upload(job: Job) -> bool:
    return isinstance(job, Upload | RefusedFile) and job.state == Job.State.REFUSED


def _described(job: Job) -> dict[str, Any]:
    described = {"job": job, "kind": job._meta.verbose_name}
    with suppress(NoReverseMatch):
        page = f"admin:{job._meta.app_label}_{job._meta.model_name}_change"
        described["url"] = reverse(page, args=[job.pk])
    return described
