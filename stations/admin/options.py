"""The reading options as a form, and the sources that they are saved for."""

import re
from dataclasses import fields
from typing import Any

from django import forms
from django.contrib import admin
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from stations.admin.base import Admin
from stations.forms import NumberField
from stations.inbox import REFUSED, make_folders
from stations.ingest.receiving import given
from stations.models import Source
from stations.readers.files.text import clean
from stations.readers.times.clocks import parse_zone
from stations.readers.types import DIRECTION_UNITS, ReadingOptions
from stations.readers.wind.units import SPEED_UNITS
from windsite.core.formats import format_message
from windsite.core.messages import Refusal
from windsite.core.options import LABELS

OPTION_NAMES = [option.name for option in fields(ReadingOptions)]
FROM_THE_FILE = ("", _("as the file says"))
DATE_ORDERS = [
    ("dmy", _("day, month, year")),
    ("mdy", _("month, day, year")),
    ("ymd", _("year, month, day")),
]


def _text(name: str, example: str = "") -> forms.CharField:
    box = forms.TextInput({"dir": "auto", "placeholder": example} if example else {"dir": "auto"})
    return forms.CharField(label=LABELS[name], required=False, max_length=200, widget=box)


def _choice(name: str, choices: list[tuple[str, Any]]) -> forms.ChoiceField:
    return forms.ChoiceField(label=LABELS[name], required=False, choices=[FROM_THE_FILE, *choices])


def _number(name: str, low: float, high: float) -> NumberField:
    return NumberField(label=LABELS[name], required=False, min_value=low, max_value=high)


def _direction_unit(key: str) -> Any:
    if key.startswith("sectors"):
        return format_lazy(_("sectors {} (north) to {}"), *key.split("-")[1:])
    return {"degrees": _("degrees"), "tens": _("tens of degrees"), "radians": _("radians")}[key]


class OptionsForm(forms.Form):
    station = _text("station")
    unit = _choice("unit", [(unit, unit) for unit in SPEED_UNITS])
    timezone = _text("timezone", "Asia/Tehran, +03:30")
    date_order = _choice("date_order", DATE_ORDERS)
    speed_column = _text("speed_column")
    direction_column = _text("direction_column")
    time_column = _text("time_column")
    month = _text("month", "YYYY-MM")
    years = _number("years", 0.001, 500)
    interval = _number("interval", 0.001, 744)
    anemometer_height = _number("anemometer_height", 1, 300)
    direction_unit = _choice("direction_unit", [(k, _direction_unit(k)) for k in DIRECTION_UNITS])
    holds = _choice("holds", [("mast", _("a mast")), ("reference", _("a long-term reference"))])
    column = forms.CharField(
        label=LABELS["column"],
        required=False,
        max_length=20_000,
        widget=forms.Textarea(
            {"dir": "auto", "rows": 2, "cols": 24, "placeholder": "Ch4 = speed 80 m"}
        ),
    )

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
        """Each option with its command-line flag."""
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
class SourceAdmin(Admin):
    form = SourceForm
    fieldsets = [
        (None, {"fields": ["name", "pattern"]}),
        (_("Reading options"), {"fields": [*OPTION_NAMES]}),
    ]
    list_display = ["name", "pattern", "saved"]

    def save_model(self, *args: Any, **options: Any) -> None:
        super().save_model(*args, **options)
        make_folders()

    @admin.display(description=_("reading options"))
    def saved(self, source: Source) -> str:
        labels = {name: field.label for name, field in OptionsForm.base_fields.items()}
        return " · ".join(f"{labels[name]}: {value}" for name, value in source.options.items())
