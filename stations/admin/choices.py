"""The bar above the pages of readings: which station, and when."""

from typing import Any

from django import forms
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from stations.entry.register import Period
from stations.models import Change, Station, UploadPart


class StationField(forms.ChoiceField):
    def __init__(self) -> None:
        super().__init__(label=_("Station"), choices=self._listed)

    @staticmethod
    def _listed() -> list[tuple[int, str]]:
        stations: QuerySet[Station] = Station.objects.only("code", "name", "name_fa")
        return [(s.pk, f"{s} ({s.code})") for s in sorted(stations, key=str)]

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
    loaded = UploadPart.objects.order_by("-pk").values_list("station", flat=True)
    return typed.first() or loaded.first() or Station.objects.values_list("pk", flat=True).first()
