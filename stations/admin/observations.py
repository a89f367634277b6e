"""A station's readings, and the correction of one. No page counts or sorts the whole table."""

from datetime import UTC, datetime, time, timedelta
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.db import transaction
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.html import format_html, format_html_join
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from stations.admin.base import PagesAdmin, ReadOnlyAdmin, page, require
from stations.admin.choices import PeriodField, StationChoice, usual_station
from stations.admin.grid import grid
from stations.admin.review import review
from stations.entry import browsing, editing
from stations.entry.typed import CELLS, Notation
from stations.models import Change, Claim, FrequencyTable, MeanSpeed, Observation
from stations.readers.files.text import clean
from windsite.core.formats import day, digits, format_message, moment, number, plain

PAGE_SIZE = 100


class ListChoice(StationChoice):
    period = PeriodField(label=_("From the day"), required=False)
    after = forms.DateTimeField(required=False, widget=forms.HiddenInput)
    before = forms.DateTimeField(required=False, widget=forms.HiddenInput)


class CorrectionForm(forms.Form):
    """The form that corrects one reading. It writes only the values that were changed."""

    review = forms.TypedChoiceField(
        label=_("Decision"),
        choices=Observation.Review.choices,
        coerce=int,
        show_hidden_initial=True,
        help_text=_("A decision stands whatever the automatic checks find."),
    )
    reason = forms.CharField(label=_("Reason"), max_length=200, required=False)

    def __init__(self, reading: Observation, data: Any) -> None:
        self.stored = editing.values_of(reading)
        super().__init__(data, initial={**Notation().texts(self.stored), "review": reading.review})
        for name in CELLS:
            self.fields[name] = forms.CharField(
                label=Observation.label(name),
                required=False,
                show_hidden_initial=True,
                widget=forms.TextInput({"dir": "ltr", "size": 10}),
            )
        self.order_fields(CELLS)

    def clean(self) -> None:
        typed = {name: self.data.get(name, "") for name in CELLS if name in self.changed_data}
        self.values, faults = Notation().read(typed, self.stored)
        shown = {n: clean(self.data[f"initial-{n}"]) for n in typed if f"initial-{n}" in self.data}
        clashes = Notation().clashes(shown, self.values, self.stored)
        for name, fault in (clashes | faults).items():
            self.add_error(name, format_message(fault.message))
        # The page that reports a clash has shown the other value, so the next save goes through.
        self.data = self.data.copy()  # type: ignore[attr-defined]
        for name in clashes:
            self.data[f"initial-{name}"] = self.initial[name]
        speed = (self.stored | self.values)["speed"]
        is_cleared = self.cleaned_data.get("review") == Observation.Review.CLEARED
        if is_cleared and "review" in self.changed_data and Observation(speed=speed).is_impossible:
            text = _("An impossible speed cannot be cleared as real. Correct it instead.")
            self.add_error("review", text)


@admin.register(Observation)
class ObservationAdmin(PagesAdmin):
    pages = [("grid/", grid, "change_observation"), ("review/", review, "view_observation")]

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def add_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return redirect("admin:stations_observation_grid")

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        require(request, "stations.view_observation")
        choice = ListChoice({"station": usual_station(request), **request.GET.dict()})
        context: dict[str, Any] = {}
        if choice.is_valid():
            asked = choice.cleaned_data
            after, stored = asked["after"], asked["station"].observations.all()
            if asked["period"]:
                after = datetime.combine(asked["period"].first, time(), UTC) - timedelta(seconds=1)
            rows = browsing.page_of(
                stored.prefetch_related("upload"), PAGE_SIZE, after, asked["before"]
            )
            context = {"station": asked["station"], "readings": rows}
            if rows:
                context["has_earlier"] = stored.filter(time__lt=rows[0].time).exists()
                context["has_later"] = stored.filter(time__gt=rows[-1].time).exists()
        title = gettext("Readings")
        return page(request, Observation, "observation/list", title, choice=choice, **context)

    def change_view(
        self, request: HttpRequest, object_id: str, *args: Any, **kwargs: Any
    ) -> HttpResponse:
        require(request, "stations.view_observation")
        if (reading := self.get_object(request, object_id)) is None:
            raise Http404
        # Taking back deletes what was typed, so it is first shown what would be left.
        asks_first = "revert" in request.POST and "sure" not in request.POST
        form = CorrectionForm(reading, None if asks_first else request.POST or None)
        if request.method == "POST":
            require(request, "stations.change_observation")
            if not asks_first and ("revert" in request.POST or form.is_valid()):
                return _correct(request, reading, form)
        instant = {"station": reading.station, "time": reading.time}
        return page(
            request,
            Observation,
            "observation/change",
            f"{reading.station} · {moment(reading.time)}",
            station=reading.station,
            reading=reading,
            form=form,
            asks_first=asks_first,
            setting=browsing.settings_of(reading.station, [reading])[0],
            claims=Claim.objects.filter(**instant).select_related("upload").order_by("-upload_id"),
            changes=Change.objects.filter(**instant).select_related("user"),
        )


