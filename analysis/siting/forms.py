"""Asking for a candidate site or a map, in the admin and on the site."""

from typing import Any

from django import forms
from django.utils.translation import gettext as _

from analysis.models.siting import CandidateSite, WindMap
from analysis.siting.maps import check_mappable
from analysis.siting.sites import check_place
from analysis.siting.surveys import surroundings_of
from stations.forms import form_field, namesake
from windsite.core.translation import refusals_as_errors


class CandidateSiteForm(forms.ModelForm[CandidateSite]):
    class Meta:
        model = CandidateSite
        formfield_callback = form_field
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
                check_place(CandidateSite(**self.cleaned_data))
            others = self.cleaned_data["station"].candidate_sites.exclude(pk=self.instance.pk)
            is_named = {"name", "station"} & set(self.changed_data) or not self.instance.pk
            if is_named and namesake(self.cleaned_data["name"], others, ["name"]):
                self.add_error("name", _("The station already has a site of this name."))
        return self.cleaned_data


class WindMapForm(forms.ModelForm[WindMap]):
    class Meta:
        model = WindMap
        formfield_callback = form_field
        fields = ["station", "height", "radius", "nodes"]

    def clean(self) -> dict[str, Any]:
        if station := self.cleaned_data.get("station"):
            with refusals_as_errors():
                check_mappable(surroundings_of(station))
        return super().clean() or self.cleaned_data
