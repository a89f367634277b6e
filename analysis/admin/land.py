"""Entering sets of siting rules, and choosing one for a province."""

from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from analysis.land.rules import LIMITS, SETBACKS
from analysis.models.land import ProvinceRules, RuleSet
from stations.admin.base import Admin
from stations.forms import PercentField, SetbackField


@admin.register(RuleSet)
class RuleSetAdmin(Admin):
    distinct_names = ("name", "name_fa")
    save_as = True
    list_display = ["__str__", "indicative", "is_default"]
    fieldsets = [
        (
            None,
            {
                "fields": ["name", "name_fa", "indicative", "is_default"],
                "description": _(
                    "After a change, the provinces that use this set are screened again. To start "
                    "from an existing set, rename it and press “Save as new”."
                ),
            },
        ),
        (None, {"fields": [*LIMITS, "turbine"]}),
        (_("Setbacks (m)"), {"fields": [*SETBACKS]}),
    ]

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **options: Any) -> Any:
        if db_field.name == "steepest":
            options |= {"form_class": PercentField, "whole": True}
        elif db_field.name in SETBACKS:
            options["form_class"] = SetbackField
        return super().formfield_for_dbfield(db_field, request, **options)

    def has_delete_permission(self, request: HttpRequest, obj: RuleSet | None = None) -> bool:
        return not (obj and obj.built_in) and super().has_delete_permission(request, obj)


@admin.register(ProvinceRules)
class ProvinceRulesAdmin(Admin):
    list_display = ["province", "rule_set"]
    list_select_related = ["province", "rule_set"]
