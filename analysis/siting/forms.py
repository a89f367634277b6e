"""Asking for a candidate site or a map, in the admin and on the site."""

from typing import Any

from django import forms

from analysis.models.siting import CandidateSite, WindMap
from analysis.siting.maps import check_mappable
from analysis.siting.sites import position_of
from analysis.siting.surveys import surroundings_of
from windsite.core.translation import refusals_as_errors


class CandidateSiteForm(forms.ModelForm[CandidateSite]):
    class Meta:
        model = CandidateSite
        fields = [
            "station",
            "name",
            "latitude",
            "longitude",
            "elevation",
            "roughness",
            "roughness_reach",
        ]

    def clean(self) -> dict[str, Any]:
        if not self.errors:
            with refusals_as_errors():
                position_of(CandidateSite(**self.cleaned_data))
        return self.cleaned_data


class WindMapForm(forms.ModelForm[WindMap]):
    class Meta:
        model = WindMap
        fields = ["station", "height", "radius", "nodes"]

    def clean(self) -> dict[str, Any]:
        if station := self.cleaned_data.get("station"):
            with refusals_as_errors():
                check_mappable(surroundings_of(station))
        return super().clean() or self.cleaned_data
