"""A mast's page for cleaning: its sensors on a chart, the periods, and its Task 43 file.

Only the days on show are read. What the rules found comes from the stored result.
"""

from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property
from typing import Any, Self

from django.contrib import messages
from django.core.paginator import Page, Paginator
from django.db.models import Count
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.http import urlencode
from django.utils.translation import gettext as _

from analysis.masts.calibration import SensorSeries, calibrated
from analysis.masts.cleaning import unsettled
from analysis.models import ResultDetails
from analysis.serialization import unpack
from reports.charts import sensors as charts
from reports.exports.files import download
from reports.formatting import formats
from reports.views import mast_imports
from reports.views.mast_forms import LogForm, PeriodForm, Task43Form, WindowForm
from stations.admin.base import require
from stations.masts.blocks import extent_of, logged_of
from stations.masts.describing import aware, description_of, naive
from stations.masts.periods import decide, spans_of
from stations.models import Station
from stations.records import Times
from stations.sensors import MastDescription, Span
from windsite.core.messages import Refusal

MARGIN = timedelta(hours=12)  # around a period, when it is shown
LAST_ROW = timedelta(minutes=10)
PERIODS_A_PAGE = 50
LATEST_DECISIONS = 100  # which a result that is being recomputed may not know of yet


@dataclass(frozen=True)
class Shown:
    """Times are the logger's."""

    station: Station
    mast: MastDescription
    first: datetime
    last: datetime

    @classmethod
    def of(cls, pk: int) -> Self:
        station = get_object_or_404(Station, pk=pk)
        mast = description_of(station)
        if (extent := extent_of(pk, mast)) is None:
            raise Http404
        return cls(station, mast, *extent)

    @cached_property
    def _stored(self) -> ResultDetails | None:
        details = ResultDetails.objects.filter(result__station=self.station)
        return details.select_related("result").first()

    @property
    def is_stale(self) -> bool:
        return not self._stored or self._stored.result.version < self.station.version

    def found(self) -> list[Span]:
        """The rules' periods that nobody has decided on, proposals first."""
        figures = unpack(self._stored.packed).mast if self._stored else None
        spans = [
            s for s in (figures.spans if figures else []) if s.state in ("proposed", "automatic")
        ]
        if self.is_stale:
            latest = spans_of(self.station.cleaning.reverse()[:LATEST_DECISIONS])
            spans = unsettled(spans, latest, [one for one in self.mast.sensors if one.in_use])
        return sorted(spans, key=lambda span: span.state != "proposed")

    def window(self, form: WindowForm) -> charts.Window:
        start, end = form.window(self.last + LAST_ROW)

        def read() -> tuple[Times, list[SensorSeries]]:
            sensors = [one for one in self.mast.sensors if one.in_use]
            means = {setting.mean for one in sensors for setting in one.settings}
            logged = logged_of(self.station.pk, "mast", self.mast, start, end, means)
            return logged.time, [calibrated(logged, sensor) for sensor in sensors]

        return charts.Window((self.station.pk, self.station.version), start, end, read)


def cleaning(request: HttpRequest, pk: int) -> HttpResponse:
    shown, action = Shown.of(pk), request.POST.get("action")
    sent: dict[str | None, dict[str, Any]] = {
        action: {"data": request.POST, "files": request.FILES}
    }
    names = [sensor.name for sensor in shown.mast.sensors if sensor.in_use]
    forms: dict[str, Any] = {
        "period": PeriodForm(
            request.POST if action == "period" else None, names, (shown.first, shown.last)
        ),
        "log": LogForm(prefix="log", **sent.get("log", {})),
        "task43": Task43Form(shown.station.elevation, prefix="task43", **sent.get("task43", {})),
    }
    if request.method == "POST" and (answer := _posted(request, shown, action, forms)):
        return answer
    asked = WindowForm(request.GET)
    window = shown.window(asked)
    length, page = window.end - window.start, _page_of_periods(shown, request.GET.get("page"))
    context = {
        "station": shown.station,
        "is_stale": shown.is_stale,
        "forms": forms,
        "problems": [
            p for form in (asked, *forms.values()) for ps in form.errors.values() for p in ps
        ],
        "window": window,
        "chart": reverse("mast_chart", args=[pk]) + _query(window.start, window.end),
        "plot": (charts.LEFT, charts.RIGHT),
        "earlier": _query(window.start - length, window.start),
        "later": _query(window.end, window.end + length),
        "page": page,
        "logs": shown.station.cleaning_logs.annotate(size=Count("periods")).order_by("pk"),
    }
    return render(request, "site/mast.html", context, status=400 if context["problems"] else 200)


