"""Provinces, stations and their feeds in the admin."""

import shutil
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.db.models import Count, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from stations.admin.base import Admin, PagesAdmin, TypedFields, page
from stations.models import Province, ReferenceStation, Station
from stations.models.feeds import Feed
from stations.readers.files.text import clean, name_key, station_label
from stations.readers.places.provinces import province_key
from stations.station_list import load_station_list, place_station
from windsite.core import jobs
from windsite.core.formats import digits, format_message, plain
from windsite.core.messages import Refusal

SETTINGS = ("archive", "identifier", "first_year", "active")


@admin.display(description=_("error"))
def error_text(feed: Feed) -> str:
    return feed.error_text


class FeedInline(TypedFields, admin.TabularInline):
    model = Feed
    fields = (*SETTINGS, "state")
    readonly_fields = ("state",)
    extra = 0
    show_change_link = True


@admin.register(Feed)
class FeedAdmin(Admin):
    list_display = ("station", *SETTINGS, "state", "finished_at", error_text)
    list_filter = ("archive", "active", "state")
    list_select_related = ("station",)
    search_fields = ("station__code", "station__name", "station__name_fa", "identifier")
    readonly_fields = ("state", "finished_at", "resume_from", "last_upload")
    actions = ("fetch_now",)

    @admin.action(description=_("Fetch now"), permissions=["change"])
    def fetch_now(self, request: HttpRequest, queryset: QuerySet[Feed]) -> None:
        for feed in queryset.filter(active=True):
            jobs.submit(feed)
        self.message_user(request, _("The active feeds among these will be fetched shortly."))


@admin.register(Province)
class ProvinceAdmin(Admin):
    fields = ["name", "name_fa"]
    list_display = ["name", "name_fa", "station_count"]
    search_fields = ["name", "name_fa"]
    distinct_names = ("name", "name_fa")

    def name_key(self, name: str) -> str:
        return province_key(name)

    def get_queryset(self, request: HttpRequest) -> QuerySet[Province]:
        provinces = super().get_queryset(request).defer("boundary")
        return provinces.annotate(size=Count("stations")).order_by("name")

    @admin.display(description=_("stations"), ordering="size")
    def station_count(self, province: Any) -> str:
        return digits(province.size)


class StationForm(forms.ModelForm[Station]):
    aliases = forms.CharField(
        label=_("Aliases"),
        required=False,
        widget=forms.Textarea({"rows": 3, "cols": 40, "dir": "auto"}),
        help_text=_("Other names and codes that files use for this station, one a line."),
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial["aliases"] = "\n".join(self.instance.aliases)

    def clean_code(self) -> str:
        code = station_label(self.cleaned_data["code"])
        if not name_key(code):
            raise forms.ValidationError(_("A code needs a letter or a digit."))
        self._refuse_taken("code", [code])
        return code

    def clean_aliases(self) -> list[str]:
        aliases = list(dict.fromkeys(filter(None, map(clean, self.data["aliases"].splitlines()))))
        self._refuse_taken("aliases", aliases)
        return aliases

    def _refuse_taken(self, name: str, labels: list[str]) -> None:
        """A code or alias of two stations would send one's rows to the other, or to neither."""
        if name not in self.changed_data:
            return
        wanted = {name_key(label): label for label in labels}
        for other in Station.objects.exclude(pk=self.instance.pk):
            for key in wanted.keys() & set(map(name_key, [other.code, *other.aliases])):
                raise forms.ValidationError(
                    _("“%(label)s” already stands for %(station)s."),
                    params={"label": wanted[key], "station": other},
                )


class ListForm(forms.Form):
    file = forms.FileField(
        label=_("Station list"),
        help_text=_(
            "CSV, a workbook or GeoJSON, with each station's code, name, province and position. "
            "GeoJSON may also hold province boundaries. A list adds and updates, and never removes."
        ),
    )


def load(request: HttpRequest) -> HttpResponse:
    form = ListForm(request.POST, request.FILES) if request.method == "POST" else ListForm()
    if form.is_valid():
        with TemporaryDirectory() as folder:
            path = Path(folder, "list")
            with path.open("wb") as copy:
                shutil.copyfileobj(form.cleaned_data["file"], copy)
            try:
                loaded = load_station_list(path)
            except Refusal as refusal:
                form.add_error("file", format_message(refusal.message))
            else:
                text = gettext(
                    "Stations added: %(added)d. Updated: %(updated)d. Unchanged: %(unchanged)d. "
                    "Boundaries: %(boundaries)d."
                )
                messages.success(request, digits(text % vars(loaded)))
                for note in loaded.notes:
                    messages.warning(request, format_message(note))
                return redirect("admin:stations_station_changelist")
    return page(request, Station, "station/load", gettext("Load a station list"), form=form)


@admin.register(Station)
class StationAdmin(PagesAdmin):
    form = StationForm
    fieldsets = [
        (None, {"fields": ["code", "name", "name_fa", "aliases", "province"]}),
        (_("Position"), {"fields": ["latitude", "longitude", "elevation", "timezone"]}),
        (
            _("Measurement"),
            {"fields": ["anemometer_height", "height_confirmed", "roughness", "shear_exponent"]},
        ),
    ]
    list_display = ["name", "name_fa", "code", "province", "height", "links"]
    list_filter = ["province"]
    search_fields = ["code", "name", "name_fa", "aliases"]
    inlines = [FeedInline]
    pages = [("load/", load, "change_station")]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Station]:
        return super().get_queryset(request).select_related("province").defer("province__boundary")

    def save_model(self, request: HttpRequest, obj: Station, form: Any, change: bool) -> None:
        obj.province_inferred &= "province" not in form.changed_data
        super().save_model(request, obj, form, change)
        if {"latitude", "longitude"} & set(form.changed_data) and place_station(obj).placed:
            text = gettext("By its position, the station is in %(province)s.")
            messages.info(request, text % {"province": obj.province})

    @admin.display(description=_("elevation (m)"), ordering="elevation")
    def height(self, station: Station) -> str:
        return plain(station.elevation)

    @admin.display(description=_("observations"))
    def links(self, station: Station) -> str:
        return format_html(
            '<a href="{1}?station={0}">{2}</a> · <a href="{3}?station={0}">{4}</a>',
            station.pk,
            reverse("admin:stations_observation_changelist"),
            _("Readings"),
            reverse("admin:stations_observation_grid"),
            _("Enter by hand"),
        )

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        """Django's own would fetch and list every reading. Results simply go with their station."""
        holdings = ("upload_parts", "observations", "means", "frequency_tables")
        protected = [
            gettext("The data of %(station)s. Undo its uploads and entries first.")
            % {"station": station}
            for station in objs
            if any(getattr(station, name).exists() for name in holdings)
        ]
        users = ReferenceStation.objects.filter(reference__in=objs).exclude(station__in=objs)
        protected += [
            gettext(
                "%(reference)s is the long-term reference of %(station)s. Delete that choice under "
                "Reference stations first."
            )
            % {"reference": choice.reference, "station": choice.station}
            for choice in users.select_related("station", "reference")
        ]
        stations = Station.objects.filter(pk__in=[station.pk for station in objs])
        protected += [
            gettext("The farm project %(name)s. Delete it, or give it another place, first.")
            % {"name": name}
            for way in ("farm_projects", "candidate_sites__farm_projects")
            for name in stations.values_list(f"{way}__name", flat=True)
            if name
        ]
        return list(map(str, objs)), {self.opts.verbose_name_plural: len(objs)}, set(), protected