def _correct(request: HttpRequest, reading: Observation, form: CorrectionForm) -> HttpResponse:
    row = Observation.objects.filter(pk=reading.pk)
    with transaction.atomic():
        if "revert" in request.POST:
            changes = editing.revert(reading, request.user)
        else:
            reason, decision = form.cleaned_data["reason"], form.cleaned_data["review"]
            entry = {reading.time: form.values}
            changes = editing.enter(reading.station, entry, request.user, reason)
            if "review" in form.changed_data:
                changes += editing.review(row, decision, request.user, reason)
    messages.success(request, gettext("Saved.") if changes else gettext("Nothing was changed."))
    if reading.review and "review" not in form.changed_data and row.filter(review=0).exists():
        text = gettext("Decisions that lapsed because their speed was changed: %(n)d.")
        messages.warning(request, digits(text % {"n": 1}))
    if row.exists():
        return redirect(request.path)
    listing = reverse("admin:stations_observation_changelist")
    return redirect(f"{listing}?station={reading.station_id}")


@admin.register(Change)
class ChangeAdmin(ReadOnlyAdmin):
    list_display = fields = ("made", "user", "station", "instant", "action", "difference", "reason")
    list_filter = ["action", ("user", admin.RelatedOnlyFieldListFilter)]
    list_select_related = ["user", "station"]
    search_fields = ["station__code", "station__name", "station__name_fa", "reason"]

    @admin.display(description=_("changed"), ordering="pk")
    def made(self, change: Change) -> str:
        return moment(change.made_at)

    @admin.display(description=_("time of the reading"))
    def instant(self, change: Change) -> str:
        return moment(change.time)

    @admin.display(description=_("values"))
    def difference(self, change: Change) -> str:
        return format_html_join("", "<div>{}</div>", ([line] for line in change.differences))


@admin.register(MeanSpeed)
class MeanSpeedAdmin(ReadOnlyAdmin):
    list_display = fields = ("station", "period", "mean", "upload")
    list_filter = ["span"]
    list_select_related = ["station", "upload"]
    search_fields = ["station__code", "station__name", "station__name_fa"]

    @admin.display(description=_("period"), ordering="start")
    def period(self, mean: MeanSpeed) -> str:
        return day(mean.start) if mean.span == MeanSpeed.Span.DAY else digits(f"{mean.start:%Y-%m}")

    @admin.display(description=_("speed (m/s)"))
    def mean(self, mean: MeanSpeed) -> str:
        return number(mean.speed, 2)


@admin.register(FrequencyTable)
class FrequencyTableAdmin(ReadOnlyAdmin):
    list_display = ["station", "upload"]
    list_select_related = ["station", "upload"]
    fields = ["station", "upload", "classes"]

    @admin.display(description=_("frequency table"))
    def classes(self, table: FrequencyTable) -> str:
        pairs = zip(table.table["speeds"], table.table["counts"], strict=True)
        rows = ((number(speed, 2), plain(round(count, 4))) for speed, count in pairs)
        return format_html(
            "<table><tr><th>{}</th><th>{}</th></tr>{}</table>",
            _("speed (m/s)"),
            _("frequency"),
            format_html_join("", "<tr><td>{}</td><td>{}</td></tr>", rows),
        )
