"""The bar above the pages of readings: which station, and when."""

from typing import Any

from django import forms
from django.forms.utils import flatatt
from django.http import HttpRequest
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString
from django.utils.translation import gettext_lazy as _

from stations.entry.register import Period
from stations.models import Change, Station, UploadPart
from stations.readers.types import SERIES
from windsite.core.formats import is_persian


class LongSelect(forms.Select):
    """Django renders two templates for each option, which is slow for a country's stations."""

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        rows = ((pk, " selected" * (str(pk) == str(value)), label) for pk, label in self.choices)
        options = format_html_join("", '<option value="{}"{}>{}</option>', rows)
        own = flatatt(self.build_attrs(self.attrs, attrs))
        return format_html('<select name="{}"{}>{}</select>', name, own, options)


class StationField(forms.ChoiceField):
    widget = LongSelect

    def __init__(self) -> None:
        super().__init__(label=_("Station"), choices=self._listed)

    @staticmethod
    def _listed() -> list[tuple[int, str]]:
        rows, persian = Station.objects.values_list("pk", "code", "name", "name_fa"), is_persian()
        named = sorted(((persian and fa) or name, code, pk) for pk, code, name, fa in rows)
        return [(pk, f"{name} ({code})") for name, code, pk in named]

    def clean(self, value: Any) -> Station:
        return Station.objects.get(pk=super().clean(value))


class PeriodField(forms.CharField):
    widget = forms.TextInput({"dir": "ltr", "size": 11})

    def clean(self, value: Any) -> Period | None:
        text = super().clean(value)
        period = Period.parse(text)
        if text and not period:
            raise forms.ValidationError(
                _("Write the year first: 2024-03-15 or 1402/12/25, or 2024-03 for a month.")
            )
        return period


class StationChoice(forms.Form):
    station = StationField()


def usual_station(request: HttpRequest) -> int | None:
    """The station that the user last typed for, or else the last that a file was loaded for."""
    typed = Change.objects.filter(user=request.user.pk).values_list("station", flat=True)
    loaded = (
        UploadPart.objects.exclude(upload__kind__in=SERIES)
        .order_by("-pk")
        .values_list("station", flat=True)
    )
    return typed.first() or loaded.first() or Station.objects.values_list("pk", flat=True).first()
