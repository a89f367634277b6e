"""A run's own page, and its tables and charts as files."""

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from analysis.models.outlook import OutlookRun
from reports.browsing.responses import chart_response
from reports.exports.spreadsheets import csv_response
from reports.outlook.sections import Shown
from windsite.core.jobs import UNFINISHED


def run_page(request: HttpRequest, pk: int) -> HttpResponse:
    run = _run(request, pk)
    context = {
        "run": run,
        "station": run.station,
        "busy": run.state in UNFINISHED,
        "shown": Shown(run) if run.result else None,
    }
    return render(request, "outlook/run.html", context)


def run_table(request: HttpRequest, pk: int, key: str) -> HttpResponse:
    shown = _finished(request, pk)
    if key not in shown.tables:
        raise Http404
    return csv_response(shown.tables[key], f"{shown.run.station.code} outlook {pk} {key}")


def run_chart(request: HttpRequest, pk: int, key: str, kind: str) -> HttpResponse:
    shown = _finished(request, pk)
    return chart_response(
        request, shown.charts, key, kind, f"{shown.run.station.code} outlook {pk}"
    )


def _run(request: HttpRequest, pk: int) -> OutlookRun:
    runs = OutlookRun.objects.select_related("station")
    if not request.user.has_perm("analysis.change_outlookrun"):
        runs = runs.filter(shown=True)
    return get_object_or_404(runs, pk=pk)


def _finished(request: HttpRequest, pk: int) -> Shown:
    run = _run(request, pk)
    if not run.result:
        raise Http404
    return Shown(run)
