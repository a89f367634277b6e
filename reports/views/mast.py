"""A mast's page for cleaning: its sensors on a chart, the periods, and its Task 43 file."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any, Self

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.http import urlencode
from django.utils.translation import gettext as _

from analysis.assessing import Assessor
from analysis.masts.calibration import Series, calibrated
from analysis.masts.cleaning import named
from reports.charts import sensors as charts
from reports.exports.files import download
from reports.views.mast_forms import FileForm, PeriodForm, WindowForm
from reports.wording import formats
from stations.admin.base import require
from stations.masts import describing
from stations.masts.blocks import logged_of
from stations.models import Station
from stations.records import Times
from stations.sensors import Description, Span
from windsite.core.messages import Refusal

MARGIN = timedelta(hours=12)  # around a period, when it is shown
LAST_ROW = timedelta(minutes=10)


@dataclass(frozen=True)
class Shown:
    """Its periods are found afresh, so that a decision shows at once. Times are the logger's."""

    station: Station
    mast: Description
    first: datetime
    last: datetime
    spans: list[Span]

    @classmethod
    def of(cls, pk: int) -> Self:
        station = get_object_or_404(Station, pk=pk)
        if (surveyed := Assessor(station).mast) is None:
            raise Http404
        return cls(
            station, describing.description_of(station), *surveyed.span, surveyed.figures.spans
        )

    def window(self, form: WindowForm) -> charts.Window:
        start, end = form.window(self.last + LAST_ROW)

        def read() -> tuple[Times, list[Series]]:
            logged = logged_of(self.station.pk, "mast", self.mast.utc_offset or 0, start, end)
            return logged.time, [calibrated(logged, sensor) for sensor in self.mast.sensors]

        return charts.Window((self.station.pk, self.station.version), start, end, read)


def cleaning(request: HttpRequest, pk: int) -> HttpResponse:
    from stations.readers.masts.cleaning_log import read_log  # the readers are slow to import
    from stations.readers.masts.task43 import read_task43

    shown, action = Shown.of(pk), request.POST.get("action")
    sent = {action: (request.POST, request.FILES)}
    names = [sensor.name for sensor in shown.mast.sensors]
    forms: dict[str, Any] = {
        "period": PeriodForm(
            request.POST if action == "period" else None, names, (shown.first, shown.last)
        ),
        "log": FileForm(read_log, *sent.get("log", ()), prefix="log"),
        "task43": FileForm(read_task43, *sent.get("task43", ()), prefix="task43"),
    }
    if request.method == "POST":
        require(
            request,
            "stations.change_sensor" if action == "task43" else "stations.change_cleaningperiod",
        )
        if _carried_out(request, shown, action or "", forms.get(action or "")):
            return redirect(request.get_full_path())
    asked = WindowForm(request.GET)
    window = shown.window(asked)
    length = window.end - window.start
    context = {
        "station": shown.station,
        "forms": forms,
        "problems": [
            p for form in (asked, *forms.values()) for ps in form.errors.values() for p in ps
        ],
        "window": window,
        "chart": reverse("mast_chart", args=[pk]) + _query(window.start, window.end),
        "plot": (charts.LEFT, charts.RIGHT),
        "earlier": _query(window.start - length, window.start),
        "later": _query(window.end, window.end + length),
        "periods": [
            (span, _query(span.start - MARGIN, min(span.end, span.start + 6 * MARGIN) + MARGIN))
            for span in sorted(shown.spans, key=lambda span: span.state != "proposed")
        ],
    }
    return render(request, "site/mast.html", context, status=400 if context["problems"] else 200)


def _carried_out(request: HttpRequest, shown: Shown, action: str, form: Any) -> bool:
    if action == "forget":
        asked = WindowForm(request.POST)
        if asked.is_valid():
            sensor = request.POST.get("sensor", "").replace("\0", "")
            shown.station.cleaning.filter(sensor=sensor, **asked.cleaned_data).delete()
    elif form is None or not form.is_valid():
        return False
    elif action == "period":
        describing.decide(shown.station, [form.span], request.user)
    elif action == "task43":
        describing.describe(shown.station, form.cleaned_data["file"])
        for note in form.cleaned_data["file"].notes:
            messages.warning(request, formats.format_message(note))
    elif not _import_log(request, shown, form):
        return False
    messages.success(request, _("Saved. The figures will follow in a moment."))
    return True


def _import_log(request: HttpRequest, shown: Shown, form: FileForm) -> bool:
    spans = form.cleaned_data["file"]
    own = [s for s in spans if s.start <= shown.last and s.end > shown.first]
    own = [span for span in own if named(span.sensor, shown.mast.sensors)]
    if not own:
        form.add_error("file", _("No line of the log is about this mast's sensors and times."))
        return False
    describing.decide(shown.station, own, request.user)
    if len(own) < len(spans):
        text = _("Lines about other columns or times, which were passed over: %(count)s.")
        messages.warning(request, text % {"count": formats.number(len(spans) - len(own))})
    return True


def chart(request: HttpRequest, pk: int) -> HttpResponse:
    shown = Shown.of(pk)
    window = shown.window(WindowForm(request.GET))
    spans = [span for span in shown.spans if span.start < window.end and span.end > window.start]
    return HttpResponse(charts.sensors(window, spans).svg(), content_type="image/svg+xml")


def task43(request: HttpRequest, pk: int) -> HttpResponse:
    from stations.readers.masts.task43 import write_task43

    shown = Shown.of(pk)
    try:
        text = write_task43(shown.mast, shown.first, timezone.now().date())
    except Refusal as refusal:
        problems = [formats.format_message(refusal.message)]
        return render(request, "400.html", {"problems": problems}, status=400)
    return download(text, "application/json", f"{shown.station.code} task43", "json")


def _query(start: datetime, end: datetime) -> str:
    return "?" + urlencode({"start": f"{start:%Y-%m-%d %H:%M}", "end": f"{end:%Y-%m-%d %H:%M}"})