def _page_of_periods(shown: Shown, number: str | None) -> Page[Any]:
    """The rules' periods and then people's, newest decision first, each with its id and address."""
    spans, decided = shown.found(), shown.station.cleaning.reverse().select_related("sensor")
    page: Any = Paginator(range(len(spans) + decided.count()), PERIODS_A_PAGE).get_page(number)
    start, stop = page.object_list.start, page.object_list.stop
    rows: list[tuple[Span, int | None]] = [(span, None) for span in spans[start:stop]]
    for row in decided[max(start - len(spans), 0) : max(stop - len(spans), 0)]:
        name = row.sensor.name if row.sensor else row.label
        rows.append((Span(name, naive(row.start), naive(row.end), row.reason, row.state), row.pk))
    page.object_list = [
        (span, pk, _query(span.start - MARGIN, min(span.end, span.start + 6 * MARGIN) + MARGIN))
        for span, pk in rows
    ]
    return page


def _posted(
    request: HttpRequest, shown: Shown, action: str | None, forms: dict[str, Any]
) -> HttpResponse | None:
    """None where the page is to be shown again, with its form's errors."""
    station, form, chosen = shown.station, forms.get(action or ""), request.POST.get("id", "")
    is_of_sensors = action in ("task43", "describe")
    require(
        request, "stations.change_sensor" if is_of_sensors else "stations.change_cleaningperiod"
    )
    if action in ("forget", "forget-log"):
        rows = station.cleaning if action == "forget" else station.cleaning_logs
        rows.filter(pk=int(chosen) if chosen.isdecimal() and len(chosen) < 18 else 0).delete()
    elif action == "describe":
        if again := mast_imports.confirm(request, station):
            return again
    elif form is None or not form.is_valid():
        return None
    elif action == "period":
        decide(station, [form.span], request.user)
    elif action == "task43":
        return mast_imports.preview(request, station, form.cleaned_data["file"])
    elif not mast_imports.take_log(request, station, (shown.first, shown.last), form):
        return None
    messages.success(request, _("Saved. The figures will follow in a moment."))
    return redirect(request.get_full_path())


def chart(request: HttpRequest, pk: int) -> HttpResponse:
    shown = Shown.of(pk)
    window = shown.window(WindowForm(request.GET))
    spans = [span for span in shown.found() if span.start < window.end and span.end > window.start]
    decided = shown.station.cleaning.filter(
        start__lt=aware(window.end), end__gt=aware(window.start)
    )
    picture = charts.sensors(window, spans + spans_of(decided))
    return HttpResponse(picture.svg(), content_type="image/svg+xml")


def task43(request: HttpRequest, pk: int) -> HttpResponse:
    from stations.readers.masts.task43 import write_task43  # the readers are slow to import

    shown = Shown.of(pk)
    try:
        text = write_task43(shown.mast, timezone.now().date())
    except Refusal as refusal:
        problems = [formats.format_message(refusal.message)]
        return render(request, "400.html", {"problems": problems}, status=400)
    return download(text, "application/json", f"{shown.station.code} task43", "json")


def _query(start: datetime, end: datetime) -> str:
    return "?" + urlencode({"start": f"{start:%Y-%m-%d %H:%M}", "end": f"{end:%Y-%m-%d %H:%M}"})
