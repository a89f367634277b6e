"""The reading options as a form, and the sources that they are saved for."""

import re
from dataclasses import fields
from typing import Any

from django import forms
from django.contrib import admin
from django.utils.translation import gettext_lazy as _

from stations.admin.base import NumberField
from stations.inbox import REFUSED
from stations.ingest.receiving import given
from stations.models import Source
from stations.readers.files.text import clean
from stations.readers.times.clocks import parse_zone
from stations.readers.types import ReadingOptions
from stations.readers.wind.units import SPEED_UNITS
from windsite.core.formats import format_message
from windsite.core.messages import Refusal

OPTION_NAMES = [option.name for option in fields(ReadingOptions)]
FROM_THE_FILE = ("", _("as the file says"))
DATE_ORDERS = [
    ("dmy", _("day, month, year")),
    ("mdy", _("month, day, year")),
    ("ymd", _("year, month, day")),
]


def _text(label: Any, example: str = "") -> forms.CharField:
    box = forms.TextInput({"dir": "auto", "placeholder": example} if example else {"dir": "auto"})
    return forms.CharField(label=label, required=False, max_length=200, widget=box)


class OptionsForm(forms.Form):
    station = _text(_("Station code"))
    unit = forms.ChoiceField(
        label=_("Unit of speed"),
        required=False,
        choices=[FROM_THE_FILE, *((unit, unit) for unit in SPEED_UNITS)],
    )
    timezone = _text(_("Time zone"), "Asia/Tehran, +03:30")
    date_order = forms.ChoiceField(
        label=_("Order of the date"), required=False, choices=[FROM_THE_FILE, *DATE_ORDERS]
    )
    speed_column = _text(_("Speed column"))
    direction_column = _text(_("Direction column"))
    time_column = _text(_("Time column"))
    month = _text(_("Month of SYNOP or METAR reports"), "YYYY-MM")
    years = NumberField(label=_("Years in a frequency table"), required=False, min_value=0.001)
    interval = NumberField(label=_("Hours between its readings"), required=False, min_value=0.001)

    def clean_timezone(self) -> str:
        zone = self.cleaned_data["timezone"]
        try:
            if zone:
                parse_zone(zone)
        except Refusal as refusal:
            raise forms.ValidationError(format_message(refusal.message)) from refusal
        return zone

    def clean_month(self) -> str:
        month = clean(self.cleaned_data["month"])
        if month and not re.fullmatch(r"\d{4}-(0[1-9]|1[0-2])", month):
            raise forms.ValidationError(_("Write the month like 2024-03."))
        return month

    @property
    def options(self) -> ReadingOptions:
        return ReadingOptions(**{n: self.cleaned_data.get(n) or None for n in OPTION_NAMES})

    @property
    def flagged_fields(self) -> list[tuple[forms.BoundField, str]]:
        """Each option with its command-line flag, by which refusals name it."""
        return [(self[name], "--" + name.replace("_", "-")) for name in OPTION_NAMES]


class SourceForm(forms.ModelForm[Source], OptionsForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial = self.instance.options | dict(self.initial)

    def clean_name(self) -> str:
        if self.cleaned_data["name"].lower() == REFUSED:
            raise forms.ValidationError(_("The inbox keeps this name for refused files."))
        return self.cleaned_data["name"]

    def save(self, commit: bool = True) -> Source:
        self.instance.options = given(self.options)
        return super().save(commit)


@admin.register(Source)
class SourceAdmin(admin.ModelAdmin[Source]):
    form = SourceForm
    fieldsets = [
        (None, {"fields": ["name", "pattern"]}),
        (_("Reading options"), {"fields": [*OPTION_NAMES]}),
    ]
    list_display = ["name", "pattern", "saved"]

    @admin.display(description=_("reading options"))
    def saved(self, source: Source) -> str:
        labels = {name: field.label for name, field in OptionsForm.base_fields.items()}
        return " · ".join(f"{labels[name]}: {value}" for name, value in source.options.items())
