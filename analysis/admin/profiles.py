"""Copying and changing profiles, and choosing one for a province."""

import re
from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from analysis.models import Profile, ProvinceProfile
from analysis.models.profiles import fields_of
from stations.admin.base import Admin
from stations.forms import refuse_future
from stations.readers.files.text import clean

HEIGHT_AND_AIR = ("heights", "assessment_height", "height_law", "standard_roughness", "density")
CLASS_LIMITS = ("fair_from", "good_from", "great_above")


class HeightsField(forms.CharField):
    """A list of numbers, typed with commas or spaces between them."""

    def prepare_value(self, value: Any) -> Any:
        return ", ".join(f"{height:g}" for height in value) if isinstance(value, list) else value

    def to_python(self, value: Any) -> Any:
        words = re.findall(r"[^\s,;،؛]+", clean(super().to_python(value) or ""))
        try:
            return sorted({float(word) for word in words})
        except ValueError:
            raise forms.ValidationError(_("Give numbers, such as 10, 50, 80.")) from None


class ProfileForm(forms.ModelForm[Profile]):
    heights = HeightsField(label=_("Heights (m)"), widget=forms.TextInput({"dir": "ltr"}))

    def clean_start(self) -> Any:
        refuse_future(self.cleaned_data["start"])
        return self.cleaned_data["start"]


@admin.register(Profile)
class ProfileAdmin(Admin):
    form = ProfileForm
    list_display = ["key", "estimator", "assessment_height", "cut_in", "provinces", "copy"]
    fieldsets = [
        (None, {"fields": ["key"]}),
        (_("Fit"), {"fields": ["estimator", "calms", "balanced", "steps", "night_correction"]}),
        (_("Height and air"), {"fields": HEIGHT_AND_AIR}),
        (_("Verdict"), {"fields": ["cut_in", "cut_out", "feasible_hours", *CLASS_LIMITS]}),
        (
            _("Period"),
            {
                "fields": ["start", "end"],
                "description": _(
                    "In either calendar, with the year first. Leave empty for the whole record."
                ),
            },
        ),
    ]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Profile]:
        return super().get_queryset(request).prefetch_related("choices__province")

    def get_list_display(self, request: HttpRequest) -> Any:
        may_copy = self.has_add_permission(request)
        return [name for name in self.list_display if name != "copy" or may_copy]

    def get_changeform_initial_data(self, request: HttpRequest) -> dict[str, Any]:
        original = Profile.objects.filter(key=request.GET.get("copy", "")).first()
        if original is None:
            return {}
        return fields_of(original.settings) | {"key": f"{original.key[:35].replace('.', '-')}-copy"}

    def has_change_permission(self, request: HttpRequest, obj: Profile | None = None) -> bool:
        return not (obj and obj.built_in) and super().has_change_permission(request, obj)

    def has_delete_permission(self, request: HttpRequest, obj: Profile | None = None) -> bool:
        return not (obj and obj.built_in) and super().has_delete_permission(request, obj)

    @admin.display(description=_("provinces"))
    def provinces(self, profile: Profile) -> str:
        return ", ".join(str(choice.province) for choice in profile.choices.all())

    @admin.display(description=_("copy"))
    def copy(self, profile: Profile) -> str:
        address = reverse("admin:analysis_profile_add", query={"copy": profile.key})
        return format_html('<a href="{}">{}</a>', address, _("Copy and change"))


@admin.register(ProvinceProfile)
class ProvinceProfileAdmin(Admin):
    list_display = ["province", "profile"]
    list_select_related = ["province", "profile"]
