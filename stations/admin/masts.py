"""A mast's logger and sensors, and the choice of another station as a reference."""

import re
from difflib import get_close_matches
from typing import Any

from django import forms
from django.contrib import admin
from django.db import models
from django.forms import BaseInlineFormSet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from stations.admin.base import Admin, TypedFields
from stations.forms import MomentField, NumberField
from stations.masts.blocks import columns_of
from stations.masts.describing import aware, naive, setting_of
from stations.models import Mast, ReferenceStation, Sensor, SensorSetting
from stations.readers.files.text import fold
from stations.readers.masts.matching import column_key
from stations.sensors import STATISTICS, dates_of, in_force, stretches

STATION_NAMES = ["station__name", "station__name_fa", "station__code"]


class OfOneStation(Admin):
    """A row stays with its station, so that a slip cannot move it to another."""

    list_select_related = ["station"]
    search_fields = STATION_NAMES

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        return ["station"] if obj else []


class OffsetField(NumberField):
    """Hours, or an offset such as +03:30."""

    widget = forms.TextInput({"dir": "ltr", "size": 10})

    def to_python(self, value: Any) -> Any:
        text = fold(str(value or "")).removeprefix("utc").removeprefix("gmt").replace(" ", "")
        if clock := re.fullmatch(r"([+-]?)(\d\d?):?([0-5]\d)", text):
            return (int(clock[2]) + int(clock[3]) / 60) * (-1 if clock[1] == "-" else 1)
        return super().to_python(text)


class MastForm(forms.ModelForm[Mast]):
    def clean_utc_offset(self) -> float | None:
        """One from a Task 43 file may be larger, to mend a clock that was set wrongly."""
        hours = self.cleaned_data["utc_offset"]
        if hours and hours != self.instance.utc_offset and not -12 <= hours <= 14:
            raise forms.ValidationError(_("No time zone is so far from UTC. Write it as +03:30."))
        return hours


@admin.register(Mast)
class MastAdmin(OfOneStation):
    form = MastForm
    fields = ["station", "utc_offset", "stamps_at_end", "least_quality"]
    list_display = ["station", "utc_offset", "stamps_at_end", "least_quality"]

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **options: Any) -> Any:
        own = {"form_class": OffsetField} if db_field.name == "utc_offset" else {}
        return super().formfield_for_dbfield(db_field, request, **options | own)


class SettingsFormSet(BaseInlineFormSet[SensorSetting, Sensor, Any]):
    def clean(self) -> None:
        """A mistyped column would take all of the sensor's readings away."""
        super().clean()
        stored = columns_of(self.instance.station_id or 0)
        keys = set(map(column_key, stored))
        for form in self.forms if stored else ():
            for field in set(STATISTICS) & set(form.changed_data):
                if (name := form.cleaned_data.get(field)) and column_key(name) not in keys:
                    text = _("No file of the mast has this column. The nearest is “%(name)s”.")
                    form.add_error(field, text % {"name": get_close_matches(name, stored, 1, 0)[0]})

    def save(self, commit: bool = True) -> Any:
        """The dates are the certificate's: readings before and after them stay, uncorrected."""
        saved = super().save(commit)
        dated = [form.instance for form in self.forms if {"start", "end"} & {*form.changed_data}]
        dated = [row for row in dated if row in saved and setting_of(row).is_calibrated]
        settings = list(map(setting_of, SensorSetting.objects.filter(sensor=self.instance)))
        for since, until in stretches(dates_of(settings)):
            beside = [
                r
                for r in dated
                if (until and naive(r.start) == until) or (since and naive(r.end) == since)
            ]
            if beside and not in_force(settings, since):
                columns = {name: getattr(beside[0], name) for name in (*STATISTICS, "unit")}
                self.instance.settings.create(start=aware(since), end=aware(until), **columns)
        return saved


class Settings(TypedFields, admin.StackedInline[SensorSetting, Sensor]):
    model = SensorSetting
    formset = SettingsFormSet
    extra = 0
    min_num = 1
    fields = [
        ("start", "end"),
        ("mean", "std", "max"),
        ("quality", "unit"),
        ("logger_slope", "logger_offset"),
        ("slope", "offset"),
    ]

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **options: Any) -> Any:
        if isinstance(db_field, models.DateTimeField):
            return MomentField(label=db_field.verbose_name.capitalize(), required=False)
        return super().formfield_for_dbfield(db_field, request, **options)


@admin.register(Sensor)
class SensorAdmin(OfOneStation):
    fields = ["station", "name", "kind", "height", "bearing", "in_use", "columns"]
    list_display = ["name", "station", "kind", "height", "bearing", "in_use"]
    list_filter = [("station", admin.RelatedOnlyFieldListFilter), "kind"]
    inlines = [Settings]

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        return [*super().get_readonly_fields(request, obj), "columns"]

    def get_form(self, request: HttpRequest, obj: Any = None, *args: Any, **options: Any) -> Any:
        class Distinct(super().get_form(request, obj, *args, **options)):  # type: ignore[misc]
            def clean_name(self) -> str:
                """Django leaves the constraint unchecked where the station is not in the form."""
                name = self.cleaned_data["name"]
                if obj and obj.station.sensors.exclude(pk=obj.pk).filter(name=name).exists():
                    self.add_error("name", _("The mast has a sensor of this name already."))
                return name

        return Distinct

    @admin.display(description=_("columns of its files"))
    def columns(self, sensor: Sensor) -> str:
        return " · ".join(columns_of(sensor.station_id or 0) or ["–"])

    def stored_state(self, obj: Any) -> object:
        return super().stored_state(obj), list(obj.settings.values())


@admin.register(ReferenceStation)
class ReferenceStationAdmin(OfOneStation):
    fields = ["station", "reference"]
    list_display = ["station", "reference"]
    list_select_related = ["station", "reference"]
